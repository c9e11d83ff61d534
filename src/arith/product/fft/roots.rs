//! The transform's roots of unity. They are found in 63-bit fixed point, so that each is off by little more than
//! its rounding to a double: under 0.75·2^−53 in all.

use crate::simd::kernel::fft::Twiddles;
use alloc::vec::Vec;

/// Cosine and sine, times 2^63.
type Root = [i128; 2];

/// Entry j has the angle π/2^(j+1).
const HALVED_ANGLES: [Root; 16] = {
    let (mut roots, mut j) = ([[0, 1 << 63]; _], 1);
    while j < roots.len() {
        let [cos, sin] = roots[j - 1];
        let half_cos = i128::isqrt(((1 << 63) + cos) << 62);
        roots[j] = [half_cos, (sin << 62) / half_cos];
        j += 1;
    }
    roots
};

fn product([x, y]: Root, [cos, sin]: Root) -> Root {
    [(x * cos - y * sin) >> 63, (x * sin + y * cos) >> 63]
}

/// ω[2·node], its square and its cube, for a node from 1 on.
pub fn powers(node: usize) -> [[f64; 2]; 3] {
    let depth = node.ilog2() as usize;
    let turns = (0..depth).filter(|bit| node >> bit & 1 == 1).map(|bit| HALVED_ANGLES[bit + 1]);
    let root = turns.fold(HALVED_ANGLES[depth + 2], product);
    let square = product(root, root);
    [root, square, product(root, square)]
        .map(|root| root.map(|part| part as i64 as f64 / (1u64 << 63) as f64))
}

/// Makes `twiddles` as long as a transform of `limbs` limbs needs.
pub fn extend(twiddles: &mut Vec<Twiddles>, limbs: usize) {
    twiddles.reserve_exact((limbs / 4).saturating_sub(twiddles.len()));
    twiddles.extend((twiddles.len()..limbs / 4).map(|group| {
        let nodes = [0, 1, 2, 3].map(|lane| powers((4 * group + lane).max(1)));
        [0, 1, 2].map(|power| [0, 1].map(|part| nodes.map(|node| node[power][part])))
    }));
}
