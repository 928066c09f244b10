//! Small hash functions that give the same result on every run and every target.

const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Hashes a sequence of bytes. Different seeds give unrelated hashes.
///
/// Cache entries in visitors' browsers hold results of this function, so it must never change.
pub(crate) fn hash_bytes(bytes: impl Iterator<Item = u8>, seed: u32) -> u32 {
    let mut hash = u64::from(seed);
    for byte in bytes {
        hash = (hash ^ u64::from(byte) ^ 0x100).wrapping_mul(MULTIPLIER);
        hash ^= hash >> 29;
    }
    (hash.wrapping_mul(MULTIPLIER) >> 32) as u32
}

/// Hashes a text exactly as it is spelt.
pub(crate) fn hash_text(text: &str) -> u32 {
    hash_bytes(text.bytes(), 0)
}

/// Extends the hash of a sequence by one more number.
pub(crate) fn extend_hash(hash: u32, next: u32) -> u32 {
    (hash.rotate_left(11) ^ next)
        .wrapping_mul(0x9e37_79b1)
        .wrapping_add(1)
}
