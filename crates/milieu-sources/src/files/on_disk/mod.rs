//! What the sources for a file and for a folder have in common.

#[cfg(feature = "server")]
mod watch;

use std::path::{Path, PathBuf};

use milieu::{Document, Error, Feed, SizeLimit, SourceInfo};

/// A file or a folder that holds values.
#[cfg_attr(
    not(feature = "server"),
    allow(dead_code, reason = "nothing is watched")
)]
pub(super) trait OnDisk: Sync {
    /// What one read finds. Equal contents hold the same values.
    type Content: PartialEq + Send + Sync;

    /// The source's id.
    fn name(&self) -> String;

    /// The folders in which a change would show.
    fn folders(&self) -> Vec<PathBuf>;

    fn read(&self, limit: SizeLimit) -> Result<Self::Content, Error>;

    /// Whether a file is empty, as it is after a writer has opened it.
    fn may_be_half_written(content: &Self::Content) -> bool;

    fn parse(&self, content: &Self::Content, limit: SizeLimit) -> Result<Document, Error>;
}

pub(super) async fn load(
    place: &impl OnDisk,
    #[cfg_attr(not(feature = "server"), allow(unused_variables))] is_watched: bool,
    feed: &Feed,
) -> Result<(), Error> {
    #[cfg(feature = "server")]
    if is_watched {
        return watch::follow(place, feed).await;
    }
    let limit = feed.size_limit();
    feed.snapshot(place.parse(&place.read(limit)?, limit)?)
}

pub(super) fn info(place: &impl OnDisk, is_watched: bool) -> SourceInfo {
    let info = SourceInfo::named(place.name()).private().at_once();
    if is_watched { info.live() } else { info }
}

/// The folder that `path` names and, if `path` is a symbolic link, the folder of the link's target.
pub(super) fn folders_of(path: &Path) -> Vec<PathBuf> {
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
