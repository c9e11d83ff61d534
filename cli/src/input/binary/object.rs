//! What a decoder makes of the bytes at one place.

use crate::input::found::{Level, What};

pub struct Object {
    /// Bytes that need no other look.
    pub len: usize,
    pub what: Option<What>,
}

impl Object {
    pub fn new(len: usize, what: What) -> Self {
        Self { len, what: Some(what) }
    }

    /// Of damage only the first byte is passed, so whatever is whole within it is still found.
    pub fn of(outcome: Result<(usize, What), &'static str>) -> Self {
        let (len, what) = outcome.unwrap_or_else(|cause| (1, What::problem(Level::Damaged, cause)));
        Self::new(len, what)
    }
}
