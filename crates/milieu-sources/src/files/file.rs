//! The [`JsonFile`] source, and reading a file within a size limit.
//!
//! The other sources in `files` and the `milieu` command also read their files with [`read_file`].

use std::fs::File;
use std::io::{self, Read};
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

    /// Makes the source live: it follows the file through writes, an editor's rename and the
    /// symlink swap of a Kubernetes ConfigMap. While the file is half-written, broken or gone, the
    /// last good values stay.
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
        let document = Document::parse(&self.path.display().to_string(), &bytes)?;
        feed.snapshot(document)
    }

    fn info(&self) -> SourceInfo {
        let info = SourceInfo::named(self.path.display().to_string())
            .private()
            .at_once();
        if self.is_watched { info.live() } else { info }
    }
}

/// Reads a file's bytes. A file larger than `limit` is refused without being read to its end.
pub fn read_file(path: &Path, limit: SizeLimit) -> Result<Vec<u8>, Error> {
    read_file_as(&path.display().to_string(), path, limit)
}

/// [`read_file`], with `name` in place of the path in errors.
pub(super) fn read_file_as(name: &str, path: &Path, limit: SizeLimit) -> Result<Vec<u8>, Error> {
    let file = File::open(path).map_err(|cause| unreadable(name, cause))?;
    // A regular file that is too large is refused here, before any of it is read.
    if let Ok(metadata) = file.metadata() {
        let length = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
        limit.check(name, length)?;
    }
    read_limited(name, file, limit)
}

/// [`read_file`] for a pipe or any other reader whose length is not known in advance.
pub fn read_limited(name: &str, reader: impl Read, limit: SizeLimit) -> Result<Vec<u8>, Error> {
    // One byte past the limit is enough to tell that the input is too large.
    let max_bytes = (limit.bytes() as u64).saturating_add(1);
    let mut bytes = Vec::new();
    reader
        .take(max_bytes)
        .read_to_end(&mut bytes)
        .map_err(|cause| unreadable(name, cause))?;
    limit.check(name, bytes.len())?;
    Ok(bytes)
}

#[derive(Debug, thiserror::Error)]
#[error("{name} cannot be read: {cause}")]
struct Unreadable<'a> {
    name: &'a str,
    cause: &'a io::Error,
}

fn unreadable(name: &str, cause: io::Error) -> Error {
    let error = Error::new(Unreadable {
        name,
        cause: &cause,
    });
    error.caused_by(cause)
}
