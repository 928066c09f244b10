//! Counting the reads of each flag, from which Unleash tells which flags are stale.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::pin::pin;
use std::sync::Mutex;
use std::time::Duration;

use futures_util::future::select;
use milieu::{Document, Error, Feed, FlagRead, Value, join_url, json};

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
    flags: BTreeMap<String, Counts>,
}

#[derive(Default)]
struct Counts {
    on: u64,
    off: u64,
    variants: BTreeMap<String, u64>,
}

impl Usage {
    pub fn count(&self, read: &FlagRead<'_>) {
        let flags = &mut lock(&self.bucket).flags;
        if flags.len() >= MAX_FLAGS && !flags.contains_key(read.name) {
            return;
        }
        let counts = flags.entry(read.name.into()).or_default();
        if read.is_on {
            counts.on += 1;
        } else {
            counts.off += 1;
        }
        if let Some(variant) = read.variant {
            *counts.variants.entry(variant.into()).or_default() += 1;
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
            let body = json!({ "appName": app_name, "instanceId": INSTANCE_ID, "bucket": bucket });
            let sending = async { send(&endpoint.renew(api, feed).await?, &body.into()).await };
            if let Err(error) = feed.timed(sending).await {
                feed.environment().log(&Error::new(NotSent(error)));
            }
        }
    }

    /// Starts a new bucket, and returns the last one as Unleash takes it, unless it is empty.
    fn close_bucket(&self, now: Duration) -> Option<Value> {
        let next = Bucket {
            start: Some(now),
            flags: BTreeMap::new(),
        };
        let closed = std::mem::replace(&mut *lock(&self.bucket), next);
        if closed.flags.is_empty() {
            return None;
        }
        let toggles = closed.flags.into_iter().map(|(name, counts)| {
            let variants: Value = counts.variants.into_iter().collect();
            (
                name,
                json!({ "yes": counts.on, "no": counts.off, "variants": variants }),
            )
        });
        Some(json!({
            "start": format_rfc3339(closed.start.unwrap_or(now)),
            "stop": format_rfc3339(now),
            "toggles": toggles.collect::<Value>(),
        }))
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
