//! What some bytes show of being no number. Random bytes give each of these signs once in 2^30 times at most.

use super::{der, pgp, raw, sealed, ssh};
use crate::input::numbers::{all, is_printable};

pub fn starts_object(head: &[u8]) -> bool {
    der::announced(head).is_some()
        || pgp::starts_key(head)
        || ssh::starts(head)
        || raw::starts(head)
        || sealed::is_gzip(head)
}

/// Whether an object or a text starts here.
pub fn starts_encoding(head: &[u8]) -> bool {
    const LEAST_TEXT: usize = 24;
    starts_object(head) || head.get(..LEAST_TEXT).is_some_and(|head| all(head, is_printable))
}

/// Whether bytes are an object or a piece of one.
pub fn is_encoding(bytes: &[u8]) -> bool {
    let is_der = || {
        der::likely(bytes).is_some_and(|object| object.len == bytes.len())
            && der::read(bytes, true, false).is_some()
    };
    starts_encoding(bytes) || bytes.ends_with(der::USUAL_EXPONENT) || is_der()
}

/// A weaker sign, which counts where the net has found a candidate too: the zeros of a header, or an exponent at the end.
pub fn is_framed(bytes: &[u8]) -> bool {
    const HEADER: usize = 32;
    const LEAST_ZEROS: usize = 4;
    bytes.iter().take(HEADER).filter(|&&byte| byte == 0).count() >= LEAST_ZEROS
        || bytes.ends_with(raw::USUAL_EXPONENT)
}

/// The length of the object that seems to start here, if it says.
pub fn announced(head: &[u8]) -> Option<usize> {
    der::likely(head).filter(|_| head[1] != 0x80).map(|object| object.len).or_else(|| ssh::announced(head))
}
