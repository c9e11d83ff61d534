//! Programs on fractions, in `FastRatio` with both versions of num-bigint, and in `Ratio<Fast<BigInt>>`.

mod settings;
#[path = "../tests/support/mod.rs"]
mod support;

use big_gcd::{Fast, FastRatio};
use criterion::{Criterion, criterion_group, criterion_main};
use num_rational::Ratio;
use support::programs::{Fraction, PROGRAMS, by_reference, run};

macro_rules! benchmarks {
    ($($name:literal $type:ty),*) => {
        $(impl Fraction for $type {
            fn of(numer: i64, denom: i64) -> Self {
                Self::new(numer.into(), denom.into())
            }

            fn apply(&self, operator: char, other: &Self) -> Self {
                by_reference::<Self>(self, operator, other)
            }
        })*

        fn programs(c: &mut Criterion) {
            for program in PROGRAMS {
                let mut group = c.benchmark_group(program);
                $(group.bench_function($name, |bencher| bencher.iter(|| run::<$type>(program)));)*
            }
        }
    };
}

benchmarks!(
    "FastRatio" FastRatio<num_bigint::BigInt>,
    "FastRatio on 0.4" FastRatio<num_bigint_04::BigInt>,
    "Ratio of Fast" Ratio<Fast<num_bigint::BigInt>>
);

criterion_group! {
    name = benches;
    config = settings::brief();
    targets = programs
}
criterion_main!(benches);
