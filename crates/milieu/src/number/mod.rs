//! Reading a number from its digits.
//!
//! Numbers are stored as they were written. The standard library's float parser would add 12 kB to
//! a bundle, nearly all of it a table that does not compress.

mod float;
mod natural;
mod whole;

pub(crate) use float::to_float;
pub(crate) use whole::{in_other_base, to_whole_number};

/// The parts of `-12.5e3`. Each may be left out, as long as there is a digit before the exponent.
struct Written<'a> {
    is_negative: bool,
    integer: &'a [u8],
    fraction: &'a [u8],
    exponent: i64,
}

impl<'a> Written<'a> {
    fn parse(word: &'a str) -> Option<Self> {
        let (is_negative, rest) = split_sign(word.as_bytes());
        let (integer, rest) = split_digits(rest);
        let (fraction, rest) = match rest {
            [b'.', rest @ ..] => split_digits(rest),
            _ => (&[][..], rest),
        };
        if integer.is_empty() && fraction.is_empty() {
            return None;
        }
        Some(Self {
            is_negative,
            integer,
            fraction,
            exponent: parse_exponent(rest)?,
        })
    }

    /// The value of each digit, before the point and after it.
    fn digits(&self) -> impl Iterator<Item = u8> {
        self.integer
            .iter()
            .chain(self.fraction)
            .map(|digit| digit - b'0')
    }
}

/// The exponent in `e-3`, or zero for no text at all. `None` for any other text.
fn parse_exponent(text: &[u8]) -> Option<i64> {
    /// More than any document has digits, and far from overflowing.
    const LARGEST: i64 = 1 << 40;

    let rest = match text {
        [] => return Some(0),
        [b'e' | b'E', rest @ ..] => rest,
        _ => return None,
    };
    let (is_negative, rest) = split_sign(rest);
    let (digits, rest) = split_digits(rest);
    if digits.is_empty() || !rest.is_empty() {
        return None;
    }
    let mut exponent = 0;
    for digit in digits {
        exponent = LARGEST.min(exponent * 10 + i64::from(digit - b'0'));
    }
    Some(if is_negative { -exponent } else { exponent })
}

/// Whether the text starts with a minus sign, and the text after any sign.
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

/// The digits at the start of the text, and the text after them.
fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

/// Whether text would print the same after it had been read as a number. Other text, such as `007`,
/// `2.10` or thirty digits, may be an id or a version.
pub(crate) fn is_plain_number(text: &str) -> bool {
    /// An `f64` never prints more digits than these.
    const FLOAT_DIGITS: usize = 17;
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    if let [b'0', b'0'..=b'9', ..] = unsigned.as_bytes() {
        return false;
    }
    let Some((whole, fraction)) = unsigned.split_once('.') else {
        let fits = text.parse::<i64>().is_ok() || text.parse::<u64>().is_ok();
        return is_digits(unsigned) && fits && text != "-0";
    };
    let significant = unsigned.trim_start_matches(['0', '.']).bytes();
    is_digits(whole)
        && is_digits(fraction)
        && !fraction.ends_with('0')
        && significant.filter(u8::is_ascii_digit).count() <= FLOAT_DIGITS
}
