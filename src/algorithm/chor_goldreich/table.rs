//! The single plus-minus step. build.rs makes the table from it, and the tests check the table by it.
//!
//! `delta` is δ + ½, where δ starts at ½ and counts every halving, so that it is a whole number.

/// Plus-minus steps in one look-up.
pub const HALVINGS: u32 = 8;

/// Low bits of b/a that decide a look-up, and the entries in a row.
pub const INDEX_BITS: u32 = HALVINGS + 1;
pub const RATIOS: usize = 1 << INDEX_BITS;

/// One for each `delta` in `1 - HALVINGS..=HALVINGS`.
pub const ROWS: usize = 2 * HALVINGS as usize;

/// Where the row for `delta` starts, or would.
pub const fn row_start(delta: i64) -> i64 {
    (delta + HALVINGS as i64 - 1) * RATIOS as i64
}

/// The effect of s steps: (a, b) becomes `matrix`·(a, b)/2^s, and they leave this `delta`.
#[derive(Clone, Copy, Debug)]
pub struct Transform {
    /// Its rows.
    pub matrix: [[i64; 2]; 2],
    /// δ + ½.
    pub delta: i64,
}

impl Transform {
    /// These steps, and then the next.
    pub fn then(self, next: Self) -> Self {
        let [first, second] = self.matrix;
        let matrix = next.matrix.map(|[x, y]| [0, 1].map(|j| x * first[j] + y * second[j]));
        Self { matrix, delta: next.delta }
    }
}

/// One halving of b, for odd a. If b is odd and δ > 0, (a, b) first turns to (b, −a). An odd b is then replaced by
/// whichever of b + a and b − a is a multiple of 4. The determinant is positive, which the Jacobi symbol relies on.
pub fn step(delta: i64, a: i64, b: i64) -> Transform {
    let sign = if (a + b) & 3 == 0 { 1 } else { -1 };
    match (b & 1 == 1, delta > 0) {
        (false, _) => Transform { matrix: [[2, 0], [0, 1]], delta: delta + 1 },
        (true, false) => Transform { matrix: [[2, 0], [sign, 1]], delta: delta + 1 },
        (true, true) => Transform { matrix: [[0, 2], [-1, -sign]], delta: 2 - delta },
    }
}

/// A table of `steps` steps has rows for `delta` in `1 - steps..=steps`, and a `delta` that lies `excess`
/// beyond acts like the nearest row. This is by how much it then differs from that row's new `delta`:
/// from below no swap happens, and from above exactly one does, unless b stays even throughout.
pub fn excess_after(steps: u32, excess: i64, ratio: i64) -> i64 {
    let swaps = excess > 0 && ratio & ((1 << steps) - 1) != 0;
    if swaps { -excess } else { excess }
}

/// Where [`turns`] keeps its count for the real signs. A part of a round sums the other count below it.
pub const REAL_TURN: u32 = 1 << 6;

/// What a look-up does to the Jacobi symbol, as two counts modulo 4. docs/symbols.md derives them.
///
/// The upper is how often a changes sign, for a pair that starts as (0, 1). The lower is how often a changes modulo 4,
/// plus 2 for each step that starts with an a of which 2 is not a square.
pub fn turns(mut delta: i64, ratio: i64) -> u8 {
    let (mut pair, mut column, mut real, mut low) = ([1, ratio], [0, 1], 0, 0);
    for _ in 0..HALVINGS {
        let next = step(delta, pair[0], pair[1]);
        let times = |[x, y]: [i64; 2]| next.matrix.map(|[p, q]| p * x + q * y);
        let (new_pair, new_column) = (times(pair).map(|value| value / 2), times(column));
        real += u32::from((column[0] < 0) != (new_column[0] < 0));
        low += u32::from((pair[0] ^ new_pair[0]) & 2 != 0) + ((pair[0] ^ pair[0] >> 1) & 2) as u32;
        (delta, pair, column) = (next.delta, new_pair, new_column);
    }
    (real % 4 * REAL_TURN + low % 4) as u8
}
