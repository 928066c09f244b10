//! What a stored value means, once a type says what to look for.

use std::sync::Arc;

use crate::document::parse_json;
use crate::path::{LazyPath, MAX_DEPTH, parse_index};
use crate::settings::Settings;
use crate::value::{Kind, Map, Node};

pub(super) fn to_boolean(word: &str, settings: &Settings) -> Option<bool> {
    let is_among = |words: &[&str]| words.iter().any(|known| known.eq_ignore_ascii_case(word));
    if is_among(settings.true_words) {
        Some(true)
    } else if is_among(settings.false_words) {
        Some(false)
    } else {
        None
    }
}

pub(super) struct WholeNumber {
    pub is_negative: bool,
    /// `None` if it does not fit in 64 bits.
    pub magnitude: Option<u64>,
}

/// A whole number, however it is written: `7`, `+007`, `7.0`, `0.7e1`.
///
/// The number is worked out on its digits, so nothing is rounded and no float parser is linked.
pub(super) fn to_whole_number(word: &str) -> Option<WholeNumber> {
    /// A `u64` has at most this many digits, so more zeros cannot change the outcome.
    const MAX_DIGITS: i64 = 20;

    let (is_negative, rest) = split_sign(word.as_bytes());
    let (integer, rest) = split_digits(rest);
    let (fraction, rest) = match rest {
        [b'.', rest @ ..] => split_digits(rest),
        _ => (&[][..], rest),
    };
    if integer.is_empty() && fraction.is_empty() {
        return None;
    }

    let mut digits_before_point = integer.len() as i64 + parse_exponent(rest)?;
    let mut magnitude = Some(0);
    for &digit in integer.iter().chain(fraction) {
        if digits_before_point > 0 {
            magnitude = append_digit(magnitude, digit);
        } else if digit != b'0' {
            return None;
        }
        digits_before_point -= 1;
    }
    for _ in 0..digits_before_point.min(MAX_DIGITS) {
        magnitude = append_digit(magnitude, b'0');
    }
    Some(WholeNumber {
        is_negative,
        magnitude,
    })
}

/// The exponent in `e-3`, or zero for no text at all. `None` for any other text.
fn parse_exponent(text: &[u8]) -> Option<i64> {
    /// More than any document has digits, and far from overflowing.
    const LARGEST: i64 = 1 << 40;

    let rest = match text {
        [] => return Some(0),
        [b'e' | b'E', rest @ ..] => rest,
        _ => return None,
    };
    let (is_negative, rest) = split_sign(rest);
    let (digits, rest) = split_digits(rest);
    if digits.is_empty() || !rest.is_empty() {
        return None;
    }
    let mut exponent = 0;
    for digit in digits {
        exponent = LARGEST.min(exponent * 10 + i64::from(digit - b'0'));
    }
    Some(if is_negative { -exponent } else { exponent })
}

fn append_digit(number: Option<u64>, digit: u8) -> Option<u64> {
    number?
        .checked_mul(10)?
        .checked_add(u64::from(digit - b'0'))
}

/// Whether the text starts with a minus sign, and the text after any sign.
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

/// The digits at the start of the text, and the text after them.
fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

/// The items of a list, of an object with the keys `0..n`, or of text that holds JSON or commas.
/// The value lies at `path`.
pub(crate) fn to_list(node: &Node, path: LazyPath<'_>) -> Option<Arc<Vec<Node>>> {
    match &node.kind {
        Kind::List(items) => Some(items.clone()),
        Kind::Map(map) => indexed_items(map).map(Arc::new),
        // Text with no comma is a list of itself. A recursive type would ask for that for ever.
        Kind::Text(_) if path.depth() > MAX_DEPTH => None,
        Kind::Text(text) => {
            let text = text.trim_ascii();
            if text.starts_with('[')
                && let Some(list) = parse_embedded_json(node, text)
            {
                return to_list(&list, path);
            }
            if is_broken_json(text) {
                return None;
            }
            let to_item = |item: &str| node.with_kind(Kind::Text(item.trim_ascii().into()));
            Some(Arc::new(text.split_terminator(',').map(to_item).collect()))
        }
        _ => None,
    }
}

/// Whether text that is no JSON list was meant as JSON, and not as items with commas between them.
fn is_broken_json(text: &str) -> bool {
    let bytes = text.as_bytes();
    let first_item = bytes.split(|byte| *byte == b',').next().unwrap_or_default();
    match first_item {
        [b'{', b'"', ..] => true,
        [b'[', rest @ ..] => {
            let Some(end) = rest.iter().position(|byte| *byte == b']') else {
                return true;
            };
            // An item may start with an IPv6 address, as in `[::1]`, or with a label: `[bot] hi`.
            let in_brackets = &rest[..end];
            let is_address = in_brackets.iter().filter(|byte| **byte == b':').count() >= 2;
            in_brackets.iter().any(|byte| b"\"'[{".contains(byte))
                || (!is_address && bytes.ends_with(b"]"))
        }
        // The list has lost its opening bracket.
        _ => bytes.ends_with(b"\"]"),
    }
}

/// The members in the order of their indexes. `None` unless the keys are exactly `0..n`.
fn indexed_items(map: &Map) -> Option<Vec<Node>> {
    let mut items = vec![Node::new(Kind::Removed); map.len()];
    for entry in map.entries() {
        *items.get_mut(parse_index(&entry.key)?)? = entry.node.clone();
    }
    Some(items)
}

/// An object, or the object that a text holds as JSON.
pub(crate) fn to_object(node: &Node) -> Option<Map> {
    match &node.kind {
        Kind::Map(map) => Some(map.clone()),
        Kind::Text(text) => parse_embedded_json(node, text)?.as_map().cloned(),
        _ => None,
    }
}

/// The JSON in `text`, with the origin of the node that holds the text.
fn parse_embedded_json(holder: &Node, text: &str) -> Option<Node> {
    let mut node = parse_json(text, MAX_DEPTH).ok()??;
    let mut origin = holder.origin.as_deref().cloned().unwrap_or_default();
    origin.has_exact_key = false;
    origin.has_loose_key = false;
    node.set_origin(&Arc::new(origin));
    Some(node)
}
