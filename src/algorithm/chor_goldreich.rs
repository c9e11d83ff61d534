//! Chor and Goldreich's algorithm: table look-ups gathered into wide matrices, which vectors apply to
//! redundant digits.
//!
//! The look-ups of a round run while the vector unit applies the last round's matrix. They work on their own
//! copy of the low bits, and need the digits only halfway through the round.

use super::Pair;
use super::table::{Chain, ROUND, Table, refresh};
use crate::arith::{WordMatrix, digits::{DigitPair, Window}};
use crate::simd::{Simd, dispatch};

/// When the rounds end.
#[derive(Clone, Copy)]
pub enum Until {
    /// When the operands are down to about this many bits, or a long run of b's low bits is zero.
    Bits(usize),
    /// After this many rounds. Only the bits that decide them are read, and the values are left as they were.
    Rounds(usize),
}

/// Runs at least one round on a pair whose a is odd, and returns the table's state.
pub fn reduce<T: Table>(pair: &mut Pair, table: T, until: Until) -> T {
    let table = dispatch!(pair.a().context().isa, |simd| reduce_on(simd, pair, table, until));
    pair.make_positive();
    table
}

#[inline(always)]
fn reduce_on<S: Simd, T: Table>(simd: S, pair: &mut Pair, table: T, until: Until) -> T {
    debug_assert!(pair.a().is_odd());
    // Memory is sized for this many rounds. Operands that need more come back for them.
    let rounds = match until {
        Until::Bits(_) => pair.len() * 13 / 8 + 2,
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
            *digits = Some(DigitPair::new::<S>(ints, memory));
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

impl<S: Simd> Rounds<'_, '_, S> {
    /// Returns the table's state and the rounds done.
    #[inline(always)]
    fn run<T: Table>(mut self, mut chain: Chain<T>, most: usize, until: Until) -> (T, usize) {
        const FRESH: u32 = Window::BITS;
        let [first_halvings, second_halvings] = const { [T::PARTS[0] * T::HALVINGS, T::PARTS[1] * T::HALVINGS] };
        const { assert!((T::PARTS[0] + T::PARTS[1]) * T::HALVINGS == ROUND && T::PARTS[0] >= T::PARTS[1]) };
        // Fresh words last for a part, and for the first index of the next.
        const { assert!(T::PARTS[0] * T::HALVINGS + T::INDEX_BITS <= FRESH) };

        let mut pending = (WordMatrix::IDENTITY, 0);
        for round in 1.. {
            self.values.apply(self.simd, &pending.0, pending.1);
            let low = chain.words;
            let first = chain.gather(T::PARTS[0]);
            let window = self.values.window::<S>();
            chain.words = refresh(&first, low, first_halvings, window.words_at(first_halvings));

            self.apply_to_columns(&pending.0);
            let low = chain.words;
            let second = chain.gather(T::PARTS[1]);
            if let Some(both) = first.then_within(&second, (S::DIGIT_BITS - 1).min(FRESH - 2)) {
                chain.words = refresh(&both, window.words_at(ROUND - FRESH), FRESH, window.words_at(ROUND));
                pending = (both, ROUND);
            } else {
                self.apply_now(first, first_halvings);
                chain.words = refresh(&second, low, second_halvings, self.values.window::<S>().words_at(second_halvings));
                pending = (second, second_halvings);
            }
            let is_done = match until {
                Until::Bits(bits) => chain.words[1] << (64 - FRESH) == 0 || self.values.bits::<S>() <= bits,
                Until::Rounds(_) => false,
            };
            if is_done || round == most {
                self.apply_now(pending.0, pending.1);
                return (chain.table, round);
            }
        }
        unreachable!("the rounds are counted")
    }

    #[inline(always)]
    fn apply_to_columns(&mut self, matrix: &WordMatrix) {
        for column in self.columns.iter_mut().flatten() {
            column.apply(self.simd, matrix, 0);
        }
    }

    #[inline(always)]
    fn apply_now(&mut self, matrix: WordMatrix, halvings: u32) {
        self.values.apply(self.simd, &matrix, halvings);
        self.apply_to_columns(&matrix);
    }
}
