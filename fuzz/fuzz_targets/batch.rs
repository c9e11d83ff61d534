//! `batch_gcd`, `batch_gcd_against` and `product`.
#![no_main]

use big_gcd_fuzz::{Entropy, check, operands, with_engine};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    with_engine(&mut Entropy::from_bytes(bytes), |e, engine| {
        let most_bits = e.pick(&[8, 70, 200, 1000]);
        let [values, others] = [14, 6].map(|count| operands::batch(e, count, most_bits));
        check::batch(engine, &values, &others);
    });
});
