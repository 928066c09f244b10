//! The twin rule: which names are one name, spelt in different ways.

fn is_separator(byte: u8) -> bool {
    byte == b'_' || byte == b'-'
}

/// Anything outside ASCII counts, which keeps Unicode's tables out of the browser.
fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || !byte.is_ascii()
}

#[inline(never)]
fn is_optional(name: &[u8], at: usize) -> bool {
    match (name.get(at.wrapping_sub(1)), name.get(at + 1)) {
        (Some(&before), Some(&after)) => {
            !is_separator(before) && !is_separator(after) && (is_letter(before) || is_letter(after))
        }
        _ => false,
    }
}

/// What all twins of a name have in common.
fn folded(name: &str) -> impl Iterator<Item = u8> {
    let name = name.as_bytes();
    name.iter()
        .enumerate()
        .filter(move |&(at, &byte)| !(is_separator(byte) && is_optional(name, at)))
        .map(|(_, byte)| byte.to_ascii_lowercase())
}

/// Whether two names differ only in ASCII case and in a single `_` or `-` beside a letter inside them.
pub fn are_twins(a: &str, b: &str) -> bool {
    a == b || folded(a).eq(folded(b))
}

/// The twin of `name` in camelCase: `API_URL` gives `apiUrl`, and `apiURL` stays as it is.
pub fn camel_case(name: &str) -> String {
    let is_shouted = !name.bytes().any(|byte| byte.is_ascii_lowercase());
    let (mut camel, mut starts_word) = (String::new(), false);
    for (at, character) in name.char_indices() {
        match character {
            '_' | '-' if is_optional(name.as_bytes(), at) => starts_word = true,
            _ if std::mem::take(&mut starts_word) => camel.push(character.to_ascii_uppercase()),
            _ if is_shouted || at == 0 => camel.push(character.to_ascii_lowercase()),
            _ => camel.push(character),
        }
    }
    // Taking one separator out can change whether its neighbour may go.
    if are_twins(&camel, name) {
        camel
    } else {
        name.to_ascii_lowercase()
    }
}

const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// A hash that twins share.
pub(crate) fn twin_hash(name: &str) -> u32 {
    finish(folded(name).fold(MULTIPLIER, step))
}

fn step(hash: u64, byte: u8) -> u64 {
    (hash ^ u64::from(byte)).wrapping_mul(MULTIPLIER)
}

fn finish(hash: u64) -> u32 {
    ((hash ^ (hash >> 32)).wrapping_mul(MULTIPLIER) >> 32) as u32
}

/// The first segment of dotted text, and its [`twin_hash`], in one pass.
#[cfg(not(target_family = "wasm"))]
#[inline]
pub(crate) fn first_segment(text: &[u8]) -> (&[u8], u32) {
    /// Each byte in lower case, or zero for one that needs a closer look.
    static FOLDED: [u8; 256] = {
        let (mut table, mut byte) = ([0; 256], 0);
        while byte < 256 {
            if !matches!(byte as u8, b'.' | b'_' | b'-') {
                table[byte] = (byte as u8).to_ascii_lowercase();
            }
            byte += 1;
        }
        table
    };
    let mut hash = MULTIPLIER;
    for (at, &byte) in text.iter().enumerate() {
        match FOLDED[usize::from(byte)] {
            0 if byte == b'.' => return (&text[..at], finish(hash)),
            0 if byte != 0 && text.get(at + 1) != Some(&b'.') && is_optional(text, at) => {}
            0 => hash = step(hash, byte),
            folded => hash = step(hash, folded),
        }
    }
    (text, finish(hash))
}

/// A hash that tells twins apart. Texts that collide under one seed part under another.
pub(crate) fn exact_hash(text: &str, seed: u32) -> u32 {
    let hash = text.bytes().fold(u64::from(seed), |hash, byte| {
        let hash = (hash ^ u64::from(byte) ^ 0x100).wrapping_mul(MULTIPLIER);
        hash ^ (hash >> 29)
    });
    (hash.wrapping_mul(MULTIPLIER) >> 32) as u32
}

/// Extends the hash of a path by the hash of one more segment.
pub(crate) fn chain(parent: u32, child: u32) -> u32 {
    (parent.rotate_left(11) ^ child)
        .wrapping_mul(0x9e37_79b1)
        .wrapping_add(1)
}
