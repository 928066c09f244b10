//! The [`KeyFolder`] source.

use std::path::PathBuf;

use milieu::spelling::camel_case;
use milieu::{Document, Error, Feed, Path, SizeLimit, Source, SourceInfo};

use super::file::text_of_value;
use super::folder_walk::{KeyFile, Walk};
use super::names::{Assignment, combine, combine_all};
use super::on_disk::{self, LastGood, OnDisk, folders_of};

#[derive(Debug, thiserror::Error)]
#[error("the name of the file {file} is no path: {cause}")]
struct NoPath {
    file: String,
    cause: Error,
}

#[derive(Debug, thiserror::Error)]
#[error("a file that no field reads is skipped: {0}")]
struct Skipped(Error);

/// A folder with one file for each key, as Kubernetes mounts a ConfigMap or a Secret, and as Docker
/// fills `/run/secrets`. Its values are private.
///
/// - **Keys:** a file's name, in any spelling. `api.baseUrl`, `API__BASE_URL` and `api/base-url`
///   all set `api.baseUrl`. A typed map's key keeps its spelling, unless the whole name is in upper case. A
///   name that starts with a dot is skipped.
/// - **Values:** a file's text, less one final line break. It is read as an environment variable's
///   would be, and an empty one is not set.
/// - **When:** at once, and again on each reload or, if it is watched, on each change.
/// - **Failure:** a folder that is missing or too large. A file that is unreadable, holds no text or has
///   the path of another is skipped with a warning, unless a field of a typed configuration reads it.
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
            position.is_ok_and(|position| now[position].has_content())
        };
        let mut files = before.iter();
        files.any(|file| !file.is_swapped_whole && file.has_content() && !has_text_now(file))
    }

    fn parse(&self, files: &Vec<KeyFile>, feed: &Feed) -> Result<Document, Error> {
        let mut all = Reading::default();
        let mut for_fields = Reading::default();
        for file in files {
            let name = self.0.join(&file.path).display().to_string();
            match written_path(file, &name) {
                Ok(written) => match feed.field_at(&written) {
                    Some(field) => {
                        for_fields.add(file, &name, field.clone());
                        all.add(file, &name, field);
                    }
                    None => all.add(file, &name, in_camel_case(&written)),
                },
                Err(problem) => all.problems.push(problem),
            }
        }
        combine_all(for_fields.assignments, for_fields.problems)?;

        let values = combine(all.assignments, &mut all.problems);
        for problem in all.problems {
            feed.environment().log(&Error::new(Skipped(problem)));
        }
        Ok(values)
    }
}

/// The values of some files, and why the others give none.
#[derive(Default)]
struct Reading {
    assignments: Vec<Assignment>,
    problems: Vec<Error>,
}

impl Reading {
    /// An empty file adds nothing.
    fn add(&mut self, file: &KeyFile, name: &str, path: Path) {
        let bytes = file.bytes.as_ref().map_err(Error::clone);
        match bytes.and_then(|bytes| text_of_value(name, bytes)) {
            Ok(text) if text.is_empty() => {}
            Ok(text) => {
                self.assignments
                    .push(Assignment::by_file(name, path, Document::from_text(&text)))
            }
            Err(problem) => self.problems.push(problem),
        }
    }
}

/// The path in the name of a file. A name in a variable's form has lost the spelling of its keys.
fn written_path(file: &KeyFile, name: &str) -> Result<Path, Error> {
    let dotted = file.path.to_string_lossy().replace("__", ".");
    let path = Path::new(dotted.split(['.', std::path::MAIN_SEPARATOR])).map_err(|cause| {
        let file = name.to_owned();
        Error::new(NoPath { file, cause })
    })?;
    if dotted.contains(char::is_lowercase) {
        return Ok(path);
    }
    Ok(in_camel_case(&path))
}

fn in_camel_case(path: &Path) -> Path {
    let keys = path.segments().map(camel_case);
    keys.fold(Path::root(), |path, key| path.child(&key))
}
