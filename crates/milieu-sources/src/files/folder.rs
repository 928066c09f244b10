//! The [`KeyFolder`] source.

use std::fs;
use std::path::{Path as FilePath, PathBuf};

use milieu::spelling::camel_case;
use milieu::{Document, Error, Feed, Path, SizeLimit, Source, SourceInfo, Value};

use super::file::{read_file_as, text_of_value, unreadable};
use super::names::{Assignment, combine_all};
use super::on_disk::{self, OnDisk, folders_of};

/// The link through which Kubernetes swaps all files of a volume at once.
const KUBERNETES_DATA: &str = "..data";
/// How deep subfolders may lie. A link may lead back to a folder above it.
const MAX_FOLDER_DEPTH: usize = 8;

#[derive(Debug, thiserror::Error)]
enum FolderError {
    #[error("{0} lies too deep; does a link lead back to a folder above it?")]
    TooDeep(String),
    #[error("the name of the file {file} is no path: {cause}")]
    NoPath { file: String, cause: Error },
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
    is_watched: bool,
}

impl KeyFolder {
    /// Reads the folder at `path`.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            folder: Folder(path.into()),
            is_watched: false,
        }
    }

    /// Makes the source live. The files of a ConfigMap change as one.
    #[cfg(feature = "server")]
    pub fn watch(self) -> Self {
        Self {
            is_watched: true,
            ..self
        }
    }
}

impl Source for KeyFolder {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        on_disk::load(&self.folder, self.is_watched, &feed).await
    }

    fn info(&self) -> SourceInfo {
        on_disk::info(&self.folder, self.is_watched).loose_keys()
    }
}

#[derive(Clone, Debug)]
struct Folder(PathBuf);

#[derive(PartialEq)]
struct KeyFile {
    /// Below the folder.
    path: PathBuf,
    bytes: Vec<u8>,
}

impl OnDisk for Folder {
    type Content = Vec<KeyFile>;

    fn name(&self) -> String {
        self.0.display().to_string()
    }

    fn folders(&self) -> Vec<PathBuf> {
        let mut folders = folders_of(&self.0);
        folders.extend(self.0.canonicalize());
        folders
    }

    fn read(&self, limit: SizeLimit) -> Result<Vec<KeyFile>, Error> {
        // Reading through the link itself could mix two versions.
        let version = self.0.join(KUBERNETES_DATA).canonicalize();
        let mut walk = Walk {
            folder: self,
            root: version.unwrap_or_else(|_| self.0.clone()),
            limit,
            size: 0,
            files: Vec::new(),
        };
        walk.add_folder(FilePath::new(""))?;
        walk.files.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(walk.files)
    }

    fn may_be_half_written(files: &Vec<KeyFile>) -> bool {
        files.iter().any(|file| file.bytes.is_empty())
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
    /// The name in messages of what lies at `path` below the folder.
    fn name_of(&self, path: &FilePath) -> String {
        self.0.join(path).display().to_string()
    }

    /// `None` for an empty file.
    fn to_assignment(&self, file: &KeyFile) -> Result<Option<Assignment>, Error> {
        let name = self.name_of(&file.path);
        let text = text_of_value(&name, &file.bytes)?;
        if text.is_empty() {
            return Ok(None);
        }
        let dotted = file.path.to_string_lossy().replace("__", ".");
        let segments = dotted.split(['.', std::path::MAIN_SEPARATOR]);
        let path = Path::new(segments.map(camel_case)).map_err(|cause| {
            let file = name.clone();
            Error::new(FolderError::NoPath { file, cause })
        })?;
        let value = Document::from(Value::String(text));
        Ok(Some(Assignment::by_file(&name, path, value)))
    }
}

/// One read of a folder and its subfolders.
struct Walk<'a> {
    folder: &'a Folder,
    root: PathBuf,
    limit: SizeLimit,
    /// The bytes of the names and files so far.
    size: usize,
    files: Vec<KeyFile>,
}

impl Walk<'_> {
    fn add_folder(&mut self, subfolder: &FilePath) -> Result<(), Error> {
        let name = self.folder.name_of(subfolder);
        if subfolder.components().count() > MAX_FOLDER_DEPTH {
            return Err(Error::new(FolderError::TooDeep(name)));
        }
        let entries = fs::read_dir(self.root.join(subfolder));
        for entry in entries.map_err(|cause| unreadable(&name, cause))? {
            let file_name = entry.map_err(|cause| unreadable(&name, cause))?.file_name();
            if !file_name.as_encoded_bytes().starts_with(b".") {
                self.add(subfolder.join(file_name))?;
            }
        }
        Ok(())
    }

    fn add(&mut self, path: PathBuf) -> Result<(), Error> {
        let name = self.folder.name_of(&path);
        let on_disk = self.root.join(&path);
        let kind = fs::metadata(&on_disk).map_err(|cause| unreadable(&name, cause))?;
        self.size += path.as_os_str().len();
        if kind.is_dir() {
            self.add_folder(&path)?;
        } else if kind.is_file() {
            let bytes = read_file_as(&name, &on_disk, self.limit)?;
            self.size += bytes.len();
            self.files.push(KeyFile { path, bytes });
        }
        self.limit.check(&self.folder.name(), self.size)
    }
}
