//! A natural number of any size, with just the arithmetic that a long division needs.

/// Its digits in base 2³², lowest first. The last one is not zero.
#[derive(Default)]
pub(super) struct Natural(Vec<u32>);

impl Natural {
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The number of binary digits.
    pub fn bit_length(&self) -> i64 {
        let unused = self.0.last().map_or(0, |top| top.leading_zeros());
        self.0.len() as i64 * 32 - i64::from(unused)
    }

    pub fn is_less_than(&self, other: &Self) -> bool {
        if self.0.len() != other.0.len() {
            return self.0.len() < other.0.len();
        }
        let mut digits = self.0.iter().zip(&other.0);
        let highest_difference = digits.rfind(|(ours, theirs)| ours != theirs);
        highest_difference.is_some_and(|(ours, theirs)| ours < theirs)
    }

    pub fn multiply_and_add(&mut self, factor: u32, addend: u32) {
        let mut carry = u64::from(addend);
        for digit in &mut self.0 {
            carry += u64::from(*digit) * u64::from(factor);
            *digit = carry as u32;
            carry >>= 32;
        }
        if carry > 0 {
            self.0.push(carry as u32);
        }
    }

    /// Multiplies by `base` to the power of `exponent`, if that is positive.
    pub fn scale(&mut self, base: u32, mut exponent: i64) {
        /// `base` is at most ten, and 10⁹ fits into one digit.
        const LARGEST_STEP: i64 = 9;

        while exponent > 0 {
            let step = exponent.min(LARGEST_STEP);
            self.multiply_and_add(base.pow(step as u32), 0);
            exponent -= step;
        }
    }

    /// `other` must not be larger.
    pub fn subtract(&mut self, other: &Self) {
        let mut borrow = 0;
        for (index, digit) in self.0.iter_mut().enumerate() {
            let theirs = other.0.get(index).copied().unwrap_or(0);
            let difference = i64::from(*digit) - i64::from(theirs) - borrow;
            *digit = difference as u32;
            borrow = i64::from(difference < 0);
        }
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }
}
