//! Euclid's own rows at a bound, and the fractions that come from them.
//!
//! Lehmer's rounds do nearly all the work, but their rows are not Euclid's. So they stop a little short. Their two rows
//! are turned into consecutive ones of Euclid's, and certain quotients finish. docs/symbols.md derives this.

use super::Algorithm;
use crate::algorithm::lehmer::Lehmer;
use crate::arith::{Int, LimbPair, Matrix, Sizes};

/// Two consecutive rows of Euclid's algorithm on (a, b), as sizes: remainder = ±(x·a − y·b).
pub struct Rows<'c> {
    pub remainders: [Int<'c>; 2],
    pub xs: [Int<'c>; 2],
    pub ys: [Int<'c>; 2],
    /// Whether the second row has x ≤ 0 ≤ y, as row 1 does. The first has the other signs.
    pub is_odd: bool,
}

impl<'c> Rows<'c> {
    /// Rows i − 1 and i of magnitudes a and b, for the first i ≥ 1 whose remainder is at most `bound`.
    pub fn at(algorithm: Algorithm, a: &Int<'c>, b: &Int<'c>, bound: &Int<'c>) -> Self {
        let near = (b > bound && algorithm != Algorithm::Euclid).then(|| Self::near(algorithm, a, b, bound));
        let mut rows = near.flatten().unwrap_or_else(|| {
            let [xs, ys] = Matrix::identity(a.context()).0;
            Self { remainders: [a.clone(), b.clone()], xs, ys, is_odd: true }
        });
        while rows.remainders[1] > *bound {
            if algorithm == Algorithm::Euclid || !rows.take_certain_steps(bound) {
                rows.step();
            }
        }
        rows
    }

    /// Rows that are not past the bound. There are none where the rounds end within Euclid's first few steps.
    fn near(algorithm: Algorithm, a: &Int<'c>, b: &Int<'c>, bound: &Int<'c>) -> Option<Self> {
        let (lehmer, is_recursive) =
            (Lehmer::new([a.clone(), b.clone()], true), algorithm != Algorithm::Lehmer);
        let (remainders, Matrix([xs, ys])) = lehmer.stop_near(bound.bits(), is_recursive);
        let mut rows = Self::consecutive(remainders, xs, ys, a < b)?;
        while rows.remainders[0] <= *bound {
            rows.step_back(a < b)?;
        }
        Some(rows)
    }

    /// From any two rows with a determinant of ±1 and remainders r ≥ r′ ≥ 0. The cofactor of the smaller operand, x if
    /// `by_x`, grows from the first step on. Each change here shrinks one of those.
    fn consecutive(
        remainders: [Int<'c>; 2],
        mut xs: [Int<'c>; 2],
        mut ys: [Int<'c>; 2],
        by_x: bool,
    ) -> Option<Self> {
        let mut y_is_positive =
            [0, 1].map(|row| xs[row].make_positive() | (!ys[row].make_positive() && !ys[row].is_zero()));
        let mut rows = Self { remainders, xs, ys, is_odd: true };
        loop {
            let [first, second] = rows.growing(by_x)?;
            let (first_is_smaller, is_last) = (first < second, rows.remainders[1].is_zero());
            if is_last {
                y_is_positive[1] = !y_is_positive[0];
            }
            rows.is_odd = y_is_positive[1];
            match (y_is_positive[0] != y_is_positive[1], first_is_smaller) {
                (true, true) if is_last => return rows.with_least_cofactor(by_x),
                (true, true) => return Some(rows),
                (true, false) => rows.take_from(0, &rows.quotient_of_cofactors(0, by_x)?, false),
                (false, _) => {
                    let larger = usize::from(first_is_smaller);
                    rows.take_from(larger, &rows.quotient_of_cofactors(larger, by_x)?, true);
                    y_is_positive[larger] ^= rows.remainders[larger].make_positive();
                }
            }
            if rows.remainders[0] < rows.remainders[1] {
                rows.swap();
                y_is_positive.swap(0, 1);
            }
        }
    }

    /// Those cofactors, if both exceed 1. From there on their sizes tell Euclid's rows from all others.
    fn growing(&self, by_x: bool) -> Option<&[Int<'c>; 2]> {
        Some(if by_x { &self.xs } else { &self.ys }).filter(|sizes| sizes.iter().all(|size| size.bits() > 1))
    }

    fn quotient_of_cofactors(&self, row: usize, by_x: bool) -> Option<Int<'c>> {
        let sizes = self.growing(by_x)?;
        Some(sizes[row].clone().divide(&sizes[1 - row]))
    }

    /// Takes a multiple of the other row's cofactors from those of `row`. Its remainder then shrinks if the rows
    /// `have_one_sign`, and else grows.
    fn take_from(&mut self, row: usize, times: &Int<'c>, have_one_sign: bool) {
        for (column, grows) in
            [(&mut self.remainders, !have_one_sign), (&mut self.xs, false), (&mut self.ys, false)]
        {
            let [own, other] = column.get_disjoint_mut([row, 1 - row]).expect("two rows");
            if grows { own.add_product(times, other) } else { own.subtract_product(times, other) }
        }
    }

    fn swap(&mut self) {
        [&mut self.remainders, &mut self.xs, &mut self.ys].into_iter().for_each(|column| column.swap(0, 1));
        self.is_odd ^= true;
    }

    /// Beside a remainder of zero, two rows have smaller cofactors. Euclid's last quotient is at least 2, so his is the least.
    fn with_least_cofactor(mut self, by_x: bool) -> Option<Self> {
        if self.quotient_of_cofactors(1, by_x)?.is_one() {
            for [first, second] in [&mut self.xs, &mut self.ys] {
                first.negate();
                *first += second;
            }
            self.is_odd ^= true;
        }
        self.growing(by_x).is_some().then_some(self)
    }

    fn step_back(&mut self, by_x: bool) -> Option<()> {
        self.take_from(1, &self.quotient_of_cofactors(1, by_x)?, false);
        self.swap();
        self.growing(by_x).map(drop)
    }

    /// One step, for a second remainder that is not zero.
    pub fn step(&mut self) {
        let [first, second] = &mut self.remainders;
        let quotient = first.divide(second);
        for [own, other] in [&mut self.xs, &mut self.ys] {
            own.add_product(&quotient, other);
        }
        self.swap();
    }

    /// Takes the steps that the leading words prove, by Jebelean's condition, to be Euclid's and to be due. Says whether
    /// there were any.
    fn take_certain_steps(&mut self, bound: &Int) -> bool {
        /// The cofactors of words of so many bits fit [`Sizes`].
        const WORD_BITS: usize = 62;
        if self.remainders[0] < self.remainders[1] {
            return false;
        }
        let position = self.remainders[0].bits().saturating_sub(WORD_BITS);
        let (mut words, bound) =
            (self.remainders.each_ref().map(|size| size.word_at(position)), bound.word_at(position));
        // A word is off by less than its second cofactor, unless it is the whole remainder.
        let error = |row: [u64; 2]| if position == 0 { 0 } else { row[1] };
        let (mut rows, mut steps) = ([[1, 0], [0, 1]], 0);
        while words[1] > bound + error(rows[1]) {
            let (quotient, rest) = (words[0] / words[1], words[0] % words[1]);
            let next = [0, 1].map(|j| rows[0][j] + quotient * rows[1][j]);
            if rest < error(next) || words[1] - rest < error(next) + error(rows[1]) {
                break;
            }
            (words, rows, steps) = ([words[1], rest], [rows[1], next], steps + 1);
        }
        if steps > 0 {
            for (column, negates) in
                [(&mut self.remainders, true), (&mut self.xs, false), (&mut self.ys, false)]
            {
                LimbPair::with(column, 1, |pair| pair.apply(&Sizes { rows, negates }));
            }
            self.remainders.iter_mut().for_each(|size| _ = size.make_positive());
            self.is_odd ^= steps % 2 == 1;
        }
        steps > 0
    }
}
