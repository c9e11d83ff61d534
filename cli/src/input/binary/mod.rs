//! Binary objects, wherever they start: DER, OpenPGP packets, SSH keys, the blobs of Windows, and the net's [`frames`].
//!
//! Here are the signs that bytes are no number. Random bytes give each once in 2^30 times at most.

pub mod der;
mod frames;
mod pgp;
pub mod raw;
mod scan;
pub mod sealed;
pub mod ssh;
mod subject;
pub mod tlv;

pub use scan::{Objects, Stop};

use super::numbers::{all, is_printable};

pub fn starts_object(head: &[u8]) -> bool {
    let is_key = pgp::starts_key(head) || ssh::starts(head) || raw::blob(head).is_some();
    is_key || der::announced(head).is_some() || sealed::is_gzip(head)
}

/// Whether an object or a text starts here.
pub fn starts_encoding(head: &[u8]) -> bool {
    const TEXT: usize = 24;
    starts_object(head) || head.get(..TEXT).is_some_and(|head| all(head, is_printable))
}

/// Whether bytes are an object or a piece of one.
pub fn is_encoding(bytes: &[u8]) -> bool {
    let is_der = || tlv::Field::first(bytes).is_some_and(|field| field.len == bytes.len());
    let is_toy = || is_der() && der::read(bytes, true, false).is_some();
    starts_encoding(bytes) || bytes.ends_with(der::USUAL_EXPONENT) || is_toy()
}

/// A weaker sign, which counts where the net has found a candidate too: the zeros of a header, or an exponent at the end.
pub fn is_framed(bytes: &[u8]) -> bool {
    const HEADER: usize = 32;
    const LEAST_ZEROS: usize = 4;
    bytes.iter().take(HEADER).filter(|&&byte| byte == 0).count() >= LEAST_ZEROS
        || bytes.ends_with(raw::USUAL_EXPONENT)
}
