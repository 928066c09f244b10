//! Counting the reads of each flag, from which Unleash tells which flags are stale.

use std::convert::Infallible;
use std::pin::pin;
use std::sync::Mutex;
use std::time::Duration;

use futures_util::future::select;
use milieu::{Document, Error, Feed, FlagRead, join_url};

use crate::client::{Endpoint, Request, format_rfc3339, is_visible, until_visibility_changes};
use crate::sync::lock;

/// Bounds the memory of an app that makes the names of flags up.
const MAX_FLAGS: usize = 1000;
const SHORTEST_INTERVAL: Duration = Duration::from_secs(1);
/// Unleash keeps a row for each instance id, so all visitors share one.
const INSTANCE_ID: &str = if cfg!(target_family = "wasm") {
    "browser"
} else {
    "server"
};

#[derive(Debug, thiserror::Error)]
#[error("usage counts were not sent: {0}")]
struct NotSent(Error);

#[derive(Default)]
pub(super) struct Usage {
    bucket: Mutex<Bucket>,
}

/// The counts of one period, which Unleash calls a bucket.
#[derive(Default)]
struct Bucket {
    /// `None` until the source first runs.
    start: Option<Duration>,
    flags: ByName<Counts>,
}

#[derive(Default)]
struct Counts {
    on: u64,
    off: u64,
    variants: ByName<u64>,
}

/// Sorted by name. A `BTreeMap` would add 4 kB to the bundle.
type ByName<T> = Vec<(String, T)>;

/// The value under `name`, which is added if it is new. `None` if there is no room for it.
fn entry<'a, T: Default>(list: &'a mut ByName<T>, name: &str) -> Option<&'a mut T> {
    let position = list.partition_point(|(other, _)| other.as_str() < name);
    if list.get(position).is_none_or(|(other, _)| other != name) {
        if list.len() >= MAX_FLAGS {
            return None;
        }
        list.insert(position, (name.into(), T::default()));
    }
    Some(&mut list.get_mut(position)?.1)
}

impl Counts {
    fn to_document(&self) -> Document {
        let mut variants = Vec::new();
        for (name, count) in &self.variants {
            variants.push((name.clone(), Document::from_u64(*count)));
        }
        Document::object(vec![
            ("yes".into(), Document::from_u64(self.on)),
            ("no".into(), Document::from_u64(self.off)),
            ("variants".into(), Document::object(variants)),
        ])
    }
}

impl Usage {
    pub fn count(&self, read: &FlagRead<'_>) {
        let flags = &mut lock(&self.bucket).flags;
        let Some(counts) = entry(flags, read.name) else {
            return;
        };
        if read.is_on {
            counts.on += 1;
        } else {
            counts.off += 1;
        }
        if let Some(variant) = read.variant
            && let Some(count) = entry(&mut counts.variants, variant)
        {
            *count += 1;
        }
    }

    /// Sends the counts after each interval, and when the tab is hidden, as it is before it closes.
    /// Counts that cannot be sent are dropped: they are statistics.
    pub async fn report_for_ever(
        &self,
        feed: &Feed,
        endpoint: &Endpoint,
        api: &Request,
        app_name: &str,
        interval: Duration,
    ) -> Infallible {
        lock(&self.bucket).start.get_or_insert(feed.now());
        loop {
            let timer = feed.environment().sleep(interval.max(SHORTEST_INTERVAL));
            select(timer, pin!(until_visibility_changes())).await;

            let Some(bucket) = self.close_bucket(feed.now()) else {
                continue;
            };
            let body = Document::object(vec![
                ("appName".into(), Document::from_text(app_name)),
                ("instanceId".into(), Document::from_text(INSTANCE_ID)),
                ("bucket".into(), bucket),
            ]);
            let sending = async { send(&endpoint.renew(api, feed).await?, &body).await };
            if let Err(error) = feed.timed(sending).await {
                feed.environment().log(&Error::new(NotSent(error)));
            }
        }
    }

    /// Starts a new bucket, and returns the last one as Unleash takes it, unless it is empty.
    fn close_bucket(&self, now: Duration) -> Option<Document> {
        let next = Bucket {
            start: Some(now),
            flags: Vec::new(),
        };
        let closed = std::mem::replace(&mut *lock(&self.bucket), next);
        if closed.flags.is_empty() {
            return None;
        }
        let mut toggles = Vec::new();
        for (name, counts) in closed.flags {
            toggles.push((name, counts.to_document()));
        }
        let date = |time| Document::from_text(&format_rfc3339(time));
        Some(Document::object(vec![
            ("start".into(), date(closed.start.unwrap_or(now))),
            ("stop".into(), date(now)),
            ("toggles".into(), Document::object(toggles)),
        ]))
    }
}

async fn send(api: &Request, body: &Document) -> Result<(), Error> {
    let mut request = api
        .clone()
        .with_url(join_url(api.url(), "client/metrics"))
        .header("unleash-sdk", concat!("milieu:", env!("CARGO_PKG_VERSION")))
        .post(body);
    // A hidden tab may be about to close.
    if !is_visible() {
        request = request.keep_alive();
    }
    request.send().await?.check_status()
}
