//! The complex Fourier transform in doubles, and the point-by-point loops around it.
//!
//! A real polynomial modulo X^2n + 1 is a complex one modulo X^n − i, whose imaginary parts are its upper half.
//! That is node 1 of the transform's tree. Node k holds a polynomial modulo X^2m − ω[k]², and splits it into nodes
//! 2k and 2k + 1, modulo X^m ∓ ω[k]. So ω[2k]² = ω[k], and ω[2k + 1] = i·ω[2k].

use crate::simd::{Isa, Quads, float::ROUNDER, quads::dispatch_quads};
use core::ops::Range;

/// Four complex numbers: their real parts, and then their imaginary ones. It holds two limbs.
pub type Point = [[f64; 4]; 2];

/// ω[2k], its square and its cube, for four nodes k in a row.
pub type Twiddles = [Point; 3];

/// The fewest limbs in a transform.
pub const SHORTEST: usize = 8;

/// Transforms the digits of `words`, which are at most two for each point. The count of points is a power of two,
/// and `twiddles` has at least half as many entries.
pub fn forward(isa: Isa, twiddles: &[Twiddles], words: &[u64], points: &mut [Point]) {
    dispatch_quads!(isa, |q| {
        let (low, high) = words.split_at(words.len().min(points.len()));
        let ((both, rest), zero) = (points.split_at_mut(high.len()), [0.0; 4]);
        let (real, zeros) = rest.split_at_mut(low.len() - high.len());
        for ((point, &re), &im) in both.iter_mut().zip(low).zip(high) {
            *point = [q.put(q.digits(re)), q.put(q.digits(im))];
        }
        real.iter_mut().zip(&low[high.len()..]).for_each(|(point, &re)| *point = [q.put(q.digits(re)), zero]);
        zeros.fill([zero; 2]);
        Pass::<_, true>(q).all_levels(twiddles, points);
    });
}

/// Undoes [`forward`], and adds the limbs in `limbs`, whose ends are even, to `sums`. Two limbs make four sums:
/// their low halves, and then their high halves. Each is signed, and reaches beyond its 32 bits.
pub fn backward(
    isa: Isa,
    twiddles: &[Twiddles],
    points: &mut [Point],
    limbs: Range<usize>,
    sums: &mut [[u64; 4]],
) {
    dispatch_quads!(isa, |q| {
        Pass::<_, false>(q).all_levels(twiddles, points);
        let (scale, len, mut sums) = (q.all(0.25 / points.len() as f64), points.len(), sums.iter_mut());
        for part in 0..2 {
            let index = |limb: usize| limb.saturating_sub(part * len).min(len);
            for ([x, y], sums) in
                points[index(limbs.start)..index(limbs.end)].as_chunks().0.iter().zip(&mut sums)
            {
                let x = q.plus_product(q.all(ROUNDER), q.get(&x[part]), scale);
                let y = q.plus_product(q.all(ROUNDER), q.get(&y[part]), scale);
                // The shift leaves nothing of the upper digit's `ROUNDER`.
                const { assert!(ROUNDER.to_bits() << 16 == 0) };
                *sums = q.add_halves(sums, x, y);
                sums.iter_mut().for_each(|sum| *sum = sum.wrapping_sub(ROUNDER.to_bits()));
            }
        }
    });
}

/// Replaces `vector` by `matrix`·`vector` at every point.
pub fn multiply<const N: usize>(isa: Isa, mut matrix: [[&[Point]; N]; N], vector: [&mut [Point]; N]) {
    dispatch_quads!(isa, |q| {
        let (pass, len) = (Pass::<_, true>(q), vector[0].len());
        matrix.as_flattened_mut().iter_mut().for_each(|points| *points = &points[..len]);
        assert!(vector.iter().all(|points| points.len() == len));
        for point in 0..len {
            let mut factors = [[q.all(0.0); 2]; N];
            for j in 0..N {
                factors[j] = pass.load(&vector[j][point]);
            }
            for i in 0..N {
                let mut sum = pass.turn(pass.load(&matrix[i][0][point]), factors[0]);
                for j in 1..N {
                    sum = pass.plus_product(sum, pass.load(&matrix[i][j][point]), factors[j]);
                }
                vector[i][point] = pass.store(sum);
            }
        }
    });
}

type Complex<Q> = [<Q as Quads>::Quad; 2];

#[derive(Clone, Copy)]
struct Pass<Q, const FORWARD: bool>(Q);

impl<Q: Quads, const FORWARD: bool> Pass<Q, FORWARD> {
    #[inline(always)]
    fn load(self, [re, im]: &Point) -> Complex<Q> {
        [self.0.get(re), self.0.get(im)]
    }

    #[inline(always)]
    fn store(self, [re, im]: Complex<Q>) -> Point {
        [self.0.put(re), self.0.put(im)]
    }

    /// z + x·y.
    #[inline(always)]
    fn plus_product(self, z: Complex<Q>, x: Complex<Q>, y: Complex<Q>) -> Complex<Q> {
        let q = self.0;
        [
            q.minus_product(q.plus_product(z[0], x[0], y[0]), x[1], y[1]),
            q.plus_product(q.plus_product(z[1], x[0], y[1]), x[1], y[0]),
        ]
    }

    /// Forward it gives x·twiddle, and backward x/twiddle.
    #[inline(always)]
    fn turn(self, [re, im]: Complex<Q>, [cos, sin]: Complex<Q>) -> Complex<Q> {
        let q = self.0;
        match FORWARD {
            true => [q.minus_product(q.times(re, cos), im, sin), q.plus_product(q.times(im, cos), re, sin)],
            false => [q.plus_product(q.times(re, cos), im, sin), q.minus_product(q.times(im, cos), re, sin)],
        }
    }

