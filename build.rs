//! Writes the look-up tables as Rust source, so that they depend on nothing about the host.

#[path = "src/algorithm/lehmer/table.rs"]
mod cells;
#[path = "src/algorithm/chor_goldreich/table.rs"]
#[allow(dead_code, reason = "the library uses the rest")]
mod rule;

use rule::{HALVINGS, INDEX_BITS, RATIOS, Transform};
use std::{env, fs, ops::RangeInclusive, path::Path};

fn main() {
    let entries = PlusMinusTable::of(HALVINGS).rows.concat();
    let inverses: Vec<_> = (1..RATIOS as i64).step_by(2).map(|a| ratio(a, 1, INDEX_BITS)).collect();
    let next_rows: Vec<_> = entries.iter().map(|entry| rule::row_start(entry.delta)).collect();
    let matrices: Vec<_> = entries.iter().map(|entry| entry.matrix).collect();
    let row_of_turns = |delta| (0..RATIOS as i64).map(move |ratio| rule::turns(delta, ratio));
    let turns: Vec<_> = PlusMinusTable::deltas(HALVINGS).flat_map(row_of_turns).collect();
    let source = format!(
        "Tables {{ inverses: {inverses:?}, next_rows: {next_rows:?}, matrices: {matrices:?}, turns: {turns:?} }}"
    );
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap()).join("plus_minus.rs"), source).unwrap();
    let cells: Vec<_> = (-1..1 << cells::CELL_BITS).map(steps_for_cell).collect();
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap()).join("cells.rs"), format!("{cells:?}")).unwrap();
    // Without optimisation every inlined temporary has its own place in a frame, so the largest kernels stay calls.
    if env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=unoptimised");
    }
    println!("cargo::rerun-if-changed=src/algorithm/lehmer/table.rs");
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed=src/algorithm/chor_goldreich/table.rs");
}

/// b/a mod 2^bits for odd a. Each round of Newton's iteration doubles the three right bits of a.
fn ratio(a: i64, b: i64, bits: u32) -> i64 {
    let inverse = (0..3).fold(a, |x, _| x.wrapping_mul(2i64.wrapping_sub(a.wrapping_mul(x))));
    b.wrapping_mul(inverse) & ((1 << bits) - 1)
}

/// The effect of `steps` plus-minus steps, by δ and by b/a mod 2^(steps + 1).
struct PlusMinusTable {
    steps: u32,
    rows: Vec<Vec<Transform>>,
}

impl PlusMinusTable {
    /// Composes two tables of half the steps, as in Chor and Goldreich, section 4.
    fn of(steps: u32) -> Self {
        if steps == 1 {
            return Self::tabulate(1, |delta, ratio| rule::step(delta, 1, ratio));
        }
        let (first, second) = (Self::of(steps / 2), Self::of(steps - steps / 2));
        Self::tabulate(steps, |delta, ratio| {
            let before = first.look_up(delta, 1, ratio);
            let [a, b] = before.matrix.map(|[x, y]| (x + y * ratio) >> first.steps);
            before.then(second.look_up(before.delta, a, b))
        })
    }

    fn deltas(steps: u32) -> RangeInclusive<i64> {
        1 - i64::from(steps)..=i64::from(steps)
    }

    fn tabulate(steps: u32, entry: impl Fn(i64, i64) -> Transform) -> Self {
        let row = |delta| (0..2 << steps).map(|ratio| entry(delta, ratio)).collect();
        Self { steps, rows: Self::deltas(steps).map(row).collect() }
    }

    fn look_up(&self, delta: i64, a: i64, b: i64) -> Transform {
        let (lowest, highest) = Self::deltas(self.steps).into_inner();
        let (clamped, ratio) = (delta.clamp(lowest, highest), ratio(a, b, self.steps + 1));
        let entry = self.rows[(clamped - lowest) as usize][ratio as usize];
        Transform { delta: entry.delta + rule::excess_after(self.steps, delta - clamped, ratio), ..entry }
    }
}

/// Euclid's steps for b/a from `cell` to `cell + 1` in units of 2^−CELL_BITS: the row (p, q) with q ≥ 0 that makes
/// p + q·b/a smallest over the cell, and the shortest row that gives a determinant of ±1 with it.
fn steps_for_cell(cell: i64) -> [[i64; 2]; 2] {
    // In half cells, a row's value at the middle, and three quarters of how far it strays from that.
    let measure = |[p, q]: [i64; 2]| [4 * ((p << (cells::CELL_BITS + 1)) + q * (2 * cell + 1)), 3 * q];
    let dot = |u: [i64; 2], v: [i64; 2]| (0..2).map(|i| measure(u)[i] * measure(v)[i]).sum::<i64>();
    let nearest = |dividend: i64, divisor: i64| (2 * dividend + divisor).div_euclid(2 * divisor);
    let minus = |u: [i64; 2], times: i64, v: [i64; 2]| [u[0] - times * v[0], u[1] - times * v[1]];
    // Lagrange's reduction.
    let (mut long, mut short) = ([1, 0], [0, 1]);
    loop {
        long = minus(long, nearest(dot(long, short), dot(short, short)), short);
        if dot(long, long) >= dot(short, short) {
            break;
        }
        (long, short) = (short, long);
    }
    let short = short.map(|entry| entry * short[1].signum());
    assert!(short[1] <= cells::LARGEST_ENTRY.into());
    [short, minus(long, nearest(long[1], short[1]), short)]
}
