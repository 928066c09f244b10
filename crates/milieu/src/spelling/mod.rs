//! The rule that lets `apiUrl`, `api_url` and `API_URL` name one value.
//!
//! Two names are *twins* if they differ only in ASCII case, and in a single `_` or `-` beside a
//! letter inside the name. Milieu applies the rule when it merges layers and when it reads. Use
//! this module in a tool that must match names as Milieu does, such as a converter or a linter.

mod typos;

pub(crate) use typos::LOOKS_FOR_TYPOS;
pub use typos::nearest;

use crate::hash::Hasher;

/// Whether two names are twins. Every name is its own twin.
///
/// ```
/// use milieu::spelling::are_twins;
///
/// assert!(are_twins("apiUrl", "API_URL"));
/// assert!(!are_twins("_id", "id"));
/// ```
pub fn are_twins(a: &str, b: &str) -> bool {
    a == b || significant_bytes(a).eq(significant_bytes(b))
}

/// The twin of `name` in camelCase.
///
/// ```
/// use milieu::spelling::camel_case;
///
/// assert_eq!(camel_case("API_URL"), "apiUrl");
/// assert_eq!(camel_case("apiURL"), "apiURL");
/// ```
pub fn camel_case(name: &str) -> String {
    let is_upper_case = !name.bytes().any(|byte| byte.is_ascii_lowercase());
    let mut camel = String::new();
    let mut starts_word = false;
    for (index, character) in name.char_indices() {
        if is_optional_separator(name.as_bytes(), index) {
            starts_word = true;
        } else if starts_word {
            camel.push(character.to_ascii_uppercase());
            starts_word = false;
        } else if is_upper_case || index == 0 {
            camel.push(character.to_ascii_lowercase());
        } else {
            camel.push(character);
        }
    }
    // Taking one separator out can change whether the next one is optional.
    if are_twins(&camel, name) {
        camel
    } else {
        name.to_ascii_lowercase()
    }
}

/// The twin of `name` as an environment variable spells it.
///
/// ```
/// use milieu::spelling::screaming_snake_case;
///
/// assert_eq!(screaming_snake_case("baseUrl"), "BASE_URL");
/// assert_eq!(screaming_snake_case("base-url"), "BASE_URL");
/// ```
pub fn screaming_snake_case(name: &str) -> String {
    let mut screaming = String::new();
    let mut follows_lowercase_or_digit = false;
    for character in name.chars() {
        if character.is_ascii_uppercase() && follows_lowercase_or_digit {
            screaming.push('_');
        }
        if character == '-' {
            screaming.push('_');
        } else {
            screaming.push(character.to_ascii_uppercase());
        }
        follows_lowercase_or_digit = character.is_ascii_lowercase() || character.is_ascii_digit();
    }
    // `1_2` is no twin of `1-2`, so there the dash stays.
    if are_twins(&screaming, name) {
        screaming
    } else {
        name.to_ascii_uppercase()
    }
}

/// A hash that all twins of a name share. It is `const`, so that a field's is made at compile time.
pub(crate) const fn twin_hash(name: &str) -> u32 {
    let bytes = name.as_bytes();
    let mut hasher = Hasher::new(0);
    let mut index = 0;
    while index < bytes.len() {
        if !is_optional_separator(bytes, index) {
            hasher.add(bytes[index].to_ascii_lowercase());
        }
        index += 1;
    }
    hasher.finish()
}

/// The bytes that all twins of a name have in common: in lower case, without optional separators.
fn significant_bytes(name: &str) -> impl Iterator<Item = u8> {
    let bytes = name.as_bytes();
    bytes
        .iter()
        .enumerate()
        .filter(|(index, _)| !is_optional_separator(bytes, *index))
        .map(|(_, byte)| byte.to_ascii_lowercase())
}

/// Whether the byte at `index` is a single separator inside the name, with a letter beside it.
const fn is_optional_separator(name: &[u8], index: usize) -> bool {
    if !is_separator(name[index]) || index == 0 || index + 1 >= name.len() {
        return false;
    }
    let before = name[index - 1];
    let after = name[index + 1];
    !is_separator(before) && !is_separator(after) && (is_letter(before) || is_letter(after))
}

const fn is_separator(byte: u8) -> bool {
    byte == b'_' || byte == b'-'
}

/// Anything outside ASCII counts as a letter, which keeps Unicode's tables out of the bundle.
const fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || !byte.is_ascii()
}
