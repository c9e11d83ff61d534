//! Butterflies of the number-theoretic transform.
//!
//! Node j of the transform's tree holds a polynomial modulo X^2m − w[j]², and splits it into nodes 2j and
//! 2j + 1, modulo X^m ∓ w[j]. The one table w serves every level and length. The backward direction is the
//! transpose of the forward one, with the same table: it leaves coefficient i, times the length, at index −i.
//!
//! In units of the prime, forward values stay within 2.13 between passes, 2.9 inside one and 3.5 after the last.
//! Backward values stay within 1 between passes and 4 inside one, which is what [`Simd::mul_mod`] allows.

use super::blocks_mut;
use crate::simd::{Block, Isa, Lanes, Prime, Simd, Vector, dispatch};

/// A prime with its table of twiddle factors, for one instruction set.
#[derive(Clone, Copy)]
pub struct Butterflies<'a> {
    pub isa: Isa,
    pub prime: &'a Prime,
    /// An entry for each node.
    pub twiddles: &'a [u64],
}

impl Butterflies<'_> {
    /// The two levels just below `node`, which `points` holds.
    pub fn two_levels<const FORWARD: bool>(self, points: &mut [u64], node: usize) {
        dispatch!(self.isa, |simd| {
            let blocks = as_blocks(simd, points);
            Pass::<_, FORWARD>::new(simd, self).radix_4(blocks, node, blocks.len() / 4);
        });
    }

    /// Every level below `node`, breadth first. `points` holds a power of two of vectors, at least two.
    pub fn all_levels<const FORWARD: bool>(self, points: &mut [u64], node: usize) {
        dispatch!(self.isa, |simd| Pass::<_, FORWARD>::new(simd, self)
            .all_levels(as_blocks(simd, points), node));
    }

    /// Splits a cyclic convolution of length 3·2^k into three of length 2^k, by the Good-Thomas mapping.
    pub fn thirds<const FORWARD: bool>(self, points: &mut [u64]) {
        dispatch!(self.isa, |simd| Pass::<_, FORWARD>::new(simd, self)
            .radix_3(self.prime, as_blocks(simd, points)));
    }
}

#[inline(always)]
fn as_blocks<S: Simd>(_: S, points: &mut [u64]) -> &mut [Block<S>] {
    blocks_mut::<S>(points)
}

#[derive(Clone, Copy)]
struct Pass<'a, S: Simd, const FORWARD: bool> {
    simd: S,
    modulus: S::Modulus,
    twiddles: &'a [u64],
}

impl<'a, S: Simd, const FORWARD: bool> Pass<'a, S, FORWARD> {
    #[inline(always)]
    fn new(simd: S, butterflies: Butterflies<'a>) -> Self {
        Self { simd, modulus: simd.modulus(butterflies.prime), twiddles: butterflies.twiddles }
    }

    #[inline(always)]
    fn reduce(self, x: Vector<S>) -> Vector<S> {
        self.simd.reduce(self.modulus, x)
    }

    #[inline(always)]
    fn mul(self, x: Vector<S>, twiddle: Vector<S>) -> Vector<S> {
        self.simd.mul_mod(self.modulus, x, twiddle)
    }

    #[inline(always)]
    fn sum_and_difference(self, x: Vector<S>, y: Vector<S>) -> [Vector<S>; 2] {
        [self.simd.add_mod(self.modulus, x, y), self.simd.sub_mod(self.modulus, x, y)]
    }

    /// With `reduce`, the value that is not multiplied is reduced.
    #[inline(always)]
    fn butterfly(self, [x, y]: [Vector<S>; 2], twiddle: Vector<S>, reduce: bool) -> [Vector<S>; 2] {
        if FORWARD {
            self.sum_and_difference(if reduce { self.reduce(x) } else { x }, self.mul(y, twiddle))
        } else {
            let [sum, difference] = self.sum_and_difference(x, y);
            [if reduce { self.reduce(sum) } else { sum }, self.mul(difference, twiddle)]
        }
    }

    #[inline(always)]
    fn all_levels(self, blocks: &mut [Block<S>], node: usize) {
        // The level between neighbouring vectors goes with the levels inside them.
        let levels = blocks.len().ilog2() - 1;
        let (odd, passes) = (levels % 2, levels / 2);
        if !FORWARD {
            self.last_levels(blocks, node << levels);
        } else if odd == 1 {
            self.radix_2(blocks, node);
        }
        for pass in 0..passes {
            let depth = odd + 2 * if FORWARD { pass } else { passes - 1 - pass };
            self.radix_4(blocks, node << depth, blocks.len() >> (depth + 2));
        }
        if FORWARD {
            self.last_levels(blocks, node << levels);
        } else if odd == 1 {
            self.radix_2(blocks, node);
        }
    }

    #[inline(always)]
    fn radix_2(self, blocks: &mut [Block<S>], node: usize) {
        let l = self.simd.lanes();
        let twiddle = l.splat(self.twiddles[node]);
        let (low, high) = blocks.split_at_mut(blocks.len() / 2);
        for (x, y) in low.iter_mut().zip(high) {
            let [u, v] = self.butterfly([l.load(x), l.load(y)], twiddle, true);
            (*x, *y) = (l.store(u), l.store(v));
        }
    }

