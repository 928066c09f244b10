//! Replacing an output file atomically, so that a web server reads the old content or the new.
//!
//! `inject` and `write` call [`replace`]. It also refreshes any `.gz` and `.br` copies beside the
//! file, which a web server would otherwise go on serving with the old values.

use std::fs::{self, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use milieu::Error;
use tempfile::NamedTempFile;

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

/// The absolute form of `path`, with symbolic links followed if the file exists.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|_| std::path::absolute(path))
}

/// Replaces or creates the file at `path`, and replaces its existing compressed copies.
///
/// Every file is written in full before the first is renamed, so a failed write changes none.
pub fn replace(path: &Path, content: &[u8]) -> Result<(), Error> {
    let staged = StagedFile::write(path, content).map_err(|cause| unwritable(path, cause))?;
    let mut staged_files = vec![staged];

    for compression in [Compression::Gzip, Compression::Brotli] {
        let copy = compression.path_of_copy(path);
        if !copy.exists() {
            continue;
        }
        let compressed = compression
            .compress(content)
            .map_err(|cause| unwritable(&copy, cause))?;
        let staged =
            StagedFile::write(&copy, &compressed).map_err(|cause| unwritable(&copy, cause))?;
        staged_files.push(staged);
    }

    for staged in staged_files {
        staged.rename_to_target()?;
    }
    Ok(())
}

/// New content in a temporary file beside its target. Dropping this deletes the temporary file.
struct StagedFile {
    temporary: NamedTempFile,
    /// The file to replace. For a symbolic link this is the file it points to, so the link stays.
    target: PathBuf,
}

impl StagedFile {
    fn write(path: &Path, content: &[u8]) -> Result<Self, WriteError> {
        let target = resolve(path)?;
        let old = fs::metadata(&target).ok();
        if let Some(old) = &old
            && !old.is_file()
        {
            return Err(WriteError::NotRegularFile);
        }

        let folder = target.parent().unwrap_or(&target);
        let mut temporary = tempfile::Builder::new()
            .prefix(".milieu-")
            .tempfile_in(folder)
            .map_err(|cause| WriteError::NoTemporaryFile {
                folder: folder.to_owned(),
                cause,
            })?;
        temporary.as_file_mut().write_all(content)?;
        set_access(temporary.as_file(), old.as_ref())?;
        Ok(Self { temporary, target })
    }

    fn rename_to_target(self) -> Result<(), Error> {
        match self.temporary.persist(&self.target) {
            Ok(_file) => Ok(()),
            Err(failure) => Err(unwritable(&self.target, failure.error)),
        }
    }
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

/// The format of a precompressed copy.
#[derive(Clone, Copy)]
enum Compression {
    Gzip,
    Brotli,
}

impl Compression {
    /// `index.html.gz` or `index.html.br` for `index.html`.
    fn path_of_copy(self, original: &Path) -> PathBuf {
        let suffix = match self {
            Self::Gzip => ".gz",
            Self::Brotli => ".br",
        };
        let mut name = original.as_os_str().to_owned();
        name.push(suffix);
        PathBuf::from(name)
    }

    fn compress(self, content: &[u8]) -> io::Result<Vec<u8>> {
        match self {
            Self::Gzip => gzip(content),
            Self::Brotli => brotli(content),
        }
    }
}

fn gzip(content: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(content)?;
    encoder.finish()
}

fn brotli(mut content: &[u8]) -> io::Result<Vec<u8>> {
    // The higher qualities take many times as long, on every start of the container.
    let options = brotli::enc::BrotliEncoderParams {
        quality: 5,
        lgwin: 18,
        ..Default::default()
    };
    let mut compressed = Vec::new();
    brotli::BrotliCompress(&mut content, &mut compressed, &options)?;
    Ok(compressed)
}
