//! Two lanes of NEON.

use super::{Lanes, Quads, float::FloatLanes, intrinsics};
use core::{arch::aarch64::*, mem::transmute};

/// This file is compiled only for targets that promise NEON, so there is nothing to detect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Neon;

impl Neon {
    intrinsics! {
        fn bits(self, x: float64x2_t) -> uint64x2_t { vreinterpretq_u64_f64(x) }
        fn vector(self, x: uint64x2_t) -> float64x2_t { vreinterpretq_f64_u64(x) }
    }
}

impl Lanes for Neon {
    const COUNT: usize = 2;
    type Vector = float64x2_t;
    type Block = [u64; 2];

    intrinsics! {
        fn load(self, block: &[u64; 2]) -> float64x2_t { transmute::<[u64; 2], float64x2_t>(*block) }
        fn store(self, vector: float64x2_t) -> [u64; 2] { transmute::<float64x2_t, [u64; 2]>(vector) }
        fn splat(self, word: u64) -> float64x2_t { self.vector(vdupq_n_u64(word)) }
        fn add(self, x: float64x2_t, y: float64x2_t) -> float64x2_t { self.vector(vaddq_u64(self.bits(x), self.bits(y))) }
        fn sub(self, x: float64x2_t, y: float64x2_t) -> float64x2_t { self.vector(vsubq_u64(self.bits(x), self.bits(y))) }
        fn and(self, x: float64x2_t, y: float64x2_t) -> float64x2_t { self.vector(vandq_u64(self.bits(x), self.bits(y))) }
        fn shift_right(self, x: float64x2_t, bits: u32) -> float64x2_t {
            self.vector(vshlq_u64(self.bits(x), vdupq_n_s64(-i64::from(bits))))
        }
        fn shift_in(self, below: float64x2_t, x: float64x2_t) -> float64x2_t { vextq_f64::<1>(below, x) }
        fn exchange(self, x: float64x2_t, y: float64x2_t, _run: usize) -> [float64x2_t; 2] {
            [vzip1q_f64(x, y), vzip2q_f64(x, y)]
        }
    }

    #[inline(always)]
    fn repeat(self, x: float64x2_t, _run: usize) -> float64x2_t {
        x
    }
}

impl FloatLanes for Neon {
    intrinsics! {
        fn fadd(self, x: float64x2_t, y: float64x2_t) -> float64x2_t { vaddq_f64(x, y) }
        fn fsub(self, x: float64x2_t, y: float64x2_t) -> float64x2_t { vsubq_f64(x, y) }
        fn fmul(self, x: float64x2_t, y: float64x2_t) -> float64x2_t { vmulq_f64(x, y) }
        fn fdiv(self, x: float64x2_t, y: float64x2_t) -> float64x2_t { vdivq_f64(x, y) }
        fn keep_where_at_least(self, value: float64x2_t, x: float64x2_t, floor: float64x2_t) -> float64x2_t {
            self.vector(vandq_u64(self.bits(value), vcgeq_f64(x, floor)))
        }
        fn round(self, x: float64x2_t) -> float64x2_t { vrndnq_f64(x) }
        fn fmadd(self, x: float64x2_t, y: float64x2_t, z: float64x2_t) -> float64x2_t { vfmaq_f64(z, x, y) }
        fn fnmadd(self, x: float64x2_t, y: float64x2_t, z: float64x2_t) -> float64x2_t { vfmsq_f64(z, x, y) }
    }
}

type Quad = [float64x2_t; 2];

impl Quads for Neon {
    type Quad = Quad;

    intrinsics! {
        fn get(self, doubles: &[f64; 4]) -> Quad { transmute::<[f64; 4], Quad>(*doubles) }
        fn put(self, quad: Quad) -> [f64; 4] { transmute::<Quad, [f64; 4]>(quad) }
        fn all(self, double: f64) -> Quad { [vdupq_n_f64(double); 2] }
        fn digits(self, word: u64) -> Quad {
            let digits = vmovl_s16(vcreate_s16(word));
            [vcvtq_f64_s64(vmovl_s32(vget_low_s32(digits))), vcvtq_f64_s64(vmovl_high_s32(digits))]
        }
        fn plus(self, x: Quad, y: Quad) -> Quad { [vaddq_f64(x[0], y[0]), vaddq_f64(x[1], y[1])] }
        fn minus(self, x: Quad, y: Quad) -> Quad { [vsubq_f64(x[0], y[0]), vsubq_f64(x[1], y[1])] }
        fn times(self, x: Quad, y: Quad) -> Quad { [vmulq_f64(x[0], y[0]), vmulq_f64(x[1], y[1])] }
        fn plus_product(self, z: Quad, x: Quad, y: Quad) -> Quad { [vfmaq_f64(z[0], x[0], y[0]), vfmaq_f64(z[1], x[1], y[1])] }
        fn minus_product(self, z: Quad, x: Quad, y: Quad) -> Quad { [vfmsq_f64(z[0], x[0], y[0]), vfmsq_f64(z[1], x[1], y[1])] }
        fn add_halves(self, sums: &[u64; 4], x: Quad, y: Quad) -> [u64; 4] {
            let mut sums = transmute::<[u64; 4], Quad>(*sums);
            for half in 0..2 {
                let [even, odd] = self.exchange(x[half], y[half], 1);
                sums[half] = self.add(self.add(sums[half], even), self.vector(vshlq_n_u64::<16>(self.bits(odd))));
            }
            transmute::<Quad, [u64; 4]>(sums)
        }
    }

    #[inline(always)]
    fn transpose(self, [w, x, y, z]: [Quad; 4]) -> [Quad; 4] {
        let (low, high) = (self.exchange(w[0], x[0], 1), self.exchange(w[1], x[1], 1));
        let (next_low, next_high) = (self.exchange(y[0], z[0], 1), self.exchange(y[1], z[1], 1));
        [[low[0], next_low[0]], [low[1], next_low[1]], [high[0], next_high[0]], [high[1], next_high[1]]]
    }
}
