//! Criterion's settings for benchmarks with many cases.

use criterion::Criterion;
use std::time::Duration;

pub fn brief() -> Criterion {
    Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
}
