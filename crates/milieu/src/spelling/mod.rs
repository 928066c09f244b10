//! The rule that lets `apiUrl`, `api_url` and `API_URL` name one value.
//!
//! Two names are *twins* if they differ only in ASCII case, and in a single `_` or `-` beside a
//! letter inside the name. Milieu applies the rule when it merges layers and when it reads. Use
//! this module in a tool that must match names as Milieu does, such as a converter or a linter.

mod typos;

pub use typos::nearest;
pub(crate) use typos::{LOOKS_FOR_TYPOS, letters_of};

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

/// The candidate that `name` means: the one so spelt, or else its only twin. Of several twins, it
/// is the only one that is split into the same words.
///
/// ```
/// use milieu::spelling::find;
///
/// assert_eq!(find("PORT", ["host", "port"]), Some("port"));
/// assert_eq!(find("USER_NAME", ["username", "user_name"]), Some("user_name"));
/// assert_eq!(find("USER_NAME", ["userName", "user_name"]), None);
/// ```
pub fn find<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let mut twins = Vec::new();
    for candidate in candidates {
        if candidate == name {
            return Some(candidate);
        }
        if are_twins(candidate, name) && !twins.contains(&candidate) {
            twins.push(candidate);
        }
    }
    if twins.len() > 1 {
        twins.retain(|twin| camel_case(twin) == camel_case(name));
    }
    match twins[..] {
        [only] => Some(only),
        _ => None,
    }
}

/// The text that all twins of `name` share, and no other name has. Use it as a key to sort or group by.
///
/// ```
/// assert_eq!(milieu::spelling::fold("API_URL"), "apiurl");
/// ```
pub fn fold(name: &str) -> String {
    String::from_utf8_lossy(&Vec::from_iter(significant_bytes(name))).into_owned()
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

/// A hash that all twins of a name share.
pub(crate) fn twin_hash(name: &str) -> u32 {
    let bytes = name.as_bytes();
    let mut hasher = Hasher::new(0);
    for (index, byte) in bytes.iter().enumerate() {
        if !is_optional_separator(bytes, index) {
            hasher.add(byte.to_ascii_lowercase());
        }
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
