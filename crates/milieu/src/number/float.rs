//! Floats, by exact long division. The result is always the one that `str::parse` gives.

use super::Written;
use super::natural::Natural;

/// No point halfway between two floats has more digits. Of later ones, it only matters whether
/// they are all zero.
const MAX_DIGITS: i64 = 768;
/// Numbers beyond these powers of ten are zero, or too large, whatever their digits are.
const SMALLEST_MAGNITUDE: i64 = -325;
const LARGEST_MAGNITUDE: i64 = 310;

/// The power of two of the smallest float that has all its bits of precision.
const SMALLEST_NORMAL_POWER: i64 = -1022;
const PRECISION: i64 = 53;

/// The nearest `f64`. `None` if `word` is no number, or too large for one.
pub(crate) fn to_float(word: &str) -> Option<f64> {
    let written = Written::parse(word)?;
    // The number is `digits` times ten to the power of `exponent`.
    let mut digits = Natural::default();
    let mut exponent = written.exponent - written.fraction.len() as i64;
    let mut length = 0;
    let mut is_cut_off = false;
    for digit in written.digits().skip_while(|digit| *digit == 0) {
        if length < MAX_DIGITS {
            digits.multiply_and_add(10, digit.into());
            length += 1;
        } else {
            exponent += 1;
            is_cut_off |= digit != 0;
        }
    }

    let bits = if digits.is_zero() || length + exponent < SMALLEST_MAGNITUDE {
        0
    } else if length + exponent > LARGEST_MAGNITUDE {
        return None;
    } else {
        nearest_bits(digits, exponent, is_cut_off)
    };
    let sign = u64::from(written.is_negative) << 63;
    (bits < f64::INFINITY.to_bits()).then(|| f64::from_bits(sign | bits))
}

/// The bits of the float that is nearest to `digits` times ten to the power of `exponent`, or to a
/// hair more if the digits have been cut off.
fn nearest_bits(digits: Natural, exponent: i64, is_cut_off: bool) -> u64 {
    let mut remainder = digits;
    let mut divisor = Natural::default();
    divisor.multiply_and_add(1, 1);
    remainder.scale(10, exponent);
    divisor.scale(10, -exponent);

    // Take out the power of two that leaves a quotient from 1 up to 2.
    let mut power = remainder.bit_length() - divisor.bit_length();
    remainder.scale(2, -power);
    divisor.scale(2, power);
    if remainder.is_less_than(&divisor) {
        remainder.scale(2, 1);
        power -= 1;
    }

    // The division gives one bit more than the float has, to round by.
    let above_smallest = power - SMALLEST_NORMAL_POWER;
    let mut quotient: u64 = 0;
    for _ in 0..=PRECISION + above_smallest.min(0) {
        quotient *= 2;
        if !remainder.is_less_than(&divisor) {
            remainder.subtract(&divisor);
            quotient += 1;
        }
        remainder.scale(2, 1);
    }
    let (mut significand, is_at_least_half) = (quotient / 2, quotient % 2 == 1);
    let is_tie = remainder.is_zero() && !is_cut_off;
    if is_at_least_half && (!is_tie || significand % 2 == 1) {
        significand += 1;
    }
    // The significand's leading bit, which a float does not store, adds one to the exponent's field.
    ((above_smallest.max(0) as u64) << (PRECISION - 1)) + significand
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::to_float;

    fn assert_agrees_with_std(word: &str) {
        let expected = word.parse::<f64>().ok().filter(|number| number.is_finite());
        assert_eq!(
            to_float(word).map(f64::to_bits),
            expected.map(f64::to_bits),
            "{word}"
        );
    }

    #[test]
    fn the_edges_agree_with_the_standard_library() {
        let words = "0 -0 +.5 5. . e1 1e 1e+ inf NaN 0x1 1_0 0e999999999999999999999 1e-99999999999999 \
            1e23 9007199254740993 9007199254740995 0.99999999999999999999 1.7976931348623158e308 \
            1.7976931348623159e308 9e309 2.2250738585072011e-308 2.2250738585072012e-308 4.9e-324 \
            2.4703282292062327e-324 2.4703282292062328e-324 1e-324 9e-326";
        words.split(' ').for_each(assert_agrees_with_std);
        let zeros = "0".repeat(2000);
        assert_agrees_with_std(&format!("9007199254740993.{zeros}"));
        assert_agrees_with_std(&format!("9007199254740993.{zeros}1"));
        assert_agrees_with_std(&format!("0.{zeros}1e2001"));
    }

    /// The digits of the point halfway between a float and the next, with 1,101 after the point.
    fn halfway_after(bits: u64) -> String {
        let digits_of = |bits| format!("{:01500.1100}", f64::from_bits(bits)).replace('.', "");
        let (low, high) = (digits_of(bits), digits_of(bits + 1));
        // Half of the sum is five times the sum, one place further to the right.
        let mut carry = 0;
        let mut digits = Vec::new();
        for (a, b) in low.bytes().zip(high.bytes()).rev() {
            carry += 5 * (a - b'0' + b - b'0');
            digits.push(char::from(b'0' + carry % 10));
            carry /= 10;
        }
        digits.iter().rev().collect()
    }

    proptest! {
        #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

        #[test]
        fn any_digits_agree_with_the_standard_library(word in r"[-+]?[0-9]{0,25}\.?[0-9]{0,25}([eE][-+]?[0-3]?[0-9]{0,2})?") {
            assert_agrees_with_std(&word);
        }

        #[test]
        fn a_tie_and_its_neighbour_agree_too(bits in prop_oneof![0..1_u64 << 54, 0..f64::MAX.to_bits()]) {
            let digits = halfway_after(bits);
            assert_agrees_with_std(&format!("{digits}e-1101"));
            assert_agrees_with_std(&format!("{digits}1e-1102"));
        }
    }
}
