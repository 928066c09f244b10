//! What text means, once a type says what to look for.

use std::sync::Arc;

use crate::document::parse;
use crate::path::index_of;
use crate::settings::Settings;
use crate::tree::{Kind, Node, Origin};

pub(super) fn boolean(text: &str, settings: &Settings) -> Option<bool> {
    let is_in = |words: &[&str]| {
        words
            .iter()
            .any(|word| word.eq_ignore_ascii_case(text.trim_ascii()))
    };
    is_in(settings.true_words)
        .then_some(true)
        .or_else(|| is_in(settings.false_words).then_some(false))
}

/// The sign and size of a whole number, however it is written: `7`, `+007`, `7.0`, `0.7e1`.
/// It is worked out on the digits, so nothing is rounded. A size past 64 bits is `Some((_, None))`.
pub(super) fn whole_number(text: &str) -> Option<(bool, Option<u64>)> {
    let (negative, rest) = signed(text.trim_ascii().as_bytes());
    let (integer, rest) = digits(rest);
    let (fraction, rest) = rest.strip_prefix(b".").map_or((&[][..], rest), digits);
    let mut point = integer.len() as i64;
    match rest {
        _ if integer.is_empty() && fraction.is_empty() => return None,
        [] => {}
        [b'e' | b'E', rest @ ..] => {
            let (negative, rest) = signed(rest);
            let (exponent @ [_, ..], []) = digits(rest) else {
                return None;
            };
            let size = exponent.iter().fold(0_i64, |size, digit| {
                (size * 10 + i64::from(digit - b'0')).min(1 << 40)
            });
            point += if negative { -size } else { size };
        }
        _ => return None,
    }
    let mut size = Some(0_u64);
    let push =
        |size: Option<u64>, digit: u8| size?.checked_mul(10)?.checked_add(u64::from(digit - b'0'));
    for &digit in integer.iter().chain(fraction) {
        match point > 0 {
            true => size = push(size, digit),
            false if digit != b'0' => return None,
            false => {}
        }
        point -= 1;
    }
    Some((
        negative,
        (0..point.min(20)).fold(size, |size, _| push(size, b'0')),
    ))
}

fn signed(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] | rest => (false, rest),
    }
}

fn digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

/// The items of a list, of an object with the keys `0..n`, or of text that holds JSON or commas.
pub(super) fn list(node: &Node) -> Option<Arc<Vec<Node>>> {
    match &node.kind {
        Kind::List(items) => Some(items.clone()),
        Kind::Map(map) => {
            let mut items = vec![Node::new(Kind::Removed); map.len()];
            for entry in map.iter() {
                *items.get_mut(index_of(&entry.key)?)? = entry.node.clone();
            }
            Some(Arc::new(items))
        }
        Kind::Text(text) => match text.trim_ascii() {
            "" => Some(Arc::default()),
            text if text.starts_with('[') && text.ends_with(']') => list(&embedded(node, text)?),
            text => {
                let items = text
                    .split_terminator(',')
                    .map(|item| Kind::Text(item.trim_ascii().into()));
                Some(Arc::new(items.map(|kind| node.with_kind(kind)).collect()))
            }
        },
        _ => None,
    }
}

/// An object, or the one that text holds as JSON.
pub(super) fn object(node: &Node) -> Option<Node> {
    let object = match &node.kind {
        Kind::Text(text) => embedded(node, text)?,
        _ => node.clone(),
    };
    object.as_map().is_some().then_some(object)
}

fn embedded(holder: &Node, text: &str) -> Option<Node> {
    let mut node = parse(text).ok()??;
    node.stamp(&Arc::new(Origin {
        exact: false,
        ..holder.origin.as_deref().cloned().unwrap_or_default()
    }));
    Some(node)
}
