//! Whole numbers.

use super::Written;

/// A `u64` has at most this many digits, so more zeros cannot change the outcome.
const MAX_DIGITS: i64 = 20;

pub(crate) struct WholeNumber {
    pub is_negative: bool,
    /// `None` if it does not fit in 64 bits.
    pub magnitude: Option<u64>,
}

/// A whole number, however it is written: `7`, `+007`, `7.0`, `0.7e1`. Nothing is rounded.
pub(crate) fn to_whole_number(word: &str) -> Option<WholeNumber> {
    let written = Written::parse(word)?;
    let mut digits_before_point = written.integer.len() as i64 + written.exponent;
    let mut magnitude = Some(0);
    for digit in written.digits() {
        if digits_before_point > 0 {
            magnitude = append_digit(magnitude, digit);
        } else if digit != 0 {
            return None;
        }
        digits_before_point -= 1;
    }
    for _ in 0..digits_before_point.min(MAX_DIGITS) {
        magnitude = append_digit(magnitude, 0);
    }
    Some(WholeNumber {
        is_negative: written.is_negative,
        magnitude,
    })
}

/// A whole number as YAML writes one in another base: `0xFF`, `0o640` or `0b101`.
pub(crate) fn in_other_base(word: &str) -> Option<WholeNumber> {
    let unsigned = word.strip_prefix(['-', '+']).unwrap_or(word);
    let (base, digits) = match unsigned.split_at_checked(2)? {
        ("0x", digits) => (16, digits),
        ("0o", digits) => (8, digits),
        ("0b", digits) => (2, digits),
        _ => return None,
    };
    let are_digits = !digits.is_empty() && digits.chars().all(|it| it.is_digit(base));
    are_digits.then(|| WholeNumber {
        is_negative: word.starts_with('-'),
        magnitude: u64::from_str_radix(digits, base).ok(),
    })
}

fn append_digit(number: Option<u64>, digit: u8) -> Option<u64> {
    number?.checked_mul(10)?.checked_add(u64::from(digit))
}
