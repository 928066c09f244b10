//! What the sources for a file and for a folder have in common.

#[cfg(feature = "server")]
mod watch;

use std::fmt::{self, Debug};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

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

    /// Whether a file that had text `before` has none `now`, as after a writer has opened it.
    fn has_lost_text(before: &Self::Content, now: &Self::Content) -> bool;

    fn parse(&self, content: &Self::Content, feed: &Feed) -> Result<Document, Error>;
}

/// The latest content of a watched source whose values were accepted. The source keeps it, since a
/// reload starts the watch anew. A clone is another source, which has read nothing yet.
#[cfg_attr(
    not(feature = "server"),
    allow(dead_code, reason = "nothing is watched")
)]
pub(super) struct LastGood<Content>(Mutex<Option<Arc<Content>>>);

impl<Content> Default for LastGood<Content> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<Content> Clone for LastGood<Content> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<Content> Debug for LastGood<Content> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// `watched` is given for a source that is watched.
pub(super) async fn load<P: OnDisk>(
    place: &P,
    #[cfg_attr(not(feature = "server"), allow(unused_variables))] watched: Option<
        &LastGood<P::Content>,
    >,
    feed: &Feed,
) -> Result<(), Error> {
    #[cfg(feature = "server")]
    if let Some(last_good) = watched.filter(|_| !feed.is_for_one_request()) {
        return watch::follow(place, last_good, feed).await;
    }
    feed.snapshot(place.parse(&place.read(feed.size_limit())?, feed)?)
}

pub(super) fn info(place: &impl OnDisk, is_watched: bool) -> SourceInfo {
    let info = SourceInfo::named(place.name()).private().at_once();
    if is_watched { info.live() } else { info }
}

/// The folders in which it shows that `path` leads to something else: its own, that of its target, and
/// that of each link on the way and of a folder that is missing.
pub(super) fn folders_of(path: &Path) -> Vec<PathBuf> {
    let path = std::path::absolute(path).unwrap_or_default();
    let target = path.canonicalize().unwrap_or_default();
    let on_the_way = path.ancestors().skip(1);
    let changeable = on_the_way.filter(|it| it.is_symlink() || !it.exists());
    let places = [&*path, &*target].into_iter().chain(changeable);
    places
        .filter_map(|it| Some(it.parent()?.to_owned()))
        .collect()
}
