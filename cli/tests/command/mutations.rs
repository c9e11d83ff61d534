//! The reader on damaged copies of every form: it never panics, and a cut loses no key in silence.

use crate::keys::moduli;
use crate::wrappers::{containers, records};
use big_gcd_cli::input::{self, Event, Options, Skipped};
use std::ops::ControlFlow;

fn events(bytes: &[u8]) -> Vec<(u64, Event)> {
    let mut all = Vec::new();
    input::read(bytes, Options::default(), &mut Skipped::default(), &mut |line, event| {
        all.push((line, event));
        ControlFlow::Continue(())
    });
    all
}

fn samples() -> Vec<Vec<u8>> {
    let mut next = moduli(1024).1;
    records(&next()).into_iter().map(Vec::from).chain(containers(&next(), &next())).collect()
}

#[test]
fn spliced_files_give_entries_in_order() {
    let (samples, mut state) = (samples(), 1u64);
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    for _ in 0..5000 {
        let mut bytes = samples[below(samples.len())].clone();
        for _ in 0..=below(4) {
            let other = &samples[below(samples.len())];
            let (at, piece) = (below(bytes.len() + 1), &other[below(other.len())..]);
            let most = [1, 9, 999][below(3)];
            bytes.splice(at..bytes.len().min(at + below(3)), piece.iter().copied().take(below(most + 1)));
        }
        let entries = events(&bytes).into_iter().filter(|(_, event)| matches!(event, Event::Entry { .. }));
        assert!(entries.is_sorted_by_key(|(line, _)| line), "{}", bytes.escape_ascii());
    }
}

#[test]
fn a_file_that_is_cut_gives_an_entry_or_a_message() {
    for sample in samples() {
        for len in (sample.len() / 2..sample.len()).step_by(7) {
            assert!(!events(&sample[..len]).is_empty(), "{}", sample[..len].escape_ascii());
        }
    }
}
