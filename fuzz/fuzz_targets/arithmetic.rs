//! Multiplication, division and addition.
#![no_main]

use big_gcd_fuzz::{Entropy, check, pair, with_engine};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    with_engine(&mut Entropy::from_bytes(bytes), |e, engine| {
        let longer = e.below(4000);
        let (a, b) = pair(e);
        check::arithmetic(engine, &(a.magnitude() * e.number(longer)), b.magnitude());
        check::arithmetic(engine, a.magnitude(), b.magnitude());
    });
});
