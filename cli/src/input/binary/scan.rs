//! The way through bytes: to the next text, or the next place where a decoder or the net finds something.

use super::object::Object;
use super::tlv::SEQUENCE;
use super::{der, frames, pgp, raw, sealed, ssh};
use crate::input::found::{Level, What};
use crate::input::numbers::{all, is_printable, span};
use crate::input::window::Window;
use std::io::{self, BufRead};
use std::sync::LazyLock;

/// Bytes that are in view at each place, unless the stream ends. The longest value takes half of them.
const VIEW: usize = 1 << 18;

/// Among other bytes, a shorter text holds no number.
const LEAST_TEXT: usize = 80;

/// Explicit content that is left open, as a string that is cut into chunks.
const CHUNKS: &[u8] = b"\xa0\x80\x24\x80\x04";

/// Whether anything can start with two bytes, by their value.
static LEADS: LazyLock<Box<[bool]>> =
    LazyLock::new(|| (0..=u16::MAX).map(|pair| may_start(pair.to_be_bytes())).collect());

fn may_start(pair: [u8; 2]) -> bool {
    matches!(&pair, [SEQUENCE, ..=0x84] | [0, 0] | [raw::PUBLIC_BLOB | raw::PRIVATE_BLOB, 2])
        || matches!(&pair, b"RS" | b"op" | b"\xa0\x80" | b"\x1f\x8b" | b"PK" | b"BZ" | b"\xfd7" | b"\x28\xb5")
        || pgp::may_start(pair[0])
        || frames::may_start(pair)
}

pub enum Next {
    Text,
    Found(What),
    Gzip,
    /// The chunks of a string in BER.
    Chunks,
    End,
}

/// All places are positions in the stream.
#[derive(Default)]
pub struct Objects {
    /// Whether all between the objects is text.
    has_lines: bool,
    wants_names: bool,
    /// Up to here nothing starts.
    clear: u64,
    /// What starts there, if that is known, and the bytes that it takes.
    stop: Option<(usize, Next)>,
    /// The end of the objects that follow each other from the start. Another one is due there.
    due: u64,
    keyring: pgp::Keyring,
    /// Whether the next SSH key is the signer of a certificate.
    awaits_signer: bool,
    /// Whether damage has been named since the last sound object.
    is_lost: bool,
    sealed: Option<&'static str>,
}

impl Objects {
    pub fn new(head: &[u8], is_file: bool, has_lines: bool, wants_names: bool) -> Self {
        Self { sealed: sealed::at_start(head, is_file), has_lines, wants_names, ..Self::default() }
    }

    /// Moves on to what comes next, and past it if that is an object.
    pub fn next(&mut self, window: &mut Window) -> Next {
        if let Some(advice) = self.sealed.take() {
            return Next::Found(What::Sealed(advice));
        }
        loop {
            let len = self.search(window);
            let other = if self.has_lines { 0 } else { text_start(window.rest(), len) };
            window.advance(other);
            if other < len {
                return Next::Text;
            } else if let Some((len, next)) = self.stop.take() {
                window.advance(len);
                self.clear += 1;
                return next;
            } else if len == 0 {
                let is_cut = self.due > window.position()
                    && window.failure.is_none()
                    && !std::mem::replace(&mut self.is_lost, true);
                return if is_cut {
                    Next::Found(What::problem(Level::Damaged, "it is cut short or damaged"))
                } else {
                    Next::End
                };
            }
        }
    }

    /// Reads the text that has come next.
    pub fn read_text(&mut self, window: &mut Window, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.search(window).min(buffer.len());
        if len == 0 && self.stop.is_none() {
            window.fill_buf()?;
        }
        let len = if self.has_lines { len } else { span(&window.rest()[..len], is_printable) };
        buffer[..len].copy_from_slice(&window.rest()[..len]);
        window.advance(len);
        Ok(len)
    }