    /// Two levels of the nodes from `first` on, each of which is four times `quarter` vectors long.
    #[inline(always)]
    fn radix_4(self, blocks: &mut [Block<S>], first: usize, quarter: usize) {
        let l = self.simd.lanes();
        let twiddles = self.twiddles[first..].iter().zip(self.twiddles[2 * first..].as_chunks::<2>().0);
        for (node, (&outer, inner)) in blocks.chunks_exact_mut(4 * quarter).zip(twiddles) {
            let (outer, left, right) = (l.splat(outer), l.splat(inner[0]), l.splat(inner[1]));
            let (low, high) = node.split_at_mut(2 * quarter);
            let ((q0, q1), (q2, q3)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
            for (((p0, p1), p2), p3) in q0.iter_mut().zip(q1).zip(q2).zip(q3) {
                let [mut x0, mut x1, mut x2, mut x3] = [l.load(p0), l.load(p1), l.load(p2), l.load(p3)];
                if FORWARD {
                    [x0, x2] = self.butterfly([x0, x2], outer, true);
                    [x1, x3] = self.butterfly([x1, x3], outer, false);
                }
                [x0, x1] = self.butterfly([x0, x1], left, false);
                [x2, x3] = self.butterfly([x2, x3], right, false);
                if !FORWARD {
                    [x0, x2] = self.butterfly([x0, x2], outer, true);
                    [x1, x3] = self.butterfly([x1, x3], outer, true);
                }
                [*p0, *p1, *p2, *p3] = [l.store(x0), l.store(x1), l.store(x2), l.store(x3)];
            }
        }
    }

    /// All levels of the nodes from `first` on, each of which is two vectors long. The forward direction
    /// leaves the lanes shuffled, and the backward one takes them so.
    #[inline(always)]
    fn last_levels(self, blocks: &mut [Block<S>], first: usize) {
        let (l, lanes) = (self.simd.lanes(), S::Lanes::COUNT);
        for (index, [p0, p1]) in blocks.as_chunks_mut().0.iter_mut().enumerate() {
            let (node, mut pair) = (first + index, [l.load(p0), l.load(p1)]);
            if FORWARD {
                pair = self.butterfly(pair, l.splat(self.twiddles[node]), true);
            }
            for level in 0..lanes.ilog2() {
                let run = if FORWARD { lanes >> (level + 1) } else { 1 << level };
                let twiddles = l.repeat(l.load_from(&self.twiddles[node * (lanes / run)..]), run);
                if FORWARD {
                    pair = self.butterfly(l.exchange(pair[0], pair[1], run), twiddles, false);
                } else {
                    pair = self.butterfly(pair, twiddles, true);
                    pair = l.exchange(pair[0], pair[1], run);
                }
            }
            if !FORWARD {
                pair = self.butterfly(pair, l.splat(self.twiddles[node]), true);
            }
            (*p0, *p1) = (l.store(pair[0]), l.store(pair[1]));
        }
    }

    /// With ω a cube root of 1 and m a third of the length, point j of third r becomes the sum of
    /// x[i]·ω^(r·i) over i = j, j + m, j + 2m.
    #[inline(always)]
    fn radix_3(self, prime: &Prime, blocks: &mut [Block<S>]) {
        let (simd, m, l, lanes) = (self.simd, self.modulus, self.simd.lanes(), S::Lanes::COUNT);
        let square = prime.value - 1 - prime.cube_root;
        let powers = [1, prime.cube_root, square].map(|power| S::encode_factor(prime, power));
        let twists: [[u64; 10]; 2] = [1, 2].map(|r| core::array::from_fn(|j| powers[r * j % 3]));
        let third = blocks.len() / 3;
        let root = l.splat(powers[third * lanes % 3]);
        let (q0, rest) = blocks.split_at_mut(third);
        let (q1, q2) = rest.split_at_mut(third);
        let mut phase = 0;
        for ((p0, p1), p2) in q0.iter_mut().zip(q1).zip(q2) {
            let (twist_1, twist_2) = (l.load_from(&twists[0][phase..]), l.load_from(&twists[1][phase..]));
            phase = (phase + lanes) % 3;
            let (x0, mut x1, mut x2) = (l.load(p0), l.load(p1), l.load(p2));
            if !FORWARD {
                (x1, x2) = (self.mul(x1, twist_1), self.mul(x2, twist_2));
            }
            let [sum, difference] = self.sum_and_difference(x1, x2);
            let turned = self.mul(difference, root);
            let mut y1 = simd.add_mod(m, simd.sub_mod(m, x0, x2), turned);
            let mut y2 = simd.sub_mod(m, simd.sub_mod(m, x0, x1), turned);
            if FORWARD {
                (y1, y2) = (self.mul(y1, twist_1), self.mul(y2, twist_2));
            }
            [*p0, *p1, *p2] = [l.store(simd.add_mod(m, x0, sum)), l.store(y1), l.store(y2)];
        }
    }
}
