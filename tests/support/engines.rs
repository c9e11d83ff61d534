//! Engines for every algorithm and instruction set, with measured and with shrunken thresholds.

use super::Entropy;
use big_gcd::internals::{self, SHRUNKEN, Thresholds};
use big_gcd::{Algorithm, Engine, Isa};

/// Those that stay quick on long operands.
pub const FAST: &[Algorithm] = &[Algorithm::Auto, Algorithm::ChorGoldreich, Algorithm::HalfGcd];

pub fn all(algorithms: &[Algorithm]) -> Vec<Engine> {
    let mut engines = Vec::new();
    for isa in internals::instruction_sets() {
        for &algorithm in algorithms {
            engines.push(Engine::new().with_isa(isa).with_algorithm(algorithm));
            if FAST.contains(&algorithm) {
                engines.push(internals::engine(isa, SHRUNKEN).with_algorithm(algorithm));
            }
        }
    }
    engines
}

/// Any algorithm and instruction set, with each threshold shrunken, measured, zero or in between.
pub fn any(e: &mut Entropy) -> Engine {
    let isa = e.pick(&internals::instruction_sets().collect::<Vec<Isa>>());
    let algorithm = if e.below(4) == 0 {
        e.pick(Algorithm::ALL)
    } else {
        e.pick(&[Algorithm::Auto, Algorithm::Auto, Algorithm::HalfGcd])
    };
    let (mut measured, mut thresholds): (Thresholds, _) = (internals::thresholds(isa), SHRUNKEN);
    let mixes = e.below(3);
    for ((_, value), (_, measured)) in thresholds.fields().into_iter().zip(measured.fields()) {
        *value = match mixes {
            0 => *value,
            1 => *measured,
            _ => e.pick(&[*value, *value, *measured, 0, 3 * *value]),
        };
    }
    internals::engine(isa, thresholds).with_algorithm(algorithm)
}
