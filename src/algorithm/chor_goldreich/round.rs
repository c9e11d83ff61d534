//! Plus-minus steps found by table look-up from the low bits of b/a, and gathered into a word matrix.
//!
//! docs/algorithm.md derives the table.

use super::table::{self, HALVINGS, INDEX_BITS, RATIOS, ROWS};
use super::watch::Watch;
use crate::arith::{Window, WordMatrix};
use crate::simd::pinned;

/// One static, so that one register reaches it all.
#[repr(C, align(64))]
pub(super) struct Tables {
    /// Of the odd numbers, modulo `RATIOS`.
    inverses: [u16; RATIOS / 2],
    /// By δ and then by b/a: where the row of the next δ starts, and the rows of the matrix.
    next_rows: [i16; ROWS * RATIOS],
    matrices: [[[i16; 2]; 2]; ROWS * RATIOS],
    /// Likewise, [`table::turns`].
    turns: [u8; ROWS * RATIOS],
}

static TABLES: Tables = include!(concat!(env!("OUT_DIR"), "/plus_minus.rs"));

/// Halvings in the two parts of a round. Their product nearly always fits one digit: see section 3 of docs/algorithm.md.
pub const PARTS: [u32; 2] = [6 * HALVINGS, 5 * HALVINGS];
pub const ROUND: u32 = PARTS[0] + PARTS[1];

// A word lasts for a part, and for the first index of the next.
const _: () = assert!(PARTS[0] + INDEX_BITS <= 64 && PARTS[1] <= PARTS[0]);

/// Where Brent and Kung's steps stand in the table.
#[derive(Clone, Copy)]
pub struct PlusMinus {
    /// Where δ's row starts. It may lie outside the table.
    pub(super) row: i64,
}

impl PlusMinus {
    /// δ = ½.
    pub const START: Self = Self { row: table::row_start(1) };

    /// Counts halvings of b that were done elsewhere.
    pub fn skip(&mut self, halvings: usize) {
        self.row += halvings as i64 * RATIOS as i64;
    }

    /// The entry for b/a = `ratio` mod `RATIOS`, and its turns. The sizes in each row sum to at most 2^`HALVINGS`.
    #[inline(always)]
    pub(super) fn look_up(&mut self, ratio: usize) -> (WordMatrix, u8) {
        let mut index = (self.row + ratio as i64) as u64;
        if index < TABLES.matrices.len() as u64 {
            self.row = TABLES.next_rows[index as usize].into();
        } else {
            index = self.clamp(ratio);
        }
        let [[p, q], [r, s]] = &TABLES.matrices[index as usize];
        let matrix = WordMatrix([[i64::from(*p), i64::from(*q)], [i64::from(*r), i64::from(*s)]]);
        (matrix, TABLES.turns[index as usize])
    }

    /// Moves on from a δ beyond the table, and returns the index of the nearest row's entry.
    #[cold]
    #[inline(always)]
    fn clamp(&mut self, ratio: usize) -> u64 {
        let nearest = if self.row < 0 { 0 } else { (ROWS - 1) * RATIOS };
        let excess = table::excess_after(HALVINGS, self.row - nearest as i64, ratio as i64);
        let index = (nearest + ratio) % TABLES.matrices.len();
        self.row = i64::from(TABLES.next_rows[index]) + excess;
        index as u64
    }
}

#[inline(always)]
fn rough_inverse(odd: i64) -> i64 {
    TABLES.inverses[odd as usize % RATIOS / 2].into()
}

#[inline(always)]
pub(super) fn ratio([a, b]: [i64; 2]) -> usize {
    rough_inverse(a).wrapping_mul(b) as usize % RATIOS
}

/// The low words of an odd a and any b, on their way through one part of a round.
///
/// Only the second column of the steps' product is kept. The first follows from it and from the words.
pub struct Chain<W> {
    pub watch: W,
    pub table: PlusMinus,
    start: [i64; 2],
    /// Each look-up leaves `HALVINGS` fewer of their bits right.
    words: [i64; 2],
    column: [i64; 2],
    /// The next index, which is known before the words are refreshed.
    ratio: usize,
}

