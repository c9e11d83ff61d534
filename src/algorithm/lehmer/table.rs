//! The shape of the table of Euclid's steps, which build.rs shares.

/// Bits of the fraction b/a that choose an entry.
pub const CELL_BITS: u32 = 12;

/// No entry is larger in size.
pub const LARGEST_ENTRY: i8 = 120;
