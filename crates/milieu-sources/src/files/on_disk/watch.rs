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

use super::OnDisk;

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
pub(super) async fn follow<P: OnDisk>(place: &P, feed: &Feed) -> Result<(), Error> {
    let changed = Arc::new(Notify::new());
    let mut watched_folders = Vec::new();
    // Events come for as long as the watcher is kept.
    let mut _watcher = None;
    let mut accepted = None;
    loop {
        // After a symlink swap, the file lies in another folder.
        let folders = place.folders();
        if folders != watched_folders {
            _watcher = watch(&folders, Arc::clone(&changed));
            watched_folders = folders;
        }

        // After a failure, the next read is sent even if it finds the same. Values that were
        // refused may be accepted once another source has changed.
        match send_if_changed(place, feed, accepted.take()).await {
            Ok(content) => accepted = Some(content),
            Err(error) => feed.fail(error),
        }

        let next_poll = feed.environment().sleep(POLL_INTERVAL);
        select(pin!(changed.notified()), next_poll).await;
        feed.environment().sleep(DEBOUNCE).await;
    }
}

/// Reads the content and returns it. Sends its values unless it is the `accepted` one.
async fn send_if_changed<P: OnDisk>(
    place: &P,
    feed: &Feed,
    accepted: Option<P::Content>,
) -> Result<P::Content, Error> {
    let limit = feed.size_limit();
    let mut content = place.read(limit)?;
    if let Some(accepted) = accepted {
        if content == accepted {
            return Ok(content);
        }
        let mut waited = Duration::ZERO;
        while P::may_be_half_written(&content)
            && !P::may_be_half_written(&accepted)
            && waited < PATIENCE_WITH_EMPTY_FILE
        {
            feed.environment().sleep(DEBOUNCE).await;
            waited += DEBOUNCE;
            content = place.read(limit)?;
        }
    }
    feed.snapshot(place.parse(&content, limit)?)?;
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
