//! A sum of floats without rounding, so that the order of its terms cannot matter.

use serde::{Deserialize, Serialize};

/// Finite doubles span 2,098 bits; the rest is room for carries.
const DIGITS: usize = 70;
const DIGIT_BITS: u32 = 32;
/// The lowest bit of the lowest digit is the smallest subnormal.
const LOWEST_EXPONENT: i32 = -1074;
/// A digit is an `i64`, so this many additions cannot overflow it.
const ADDITIONS_BETWEEN_CARRIES: u32 = 1 << 29;

/// One wide fixed-point number, in signed digits of base 2^32 whose carries are put off.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct ExactSum {
    digits: Vec<i64>,
    additions: u32,
}

impl Default for ExactSum {
    fn default() -> ExactSum {
        ExactSum { digits: vec![0; DIGITS], additions: 0 }
    }
}

impl ExactSum {
    pub fn add(&mut self, term: f64) {
        debug_assert!(term.is_finite());
        let (exponent, fraction) = (term.to_bits() >> 52 & 0x7ff, term.to_bits() & ((1 << 52) - 1));
        let mantissa = if exponent == 0 { fraction } else { fraction | 1 << 52 };
        let position = exponent.saturating_sub(1) as u32;
        let shifted = u128::from(mantissa) << (position % DIGIT_BITS);
        let sign = if term < 0.0 { -1 } else { 1 };
        for part in 0..3 {
            let digit = (shifted >> (part * DIGIT_BITS)) as u32;
            self.digits[(position / DIGIT_BITS + part) as usize] += sign * i64::from(digit);
        }
        self.additions += 1;
        if self.additions >= ADDITIONS_BETWEEN_CARRIES {
            self.carry();
        }
    }

    pub fn merge(&mut self, other: &ExactSum) {
        for (digit, other) in self.digits.iter_mut().zip(&other.digits) {
            *digit = digit.wrapping_add(*other);
        }
        self.carry();
    }

    /// The double nearest to the true sum.
    pub fn value(&self) -> f64 {
        let mut sum = ExactSum::default();
        sum.merge(self);
        let negative = sum.digits[DIGITS - 1] < 0;
        if negative {
            sum.digits.iter_mut().for_each(|digit| *digit = digit.wrapping_neg());
            sum.carry();
        }
        let Some(top) = sum.digits.iter().rposition(|&digit| digit != 0) else { return 0.0 };
        let (below, leading) = sum.digits[..=top].split_at(top.saturating_sub(2));
        let bits = leading.iter().rev().fold(0, |bits, &digit| bits << DIGIT_BITS | digit as u128);
        // One sticky bit stands for all lower digits, so that the cast rounds as the whole would.
        let rounded = (bits | u128::from(below.iter().any(|&digit| digit != 0))) as f64;
        let size = libm::scalbn(rounded, below.len() as i32 * DIGIT_BITS as i32 + LOWEST_EXPONENT);
        if negative { -size } else { size }
    }

    /// Leaves every digit but the highest, which keeps the sign, between 0 and 2^32.
    fn carry(&mut self) {
        for index in 1..self.digits.len() {
            let carry = self.digits[index - 1] >> DIGIT_BITS;
            self.digits[index - 1] &= (1 << DIGIT_BITS) - 1;
            self.digits[index] = self.digits[index].wrapping_add(carry);
        }
        self.additions = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Purpose;
    use crate::{AgentId, Random};

    fn sum(terms: &[f64]) -> ExactSum {
        let mut sum = ExactSum::default();
        terms.iter().for_each(|&term| sum.add(term));
        sum
    }

    #[test]
    fn nothing_is_lost_to_rounding() {
        assert_eq!(sum(&[1e300, 1.5, -1e300]).value(), 1.5);
        assert_eq!(sum(&[0.1; 10]).value(), 1.0);
        assert_eq!(sum(&[f64::MAX, f64::MAX, -f64::MAX]).value(), f64::MAX);
        assert_eq!(sum(&[-5e-324, -5e-324]).value(), -1e-323);
        assert_eq!(sum(&[1.0, f64::EPSILON / 2.0, 1e-200]).value(), 1.0 + f64::EPSILON);
    }

    /// The hardware's sum of two doubles is correctly rounded too, so the two must agree.
    #[test]
    fn two_terms_round_as_the_hardware_does_even_when_merged() {
        let random = Random::new(1, AgentId::new(0, 0), Purpose::Setup);
        let draw = || libm::scalbn(random.uniform(-1.0, 1.0), random.below(140) as i32 - 70);
        for _ in 0..20_000 {
            let (a, b) = (draw(), draw());
            let mut merged = sum(&[a]);
            merged.merge(&sum(&[b]));
            assert_eq!(merged.value(), a + b, "{a} + {b}");
        }
    }
}
