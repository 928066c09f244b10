//! Trees to and from `serde_json` values, and trees to JSON text.

use std::sync::Arc;

use serde_json::{Number, Value};

use super::{Data, Map, Node};
use crate::number::to_float;
use crate::path::MAX_DEPTH;

impl Node {
    /// The tree of a JSON value, or `None` if the value has more than [`MAX_DEPTH`] levels.
    pub fn from_value(value: &Value) -> Option<Node> {
        convert(value, MAX_DEPTH)
    }

    pub fn to_value(&self) -> Value {
        match &self.data {
            Data::Null | Data::Deleted | Data::OmittedFlag | Data::Vacant | Data::Probe => {
                Value::Null
            }
            Data::Bool(value) => Value::Bool(*value),
            Data::Number(digits) => number_to_value(digits),
            Data::Text(text) => Value::from(&**text),
            Data::List(items) => items.iter().map(Node::to_value).collect(),
            Data::Map(map) => {
                let mut members = serde_json::Map::new();
                for entry in map.entries() {
                    members.insert(entry.key.to_string(), entry.node.to_value());
                }
                // The result must not depend on whether the app uses serde_json's `preserve_order`.
                members.sort_keys();
                Value::Object(members)
            }
        }
    }

    /// Compact JSON. Keys are sorted, so that the same values give the same bytes.
    pub fn to_json(&self) -> String {
        let mut json = String::new();
        write_value(&mut json, self, None);
        json
    }

    /// [`Node::to_json`], indented by two spaces.
    pub fn to_json_pretty(&self) -> String {
        let mut json = String::new();
        write_value(&mut json, self, Some(0));
        json
    }
}

fn convert(value: &Value, levels_left: usize) -> Option<Node> {
    let data = match value {
        Value::Null => Data::Null,
        Value::Bool(value) => Data::Bool(*value),
        Value::Number(number) => Data::Number(number.to_string().into()),
        Value::String(text) => Data::Text(text.as_str().into()),
        Value::Array(values) => {
            let levels_left = levels_left.checked_sub(1)?;
            let mut items = Vec::with_capacity(values.len());
            for value in values {
                items.push(convert(value, levels_left)?);
            }
            Data::List(Arc::new(items))
        }
        Value::Object(members) => {
            let levels_left = levels_left.checked_sub(1)?;
            let mut map = Map::default();
            for (key, value) in members {
                map.insert(key.as_str().into(), convert(value, levels_left)?);
            }
            Data::Map(map)
        }
    };
    Some(Node::new(data))
}

fn number_to_value(digits: &str) -> Value {
    if let Ok(number) = digits.parse::<u64>() {
        return number.into();
    }
    if let Ok(number) = digits.parse::<i64>() {
        return number.into();
    }
    match to_float(digits).and_then(Number::from_f64) {
        Some(number) => Value::Number(number),
        // Beyond the range of a float, the digits are all that can be kept.
        None => digits.into(),
    }
}

/// `indent` is the nesting level for pretty JSON, and `None` for compact JSON.
fn write_value(json: &mut String, node: &Node, indent: Option<usize>) {
    let inner_indent = indent.map(|level| level + 1);
    match &node.data {
        Data::Text(text) => write_string(json, text),
        Data::List(items) => {
            json.push('[');
            for (index, item) in items.iter().enumerate() {
                start_member(json, index, inner_indent);
                write_value(json, item, inner_indent);
            }
            if !items.is_empty() {
                start_line(json, indent);
            }
            json.push(']');
        }
        Data::Map(map) => {
            json.push('{');
            for (index, entry) in map.sorted_entries().into_iter().enumerate() {
                start_member(json, index, inner_indent);
                write_string(json, &entry.key);
                json.push_str(if indent.is_some() { ": " } else { ":" });
                write_value(json, &entry.node, inner_indent);
            }
            if !map.is_empty() {
                start_line(json, indent);
            }
            json.push('}');
        }
        _ => json.push_str(node.as_text().unwrap_or("null")),
    }
}

fn start_member(json: &mut String, index: usize, indent: Option<usize>) {
    if index > 0 {
        json.push(',');
    }
    start_line(json, indent);
}

fn start_line(json: &mut String, indent: Option<usize>) {
    if let Some(level) = indent {
        json.push('\n');
        for _ in 0..level {
            json.push_str("  ");
        }
    }
}

/// Appends `text` as a JSON string, with its quotes.
pub(super) fn write_string(json: &mut String, text: &str) {
    json.push('"');
    for character in text.chars() {
        match character {
            '"' => json.push_str("\\\""),
            '\\' => json.push_str("\\\\"),
            '\n' => json.push_str("\\n"),
            '\r' => json.push_str("\\r"),
            '\t' => json.push_str("\\t"),
            '\0'..='\x1f' => {
                // By hand, since the code for `{:04x}` would be in every bundle.
                let code = u32::from(character);
                json.push_str("\\u00");
                json.extend(char::from_digit(code / 16, 16));
                json.extend(char::from_digit(code % 16, 16));
            }
            _ => json.push(character),
        }
    }
    json.push('"');
}