    #[inline(always)]
    fn sum_and_difference(self, x: Complex<Q>, y: Complex<Q>) -> [Complex<Q>; 2] {
        let q = self.0;
        [[q.plus(x[0], y[0]), q.plus(x[1], y[1])], [q.minus(x[0], y[0]), q.minus(x[1], y[1])]]
    }

    /// The two levels below a node.
    #[inline(always)]
    fn radix_4(
        self,
        [x0, x1, x2, x3]: [Complex<Q>; 4],
        [once, twice, thrice]: [Complex<Q>; 3],
    ) -> [Complex<Q>; 4] {
        let q = self.0;
        if FORWARD {
            let [odd_sum, [re, im]] = self.sum_and_difference(self.turn(x1, once), self.turn(x3, thrice));
            let [even_sum, even] = self.sum_and_difference(x0, self.turn(x2, twice));
            let [x0, x1] = self.sum_and_difference(even_sum, odd_sum);
            [x0, x1, [q.minus(even[0], im), q.plus(even[1], re)], [q.plus(even[0], im), q.minus(even[1], re)]]
        } else {
            let [low_sum, low] = self.sum_and_difference(x0, x1);
            let (high_sum, high) = (
                [q.plus(x2[0], x3[0]), q.plus(x2[1], x3[1])],
                [q.minus(x2[1], x3[1]), q.minus(x3[0], x2[0])],
            );
            let ([x0, x2], [x1, x3]) =
                (self.sum_and_difference(low_sum, high_sum), self.sum_and_difference(low, high));
            [x0, self.turn(x1, once), self.turn(x2, twice), self.turn(x3, thrice)]
        }
    }

    /// The twiddles of one node, in every lane.
    #[inline(always)]
    fn of_node(self, twiddles: &[Twiddles], node: usize) -> [Complex<Q>; 3] {
        let (q, [x, y, z], lane) = (self.0, &twiddles[node / 4], node % 4);
        [
            [q.all(x[0][lane]), q.all(x[1][lane])],
            [q.all(y[0][lane]), q.all(y[1][lane])],
            [q.all(z[0][lane]), q.all(z[1][lane])],
        ]
    }

    #[inline(always)]
    fn all_levels(self, twiddles: &[Twiddles], points: &mut [Point]) {
        let levels = points.len().ilog2() - 2;
        let (odd, passes) = (levels % 2, levels / 2);
        if !FORWARD {
            self.last_levels(twiddles, points);
        } else if odd == 1 {
            self.first_level(twiddles, points);
        }
        for pass in 0..passes {
            self.two_levels(twiddles, points, odd + 2 * if FORWARD { pass } else { passes - 1 - pass });
        }
        if FORWARD {
            self.last_levels(twiddles, points);
        } else if odd == 1 {
            self.first_level(twiddles, points);
        }
    }

    #[inline(always)]
    fn first_level(self, twiddles: &[Twiddles], points: &mut [Point]) {
        let ([_, twiddle, _], (low, high)) =
            (self.of_node(twiddles, 1), points.split_at_mut(points.len() / 2));
        for (x, y) in low.iter_mut().zip(high) {
            let [u, v] = self.sum_and_difference(
                self.load(x),
                if FORWARD { self.turn(self.load(y), twiddle) } else { self.load(y) },
            );
            (*x, *y) = (self.store(u), self.store(if FORWARD { v } else { self.turn(v, twiddle) }));
        }
    }

    #[inline(always)]
    fn two_levels(self, twiddles: &[Twiddles], mut points: &mut [Point], depth: u32) {
        let quarter = points.len() >> (depth + 2);
        for node in 1 << depth.. {
            let Some(own) = points.split_off_mut(..4 * quarter) else { return };
            let (twiddles, (low, high)) = (self.of_node(twiddles, node), own.split_at_mut(2 * quarter));
            let ((q0, q1), (q2, q3)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
            for (((p0, p1), p2), p3) in q0.iter_mut().zip(q1).zip(q2).zip(q3) {
                let x = self.radix_4([self.load(p0), self.load(p1), self.load(p2), self.load(p3)], twiddles);
                (*p0, *p1, *p2, *p3) =
                    (self.store(x[0]), self.store(x[1]), self.store(x[2]), self.store(x[3]));
            }
        }
    }

    /// The two levels between four points, and the two inside them. The forward direction leaves the four
    /// transposed, and the backward one takes them so.
    #[inline(always)]
    fn last_levels(self, twiddles: &[Twiddles], points: &mut [Point]) {
        let first = points.len() / 4;
        for (index, group) in points.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let (node, [once, twice, thrice]) = (first + index, &twiddles[first + index]);
            let mut x =
                [self.load(&group[0]), self.load(&group[1]), self.load(&group[2]), self.load(&group[3])];
            if FORWARD {
                x = self.transpose(self.radix_4(x, self.of_node(twiddles, node)));
            }
            x = self.radix_4(x, [self.load(once), self.load(twice), self.load(thrice)]);
            if !FORWARD {
                x = self.radix_4(self.transpose(x), self.of_node(twiddles, node));
            }
            *group = [self.store(x[0]), self.store(x[1]), self.store(x[2]), self.store(x[3])];
        }
    }

    #[inline(always)]
    fn transpose(self, x: [Complex<Q>; 4]) -> [Complex<Q>; 4] {
        let re = self.0.transpose([x[0][0], x[1][0], x[2][0], x[3][0]]);
        let im = self.0.transpose([x[0][1], x[1][1], x[2][1], x[3][1]]);
        [[re[0], im[0]], [re[1], im[1]], [re[2], im[2]], [re[3], im[3]]]
    }
}
