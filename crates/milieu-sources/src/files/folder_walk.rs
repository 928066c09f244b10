//! Reading the files of a folder, and of each Kubernetes volume in it as one version.
//!
//! The kubelet writes a volume's files into a hidden folder, points the link `..data` at that, and
//! removes the former folder at once.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use milieu::{Error, SizeLimit};

use super::file::{read_file_as, unreadable};

const KUBERNETES_DATA: &str = "..data";
/// How deep subfolders may lie. A link may lead back to a folder above it.
const MAX_FOLDER_DEPTH: usize = 8;
/// How often a folder is read while it is being swapped.
const MAX_READS: usize = 16;

#[derive(Debug, thiserror::Error)]
enum WalkError {
    #[error("{0} lies too deep; does a link lead back to a folder above it?")]
    TooDeep(String),
    #[error("{0} was replaced during each read of it")]
    Restless(String),
}

#[derive(PartialEq)]
pub(super) struct KeyFile {
    /// Below the folder.
    pub path: PathBuf,
    /// An error for a file, link or subfolder that cannot be read.
    pub bytes: Result<Vec<u8>, Error>,
    /// Whether the file is one of a Kubernetes volume, and so is never seen half written.
    pub is_swapped_whole: bool,
}

impl KeyFile {
    pub fn has_content(&self) -> bool {
        self.bytes.as_ref().is_ok_and(|bytes| !bytes.is_empty())
    }
}

/// One read of a folder and its subfolders.
pub(super) struct Walk<'a> {
    root: &'a Path,
    limit: SizeLimit,
    /// The bytes of the names and files so far.
    size: usize,
    pub files: Vec<KeyFile>,
    /// Each folder that has been entered, and the place of each link's target.
    pub places: Vec<PathBuf>,
}

impl<'a> Walk<'a> {
    pub fn new(root: &'a Path, limit: SizeLimit) -> Self {
        Self {
            root,
            limit,
            size: 0,
            files: Vec::new(),
            places: Vec::new(),
        }
    }

    /// Reads all files, and sorts them by their paths.
    pub fn run(&mut self) -> Result<(), Error> {
        self.add_folder(Path::new(""), self.root)?;
        self.files.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(())
    }

    /// `path` is the folder's below the root. It is read again if it was swapped during the read.
    fn add_folder(&mut self, path: &Path, on_disk: &Path) -> Result<(), Error> {
        let name = self.name_of(path);
        if path.components().count() > MAX_FOLDER_DEPTH {
            return Err(Error::new(WalkError::TooDeep(name)));
        }
        self.check_size()?;
        self.places.push(on_disk.to_owned());
        let (size_before, files_before) = (self.size, self.files.len());
        for _ in 0..MAX_READS {
            let version = present_version(on_disk).map_err(|cause| unreadable(&name, cause))?;
            let outcome = self.add_entries(path, &version, &|_| true);
            if present_version(on_disk).is_ok_and(|now| now == version) {
                outcome?;
                return self.add_mounted_volumes(path, on_disk);
            }
            self.size = size_before;
            self.files.truncate(files_before);
        }
        Err(Error::new(WalkError::Restless(name)))
    }

    /// A volume's own keys are links into its hidden folder. Any other entry is mounted inside it.
    fn add_mounted_volumes(&mut self, path: &Path, on_disk: &Path) -> Result<(), Error> {
        if !on_disk.join(KUBERNETES_DATA).is_symlink() {
            return Ok(());
        }
        self.add_entries(path, on_disk, &|kind| !kind.is_symlink())
    }

    fn add_entries(
        &mut self,
        path: &Path,
        on_disk: &Path,
        is_wanted: &dyn Fn(fs::FileType) -> bool,
    ) -> Result<(), Error> {
        let name = self.name_of(path);
        for entry in fs::read_dir(on_disk).map_err(|cause| unreadable(&name, cause))? {
            let entry = entry.map_err(|cause| unreadable(&name, cause))?;
            let kind = entry.file_type();
            let kind = kind.map_err(|cause| unreadable(&name, cause))?;
            if !entry.file_name().as_encoded_bytes().starts_with(b".") && is_wanted(kind) {
                if kind.is_symlink() {
                    let target = entry.path().canonicalize().unwrap_or_default();
                    self.places.extend(target.parent().map(Path::to_owned));
                }
                self.add(path.join(entry.file_name()), &entry.path())?;
            }
        }
        Ok(())
    }

    fn add(&mut self, path: PathBuf, on_disk: &Path) -> Result<(), Error> {
        let name = self.name_of(&path);
        self.size += path.as_os_str().len();
        let bytes = match fs::metadata(on_disk) {
            Ok(kind) if kind.is_file() => read_file_as(&name, on_disk, self.limit),
            Ok(kind) if kind.is_dir() => match fs::read_dir(on_disk) {
                Ok(_) => return self.add_folder(&path, on_disk),
                Err(cause) => Err(unreadable(&name, cause)),
            },
            // A pipe or a socket.
            Ok(_) => return Ok(()),
            Err(cause) => Err(unreadable(&name, cause)),
        };
        self.size += bytes.as_ref().map_or(0, Vec::len);
        let mut segments = on_disk.iter();
        self.files.push(KeyFile {
            path,
            bytes,
            is_swapped_whole: segments.any(|it| it.as_encoded_bytes().starts_with(b"..")),
        });
        self.check_size()
    }

    fn check_size(&self) -> Result<(), Error> {
        self.limit.check(&self.name_of(Path::new("")), self.size)
    }

    /// The name in messages of what lies at `path` below the root.
    fn name_of(&self, path: &Path) -> String {
        let whole: PathBuf = self.root.join(path).components().collect();
        whole.display().to_string()
    }
}

/// Where the files of `folder` lie now. A read through a link could mix two versions.
fn present_version(folder: &Path) -> io::Result<PathBuf> {
    let folder = folder.canonicalize()?;
    match folder.join(KUBERNETES_DATA).read_link() {
        Ok(version) => Ok(folder.join(version)),
        Err(_) => Ok(folder),
    }
}
