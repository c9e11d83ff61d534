//! A signed number as the transforms read it.

use crate::arith::Int;
use core::ops::Range;

/// The coefficients of an [`Int`]: its limbs, and a −1 above them if it is negative.
#[derive(Clone, Copy)]
pub struct Factor<'a> {
    pub limbs: &'a [u64],
    pub negative: bool,
}

impl<'a> Factor<'a> {
    pub fn of(int: &'a Int) -> Self {
        Self { limbs: &int.limbs, negative: int.is_negative() }
    }

    pub fn unsigned(limbs: &'a [u64]) -> Self {
        Self { limbs, negative: false }
    }

    pub fn len(&self) -> usize {
        self.limbs.len() + usize::from(self.negative)
    }

    pub fn part(self, range: Range<usize>) -> Self {
        let len = self.limbs.len();
        let limbs = &self.limbs[range.start.min(len)..range.end.min(len)];
        Self { limbs, negative: self.negative && range.contains(&len) }
    }
}
