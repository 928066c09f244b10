//! Reading a file within a size limit, for the sources in `files` and for the `milieu` command.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use milieu::{Document, Error, SizeLimit};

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

/// The text of a file that holds one value, less one final line break.
pub(super) fn text_of_value(name: &str, bytes: &[u8]) -> Result<String, Error> {
    let text = Document::decode(name, bytes)?;
    let value = text
        .strip_suffix("\r\n")
        .or_else(|| text.strip_suffix('\n'))
        .unwrap_or(&text);
    Ok(value.to_owned())
}

#[derive(Debug, thiserror::Error)]
#[error("{name} cannot be read: {cause}")]
struct Unreadable<'a> {
    name: &'a str,
    cause: &'a io::Error,
}

pub(super) fn unreadable(name: &str, cause: io::Error) -> Error {
    let error = Error::new(Unreadable {
        name,
        cause: &cause,
    });
    error.caused_by(cause)
}
