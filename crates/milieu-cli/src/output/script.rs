//! A script that sets a global.

use milieu::{Document, Value};

/// JavaScript's numbers are exact up to here.
const SAFE_INTEGER: u64 = (1 << 53) - 1;

/// `window.NAME = {…};`, in ASCII, so that it reads the same under any charset.
pub fn set_global(name: &str, values: &Document) -> String {
    let mut script = format!("window.{name} = ");
    let json = values.to_inline_json();
    let mut rest = json.as_str();
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_length(rest));
        let digits = token.strip_prefix('-').unwrap_or(token);
        let is_integer = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        if is_integer && !digits.parse().is_ok_and(|size: u64| size <= SAFE_INTEGER) {
            // As text it keeps its digits, and Milieu still reads it as a number.
            script.push_str(&Value::from(token).to_string());
        } else if token == "\"__proto__\"" && after.starts_with(':') {
            // As a plain key it would set the prototype instead.
            script.push_str("[\"__proto__\"]");
        } else {
            script.push_str(token);
        }
        rest = after;
    }
    script + ";\n"
}

/// The length of the first string, number, word or mark of compact JSON in ASCII.
fn token_length(json: &str) -> usize {
    let mut is_escaped = false;
    let closes = |byte: u8| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    };
    match json.starts_with('"') {
        true => json
            .bytes()
            .skip(1)
            .position(closes)
            .map_or(json.len(), |inside| inside + 2),
        false => json
            .find(['{', '}', '[', ']', ',', ':'])
            .unwrap_or(json.len())
            .max(1),
    }
}