impl<W: Watch> Chain<W> {
    #[inline(always)]
    pub fn new(table: PlusMinus, words: [i64; 2]) -> Self {
        Self { watch: W::START, table, start: words, words, column: [0, 1], ratio: ratio(words) }
    }

    #[inline(always)]
    pub fn step(&mut self) {
        let (matrix, turns) = self.table.look_up(self.ratio);
        let [a, b] = matrix.times(self.words);
        self.words = [a >> HALVINGS, b >> HALVINGS];
        self.ratio = ratio(self.words);
        let [upper, lower] = matrix.times(self.column);
        self.column = [pinned(upper), pinned(lower)];
        self.watch = self.watch.then_entry(turns, upper);
    }

    /// What this part's steps did to the symbol. The next part starts afresh.
    #[inline(always)]
    pub fn take_watch(&mut self) -> W {
        core::mem::replace(&mut self.watch, W::START).tidied()
    }

    /// The product of this part's steps, which were so many halvings. A row (p, q) took the words (a, b) to p·a + q·b.
    #[inline(always)]
    pub fn matrix(&self, halvings: u32) -> WordMatrix {
        let [a, b] = self.start;
        // Each round of Newton's iteration doubles the right bits. From here on they are those of −1/a.
        const { assert!(INDEX_BITS << 3 >= 64) };
        let newton = |x: i64, two: i64| x.wrapping_mul(a.wrapping_mul(x).wrapping_add(two));
        let inverse = newton(newton(newton(rough_inverse(a), -2), 2), 2);
        let row =
            |word: i64, q: i64| [q.wrapping_mul(b).wrapping_sub(word << halvings).wrapping_mul(inverse), q];
        WordMatrix([row(self.words[0], self.column[0]), row(self.words[1], self.column[1])])
    }

    /// Starts the second part. `window` is over 2^`ROUND`, and `first` is the first part's matrix.
    #[inline(always)]
    pub fn refresh_halfway(&mut self, first: &WordMatrix, Window(window): &Window) {
        // The words give the fractions exactly, and with those taken off, the window rounds to whole numbers.
        const BELOW: u32 = 64 - PARTS[1];
        let fractions = [self.start[0] << (64 - PARTS[0]), self.start[1] << (64 - PARTS[0])];
        let whole = |i: usize| {
            let rounding = ((1 << (BELOW - 1)) - (fractions[i] >> PARTS[1])) as u64;
            (window[i].wrapping_add(rounding.into()) >> BELOW) as i64
        };
        self.restart(first, [whole(0), whole(1)], fractions);
    }

    /// Starts the next round. `window` is over 2 to the halvings of `matrix`.
    #[inline(always)]
    pub fn refresh(&mut self, matrix: &WordMatrix, Window(window): &Window) {
        // A fraction of a half or more counts as negative, and its whole part as one more.
        let whole = |i: usize| ((window[i] >> 64) as i64).wrapping_sub(window[i] as i64 >> 63);
        self.restart(matrix, [whole(0), whole(1)], [window[0] as i64, window[1] as i64]);
    }

    /// The results are whole numbers, so rounding removes the fractions' errors.
    #[inline(always)]
    fn restart(&mut self, matrix: &WordMatrix, wholes: [i64; 2], fractions: [i64; 2]) {
        let ([a, b], [x, y]) = (matrix.times_fractions(fractions), matrix.times(wholes));
        self.words = [a.wrapping_add(x), b.wrapping_add(y)];
        (self.start, self.column) = (self.words, [0, 1]);
    }

    /// Whether the low word of b is zero, between rounds.
    #[inline(always)]
    pub fn has_run_dry(&self) -> bool {
        self.words[1] == 0
    }
}
