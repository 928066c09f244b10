//! The precompressed copies that a web server may serve in place of a file.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ruzstd::encoding::{CompressionLevel, compress_to_vec};

/// The format of a precompressed copy.
#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Brotli,
    Zstandard,
}

impl Compression {
    pub const ALL: [Self; 3] = [Self::Gzip, Self::Brotli, Self::Zstandard];

    /// For example `index.html.gz` for `index.html`.
    pub fn path_of_copy(self, original: &Path) -> PathBuf {
        let suffix = match self {
            Self::Gzip => ".gz",
            Self::Brotli => ".br",
            Self::Zstandard => ".zst",
        };
        let mut name = original.as_os_str().to_owned();
        name.push(suffix);
        PathBuf::from(name)
    }

    pub fn compress(self, content: &[u8]) -> io::Result<Vec<u8>> {
        match self {
            Self::Gzip => gzip(content),
            Self::Brotli => brotli(content),
            Self::Zstandard => Ok(compress_to_vec(content, CompressionLevel::Fastest)),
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
