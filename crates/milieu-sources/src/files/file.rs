//! A JSON file.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use milieu::{Document, Error, Feed, SizeLimit, Source, SourceInfo};

/// The JSON object in a file. Its values are private.
///
/// - **When:** at once, and again on each reload or, if it is watched, on each change.
/// - **Failure:** a file that is missing, unreadable, too large or no JSON object.
/// - **Id:** the path.
///
/// ```
/// # use milieu::{IntoSource, Setup};
/// # use milieu_sources::JsonFile;
/// let setup = Setup::new().source(JsonFile::new("/etc/shop/config.json").required());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct JsonFile {
    path: PathBuf,
    is_watched: bool,
}

impl JsonFile {
    /// Reads the file at `path`.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            is_watched: false,
        }
    }

    /// Makes it live: it follows the file through writes, an editor's rename and the symlink swap
    /// of a Kubernetes ConfigMap. While the file is half-written, broken or gone, the last good values stay.
    #[cfg(feature = "server")]
    pub fn watch(self) -> Self {
        Self {
            is_watched: true,
            ..self
        }
    }
}

impl Source for JsonFile {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        #[cfg(feature = "server")]
        if self.is_watched {
            return super::watch::follow(&self.path, &feed).await;
        }
        let bytes = read_file(&self.path, feed.size_limit())?;
        feed.snapshot(Document::parse(&self.path.display().to_string(), &bytes)?)
    }

    fn info(&self) -> SourceInfo {
        let info = SourceInfo::named(self.path.display().to_string())
            .private()
            .at_once();
        if self.is_watched { info.live() } else { info }
    }
}

/// A file's bytes. One past the limit is refused before the rest is read.
pub fn read_file(path: &Path, limit: SizeLimit) -> Result<Vec<u8>, Error> {
    read_file_as(&path.display().to_string(), path, limit)
}

/// [`read_file`], with `name` in place of the path in errors.
pub(super) fn read_file_as(name: &str, path: &Path, limit: SizeLimit) -> Result<Vec<u8>, Error> {
    let file = File::open(path).map_err(|cause| unreadable(name, &cause))?;
    let announced = file.metadata().map_or(0, |metadata| metadata.len());
    limit.check(name, usize::try_from(announced).unwrap_or(usize::MAX))?;
    read_limited(name, file, limit)
}

/// [`read_file`] for a pipe or anything else that does not announce its length.
pub fn read_limited(name: &str, reader: impl Read, limit: SizeLimit) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let most = (limit.bytes() as u64).saturating_add(1);
    reader
        .take(most)
        .read_to_end(&mut bytes)
        .map_err(|cause| unreadable(name, &cause))?;
    limit.check(name, bytes.len()).map(|()| bytes)
}

fn unreadable(name: &str, cause: &std::io::Error) -> Error {
    Error::new(format!("{name} cannot be read: {cause}"))
}
