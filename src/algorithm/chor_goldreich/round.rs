//! Plus-minus steps found by table look-up from the low bits of b/a, and gathered into a word matrix.
//!
//! docs/algorithm.md derives the table.

use super::table;
use crate::arith::WordMatrix;

/// The rows of a matrix.
pub(super) type Entry = [[i16; 2]; 2];

/// Keeps entries from straddling cache lines.
#[repr(align(64))]
struct Aligned<T>(T);

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

/// Halvings in a round: two gathered matrices, whose product nearly always fits one digit.
pub const ROUND: u32 = 88;

/// Halvings in one look-up.
pub const HALVINGS: u32 = table::PLUS_MINUS_STEPS;

/// Low bits of a and b that decide a look-up.
pub const INDEX_BITS: u32 = HALVINGS + 1;

/// Look-ups in the two parts of a round.
pub const PARTS: [u32; 2] = [6, 5];

/// Brent and Kung's plus-minus steps, packed as Chor and Goldreich describe.
#[derive(Clone, Copy)]
pub struct PlusMinus {
    /// δ + ½, less that of the table's first row. It may lie outside the table.
    pub(super) row: isize,
}

impl PlusMinus {
    pub(super) const LOWEST_DELTA: isize = 1 - HALVINGS as isize;
    /// δ = ½.
    pub const START: Self = Self { row: 1 - Self::LOWEST_DELTA };

    /// Counts halvings of b that were done elsewhere.
    pub fn skip(&mut self, halvings: usize) {
        self.row += halvings as isize;
    }

    #[inline(always)]
    fn entry(row: usize, ratio: usize) -> (Self, &'static Entry) {
        let next = isize::from(PLUS_MINUS_DELTAS.0[row][ratio]) - Self::LOWEST_DELTA;
        (Self { row: next }, &PLUS_MINUS_MATRICES.0[row][ratio])
    }

    #[cold]
    #[inline(always)]
    fn clamped_entry(self, ratio: usize) -> (Self, &'static Entry) {
        let row = self.row.clamp(0, PLUS_MINUS_MATRICES.0.len() as isize - 1);
        let (next, entry) = Self::entry(row as usize, ratio);
        let excess = table::excess_after(HALVINGS, (self.row - row) as i64, ratio as i64);
        (Self { row: next.row + excess as isize }, entry)
    }

    /// The entry for b/a = `ratio` mod 2^`INDEX_BITS`. The sizes in each row sum to at most 2^`HALVINGS`.
    #[inline(always)]
    pub(super) fn look_up(&mut self, ratio: usize) -> &'static Entry {
        let entry;
        (*self, entry) = match self.row as usize {
            row if row < PLUS_MINUS_MATRICES.0.len() => Self::entry(row, ratio),
            _ => self.clamped_entry(ratio),
        };
        entry
    }
}

/// The low words of an odd a and any b, on their way through the table.
pub struct Chain {
    pub table: PlusMinus,
    /// Each look-up leaves `HALVINGS` fewer of their bits right. They may be replaced by fresher ones.
    pub words: [i64; 2],
    /// The next index, which is known before the words are replaced.
    ratio: usize,
}

impl Chain {
    #[inline(always)]
    pub fn new(table: PlusMinus, words: [i64; 2]) -> Self {
        Self { table, words, ratio: Self::ratio(words) }
    }

    /// The inverses are scaled by the size of an entry, so that no shift stands between this and the load.
    #[inline(always)]
    pub(super) fn ratio([a, b]: [i64; 2]) -> usize {
        let mask = (1 << INDEX_BITS) - 1;
        let inverse = INVERSES_TIMES_8.0[(a as usize & mask) / 2];
        (usize::from(inverse).wrapping_mul(b as usize) & (8 * mask)) / 8
    }

    #[inline(always)]
    fn step(&mut self) -> WordMatrix {
        let [[p, q], [r, s]] = self.table.look_up(self.ratio);
        let matrix = WordMatrix([[i64::from(*p), i64::from(*q)], [i64::from(*r), i64::from(*s)]]);
        let [a, b] = matrix.times(self.words);
        self.words = [a >> HALVINGS, b >> HALVINGS];
        self.ratio = Self::ratio(self.words);
        matrix
    }

    /// The product of the next `count` entries, which is 5 or 6. `meanwhile` runs in the wait for the third.
    #[inline(always)]
    pub fn gather(&mut self, count: u32, meanwhile: impl FnOnce()) -> WordMatrix {
        debug_assert!((5..=6).contains(&count) && count * HALVINGS < 62);
        // Written out, because the compiler does not unroll a body this long.
        let mut matrix = self.step().then(&self.step());
        meanwhile();
        matrix = matrix.then(&self.step()).then(&self.step()).then(&self.step());
        if count > 5 {
            matrix = matrix.then(&self.step());
        }
        matrix
    }
}

/// The low words of two numbers after `matrix` has halved them, with as many bits right as `upper` has.
///
/// `upper` holds their bits from the new point on, and `lower` ends with the `known` bits below that. The results are
/// whole numbers, so those bits are enough if they are all the bits, or two more than the entries have.
#[inline(always)]
pub fn refresh(matrix: &WordMatrix, lower: [i64; 2], known: u32, upper: [i64; 2]) -> [i64; 2] {
    // A fraction of a half or more counts as negative, and its whole part as one more.
    let fractions = [lower[0] << (64 - known), lower[1] << (64 - known)];
    let wholes = [upper[0].wrapping_sub(fractions[0] >> 63), upper[1].wrapping_sub(fractions[1] >> 63)];
    let ([a, b], [x, y]) = (matrix.times_fractions(fractions), matrix.times(wholes));
    [a.wrapping_add(x), b.wrapping_add(y)]
}
