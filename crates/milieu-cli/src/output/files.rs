//! Replacing an output file atomically, so that a web server reads the old content or the new.
//!
//! `inject` and `write` use a [`Replacement`]. It also refreshes any compressed copies beside a
//! file, which a web server would otherwise go on serving with the old values.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use milieu::Error;
use tempfile::NamedTempFile;

use super::compression::Compression;

/// As many symbolic links in a row as Linux follows.
const MAX_LINKS: usize = 40;

#[derive(Debug, thiserror::Error)]
#[error("{path} cannot be written: {cause}")]
struct Unwritable {
    path: PathBuf,
    #[source]
    cause: WriteError,
}

#[derive(Debug, thiserror::Error)]
enum WriteError {
    #[error("it is not a regular file")]
    NotRegularFile,
    #[error("its symbolic links form a loop")]
    LinkLoop,
    /// Shows only the cause's kind. The whole cause names the temporary file, which would confuse.
    #[error("no file can be made in {folder}: {}", .cause.kind())]
    NoTemporaryFile {
        folder: PathBuf,
        #[source]
        cause: io::Error,
    },
    #[error("{0}")]
    Io(#[from] io::Error),
}

fn unwritable(path: &Path, cause: impl Into<WriteError>) -> Error {
    Error::new(Unwritable {
        path: path.to_owned(),
        cause: cause.into(),
    })
}

/// Whether two paths lead to one file. The file need not exist.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    match (resolve(first), resolve(second)) {
        (Ok(first), Ok(second)) => first == second,
        _ => false,
    }
}

/// The absolute form of `path`, with symbolic links followed, also to a file that is yet to be made.
fn resolve(path: &Path) -> Result<PathBuf, WriteError> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let Ok(target) = path.read_link() else {
            return Ok(path.canonicalize().unwrap_or(path));
        };
        path.pop();
        path.push(target);
    }
    Err(WriteError::LinkLoop)
}

/// New content for several files. Each is made ready before the first is replaced, so a file that
/// cannot be written changes none.
#[derive(Default)]
pub struct Replacement {
    files: Vec<StagedFile>,
}

impl Replacement {
    /// Makes ready to replace or create the file at `path`, and to replace its compressed copies.
    pub fn stage(&mut self, path: &Path, content: &[u8]) -> Result<(), Error> {
        self.stage_one(path, content.to_vec())?;
        for compression in Compression::ALL {
            let copy = compression.path_of_copy(path);
            if copy.exists() || copy.is_symlink() {
                let compressed = compression
                    .compress(content)
                    .map_err(|cause| unwritable(&copy, cause))?;
                self.stage_one(&copy, compressed)?;
            }
        }
        Ok(())
    }

    fn stage_one(&mut self, path: &Path, content: Vec<u8>) -> Result<(), Error> {
        let staged = StagedFile::new(path, content).map_err(|cause| unwritable(path, cause))?;
        self.files.push(staged);
        Ok(())
    }

    pub fn finish(self) -> Result<(), Error> {
        for staged in self.files {
            let target = staged.target.clone();
            staged
                .replace_target()
                .map_err(|cause| unwritable(&target, cause))?;
        }
        Ok(())
    }
}

struct StagedFile {
    /// The file to replace. For a symbolic link this is the file it points to, so the link stays.
    target: PathBuf,
    content: Vec<u8>,
    /// The content, in a file beside the target that is deleted when this is dropped. `None` if the
    /// target can be written but its folder cannot, as with one mounted file in a read-only image.
    temporary: Option<NamedTempFile>,
}

impl StagedFile {
    fn new(path: &Path, content: Vec<u8>) -> Result<Self, WriteError> {
        let target = resolve(path)?;
        let old = fs::metadata(&target).ok();
        if let Some(old) = &old
            && !old.is_file()
        {
            return Err(WriteError::NotRegularFile);
        }

        let folder = target.parent().unwrap_or(&target);
        let temporary = match tempfile::Builder::new()
            .prefix(".milieu-")
            .tempfile_in(folder)
        {
            Ok(mut temporary) => {
                temporary.as_file_mut().write_all(&content)?;
                set_access(temporary.as_file(), old.as_ref())?;
                Some(temporary)
            }
            Err(cause) if is_read_only(&cause) && open_in_place(&target).is_ok() => None,
            Err(cause) => {
                let folder = folder.to_owned();
                return Err(WriteError::NoTemporaryFile { folder, cause });
            }
        };
        Ok(Self {
            target,
            content,
            temporary,
        })
    }

    fn replace_target(self) -> io::Result<()> {
        if let Some(temporary) = self.temporary {
            match temporary.persist(&self.target) {
                Ok(_file) => return Ok(()),
                // A file that is mounted by itself cannot be renamed over.
                Err(failure) if failure.error.kind() == io::ErrorKind::ResourceBusy => {}
                Err(failure) => return Err(failure.error),
            }
        }
        let mut file = open_in_place(&self.target)?;
        file.write_all(&self.content)?;
        file.set_len(self.content.len() as u64)
    }
}

fn is_read_only(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem
    )
}

/// Opens a file that exists for writing, and leaves its content as it is.
fn open_in_place(path: &Path) -> io::Result<File> {
    File::options().write(true).open(path)
}

/// Gives `file` the mode of the `old` file that it replaces and, where allowed, the same owner.
#[cfg(unix)]
fn set_access(file: &fs::File, old: Option<&Metadata>) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

    let Some(old) = old else {
        // The web server must be able to read a new file, whatever its user and our umask.
        return file.set_permissions(fs::Permissions::from_mode(0o644));
    };
    // Only root may change the owner, and only a group's members may choose that group. Neither
    // refusal is an error.
    if fchown(file, Some(old.uid()), Some(old.gid())).is_err() {
        _ = fchown(file, None, Some(old.gid()));
    }
    file.set_permissions(old.permissions())
}

/// Gives `file` the permissions of the `old` file that it replaces.
#[cfg(not(unix))]
fn set_access(file: &fs::File, old: Option<&Metadata>) -> io::Result<()> {
    if let Some(old) = old {
        file.set_permissions(old.permissions())?;
    }
    Ok(())
}
