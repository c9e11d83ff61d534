use super::{Factor, LONGEST, Spectra, roots};
use crate::arith::{Context, Int, product::ntt};
use crate::simd::Isa;
use alloc::{vec, vec::Vec};

#[test]
fn roots_are_those_of_the_tree() {
    for node in 1..LONGEST {
        let depth = node.ilog2();
        let reversed = (node - (1 << depth)).reverse_bits().unbounded_shr(usize::BITS - depth);
        let angle = core::f64::consts::PI * (0.125 + reversed as f64 / 2.0) / f64::from(1 << depth);
        for (power, [cos, sin]) in (1..).zip(roots::powers(node)) {
            let angle = f64::from(power) * angle;
            assert!((cos - angle.cos()).abs() < 2e-15 && (sin - angle.sin()).abs() < 2e-15, "{node}");
            // Rounding alone leaves the square of the length within 2^−52 of 1.
            let [x, y] = [cos, sin].map(|part| (part * (1u64 << 62) as f64) as i128);
            assert!((x * x + y * y - (1 << 124)).abs() < 3 << 70, "{node}");
        }
    }
}

/// Every digit of these is at an end of its range, which makes the coefficients and their errors the largest.
#[test]
fn extreme_digits_at_the_longest_length_agree_with_the_ntt() {
    let patterns =
        [0x7fff_7fff_7fff_7fff, 0x8000_7fff_8000_7fff, 0x7fff_8000_7fff_8000, 0x8000_0000_0000_8000u64];
    for isa in Isa::supported() {
        let cx = Context::new(isa);
        for pattern in patterns {
            let number = |len: usize| -> Vec<u64> { [vec![pattern; len - 1], vec![1]].concat() };
            let (entry, value) = (number(LONGEST / 2), number(2 * LONGEST));
            let (rows, vector) = ([[Factor::unsigned(&entry); 2]; 2], [Factor::unsigned(&value); 2]);
            let [whole] = ntt::multiply(&cx, rows, [vector], 0..usize::MAX);
            assert!(Spectra::new(&cx, rows, LONGEST).times(vector, 0..usize::MAX) == whole, "{pattern:x}");

            let middle = Spectra::new(&cx, rows, LONGEST).times(vector, LONGEST..2 * LONGEST);
            let mut expected = whole[0].shifted_right(64 * LONGEST);
            expected += &Int::from_word(&cx, whole[0].limb(LONGEST - 1) >> 63);
            assert!(middle[0] == expected.low_limbs(LONGEST), "{pattern:x}");
        }
    }
}
