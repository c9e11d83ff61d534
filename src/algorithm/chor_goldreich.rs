//! Chor and Goldreich's algorithm: table look-ups gathered into wide matrices, which vectors apply to
//! redundant digits.
//!
//! The look-ups of a round run while the vector unit applies the last round's matrix: to the values during their
//! first part, and to the cofactors during their second. They keep their own copy of the low bits, and need the
//! digits only in between.

use super::Pair;
use super::table::{Chain, ROUND, Table, refresh};
use crate::arith::{WordMatrix, digits::{DigitPair, Window}};
use crate::simd::kernel::digits::multipliers;
use crate::simd::{Gather, Rows, Simd, dispatch};

/// When the rounds end.
#[derive(Clone, Copy)]
pub enum Until {
    /// When the operands are down to about this many limbs, or a long run of b's low bits is zero.
    Limbs(usize),
    /// After this many rounds. Only the bits that decide them are read, and the values are left as they were.
    Rounds(usize),
}

/// Runs at least one round on a pair whose a is odd, and returns the table's state.
pub fn reduce<T: Table>(pair: &mut Pair, table: T, until: Until) -> T {
    let table = dispatch!(pair.a().context().isa, |simd| reduce_on(simd.rows(), pair, table, until));
    pair.make_positive();
    table
}

#[inline(always)]
fn reduce_on<S: Rows, T: Table>(simd: S, pair: &mut Pair, table: T, until: Until) -> T {
    debug_assert!(pair.a().is_odd());
    // Memory is sized for this many rounds. Operands that need more come back for them.
    let rounds = match until {
        Until::Limbs(_) => pair.len() * 13 / 8 + 2,
        Until::Rounds(rounds) => rounds,
    };
    let cx = pair.a().context();
    let chain = Chain::new(table, [pair.a().limb(0) as i64, pair.b().limb(0) as i64]);
    let [first, second] = &mut pair.columns;
    let mut numbers = [Some(&mut pair.values), first.as_mut(), second.as_mut()];
    let mut memory =
        numbers.each_ref().map(|ints| Some(DigitPair::memory::<S>(cx, ints.as_ref()?, 2 * rounds)));
    let mut digits = [None, None, None];
    for ((digits, ints), memory) in digits.iter_mut().zip(&numbers).zip(&mut memory) {
        if let (Some(ints), Some(memory)) = (ints, memory) {
            *digits = Some(DigitPair::new(simd, ints, memory));
        }
    }
    let [Some(values), columns @ ..] = &mut digits else { return table };
    if let Until::Rounds(_) = until {
        values.keep_low_bits::<S>(rounds * ROUND as usize + 1);
        numbers[0] = None;
    }

    let (table, done) = Rounds { simd, values, columns }.run(chain, rounds, until);
    pair.halvings += done * ROUND as usize;
    for (digits, ints) in digits.into_iter().zip(numbers) {
        if let (Some(digits), Some(ints)) = (digits, ints) {
            digits.store::<S>(ints);
        }
    }
    table
}

struct Rounds<'a, 'm, S> {
    simd: S,
    values: &'a mut DigitPair<'m>,
    columns: &'a mut [Option<DigitPair<'m>>; 2],
}

impl<S: Rows> Rounds<'_, '_, S> {
    /// Returns the table's state and the rounds done.
    #[inline(always)]
    fn run<T: Table>(mut self, mut chain: Chain<T>, most: usize, until: Until) -> (T, usize) {
        const FRESH: u32 = Window::BITS;
        let [first_halvings, second_halvings] = const { [T::PARTS[0] * T::HALVINGS, T::PARTS[1] * T::HALVINGS] };
        const { assert!((T::PARTS[0] + T::PARTS[1]) * T::HALVINGS == ROUND && T::PARTS[0] >= T::PARTS[1]) };
        // Fresh words last for a part, and for the first index of the next.
        const { assert!(T::PARTS[0] * T::HALVINGS + T::INDEX_BITS <= FRESH) };

        let (by, mut pending) = (self.simd.gather(), WordMatrix::IDENTITY);
        let least_digits = match until {
            Until::Limbs(limbs) => Some(64 * limbs / S::DIGIT_BITS as usize),
            Until::Rounds(_) => None,
        };
        for round in 1..=most {
            let low = chain.words;
            let first = chain.gather(by, T::PARTS[0]);
            let (first_words, window) = (by.words(first), self.values.window::<S>());
            chain.words = refresh(&first_words, low, first_halvings, window.words_at(first_halvings));

            let low = chain.words;
            self.apply_to_columns(&pending);
            let second = chain.gather(by, T::PARTS[1]);
            if let Some(both) = by.checked_product(first, second) {
                pending = by.words(both);
                chain.words = refresh(&pending, window.words_at(ROUND - FRESH), FRESH, window.words_at(ROUND));
                self.apply_to_values(&pending, ROUND);
            } else {
                self.apply_to_values(&first_words, first_halvings);
                self.apply_to_columns(&first_words);
                pending = by.words(second);
                let upper = self.values.window::<S>().words_at(second_halvings);
                chain.words = refresh(&pending, low, second_halvings, upper);
                self.apply_to_values(&pending, second_halvings);
            }
            let is_done = |least| chain.words[1] << (64 - FRESH) == 0 || self.values.len() <= least;
            if round == most || least_digits.is_some_and(is_done) {
                self.apply_to_columns(&pending);
                return (chain.table, round);
            }
        }
        (chain.table, 0)
    }

    #[inline(always)]
    fn apply_to_values(&mut self, matrix: &WordMatrix, halvings: u32) {
        self.values.apply(self.simd, matrix, multipliers(self.simd, matrix));
        self.values.halve::<S>(halvings);
    }

    #[inline(always)]
    fn apply_to_columns(&mut self, matrix: &WordMatrix) {
        if self.columns.iter().any(Option::is_some) {
            let multipliers = multipliers(self.simd, matrix);
            for column in self.columns.iter_mut().flatten() {
                column.apply(self.simd, matrix, multipliers);
            }
        }
    }
}
