//! The instructions of `avx512.rs` in plain Rust, so that the kernels are tested at eight lanes of 52 bits
//! on processors that lack them.

use super::{Lanes, integer::IntegerLanes};
use core::array::from_fn;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Avx512Model;

type Vector = [u64; 8];

const LOW_52: u64 = (1 << 52) - 1;

fn product(x: u64, y: u64) -> u128 {
    u128::from(x & LOW_52) * u128::from(y & LOW_52)
}

impl Lanes for Avx512Model {
    const COUNT: usize = 8;
    type Vector = Vector;
    type Block = Vector;

    #[inline(never)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    fn load(self, block: &Vector) -> Vector {
        *block
    }

    fn store(self, vector: Vector) -> Vector {
        vector
    }

    fn splat(self, word: u64) -> Vector {
        [word; 8]
    }

    fn add(self, x: Vector, y: Vector) -> Vector {
        from_fn(|i| x[i].wrapping_add(y[i]))
    }

    fn sub(self, x: Vector, y: Vector) -> Vector {
        from_fn(|i| x[i].wrapping_sub(y[i]))
    }

    fn and(self, x: Vector, y: Vector) -> Vector {
        from_fn(|i| x[i] & y[i])
    }

    fn shift_right(self, x: Vector, bits: u32) -> Vector {
        x.map(|lane| lane >> bits)
    }

    fn shift_in(self, below: Vector, x: Vector) -> Vector {
        from_fn(|i| if i == 0 { below[7] } else { x[i - 1] })
    }

    fn exchange(self, x: Vector, y: Vector, run: usize) -> [Vector; 2] {
        let even = |i: usize| i & run == 0;
        [
            from_fn(|i| if even(i) { x[i] } else { y[i - run] }),
            from_fn(|i| if even(i) { x[i + run] } else { y[i] }),
        ]
    }

    fn repeat(self, x: Vector, run: usize) -> Vector {
        from_fn(|i| x[i / run])
    }
}

impl IntegerLanes for Avx512Model {
    const WIDTH: u32 = 52;

    fn add_low(self, sum: Vector, x: Vector, y: Vector) -> Vector {
        from_fn(|i| sum[i].wrapping_add(product(x[i], y[i]) as u64 & LOW_52))
    }

    fn add_high(self, sum: Vector, x: Vector, y: Vector) -> Vector {
        from_fn(|i| sum[i].wrapping_add((product(x[i], y[i]) >> 52) as u64))
    }

    fn min(self, x: Vector, y: Vector) -> Vector {
        from_fn(|i| x[i].min(y[i]))
    }

    fn xor(self, x: Vector, y: Vector) -> Vector {
        from_fn(|i| x[i] ^ y[i])
    }
}
