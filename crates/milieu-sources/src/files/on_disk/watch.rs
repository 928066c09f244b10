//! Following the changes of a file or folder that is watched.
//!
//! Editors and Kubernetes replace a file instead of writing to it, so the watch is on the file's
//! folders. An event only prompts a new read. Comparing the bytes tells whether the file changed.

use std::path::PathBuf;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::select;
use milieu::{Error, Feed};
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};
use tokio::sync::Notify;

use super::{LastGood, OnDisk};
use crate::sync::lock;

/// How often the file is read when no event comes. Some file systems, such as NFS, send no events,
/// and a machine may have no watches left.
const POLL_INTERVAL: Duration = Duration::from_secs(5);
/// The pause before a read. It lets a writer finish, and keeps a busy folder from causing a read
/// for each event.
const DEBOUNCE: Duration = Duration::from_millis(50);
/// How long a file must stay empty before that counts. `command > file` empties the file first, and
/// in TOML or YAML an empty file is valid.
const PATIENCE_WITH_EMPTY_FILE: Duration = Duration::from_secs(2);

/// Sends the values to `feed` now and after each change, until the future is dropped.
pub(super) async fn follow<P: OnDisk>(
    place: &P,
    last_good: &LastGood<P::Content>,
    feed: &Feed,
) -> Result<(), Error> {
    let changed = Arc::new(Notify::new());
    // Events come for as long as the watcher is kept.
    let mut watcher = None;
    // After a failure, the next read is sent even if it finds the same. Values that were refused may
    // be accepted once another source has changed.
    let mut is_in_force = false;
    loop {
        // A watch stays with its folder when another takes the folder's name, so each read has new ones.
        watcher = watch(&place.folders(), Arc::clone(&changed)).or(watcher);

        let outcome = send_if_changed(place, last_good, is_in_force, feed).await;
        is_in_force = outcome.is_ok();
        if let Err(error) = outcome {
            feed.fail(error);
        }

        let next_poll = feed.environment().sleep(POLL_INTERVAL);
        select(pin!(changed.notified()), next_poll).await;
        feed.environment().sleep(DEBOUNCE).await;
    }
}

async fn send_if_changed<P: OnDisk>(
    place: &P,
    last_good: &LastGood<P::Content>,
    is_in_force: bool,
    feed: &Feed,
) -> Result<(), Error> {
    let before = lock(&last_good.0).clone();
    let mut content = place.read(feed.size_limit())?;
    if let Some(before) = before {
        if P::has_lost_text(&before, &content) {
            content = wait_for_writer(place, &before, content, feed).await?;
        }
        if is_in_force && content == *before {
            return Ok(());
        }
    }
    feed.snapshot(place.parse(&content, feed)?)?;
    *lock(&last_good.0) = Some(Arc::new(content));
    Ok(())
}

/// Reads again until all text that was there `before` has been replaced and the writer has come to
/// rest, or until no more has been lost for a while.
async fn wait_for_writer<P: OnDisk>(
    place: &P,
    before: &P::Content,
    mut content: P::Content,
    feed: &Feed,
) -> Result<P::Content, Error> {
    let mut waited = Duration::ZERO;
    while waited < PATIENCE_WITH_EMPTY_FILE {
        feed.environment().sleep(DEBOUNCE).await;
        waited += DEBOUNCE;
        let next = place.read(feed.size_limit())?;
        if next == content && !P::has_lost_text(before, &next) {
            break;
        }
        let is_being_refilled = next != content && !P::has_lost_text(before, &next);
        if is_being_refilled || P::has_lost_text(&content, &next) {
            waited = Duration::ZERO;
        }
        content = next;
    }
    Ok(content)
}

/// Notifies `changed` of each change in `folders`. Failures are ignored, since polling covers them.
fn watch(folders: &[PathBuf], changed: Arc<Notify>) -> Option<RecommendedWatcher> {
    let handler = move |event: notify::Result<Event>| {
        // Reading the file causes an access event, which must not prompt another read.
        let is_access = event.is_ok_and(|event| event.kind.is_access());
        if !is_access {
            changed.notify_one();
        }
    };
    let mut watcher = notify::recommended_watcher(handler).ok()?;
    for folder in folders {
        _ = watcher.watch(folder, RecursiveMode::NonRecursive);
    }
    Some(watcher)
}
