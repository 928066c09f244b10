//! Replacing a file, and the compressed copies beside it, so that a reader sees the old one or the new one.

use std::fs::{self, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use milieu::Error;
use tempfile::NamedTempFile;

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let locate = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path));
    matches!((locate(a), locate(b)), (Ok(a), Ok(b)) if a == b)
}

/// Every file is written in full before the first takes its place, so a failure changes none.
pub fn replace(path: &Path, content: &[u8]) -> Result<(), Error> {
    type Compress = fn(&[u8]) -> io::Result<Vec<u8>>;
    let unwritable = |path: &Path, cause: io::Error| {
        Error::new(format!("{} cannot be written: {cause}", path.display()))
    };
    let mut staged = vec![stage(path, content).map_err(|cause| unwritable(path, cause))?];
    for (extension, compress) in [(".gz", gzip as Compress), (".br", brotli)] {
        let mut copy = path.as_os_str().to_owned();
        copy.push(extension);
        let copy = PathBuf::from(copy);
        if copy.exists() {
            staged.push(
                compress(content)
                    .and_then(|bytes| stage(&copy, &bytes))
                    .map_err(|cause| unwritable(&copy, cause))?,
            );
        }
    }
    staged.into_iter().try_for_each(|(file, target)| {
        file.persist(&target)
            .map(drop)
            .map_err(|failure| unwritable(&target, failure.error))
    })
}

/// A finished file beside the target, and the target. A symbolic link stays, and what it points to is replaced.
fn stage(path: &Path, content: &[u8]) -> io::Result<(NamedTempFile, PathBuf)> {
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let old = fs::metadata(&target).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is not a regular file"));
    }
    let folder = target.parent().unwrap_or(&target);
    // Without the temporary file's name, which would only confuse.
    let plainly = |cause: io::Error| {
        io::Error::other(format!(
            "no file can be made in {}: {}",
            folder.display(),
            cause.kind()
        ))
    };
    let mut file = tempfile::Builder::new()
        .prefix(".milieu-")
        .tempfile_in(folder)
        .map_err(plainly)?;
    file.as_file_mut().write_all(content)?;
    set_access(file.as_file(), old.as_ref())?;
    Ok((file, target))
}

#[cfg(unix)]
fn set_access(file: &fs::File, old: Option<&Metadata>) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    if let Some(old) = old {
        // Only root may give a file away, and only members may choose its group.
        _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    // A new file is for the web server to read, whoever that runs as and whatever the umask.
    file.set_permissions(
        old.map_or_else(|| fs::Permissions::from_mode(0o644), Metadata::permissions),
    )
}

#[cfg(not(unix))]
fn set_access(file: &fs::File, old: Option<&Metadata>) -> io::Result<()> {
    old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))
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
