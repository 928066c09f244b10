//! Trees to and from `serde_json` values and JSON text.

use std::sync::Arc;

use serde_json::Value;

use super::{Kind, Map, Node};
use crate::document::MAX_DEPTH;

impl Node {
    /// `None` if the value is nested too deeply.
    pub fn from_value(value: &Value) -> Option<Node> {
        fn convert(value: &Value, levels: usize) -> Option<Node> {
            Some(Node::new(match value {
                Value::Null => Kind::Null,
                Value::Bool(value) => Kind::Bool(*value),
                Value::Number(number) => Kind::Number(number.to_string().into()),
                Value::String(text) => Kind::Text(text.as_str().into()),
                Value::Array(values) => {
                    let levels = levels.checked_sub(1)?;
                    let mut items = Vec::with_capacity(values.len());
                    for value in values {
                        items.push(convert(value, levels)?);
                    }
                    Kind::List(Arc::new(items))
                }
                Value::Object(members) => {
                    let levels = levels.checked_sub(1)?;
                    let mut map = Map::default();
                    for (key, value) in members {
                        map.put(&key.as_str().into(), Some(convert(value, levels)?));
                    }
                    Kind::Map(map)
                }
            }))
        }
        convert(value, MAX_DEPTH)
    }

    pub fn to_value(&self) -> Value {
        match &self.kind {
            Kind::Null | Kind::Removed => Value::Null,
            Kind::Bool(value) => Value::Bool(*value),
            Kind::Number(text) => (text.parse::<u64>().ok().map(Value::from))
                .or_else(|| text.parse::<i64>().ok().map(Value::from))
                .or_else(|| serde_json::Number::from_f64(text.parse().ok()?).map(Value::Number))
                // Beyond the range of a float, the digits are all that can be kept.
                .unwrap_or_else(|| Value::from(&**text)),
            Kind::Text(text) => Value::from(&**text),
            Kind::List(items) => items.iter().map(Node::to_value).collect(),
            Kind::Map(map) => {
                let mut members = serde_json::Map::new();
                for entry in map.iter() {
                    members.insert(entry.key.to_string(), entry.node.to_value());
                }
                members.sort_keys();
                Value::Object(members)
            }
        }
    }

    /// JSON with sorted keys, so that the same values give the same bytes.
    pub fn to_json(&self, pretty: bool) -> String {
        let mut out = String::new();
        self.write(&mut out, pretty.then_some(0));
        out
    }

    fn write(&self, out: &mut String, indent: Option<usize>) {
        let (brackets, members): ([char; 2], Vec<(Option<&str>, &Node)>) = match &self.kind {
            Kind::Text(text) => return write_text(out, text),
            Kind::List(items) => (['[', ']'], items.iter().map(|item| (None, item)).collect()),
            Kind::Map(map) => {
                let members = map
                    .sorted()
                    .into_iter()
                    .map(|entry| (Some(&*entry.key), &entry.node));
                (['{', '}'], members.collect())
            }
            _ => return out.push_str(self.as_text().unwrap_or("null")),
        };
        let break_line = |out: &mut String, indent: Option<usize>| {
            if let Some(indent) = indent.filter(|_| !members.is_empty()) {
                out.push('\n');
                out.extend(std::iter::repeat_n("  ", indent));
            }
        };
        let inner = indent.map(|indent| indent + 1);
        out.push(brackets[0]);
        for (index, (key, node)) in members.iter().enumerate() {
            out.push_str(if index > 0 { "," } else { "" });
            break_line(out, inner);
            if let Some(key) = key {
                write_text(out, key);
                out.push_str(if indent.is_some() { ": " } else { ":" });
            }
            node.write(out, inner);
        }
        break_line(out, indent);
        out.push(brackets[1]);
    }
}

pub(super) fn write_text(out: &mut String, text: &str) {
    out.push('"');
    for character in text.chars() {
        match character {
            '"' => out.push_str("\\\""),
            '\\' => out.push_str("\\\\"),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '\0'..='\x1f' => {
                out.push_str(if character < '\x10' {
                    "\\u000"
                } else {
                    "\\u001"
                });
                out.extend(char::from_digit(u32::from(character) % 16, 16));
            }
            _ => out.push(character),
        }
    }
    out.push('"');
}
