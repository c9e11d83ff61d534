//! Binary objects in a row: DER, OpenPGP packets and SSH keys, with padding or anything else between them.
//!
//! Where no object starts, it moves on a byte at a time and reads the stretches of text that it passes. So it finds its
//! way back after damage, and finds the keys in stores and archives that it knows nothing of.

mod der;
mod pgp;
mod raw;
mod ssh;
mod subject;
mod tlv;

pub use der::{announced as announced_der, has_rsa_key, is_signature, read as read_der};
pub use raw::{of_dns, with_exponent};
pub use ssh::is_name as is_ssh_name;

use super::content;
use super::found::{Level, Text, What};
use super::limits::{LONGEST_OBJECT, Limits};
use super::numbers::MOST_DIGITS_IN_TEXT;
use super::window::Window;

/// Bytes that show which object starts.
const HEAD: usize = 64;

pub fn is_printable(byte: u8) -> bool {
    matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r')
}

/// Whether a file starts with an object.
pub fn starts_object(head: &[u8]) -> bool {
    der::announced(head).is_some() || starts_surely(head)
}

/// Whether an object starts here, as random bytes would seem to once in 2^30 times at most.
fn starts_surely(head: &[u8]) -> bool {
    der::starts_surely(head) || pgp::starts_key(head) || ssh::starts(head) || raw::starts(head)
}

/// Whether bytes are an object or a piece of one, and so no modulus.
pub fn is_encoding(bytes: &[u8]) -> bool {
    starts_surely(bytes) || der::is_piece(bytes) || with_exponent(bytes).is_some() || raw::is_framed(bytes)
}

pub fn read(window: &mut Window, limits: &Limits, out: &mut dyn FnMut(What)) {
    let mut reader =
        Reader { limits, out, keyring: None, text: Vec::new(), objects: 0, unknown: 0, is_lost: false };
    let mut is_due = true;
    while !limits.is_stopped() && !window.ahead(HEAD).is_empty() {
        is_due = reader.object(window, is_due);
        if !is_due {
            reader.pass(window.rest()[0]);
            // The last three of many zeros may start an SSH key.
            let zeros = window.rest().iter().take_while(|&&byte| byte == 0).count();
            window.advance(zeros.saturating_sub(3).max(1));
        }
    }
    reader.finish(window.failure.take());
}

struct Reader<'a> {
    limits: &'a Limits,
    out: &'a mut dyn FnMut(What),
    /// While OpenPGP packets follow each other.
    keyring: Option<pgp::Keyring>,
    /// The stretch of text that is being passed.
    text: Vec<u8>,
    objects: usize,
    /// Bytes that are neither objects nor padding.
    unknown: usize,
    /// Whether damage has been named since the last object.
    is_lost: bool,
}

/// An object's length and what it holds, or why it is damaged and how many bytes were looked at.
type Outcome = Result<(usize, Vec<What>), (usize, &'static str)>;

impl Reader<'_> {
    /// Reads an object if one starts here. Where one `is_due`, a weaker sign of it will do.
    fn object(&mut self, window: &mut Window, is_due: bool) -> bool {
        let Some(outcome) = self.parse(window, is_due) else { return false };
        self.end_text();
        match outcome {
            // On the way through unknown bytes, these are the names and algorithms within something else.
            Ok((len, all)) if !is_due && matches!(all[..], [What::Problem(Level::Unknown, _)]) => {
                self.waste(len)
            }
            Ok((len, all)) => {
                window.advance(len);
                (self.objects, self.is_lost) = (self.objects + 1, false);
                all.into_iter().for_each(&mut *self.out);
                true
            }
            Err((len, cause)) => {
                self.end_keyring();
                if !std::mem::replace(&mut self.is_lost, true) {
                    (self.out)(What::problem(Level::Damaged, cause));
                }
                self.waste(len)
            }
        }
    }

    fn waste(&mut self, len: usize) -> bool {
        if let Err(cause) = self.limits.waste(len) {
            (self.out)(What::problem(Level::Damaged, cause));
        }
        false
    }

    fn parse(&mut self, window: &mut Window, is_due: bool) -> Option<Outcome> {
        let head = window.rest();
        if let Some(packet) = pgp::packet(head).filter(|_| self.keyring.is_some() || pgp::starts_key(head)) {
            let keyring = self.keyring.get_or_insert_default();
            return Some(whole(window, packet.len, |bytes| keyring.read(&packet, bytes)));
        }
        self.end_keyring();
        if let Some(len) = der::announced(head).filter(|_| is_due || der::starts_surely(head)) {
            Some(whole(window, len, der::read))
        } else if ssh::starts(head) {
            Some(whole(window, ssh::LONGEST, ssh::read))
        } else if raw::starts(head) {
            Some(whole(window, raw::LONGEST, raw::read))
        } else {
            None
        }
    }

    fn pass(&mut self, byte: u8) {
        let is_padding = matches!(byte, 0 | 0xff) || byte.is_ascii_whitespace();
        self.unknown += usize::from(!is_padding && !self.is_lost);
        if is_printable(byte) && self.text.len() < LONGEST_OBJECT {
            self.text.push(byte);
        } else {
            self.end_text();
        }
    }

    fn end_text(&mut self) {
        if self.text.len() > MOST_DIGITS_IN_TEXT {
            let len = self.text.iter().filter(|byte| byte.is_ascii_graphic()).count();
            let all = content::unpack(std::mem::take(&mut self.text), self.limits);
            self.unknown = self.unknown.saturating_sub(if all.is_empty() { 0 } else { len });
            self.objects += all.len();
            all.into_iter().for_each(&mut *self.out);
        }
        self.text.clear();
    }

    fn end_keyring(&mut self) {
        self.keyring
            .take()
            .and_then(|mut keyring| keyring.waiting.take())
            .into_iter()
            .for_each(&mut *self.out);
    }

    fn finish(mut self, failure: Option<String>) {
        self.end_keyring();
        self.end_text();
        if let Some(cause) = failure {
            (self.out)(What::problem(Level::Damaged, cause));
        } else if self.objects > 0 && self.unknown > 0 {
            let cause = format!("{} bytes beside its keys are left over, and are not read", self.unknown);
            let level = if 2 * self.unknown > MOST_DIGITS_IN_TEXT { Level::Odd } else { Level::Slight };
            (self.out)(What::problem(level, cause));
        } else if self.objects == 0 && !self.is_lost {
            (self.out)(What::Text(Text::Binary));
        }
    }
}

/// Has `read` look at the next `len` bytes, or at all that are left.
fn whole(
    window: &mut Window,
    len: usize,
    read: impl FnOnce(&[u8]) -> Result<(usize, Vec<What>), &'static str>,
) -> Outcome {
    if len > LONGEST_OBJECT {
        return Err((0, "an object is damaged, or over 64 MiB long"));
    }
    let bytes = window.ahead(len);
    let bytes = &bytes[..len.min(bytes.len())];
    read(bytes).map_err(|cause| (bytes.len(), cause))
}
