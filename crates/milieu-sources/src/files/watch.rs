//! Following the changes of a file, for a [`JsonFile`](super::JsonFile) that is watched.
//!
//! Editors and Kubernetes replace a file instead of writing to it, so the watch is on the file's
//! folders. An event only prompts a new read. Comparing the bytes tells whether the file changed.

use std::path::{Path, PathBuf};
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::select;
use milieu::{Document, Error, Feed};
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};
use tokio::sync::Notify;

use super::read_file;

/// How often the file is read when no event comes. Some file systems, such as NFS, send no events,
/// and a machine may have no watches left.
const POLL_INTERVAL: Duration = Duration::from_secs(5);
/// The pause before a read. It lets a writer finish, and keeps a busy folder from causing a read
/// for each event.
const DEBOUNCE: Duration = Duration::from_millis(50);

/// Sends the file's values to `feed` now and after each change, until the future is dropped.
pub(super) async fn follow(path: &Path, feed: &Feed) -> Result<(), Error> {
    let changed = Arc::new(Notify::new());
    let mut watched_folders = Vec::new();
    // Events come for as long as the watcher is kept.
    let mut _watcher = None;
    let mut accepted_bytes: Option<Vec<u8>> = None;
    loop {
        // After a symlink swap, the file lies in another folder.
        let folders = folders_of(path);
        if folders != watched_folders {
            _watcher = watch(&folders, Arc::clone(&changed));
            watched_folders = folders;
        }

        match send_if_changed(path, feed, accepted_bytes.as_deref()) {
            Ok(bytes) => accepted_bytes = Some(bytes),
            Err(error) => {
                feed.fail(error);
                // The next read is sent even if its bytes are the same. Values that were refused
                // may be accepted once another source has changed.
                accepted_bytes = None;
            }
        }

        let next_poll = feed.environment().sleep(POLL_INTERVAL);
        select(pin!(changed.notified()), next_poll).await;
        feed.environment().sleep(DEBOUNCE).await;
    }
}

/// Reads the file and returns its bytes. Sends its values unless the bytes are `accepted_bytes`.
fn send_if_changed(
    path: &Path,
    feed: &Feed,
    accepted_bytes: Option<&[u8]>,
) -> Result<Vec<u8>, Error> {
    let bytes = read_file(path, feed.size_limit())?;
    if accepted_bytes != Some(bytes.as_slice()) {
        let document = Document::parse(&path.display().to_string(), &bytes)?;
        feed.snapshot(document)?;
    }
    Ok(bytes)
}

/// The folder that `path` names and, if `path` is a symbolic link, the folder of the link's target.
fn folders_of(path: &Path) -> Vec<PathBuf> {
    let mut folders = Vec::new();
    for location in [std::path::absolute(path), path.canonicalize()] {
        if let Ok(file) = location
            && let Some(parent) = file.parent()
            && let Ok(folder) = parent.canonicalize()
        {
            folders.push(folder);
        }
    }
    folders.dedup();
    folders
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
