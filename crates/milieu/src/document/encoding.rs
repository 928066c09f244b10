//! Bytes to text, without ever guessing.

use std::borrow::Cow;

use super::position;

const ADVICE: &str = "save it as UTF-8";

/// The text of UTF-8 bytes, or of UTF-16 with a byte-order mark. An error is the cause.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err(format!("is UTF-32; {ADVICE}")),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes).map(Cow::Owned),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes).map(Cow::Owned),
        [0x1f, 0x8b, ..] => Err("is compressed with gzip, not text".into()),
        [0, _, ..] | [_, 0, ..] => Err(format!(
            "looks like UTF-16 or UTF-32 without a byte-order mark; {ADVICE}"
        )),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => {
            str::from_utf8(rest).map(Cow::Borrowed).map_err(|error| {
                let at = position(rest, error.valid_up_to());
                format!("is not UTF-8 {at} (it may be Latin-1 or Windows-1252); {ADVICE}")
            })
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let mut text = String::with_capacity(pairs.len());
    let whole = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)))
        .all(|character| character.map(|character| text.push(character)).is_ok());
    if whole && rest.is_empty() {
        return Ok(text);
    }
    Err(format!(
        "is broken UTF-16 {}; {ADVICE}",
        position(text.as_bytes(), text.len())
    ))
}
