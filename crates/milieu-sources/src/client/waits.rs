//! Waits that spare a hidden tab its polls, and an offline one its reconnects.
//!
//! Outside a browser, the page counts as always visible and online.

use std::pin::pin;
use std::time::Duration;

use futures_util::future::{Either, select};
use milieu::{Error, Feed};

use super::Request;
use crate::platform::{self, PageEvent};

const SHORTEST_POLL_INTERVAL: Duration = Duration::from_millis(100);
/// How often a browser that calls itself offline tries all the same: loopback is still there.
const OFFLINE_RETRY: Duration = Duration::from_secs(5);

#[derive(Debug, thiserror::Error)]
#[error("cannot be reached: the browser is offline")]
struct Offline;

/// The wait between two polls: `interval`, and then for as long as the tab is hidden.
/// An interval below a tenth of a second counts as that.
pub async fn pause(feed: &Feed, interval: Duration) {
    let interval = interval.max(SHORTEST_POLL_INTERVAL);
    feed.environment().sleep(interval).await;
    until_visible().await;
}

/// Whether the tab is shown. Outside a browser, this is always true.
pub fn is_visible() -> bool {
    platform::is_visible()
}

/// Ends once the tab is shown, which may be at once.
pub async fn until_visible() {
    while !is_visible() {
        until_visibility_changes().await;
    }
}

/// Ends when the tab is next hidden or shown. Outside a browser, it never ends.
pub async fn until_visibility_changes() {
    platform::next_event(PageEvent::VisibilityChange).await;
}

/// Whether the browser has a network. Outside a browser, this is always true.
pub fn is_online() -> bool {
    platform::is_online()
}

/// The wait between two attempts while the browser is offline. It ends as soon as the browser is
/// back, and after five seconds in any case.
pub async fn until_online(feed: &Feed) {
    cut_short_when_online(feed.environment().sleep(OFFLINE_RETRY)).await;
}

/// Awaits `wait`, but ends early if the browser comes back online or the tab is shown again
/// meanwhile, and returns whether it has. Use it in [`Source::wait_to_retry`](milieu::Source::wait_to_retry).
///
/// Asking [`is_online`] after a failure is not enough: a connection often breaks a moment before
/// the browser notices that the network is gone.
pub async fn cut_short_when_online(wait: impl Future<Output = ()>) -> bool {
    let online = pin!(platform::next_event(PageEvent::Online));
    let shown = pin!(async {
        until_visibility_changes().await;
        until_visible().await;
    });
    matches!(
        select(select(online, shown), pin!(wait)).await,
        Either::Left(_)
    )
}

/// Ends when the visitor leaves the page. Drop any open stream or socket then: a browser keeps the
/// page for its back button, and with it the connection, of which a host has six.
pub async fn until_left() {
    platform::next_event(PageEvent::Leave).await;
}

/// Ends when a page that has been [left](until_left) is shown again.
pub async fn until_back() {
    platform::next_event(PageEvent::Return).await;
}

/// Awaits `work`, but fails if the browser goes offline meanwhile. An open connection may
/// otherwise hang for minutes. `request` gives the error its name.
pub async fn unless_offline<T>(
    request: &Request,
    work: impl Future<Output = Result<T, Error>>,
) -> Result<T, Error> {
    let offline = pin!(platform::next_event(PageEvent::Offline));
    match select(pin!(work), offline).await {
        Either::Left((outcome, _)) => outcome,
        Either::Right(_) => Err(request.error(Offline)),
    }
}
