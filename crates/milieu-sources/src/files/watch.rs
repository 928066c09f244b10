//! Following a file.
//!
//! Editors and Kubernetes replace a file instead of writing to it, so it is its folders that are
//! watched. An event only says when to look; the bytes say whether anything changed.

use std::path::{Path, PathBuf};
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::select;
use milieu::{Document, Error, Feed};
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};
use tokio::sync::Notify;

use super::read_file;

/// For file systems that send no events, such as NFS, and for machines that have no watches left.
const LOOK_ANYWAY: Duration = Duration::from_secs(5);
/// Lets a writer finish, and keeps a busy folder from causing a read for each event.
const SETTLE: Duration = Duration::from_millis(50);

pub(super) async fn follow(path: &Path, feed: &Feed) -> Result<(), Error> {
    let (name, changed) = (path.display().to_string(), Arc::new(Notify::new()));
    let (mut watched, mut _watcher, mut last) = (Vec::new(), None, None);
    loop {
        let folders = folders_of(path);
        if folders != watched {
            _watcher = watch(&folders, changed.clone());
            watched = folders;
        }
        let bytes = read_file(path, feed.size_limit());
        if last.as_ref() != Some(&bytes) {
            let values = bytes
                .as_ref()
                .map_err(Error::clone)
                .and_then(|bytes| Document::parse(&name, bytes));
            // Values that were refused are tried again, since another source may have made room for them.
            let outcome = values.and_then(|values| feed.snapshot(values));
            last = outcome
                .map_err(|error| feed.fail(error))
                .ok()
                .map(|()| bytes);
        }
        select(
            pin!(changed.notified()),
            feed.environment().sleep(LOOK_ANYWAY),
        )
        .await;
        feed.environment().sleep(SETTLE).await;
    }
}

/// The folder that the file is named in, and the one that it really lies in.
fn folders_of(path: &Path) -> Vec<PathBuf> {
    let paths = [std::path::absolute(path), path.canonicalize()];
    let mut folders: Vec<PathBuf> = paths
        .iter()
        .flatten()
        .filter_map(|path| path.parent()?.canonicalize().ok())
        .collect();
    folders.dedup();
    folders
}

fn watch(folders: &[PathBuf], changed: Arc<Notify>) -> Option<RecommendedWatcher> {
    // Our own read is an event too.
    let handler = move |event: notify::Result<Event>| {
        if !event.is_ok_and(|event| event.kind.is_access()) {
            changed.notify_one();
        }
    };
    let mut watcher = notify::recommended_watcher(handler).ok()?;
    for folder in folders {
        _ = watcher.watch(folder, RecursiveMode::NonRecursive);
    }
    Some(watcher)
}
