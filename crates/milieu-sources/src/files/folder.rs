//! The [`KeyFolder`] source.

use std::path::PathBuf;

use milieu::spelling::camel_case;
use milieu::{Document, Error, Feed, Path, SizeLimit, Source, SourceInfo, Value};

use super::file::text_of_value;
use super::folder_walk::{KeyFile, Walk};
use super::names::{Assignment, combine_all};
use super::on_disk::{self, LastGood, OnDisk, folders_of};

#[derive(Debug, thiserror::Error)]
#[error("the name of the file {file} is no path: {cause}")]
struct NoPath {
    file: String,
    cause: Error,
}

/// A folder with one file for each key, as Kubernetes mounts a ConfigMap or a Secret, and as Docker
/// fills `/run/secrets`. Its values are private.
///
/// - **Keys:** a file's name, in any spelling. `api.baseUrl`, `API__BASE_URL` and `api/base-url`
///   all set `api.baseUrl`. A name that starts with a dot is skipped.
/// - **Values:** a file's text, less one final line break. It is read as an environment variable's
///   would be, and an empty one is not set.
/// - **When:** at once, and again on each reload or, if it is watched, on each change.
/// - **Failure:** a folder that is missing or too large, a file that holds no text, or two files
///   for one path.
/// - **Id:** the path.
///
/// ```
/// # use milieu::{IntoSource, Setup};
/// # use milieu_sources::KeyFolder;
/// let setup = Setup::new().source(KeyFolder::new("/run/secrets").required());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct KeyFolder {
    folder: Folder,
    watched: Option<LastGood<Vec<KeyFile>>>,
}

impl KeyFolder {
    /// Reads the folder at `path`.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            folder: Folder(path.into()),
            watched: None,
        }
    }

    /// Makes the source live. The files of a ConfigMap change as one.
    #[cfg(feature = "server")]
    pub fn watch(self) -> Self {
        Self {
            watched: Some(LastGood::default()),
            ..self
        }
    }
}

impl Source for KeyFolder {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        on_disk::load(&self.folder, self.watched.as_ref(), &feed).await
    }

    fn info(&self) -> SourceInfo {
        on_disk::info(&self.folder, self.watched.is_some()).loose_keys()
    }
}

#[derive(Clone, Debug)]
struct Folder(PathBuf);

impl OnDisk for Folder {
    type Content = Vec<KeyFile>;

    fn name(&self) -> String {
        self.0.display().to_string()
    }

    fn folders(&self) -> Vec<PathBuf> {
        let mut walk = Walk::new(&self.0, SizeLimit::default());
        // The read that follows reports a failure. The places up to it are still worth watching.
        _ = walk.run();
        let mut folders = [folders_of(&self.0), walk.places].concat();
        folders.sort();
        folders.dedup();
        folders
    }

    fn read(&self, limit: SizeLimit) -> Result<Vec<KeyFile>, Error> {
        let mut walk = Walk::new(&self.0, limit);
        walk.run()?;
        Ok(walk.files)
    }

    fn has_lost_text(before: &Vec<KeyFile>, now: &Vec<KeyFile>) -> bool {
        let has_text_now = |file: &KeyFile| {
            let position = now.binary_search_by(|it| it.path.cmp(&file.path));
            position.is_ok_and(|position| !now[position].bytes.is_empty())
        };
        let mut files = before.iter();
        files.any(|file| !file.is_swapped_whole && !file.bytes.is_empty() && !has_text_now(file))
    }

    fn parse(&self, files: &Vec<KeyFile>, _: SizeLimit) -> Result<Document, Error> {
        let mut assignments = Vec::new();
        let mut problems = Vec::new();
        for file in files {
            match self.to_assignment(file) {
                Ok(assignment) => assignments.extend(assignment),
                Err(problem) => problems.push(problem),
            }
        }
        combine_all(assignments, problems)
    }
}

impl Folder {
    /// `None` for an empty file.
    fn to_assignment(&self, file: &KeyFile) -> Result<Option<Assignment>, Error> {
        let name = self.0.join(&file.path).display().to_string();
        let text = text_of_value(&name, &file.bytes)?;
        if text.is_empty() {
            return Ok(None);
        }
        let dotted = file.path.to_string_lossy().replace("__", ".");
        let segments = dotted.split(['.', std::path::MAIN_SEPARATOR]);
        let path = Path::new(segments.map(camel_case)).map_err(|cause| {
            let file = name.clone();
            Error::new(NoPath { file, cause })
        })?;
        let value = Document::from(Value::String(text));
        Ok(Some(Assignment::by_file(&name, path, value)))
    }
}
