//! The races on fractions. Every library makes a new value for each operation.

use crate::programs::{self, Fraction, PROGRAMS, by_reference};
use crate::table::{Race, run};
use big_gcd::FastRatio;

macro_rules! libraries {
    ($($name:literal $type:ty: $of:expr),*) => {
        $(impl Fraction for $type {
            fn of(numer: i64, denom: i64) -> Self {
                let of: fn(i64, i64) -> Self = $of;
                of(numer, denom)
            }

            fn apply(&self, operator: char, other: &Self) -> Self {
                by_reference::<Self>(self, operator, other)
            }
        })*

        pub fn races() -> Vec<Race> {
            let race = |program: &'static str| {
                let answers = [$(programs::run::<$type>(program).to_string()),*];
                assert!(answers.iter().all(|answer| *answer == answers[0]), "the libraries disagree on {program}");
                Race { label: program.into(), entries: vec![$(($name, run(move || programs::run::<$type>(program)))),*] }
            };
            PROGRAMS.map(race).into()
        }
    };
}

libraries!(
    "GMP" rug::Rational: |numer, denom| (numer, denom).into(),
    "big-gcd" FastRatio<num_bigint::BigInt>: |numer, denom| Self::new(numer.into(), denom.into()),
    "big-gcd on 0.4" FastRatio<num_bigint_04::BigInt>: |numer, denom| Self::new(numer.into(), denom.into()),
    "malachite" malachite_q::Rational: Self::from_signeds,
    "dashu" dashu_ratio::RBig: |numer, denom| Self::from_parts_signed(numer.into(), denom.into()),
    "num-bigint" num_rational::BigRational: |numer, denom| Self::new(numer.into(), denom.into())
);
