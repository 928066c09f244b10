//! The script that `milieu write --global NAME` makes, which assigns the values to `window.NAME`.
//!
//! JSON is nearly JavaScript, so the script is the JSON text with two kinds of token rewritten:
//! very large integers, and the key `__proto__`.

use milieu::Document;

/// JavaScript's `Number.MAX_SAFE_INTEGER`. Larger integers would be rounded.
const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

/// `window.NAME = {…};`, in ASCII, so that the script reads the same under any charset.
pub fn set_global(name: &str, values: &Document) -> String {
    let mut script = format!("window.{name} = ");
    let json = values.to_inline_json();
    let mut rest = json.as_str();
    while !rest.is_empty() {
        let (token, after_token) = rest.split_at(token_length(rest));
        let is_key = after_token.starts_with(':');
        if is_unsafe_integer(token) {
            // A string keeps all digits, and Milieu still reads the string as a number.
            script.push_str(&format!("\"{token}\""));
        } else if is_key && token == "\"__proto__\"" {
            // A computed key makes a member. The plain key would set the object's prototype.
            script.push_str("[\"__proto__\"]");
        } else {
            script.push_str(token);
        }
        rest = after_token;
    }
    script + ";\n"
}

/// Whether a JSON token is an integer that JavaScript cannot hold exactly.
fn is_unsafe_integer(token: &str) -> bool {
    let digits = token.strip_prefix('-').unwrap_or(token);
    let is_integer = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    if !is_integer {
        return false;
    }
    match digits.parse::<u64>() {
        Ok(magnitude) => magnitude > MAX_SAFE_INTEGER,
        Err(_overflow) => true,
    }
}

/// The length of the first token of compact JSON: a string, number, keyword or punctuation mark.
fn token_length(json: &str) -> usize {
    const PUNCTUATION: [char; 6] = ['{', '}', '[', ']', ',', ':'];
    if json.starts_with('"') {
        string_length(json)
    } else if json.starts_with(PUNCTUATION) {
        1
    } else {
        json.find(PUNCTUATION).unwrap_or(json.len())
    }
}

/// The length of the string at the start of `json`, with both its quotes.
fn string_length(json: &str) -> usize {
    let mut is_escaped = false;
    for (index, byte) in json.bytes().enumerate().skip(1) {
        if is_escaped {
            is_escaped = false;
        } else if byte == b'\\' {
            is_escaped = true;
        } else if byte == b'"' {
            return index + 1;
        }
    }
    json.len()
}
