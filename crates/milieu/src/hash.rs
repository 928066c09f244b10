//! Small hash functions that give the same result on every run and every target.

const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The hash of the bytes that have been added so far.
///
/// Cache entries in visitors' browsers hold results of this, so it must never change.
#[derive(Clone, Copy)]
pub(crate) struct Hasher(u64);

impl Hasher {
    /// Different seeds give unrelated hashes.
    pub fn new(seed: u32) -> Self {
        Self(seed as u64)
    }

    pub fn add(&mut self, byte: u8) {
        self.0 = (self.0 ^ byte as u64 ^ 0x100).wrapping_mul(MULTIPLIER);
        self.0 ^= self.0 >> 29;
    }

    pub fn finish(self) -> u32 {
        (self.0.wrapping_mul(MULTIPLIER) >> 32) as u32
    }
}

/// Hashes bytes with a [`Hasher`] that has this seed.
pub(crate) fn hash_bytes(bytes: &[u8], seed: u32) -> u32 {
    let mut hasher = Hasher::new(seed);
    for byte in bytes {
        hasher.add(*byte);
    }
    hasher.finish()
}

/// Hashes a text exactly as it is spelt.
pub(crate) fn hash_text(text: &str) -> u32 {
    hash_bytes(text.as_bytes(), 0)
}

/// Extends the hash of a sequence by one more number.
pub(crate) fn extend_hash(hash: u32, next: u32) -> u32 {
    (hash.rotate_left(11) ^ next)
        .wrapping_mul(0x9e37_79b1)
        .wrapping_add(1)
}
