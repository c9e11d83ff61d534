//! What the fuzz targets share. An input's bytes choose the engine first, and then the operands.

#[path = "../../tests/support/mod.rs"]
mod support;

use big_gcd::Engine;
use num_bigint::{BigInt, BigUint};
use std::cell::RefCell;
pub use support::{Entropy, check, engines, operands};

/// Half the time a generator makes the pair, so that a short input reaches the recursion and the NTT.
/// Otherwise the remaining bytes are the operands, which lets the fuzzer steer single bits.
pub fn pair(e: &mut Entropy) -> (BigInt, BigInt) {
    if e.flip() {
        let most_bits = e.pick(&[200, 200, 700, 1500, 1500, 4000, 4000, 12_000]);
        return operands::any(e, most_bits);
    }
    let (negate, split) = ([e.flip(), e.flip()], e.below(256));
    let bytes = e.remaining();
    let (a, b) = bytes.split_at(bytes.len() * split / 255);
    let number = |bytes, negate| BigInt::from(BigUint::from_bytes_le(bytes)) * if negate { -1 } else { 1 };
    (number(a, negate[0]), number(b, negate[1]))
}

/// The proven answers, from an engine with the default choices whose scratch memory is stale from earlier inputs.
pub fn answers<'a>(a: &'a BigInt, b: &'a BigInt) -> check::Answers<'a> {
    thread_local!(static ENGINE: RefCell<Engine> = RefCell::default());
    ENGINE.with_borrow_mut(|engine| check::Answers::new(engine, a, b))
}
