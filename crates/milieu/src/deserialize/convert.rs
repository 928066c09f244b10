//! What a stored value means, once a type says what to look for.

use std::sync::Arc;

use crate::document::parse_json;
use crate::path::{LazyPath, MAX_DEPTH, parse_index};
use crate::settings::Settings;
use crate::value::{Data, Map, Node};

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

/// The items of a list, of an object with the keys `0..n`, or of text that holds JSON or commas.
/// The value lies at `path`.
pub(crate) fn to_list(node: &Node, path: LazyPath<'_>) -> Option<Arc<Vec<Node>>> {
    match &node.data {
        Data::List(items) => Some(items.clone()),
        Data::Map(map) => indexed_items(map).map(Arc::new),
        // Text with no comma is a list of itself. A recursive type would ask for that for ever.
        Data::Text(_) if path.depth() > MAX_DEPTH => None,
        Data::Text(text) => {
            let text = text.trim_ascii();
            if text.starts_with('[')
                && let Some(list) = parse_embedded_json(node, text)
            {
                return to_list(&list, path);
            }
            if is_broken_json(text) {
                return None;
            }
            let to_item = |item: &str| node.with_data(Data::Text(item.trim_ascii().into()));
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
    let mut items = vec![Node::new(Data::Vacant); map.len()];
    for entry in map.entries() {
        *items.get_mut(parse_index(&entry.key)?)? = entry.node.clone();
    }
    Some(items)
}

/// Whether [`to_object`] might give an object. This parses nothing.
pub(crate) fn may_be_object(node: &Node) -> bool {
    match &node.data {
        Data::Map(_) => true,
        Data::Text(text) => text.contains('{'),
        _ => false,
    }
}

/// An object, or the object that a text holds as JSON.
pub(crate) fn to_object(node: &Node) -> Option<Map> {
    match &node.data {
        Data::Map(map) => Some(map.clone()),
        Data::Text(text) if may_be_object(node) => {
            parse_embedded_json(node, text)?.as_map().cloned()
        }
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
