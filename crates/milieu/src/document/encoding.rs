//! Bytes to text. The encoding is never guessed: it is UTF-8, or what a byte-order mark says.

use std::borrow::Cow;

use super::position::Position;

/// Each message is the rest of a sentence that starts with the document's name.
#[derive(Debug, thiserror::Error)]
pub(super) enum EncodingError {
    #[error("is UTF-32; save it as UTF-8")]
    Utf32,
    #[error("is compressed with gzip, not text")]
    Gzip,
    #[error("looks like UTF-16 or UTF-32 without a byte-order mark; save it as UTF-8")]
    NoByteOrderMark,
    #[error("is not UTF-8 at {0} (it may be Latin-1 or Windows-1252); save it as UTF-8")]
    NotUtf8(Position),
    #[error("is broken UTF-16 at {0}; save it as UTF-8")]
    BrokenUtf16(Position),
}

/// The text of UTF-8 bytes, or of UTF-16 bytes that start with a byte-order mark.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, EncodingError> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err(EncodingError::Utf32),
        [0xff, 0xfe, rest @ ..] => decode_utf16(rest, u16::from_le_bytes).map(Cow::Owned),
        [0xfe, 0xff, rest @ ..] => decode_utf16(rest, u16::from_be_bytes).map(Cow::Owned),
        [0x1f, 0x8b, ..] => Err(EncodingError::Gzip),
        [0, _, ..] | [_, 0, ..] => Err(EncodingError::NoByteOrderMark),
        [0xef, 0xbb, 0xbf, rest @ ..] => decode_utf8(rest).map(Cow::Borrowed),
        _ => decode_utf8(bytes).map(Cow::Borrowed),
    }
}

fn decode_utf8(bytes: &[u8]) -> Result<&str, EncodingError> {
    str::from_utf8(bytes)
        .map_err(|error| EncodingError::NotUtf8(Position::of(bytes, error.valid_up_to())))
}

/// `to_unit` joins two bytes in the document's byte order.
fn decode_utf16(bytes: &[u8], to_unit: fn([u8; 2]) -> u16) -> Result<String, EncodingError> {
    let broken_after =
        |text: &str| EncodingError::BrokenUtf16(Position::of(text.as_bytes(), text.len()));
    let (pairs, odd_byte) = bytes.as_chunks::<2>();
    let mut text = String::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().map(|&pair| to_unit(pair))) {
        match character {
            Ok(character) => text.push(character),
            Err(_) => return Err(broken_after(&text)),
        }
    }
    if !odd_byte.is_empty() {
        return Err(broken_after(&text));
    }
    Ok(text)
}