    /// The count of bytes ahead in which nothing starts. It is 0 only at an object, or at the end.
    fn search(&mut self, window: &mut Window) -> usize {
        let start = window.position();
        if self.stop.is_none() && self.clear <= start {
            window.ahead(VIEW + VIEW / 4);
            let (bytes, mut at) = (window.rest(), 0);
            let end = if window.sees_end() { bytes.len() } else { bytes.len() - VIEW };
            while at < end {
                // What holds nothing needs no stop.
                let len = match self.probe(&bytes[at..bytes.len().min(at + VIEW)], start + at as u64) {
                    Some((len, Some(next))) => {
                        self.stop = Some((len, next));
                        break;
                    }
                    passed => passed.map_or(1, |(len, _)| len),
                };
                let due =
                    self.due.checked_sub(start).filter(|&due| due >= (at + len) as u64 && due < end as u64);
                at = next_lead(bytes, at + len, due.map_or(end, |due| due as usize));
            }
            self.clear = start + at as u64;
        }
        (self.clear - start) as usize
    }

    fn probe(&mut self, bytes: &[u8], at: u64) -> Option<(usize, Option<Next>)> {
        let is_due = at == self.due;
        let object = match bytes[0] {
            SEQUENCE => {
                self.due += is_due.then(|| der::announced(bytes)).flatten().unwrap_or(0) as u64;
                der::read(bytes, is_due, self.wants_names)
            }
            0x1f if sealed::is_gzip(bytes) => return Some((0, Some(Next::Gzip))),
            0xa0 if bytes.starts_with(CHUNKS) => return Some((CHUNKS.len() - 1, Some(Next::Chunks))),
            0x80..=0xfc => {
                self.due += is_due.then(|| self.keyring.announced(bytes)).flatten().unwrap_or(0) as u64;
                self.keyring.read(bytes, is_due)
            }
            _ if ssh::starts(bytes) => self.ssh(bytes, is_due),
            _ if raw::starts(bytes) => Some(raw::read(bytes)),
            _ => sealed::member(bytes).map(|advice| Object::new(1, What::Sealed(advice))),
        };
        let Some(Object { len, what }) = object else {
            return frames::read(bytes).map(|value| (1, Some(Next::Found(What::Candidate(value)))));
        };
        let what = match what {
            // Elsewhere, other bytes may just look like the start of an object.
            what @ Some(What::Problem(..)) => {
                what.filter(|_| at <= self.due && !std::mem::replace(&mut self.is_lost, true))
            }
            what => {
                self.due += if at == self.due { len as u64 } else { 0 };
                what.inspect(|_| self.is_lost = false)
            }
        };
        Some((len, what.map(Next::Found)))
    }

    fn ssh(&mut self, bytes: &[u8], is_due: bool) -> Option<Object> {
        let mut object = ssh::read(bytes, is_due)?;
        if std::mem::replace(&mut self.awaits_signer, ssh::is_certificate(bytes)) {
            object.what = object.what.and_then(What::demoted);
        }
        Some(object)
    }
}

/// The first place from `at` on where anything may start, or else `end`. Text and zeros are passed in blocks, since every
/// object has another byte among its first.
fn next_lead(bytes: &[u8], mut at: usize, end: usize) -> usize {
    const BLOCK: usize = 64;
    const STEP: usize = BLOCK - 16;
    let leads = &**LEADS;
    while at < end {
        let block = bytes[at..].first_chunk::<BLOCK>();
        if !block.is_some_and(|block| all(block, is_printable) || all(block, |byte| byte == 0)) {
            // Zeros are everywhere, but only those of an SSH key come before a name.
            let is_lead = |head: &[u8]| {
                leads[usize::from(u16::from_be_bytes([head[0], head[1]]))]
                    && (head[..2] != [0; 2] || head[2] == 0 && matches!(head[4], b'e' | b'r' | b's' | b'x'))
            };
            if let Some(lead) = bytes[at..].windows(5).take(STEP).position(is_lead) {
                return end.min(at + lead);
            }
        }
        at += STEP;
    }
    end
}

/// Where a text starts among the first `len` bytes, or else `len`. Each holds a whole block.
fn text_start(bytes: &[u8], len: usize) -> usize {
    const BLOCK: usize = 32;
    let blocks = bytes[..bytes.len().min(len + 2 * BLOCK)].as_chunks::<BLOCK>().0.iter().enumerate();
    let mut starts = blocks.filter(|(_, block)| all(*block, is_printable)).map(|(index, _)| {
        bytes[..BLOCK * index].iter().rposition(|&byte| !is_printable(byte)).map_or(0, |other| other + 1)
    });
    starts
        .find(|&start| bytes.get(start..start + LEAST_TEXT).is_some_and(|text| all(text, is_printable)))
        .map_or(len, |start| start.min(len))
}
