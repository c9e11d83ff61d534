//! Chor and Goldreich's algorithm: table look-ups gathered into wide matrices, which vectors apply to
//! redundant digits.
//!
//! Each look-up waits for the one before, and the vector unit uses those waits to apply the last round's matrix.
//! The look-ups keep their own copy of the low bits, and read the digits only halfway through a round.

use super::round::{Chain, HALVINGS, INDEX_BITS, PARTS, PlusMinus, ROUND, refresh};
use crate::algorithm::Pair;
use crate::arith::{DigitPair, Window, WordMatrix};
use crate::simd::{Rows, Simd, dispatch};

/// When the rounds end.
#[derive(Clone, Copy)]
pub enum Until {
    /// When a long run of b's low bits is zero, as it is at the end.
    Zeros,
    /// After this many rounds. Only the bits that decide them are read, and the values are left as they were.
    Rounds(usize),
}

/// Runs at least one round on a pair whose a is odd, and returns the table's state.
pub fn reduce(pair: &mut Pair, table: PlusMinus, until: Until) -> PlusMinus {
    let table = dispatch!(pair.a().context().isa, |simd| reduce_on(simd.rows(), pair, table, until));
    pair.make_positive();
    table
}

#[inline(always)]
fn reduce_on<S: Rows>(simd: S, pair: &mut Pair, table: PlusMinus, until: Until) -> PlusMinus {
    debug_assert!(pair.a().is_odd());
    // Memory is sized for this many rounds. Operands that need more come back for them.
    let rounds = match until {
        Until::Zeros => pair.len() * 13 / 8 + 2,
        Until::Rounds(rounds) => rounds,
    };
    let chain = Chain::new(table, [pair.a().limb(0) as i64, pair.b().limb(0) as i64]);
    let [first, second] = &mut pair.columns;
    let mut numbers = [Some(&mut pair.values), first.as_mut(), second.as_mut()];
    let mut memory = numbers.each_ref().map(|ints| Some(DigitPair::<S>::memory(ints.as_ref()?, 2 * rounds)));
    let mut digits = [None, None, None];
    for ((digits, ints), memory) in digits.iter_mut().zip(&numbers).zip(&mut memory) {
        if let (Some(ints), Some(memory)) = (ints, memory) {
            *digits = Some(DigitPair::new(simd, ints, memory));
        }
    }
    let [Some(values), columns @ ..] = &mut digits else { return table };
    if let Until::Rounds(_) = until {
        values.keep_low_bits(rounds * ROUND as usize + 1);
        numbers[0] = None;
    }

    let (table, done) = Rounds { simd, values, columns }.run(chain, rounds, until);
    pair.halvings += done * ROUND as usize;
    for (digits, ints) in digits.into_iter().zip(numbers) {
        if let (Some(digits), Some(ints)) = (digits, ints) {
            digits.store(ints);
        }
    }
    table
}

struct Rounds<'a, 'm, S: Rows> {
    simd: S,
    values: &'a mut DigitPair<'m, S>,
    columns: &'a mut [Option<DigitPair<'m, S>>; 2],
}

impl<S: Rows> Rounds<'_, '_, S> {
    /// Returns the table's state and the rounds done.
    #[inline(always)]
    fn run(mut self, mut chain: Chain, most: usize, until: Until) -> (PlusMinus, usize) {
        const FRESH: u32 = Window::BITS;
        let [first_halvings, second_halvings] = const { [PARTS[0] * HALVINGS, PARTS[1] * HALVINGS] };
        const { assert!((PARTS[0] + PARTS[1]) * HALVINGS == ROUND && PARTS[0] >= PARTS[1]) };
        const { assert!(ROUND <= Window::REACH) };
        // Fresh words last for a part, and for the first index of the next.
        const { assert!(PARTS[0] * HALVINGS + INDEX_BITS <= FRESH) };

        let (mut pending, mut halvings, mut rounds) = (WordMatrix::IDENTITY, 0, 0);
        loop {
            let low = chain.words;
            let first = chain.gather(
                PARTS[0],
                #[inline(always)]
                || self.values.apply(self.simd, &pending, halvings),
            );
            let window = self.values.window();
            chain.words = refresh(&first, low, first_halvings, window.words_at(first_halvings));

            let low = chain.words;
            let second = chain.gather(
                PARTS[1],
                #[inline(always)]
                || self.apply_to_columns(&pending),
            );
            if let Some(both) = first.then_within(&second, S::DIGIT_BITS - 1) {
                (pending, halvings) = (both, ROUND);
                chain.words =
                    refresh(&pending, window.words_at(ROUND - FRESH), FRESH, window.words_at(ROUND));
            } else {
                self.apply(&first, first_halvings);
                (pending, halvings) = (second, second_halvings);
                chain.words = refresh(&pending, low, halvings, self.values.window().words_at(halvings));
            }

            rounds += 1;
            if rounds == most || matches!(until, Until::Zeros) && chain.words[1] << (64 - FRESH) == 0 {
                self.apply(&pending, halvings);
                return (chain.table, rounds);
            }
        }
    }

    #[inline(always)]
    fn apply(&mut self, matrix: &WordMatrix, halvings: u32) {
        self.values.apply(self.simd, matrix, halvings);
        self.apply_to_columns(matrix);
    }

    #[inline(always)]
    fn apply_to_columns(&mut self, matrix: &WordMatrix) {
        if self.columns.iter().any(Option::is_some) {
            for column in self.columns.iter_mut().flatten() {
                column.apply(self.simd, matrix, 0);
            }
        }
    }
}
