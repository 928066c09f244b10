//! Unpacking a gzipped body, as a browser does.
//!
//! Milieu does not ask for one. But an object store sends a file as it was stored, with the
//! `Content-Encoding` that it was given.

use std::collections::VecDeque;
use std::io::Write;

use flate2::write::MultiGzDecoder;
use reqwest::Response;
use reqwest::header::CONTENT_ENCODING;

/// Gzip packs by a factor of up to about a thousand. So a step of this many bytes unpacks to no
/// more than a mebibyte, after which the caller applies its size limit.
const STEP: usize = 1024;

/// The rest of a sentence that starts with the request's name.
#[derive(Debug, thiserror::Error)]
#[error("is sent as gzip, but is broken or cut off")]
pub(super) struct BrokenGzip;

pub(super) struct Decoder {
    packed: VecDeque<u8>,
    gzip: MultiGzDecoder<Vec<u8>>,
}

impl Decoder {
    /// `None` if the body is not packed.
    pub fn for_response(response: &Response) -> Option<Self> {
        let encoding = response
            .headers()
            .get(CONTENT_ENCODING)?
            .as_bytes()
            .trim_ascii();
        if !encoding.eq_ignore_ascii_case(b"gzip") && !encoding.eq_ignore_ascii_case(b"x-gzip") {
            return None;
        }
        Some(Self {
            packed: VecDeque::new(),
            gzip: MultiGzDecoder::new(Vec::new()),
        })
    }

    pub fn push(&mut self, piece: &[u8]) {
        self.packed.extend(piece);
    }

    pub fn has_input(&self) -> bool {
        !self.packed.is_empty()
    }

    /// Unpacks one step of the input, and appends the result to `bytes`.
    pub fn unpack_some(&mut self, bytes: &mut Vec<u8>) -> Result<(), BrokenGzip> {
        let step: Vec<u8> = self.packed.drain(..STEP.min(self.packed.len())).collect();
        self.gzip.write_all(&step).map_err(|_| BrokenGzip)?;
        self.gzip.flush().map_err(|_| BrokenGzip)?;
        bytes.append(self.gzip.get_mut());
        Ok(())
    }

    /// Checks that the body has come to its proper end.
    pub fn finish(&mut self) -> Result<(), BrokenGzip> {
        self.gzip.try_finish().map_err(|_| BrokenGzip)
    }
}
