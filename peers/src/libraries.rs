//! Each library's way to make the three calls, on its own integers. Conversion is not timed.

use dashu_int::ops::{ExtendedGcd as _, Gcd as _};
use dashu_int::{UBig, fast_div::ConstDivisor};
use malachite_base::num::arithmetic::traits as malachite;
use malachite_nz::natural::Natural;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use rug::{Assign, integer::Order};
use std::hint::black_box;

#[derive(Clone, Copy, PartialEq)]
pub enum Call {
    Gcd,
    Xgcd,
    Inverse,
}

type Pairs = [(BigUint, BigUint)];
type Run = Box<dyn FnMut()>;

pub struct Library {
    pub name: &'static str,
    pub colour: &'static str,
    /// Converts the pairs, and returns one round over them.
    pub prepare: fn(Call, &Pairs) -> Run,
}

pub const GMP: usize = 1;

pub const LIBRARIES: [Library; 5] = [
    Library { name: "big-gcd", colour: "#d55e00", prepare: ours },
    Library { name: "GMP", colour: "#222222", prepare: gmp },
    Library { name: "malachite", colour: "#009e73", prepare: malachite },
    Library { name: "dashu", colour: "#0072b2", prepare: dashu },
    Library { name: "num-bigint", colour: "#a05195", prepare: num_bigint },
];

fn round<T: 'static>(
    pairs: &Pairs,
    convert: impl Fn(&BigUint) -> T,
    mut call: impl FnMut(&T, &T) + 'static,
) -> Run {
    let pairs: Vec<_> = pairs.iter().map(|(a, b)| (convert(a), convert(b))).collect();
    Box::new(move || pairs.iter().for_each(|(a, b)| call(a, b)))
}

fn keep<T>(answer: T) {
    black_box(answer);
}

fn ours(call: Call, pairs: &Pairs) -> Run {
    round(pairs, BigUint::clone, move |a, b| match call {
        Call::Gcd => keep(big_gcd::gcd(a, b)),
        Call::Xgcd => keep(big_gcd::xgcd(a, b)),
        Call::Inverse => keep(big_gcd::modinv(a, b)),
    })
}

/// GMP writes into numbers that it already has, so it allocates nothing.
fn gmp(call: Call, pairs: &Pairs) -> Run {
    let [mut g, mut x, mut y] = [(); 3].map(|()| rug::Integer::new());
    let convert = |value: &BigUint| rug::Integer::from_digits(&value.to_u64_digits(), Order::Lsf);
    round(pairs, convert, move |a, b| match call {
        Call::Gcd => g.assign(a.gcd_ref(b)),
        Call::Xgcd => (&mut g, &mut x, &mut y).assign(a.extended_gcd_ref(b)),
        Call::Inverse => x.assign(a.invert_ref(b).expect("a coprime pair")),
    })
}

fn malachite(call: Call, pairs: &Pairs) -> Run {
    let convert = |value: &BigUint| Natural::from_limbs_asc(&value.to_u64_digits());
    round(pairs, convert, move |a, b| match call {
        Call::Gcd => keep(malachite::Gcd::gcd(a, b)),
        Call::Xgcd => keep(malachite::ExtendedGcd::extended_gcd(a, b)),
        Call::Inverse => keep(malachite::ModInverse::mod_inverse(a % b, b)),
    })
}

fn dashu(call: Call, pairs: &Pairs) -> Run {
    let convert = |value: &BigUint| UBig::from_le_bytes(&value.to_bytes_le());
    round(pairs, convert, move |a, b| match call {
        Call::Gcd => keep(a.gcd(b)),
        Call::Xgcd => keep(a.gcd_ext(b)),
        Call::Inverse => {
            keep(ConstDivisor::new(b.clone()).reduce(a.clone()).inv().map(|inverse| inverse.residue()))
        }
    })
}

fn num_bigint(call: Call, pairs: &Pairs) -> Run {
    round(
        pairs,
        |value| BigInt::from(value.clone()),
        move |a, b| match call {
            Call::Gcd => keep(Integer::gcd(a, b)),
            Call::Xgcd => keep(Integer::extended_gcd(a, b)),
            Call::Inverse => keep(a.modinv(b)),
        },
    )
}
