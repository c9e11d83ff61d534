//! The instructions of `avx512.rs` in plain Rust, so that the kernels are tested at eight lanes of 52 bits
//! on processors that lack them.

use super::float::{Float, FloatLanes};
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

    type Rows = Float<Self>;

    #[inline(always)]
    fn rows(self) -> Float<Self> {
        Float(self)
    }

    fn add_low(self, sum: Vector, x: Vector, y: Vector) -> Vector {
        from_fn(|i| sum[i].wrapping_add(product(x[i], y[i]) as u64 & LOW_52))
    }

    fn add_high(self, sum: Vector, x: Vector, y: Vector) -> Vector {
        from_fn(|i| sum[i].wrapping_add((product(x[i], y[i]) >> 52) as u64))
    }

    fn min(self, x: Vector, y: Vector) -> Vector {
        from_fn(|i| x[i].min(y[i]))
    }
}

fn on_doubles(x: Vector, y: Vector, z: Vector, operation: fn(f64, f64, f64) -> f64) -> Vector {
    from_fn(|i| operation(f64::from_bits(x[i]), f64::from_bits(y[i]), f64::from_bits(z[i])).to_bits())
}

impl FloatLanes for Avx512Model {
    fn fadd(self, x: Vector, y: Vector) -> Vector {
        on_doubles(x, y, y, |x, y, _| x + y)
    }

    fn fsub(self, x: Vector, y: Vector) -> Vector {
        on_doubles(x, y, y, |x, y, _| x - y)
    }

    fn fmul(self, x: Vector, y: Vector) -> Vector {
        on_doubles(x, y, y, |x, y, _| x * y)
    }

    fn fdiv(self, x: Vector, y: Vector) -> Vector {
        on_doubles(x, y, y, |x, y, _| x / y)
    }

    fn keep_where_at_least(self, value: Vector, x: Vector, floor: Vector) -> Vector {
        on_doubles(value, x, floor, |value, x, floor| if x >= floor { value } else { 0.0 })
    }

    fn round(self, x: Vector) -> Vector {
        on_doubles(x, x, x, |x, _, _| x.round_ties_even())
    }

    fn fmadd(self, x: Vector, y: Vector, z: Vector) -> Vector {
        on_doubles(x, y, z, f64::mul_add)
    }

    fn fnmadd(self, x: Vector, y: Vector, z: Vector) -> Vector {
        on_doubles(x, y, z, |x, y, z| (-x).mul_add(y, z))
    }
}
