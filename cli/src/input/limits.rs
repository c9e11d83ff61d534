//! The limits that keep reading linear and its memory bounded.

use super::Options;
use std::cell::Cell;
use std::io::{self, Read};

pub const MIB: usize = 1 << 20;

/// Bytes in a number, or in a run or block that does not start like a container. The longest value has a third as many
/// decimal digits.
pub const LONGEST_RUN: usize = MIB;

/// Bytes in a container that is held whole: a DER object, an armoured keyring, a file in base64.
pub const LONGEST_OBJECT: usize = 64 * MIB;

/// Layers of gzip, base64 and hex around a key.
const MOST_LAYERS: u32 = 8;

/// Unpacked bytes for each of the file, beyond [`LONGEST_OBJECT`]. One certificate, repeated, packs about 200 to 1.
const MOST_UNPACKED: u64 = 400;

/// Bytes that may be looked at in vain for each one that has been read, beyond [`LONGEST_OBJECT`].
const MOST_WASTED: u64 = 4;

/// The state of one file's limits, which all its layers share.
pub struct Limits {
    pub options: Options,
    read: Cell<u64>,
    unpacked: Cell<u64>,
    wasted: Cell<u64>,
    layers: Cell<u32>,
    is_stopped: Cell<bool>,
}

impl Limits {
    pub fn new(options: Options) -> Self {
        let [read, unpacked, wasted] = Default::default();
        Self { options, read, unpacked, wasted, layers: Cell::new(0), is_stopped: Cell::new(false) }
    }

    pub fn stop(&self) {
        self.is_stopped.set(true);
    }

    pub fn is_stopped(&self) -> bool {
        self.is_stopped.get()
    }

    /// The file itself.
    pub fn counted(&self, file: impl Read) -> impl Read {
        Watched(file, |len| {
            self.read.update(|read| read + len);
            Ok(())
        })
    }

    /// What comes out of gzip, which fails past the limit.
    pub fn unpacked(&self, stream: impl Read) -> impl Read {
        Watched(stream, |len| {
            self.unpacked.update(|unpacked| unpacked + len);
            if self.unpacked.get() > LONGEST_OBJECT as u64 + MOST_UNPACKED * self.read.get() {
                let cause =
                    format!("it unpacks to over 64 MiB and {MOST_UNPACKED} times its size: unpack it first");
                return Err(io::Error::other(cause));
            }
            Ok(())
        })
    }

    /// Notes bytes that were looked at in vain, and will be again. Past the limit it stops the reading, and says why.
    pub fn waste(&self, len: usize) -> Result<(), &'static str> {
        self.wasted.update(|wasted| wasted + len as u64);
        if self.wasted.get() > LONGEST_OBJECT as u64 + MOST_WASTED * (self.read.get() + self.unpacked.get()) {
            self.stop();
            return Err("too much is damaged here, and the rest of the file is not read");
        }
        Ok(())
    }

    /// Runs `read` one layer further in.
    pub fn nested(&self, read: impl FnOnce()) -> Result<(), String> {
        if self.layers.get() == MOST_LAYERS {
            return Err(format!("it is nested in over {MOST_LAYERS} layers of gzip, base64 or hex"));
        }
        self.layers.update(|layers| layers + 1);
        read();
        self.layers.update(|layers| layers - 1);
        Ok(())
    }
}

/// A stream, and what is told the length of each read.
struct Watched<R, F>(R, F);

impl<R: Read, F: FnMut(u64) -> io::Result<()>> Read for Watched<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read(buffer)?;
        self.1(len as u64).map(|()| len)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unpacking_ends_in_proportion_to_what_was_read() {
        let limits = Limits::new(Options::default());
        io::copy(&mut limits.counted(&[0; 1000][..]), &mut io::sink()).unwrap();
        let (mut endless, allowed) =
            (limits.unpacked(io::repeat(0)), LONGEST_OBJECT as u64 + 1000 * MOST_UNPACKED);
        assert_eq!(io::copy(&mut endless.by_ref().take(allowed), &mut io::sink()).unwrap(), allowed);
        assert!(endless.read(&mut [0]).is_err_and(|error| error.to_string().contains("64 MiB")));
    }
}
