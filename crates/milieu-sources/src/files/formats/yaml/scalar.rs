//! What one YAML scalar is.
//!
//! YAML's own rules guess at types, and lose text as they do: `007` becomes 7, and in YAML 1.1 `no`
//! becomes false. Here a scalar is text unless nothing is lost, and the field's type reads that.

use granit_parser::{ScalarStyle, Tag};
use milieu::{Document, Value};

use super::YamlError;
use crate::files::formats::lines::json_number;

const YAML_NAMESPACE: &str = "tag:yaml.org,2002:";

pub(super) fn resolve(
    written: &str,
    style: ScalarStyle,
    tag: Option<&Tag>,
) -> Result<Document, YamlError> {
    let Some(tag) = tag else {
        if matches!(style, ScalarStyle::Plain { .. }) {
            return Ok(resolve_plain(written));
        }
        return Ok(Document::from_text(written));
    };
    let value = match core_name(tag)? {
        "" | "str" | "timestamp" | "binary" => Some(Document::from_text(written)),
        "null" => null(written),
        "bool" => boolean(written),
        "int" => integer(written),
        "float" => json_number(written).or_else(|| float(written)),
        _ => None,
    };
    value.ok_or(YamlError::DoesNotFitTag)
}

/// `int` for `!!int`. It is empty for the bare `!`, which only says not to guess at a type.
pub(super) fn core_name(tag: &Tag) -> Result<&str, YamlError> {
    if tag.handle().is_empty() && tag.suffix() == "!" {
        return Ok("");
    }
    let name = match tag.handle() {
        YAML_NAMESPACE => Some(tag.suffix()),
        _ => tag.suffix().strip_prefix(YAML_NAMESPACE),
    };
    name.ok_or(YamlError::UnknownTag)
}

fn resolve_plain(written: &str) -> Document {
    if let Some(number) = json_number(written) {
        return number;
    }
    if let Some(value) = null(written).or_else(|| boolean(written)) {
        return value.written_as(written);
    }
    let text = Document::from_text(written);
    // So start `0xFF` and `.inf`.
    if written
        .trim_start_matches(['+', '-'])
        .starts_with(['0', '.'])
    {
        return text.written_as(written);
    }
    text
}

fn null(written: &str) -> Option<Document> {
    matches!(written, "" | "~" | "null" | "Null" | "NULL").then(|| Value::Null.into())
}

fn boolean(written: &str) -> Option<Document> {
    match written {
        "true" | "True" | "TRUE" => Some(Value::Bool(true).into()),
        "false" | "False" | "FALSE" => Some(Value::Bool(false).into()),
        _ => None,
    }
}

fn integer(written: &str) -> Option<Document> {
    let number = match written.split_at_checked(2) {
        Some(("0x", digits)) => i128::from_str_radix(digits, 16),
        Some(("0o", digits)) => i128::from_str_radix(digits, 8),
        _ => written.parse(),
    };
    json_number(&number.ok()?.to_string())
}

fn float(written: &str) -> Option<Document> {
    let number = resolve_plain(written).read::<f64>().ok()??.to_string();
    json_number(&number).or_else(|| Some(Document::from_text(&number)))
}
