use super::round::{PlusMinus, ratio};
use super::table::{HALVINGS, INDEX_BITS, Transform, row_start, step};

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

#[test]
fn every_plus_minus_entry_equals_single_steps() {
    let modulus = 1 << INDEX_BITS;
    // Beyond ±8, δ is clamped.
    for delta in (-20..=20).chain([-100_000, 100_000]) {
        for a in [1, 3, 77, modulus - 1, -2345] {
            for b in 0..modulus {
                let mut table = PlusMinus { row: row_start(delta) };
                let entry = table.look_up(ratio([a, b])).0.0;
                let expected = single_steps(HALVINGS, delta, a, b);
                assert_eq!(table.row, row_start(expected.delta), "{delta} {a} {b}");
                for (row, [p, q]) in entry.into_iter().zip(expected.matrix) {
                    assert!(row == [p, q], "δ {delta}, a {a}, b {b}");
                    assert!(p.abs() + q.abs() <= 1 << HALVINGS);
                }
            }
        }
    }
}

#[test]
fn ratios_are_quotients() {
    for a in (1..1 << INDEX_BITS).step_by(2) {
        assert_eq!(ratio([a, 234 * a]), 234);
    }
}
