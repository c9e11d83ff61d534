//! `xgcd_partial`, both reconstructions and `nearest_fraction`.
#![no_main]

use big_gcd_fuzz::{Entropy, euclid, pair, with_engine};
use num_traits::Signed;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    with_engine(&mut Entropy::from_bytes(bytes), |e, engine| {
        let (share, offsets) = (e.below(256) as u64, [e.below(3), e.below(3)]);
        let (a, b) = pair(e);
        let [_, row] = euclid::rows(&a, &b, |row| 256 * row.value.bits() <= share * b.bits());
        let bounds = [row.value + offsets[0] - 1, row.y.abs() + offsets[1] - 1];
        euclid::check_rows(std::slice::from_mut(engine), &a, &b, &bounds[0]);
        euclid::check_fractions(std::slice::from_mut(engine), &a, &b, bounds.each_ref());
    });
});
