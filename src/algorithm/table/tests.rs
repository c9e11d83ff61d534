use super::rule::{Transform, step};
use super::*;

fn single_steps(count: u32, delta: i64, mut a: i64, mut b: i64) -> Transform {
    let mut total = Transform { matrix: [[1, 0], [0, 1]], delta };
    for _ in 0..count {
        let next = step(total.delta, a, b);
        let doubled = next.matrix.map(|[p, q]| p * a + q * b);
        assert!(doubled[0] & 3 == 2 && doubled[1] & 1 == 0, "a stays odd, and the halving is exact");
        [a, b] = doubled.map(|value| value / 2);
        total = total.then(next);
    }
    total
}

fn widen(entry: &Entry) -> [[i64; 2]; 2] {
    entry.map(|row| row.map(i64::from))
}

#[test]
fn every_plus_minus_entry_equals_single_steps() {
    let modulus = 1 << PlusMinus::INDEX_BITS;
    // Beyond ±8, δ is clamped.
    for delta in (-20..=20).chain([-100_000, 100_000]) {
        for a in [1, 3, 77, modulus - 1, -12345] {
            for b in 0..modulus {
                let mut table = PlusMinus { row: delta - PlusMinus::LOWEST_DELTA };
                let entry = widen(table.look_up(Chain::<PlusMinus>::ratio([a, b])));
                let expected = single_steps(PlusMinus::HALVINGS, delta as i64, a, b);
                assert_eq!((table.row + PlusMinus::LOWEST_DELTA) as i64, expected.delta, "{delta} {a} {b}");
                for (row, [p, q]) in entry.into_iter().zip(expected.matrix) {
                    assert!(row == [p, q] || row == [-p, -q], "δ {delta}, a {a}, b {b}");
                    assert!(p.abs() + q.abs() <= 1 << PlusMinus::HALVINGS);
                }
            }
        }
    }
}

#[test]
fn every_reduced_basis_keeps_the_gcd_and_shrinks_the_pair() {
    let modulus = 1 << ReducedBases::HALVINGS;
    for (ratio, entry) in (0..).zip(&BASES.0) {
        let [[p, q], [r, s]] = widen(entry);
        assert_eq!((p * s - q * r).abs(), modulus);
        assert!(q % 2 == 0 && (p + q * ratio).rem_euclid(2 * modulus) == modulus, "a stays odd");
        assert_eq!((r + s * ratio) % modulus, 0);
        assert!(p.abs() + q.abs() <= modulus && r.abs() + s.abs() <= modulus);
        // The pair's Euclidean length falls, unless b is only halved.
        assert!(ratio == 0 || 4 * (p * p + q * q + r * r + s * s) <= 3 * modulus * modulus, "{ratio}");
    }
}

#[test]
fn ratios_are_quotients() {
    for a in (1..1 << ReducedBases::INDEX_BITS).step_by(2) {
        assert_eq!(Chain::<ReducedBases>::ratio([a, 1234 * a]), 1234);
    }
}
