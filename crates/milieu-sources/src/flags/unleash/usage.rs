//! Counting the reads of each flag, from which Unleash tells which flags are stale.

use std::collections::BTreeMap;
use std::future::pending;
use std::pin::pin;
use std::sync::Mutex;
use std::time::Duration;

use futures_util::future::select;
use milieu::__private::{Service, lock};
use milieu::{Document, Error, Feed, Value, join_url, json};

use crate::flags::dates::rfc3339;
use crate::network::Request;
use crate::platform::{self, PageEvent};

/// Bounds the memory of an app that makes flags' names up.
const MOST_FLAGS: usize = 1000;
/// Unleash keeps a row for each instance, so all visitors share one.
const INSTANCE: &str = if cfg!(target_family = "wasm") {
    "browser"
} else {
    "server"
};

#[derive(Default)]
pub(super) struct Usage(Mutex<Bucket>);

#[derive(Default)]
struct Bucket {
    start: Option<Duration>,
    flags: BTreeMap<String, Counts>,
}

#[derive(Default)]
struct Counts {
    yes: u64,
    no: u64,
    variants: BTreeMap<String, u64>,
}

impl Service for Usage {
    fn omits_off_flags(&self) -> bool {
        true
    }

    fn count(&self, name: &str, is_on: bool, variant: Option<&str>) {
        let flags = &mut lock(&self.0).flags;
        if flags.len() < MOST_FLAGS || flags.contains_key(name) {
            let counts = flags.entry(name.into()).or_default();
            *(if is_on {
                &mut counts.yes
            } else {
                &mut counts.no
            }) += 1;
            variant.inspect(|&variant| *counts.variants.entry(variant.into()).or_default() += 1);
        }
    }
}

impl Usage {
    /// Sends the counts after each interval and when the tab is hidden, which it is before it closes.
    /// It never ends. Counts that cannot be sent are dropped: they are statistics.
    pub async fn report(
        &self,
        feed: &Feed,
        api: &Request,
        app_name: &str,
        interval: Option<Duration>,
    ) -> Result<(), Error> {
        let Some(interval) = interval else {
            return pending().await;
        };
        let url = join_url(&api.url, "client/metrics");
        lock(&self.0).start.get_or_insert(feed.now());
        loop {
            let timer = feed
                .environment()
                .sleep(interval.max(Duration::from_secs(1)));
            select(timer, pin!(platform::next(PageEvent::Visibility))).await;
            let stop = feed.now();
            let Bucket { start, flags } = std::mem::replace(
                &mut *lock(&self.0),
                Bucket {
                    start: Some(stop),
                    ..Bucket::default()
                },
            );
            if flags.is_empty() {
                continue;
            }
            let toggles = flags.into_iter().map(|(name, Counts { yes, no, variants })| {
                (name, json!({ "yes": yes, "no": no, "variants": variants.into_iter().collect::<Value>() }))
            });
            let bucket = json!({ "start": rfc3339(start.unwrap_or(stop)), "stop": rfc3339(stop), "toggles": toggles.collect::<Value>() });
            let body = Document::from(
                json!({ "appName": app_name, "instanceId": INSTANCE, "bucket": bucket }),
            );
            let request = Request {
                url: url.clone(),
                keep_alive: !platform::is_visible(),
                ..api.clone()
            }
            .header(
                "unleash-sdk",
                Some(concat!("milieu:", env!("CARGO_PKG_VERSION"))),
            )
            .post(body.to_json());
            if let Err(error) = feed
                .timed(async { request.check_status(&request.send().await?) })
                .await
            {
                feed.environment()
                    .log(&format!("usage counts were not sent: {error}").into());
            }
        }
    }
}
