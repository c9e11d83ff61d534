//! A stream as a slice that moves along it, with as much ahead as is asked for and a little behind.

use std::io::{self, BufRead, Read};

/// Bytes that are read at once, at least.
const STEP: usize = 1 << 16;

/// Bytes that stay in view once passed, for labels and names.
pub const BEHIND: usize = 1 << 14;

pub struct Window<'a> {
    /// Until it ends or fails.
    source: Option<Box<dyn Read + 'a>>,
    bytes: Vec<u8>,
    at: usize,
    /// Bytes that were dropped before `bytes`.
    dropped: u64,
    /// Why the source ended early. To those who look ahead, that is an end like any other.
    pub failure: Option<String>,
}

impl<'a> Window<'a> {
    pub fn new(source: impl Read + 'a) -> Self {
        Self { source: Some(Box::new(source)), ..Self::over(Vec::new()) }
    }

    pub fn over(bytes: Vec<u8>) -> Self {
        Self { source: None, bytes, at: 0, dropped: 0, failure: None }
    }

    /// All that is in view ahead, which is at least `len` bytes unless the stream ends first.
    pub fn ahead(&mut self, len: usize) -> &[u8] {
        if self.rest().len() < len && self.source.is_some() {
            self.load(len);
        }
        self.rest()
    }

    fn load(&mut self, len: usize) {
        // Moving no more than is dropped keeps this linear.
        if self.at > BEHIND + self.bytes.len() / 2 {
            self.bytes.drain(..self.at - BEHIND);
            self.dropped += (self.at - BEHIND) as u64;
            self.at = BEHIND;
        }
        let wanted = (len - self.rest().len()).max(STEP);
        let Some(source) = &mut self.source else { return };
        match source.take(wanted as u64).read_to_end(&mut self.bytes) {
            Ok(len) if len == wanted => (),
            Ok(_) => self.source = None,
            Err(error) => (self.source, self.failure) = (None, Some(error.to_string())),
        }
    }

    pub fn rest(&self) -> &[u8] {
        &self.bytes[self.at..]
    }

    /// What is behind and what is ahead together, and the place between them.
    pub fn around(&self) -> (&[u8], usize) {
        let start = self.at.saturating_sub(BEHIND);
        (&self.bytes[start..], self.at - start)
    }

    /// Whether the stream's end is in view.
    pub fn sees_end(&self) -> bool {
        self.source.is_none()
    }

    pub fn position(&self) -> u64 {
        self.dropped + self.at as u64
    }

    pub fn advance(&mut self, len: usize) {
        debug_assert!(len <= self.rest().len());
        self.at += len;
    }
}

impl BufRead for Window<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match (self.ahead(1).is_empty(), &self.failure) {
            (true, Some(failure)) => Err(io::Error::other(failure.clone())),
            _ => Ok(self.rest()),
        }
    }

    fn consume(&mut self, len: usize) {
        self.advance(len);
    }
}

impl Read for Window<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.advance(len);
        Ok(len)
    }
}

/// The stream that a function reads.
pub fn from_fn(read: impl FnMut(&mut [u8]) -> io::Result<usize>) -> impl Read {
    struct FromFn<F>(F);
    impl<F: FnMut(&mut [u8]) -> io::Result<usize>> Read for FromFn<F> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            if buffer.is_empty() { Ok(0) } else { self.0(buffer) }
        }
    }
    FromFn(read)
}
