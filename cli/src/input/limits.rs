//! How much may come out of a file, which keeps the time of reading in proportion to its size.

use super::window::from_fn;
use std::cell::Cell;
use std::io::{self, Read};

/// Bytes that any file may unpack to.
const FREE: u64 = 64 << 20;

/// Unpacked bytes for each of the file, beyond those. One certificate, repeated, packs about 200 to 1.
const MOST_UNPACKED: u64 = 400;

#[derive(Default)]
pub struct Limits {
    read: Cell<u64>,
    unpacked: Cell<u64>,
    is_stopped: Cell<bool>,
}

impl Limits {
    /// From now on the file, and all that is unpacked from it, seem to end.
    pub fn stop(&self) {
        self.is_stopped.set(true);
    }

    /// The file itself.
    pub fn counted(&self, file: impl Read) -> impl Read {
        self.watched(file, |len| {
            self.read.update(|read| read + len);
            Ok(())
        })
    }

    /// What comes out of gzip, which fails past the limit.
    pub fn unpacked(&self, stream: impl Read) -> impl Read {
        self.watched(stream, |len| {
            self.unpacked.update(|unpacked| unpacked + len);
            if self.unpacked.get() > FREE + MOST_UNPACKED * self.read.get() {
                let cause =
                    format!("it unpacks to over 64 MiB and {MOST_UNPACKED} times its size: unpack it first");
                return Err(io::Error::other(cause));
            }
            Ok(())
        })
    }

    /// `note` is told the length of each read.
    fn watched(&self, mut stream: impl Read, note: impl Fn(u64) -> io::Result<()>) -> impl Read {
        from_fn(move |buffer| {
            let len = if self.is_stopped.get() { 0 } else { stream.read(buffer)? };
            note(len as u64).map(|()| len)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unpacking_ends_in_proportion_to_what_was_read() {
        let limits = Limits::default();
        io::copy(&mut limits.counted(&[0; 1000][..]), &mut io::sink()).unwrap();
        let (mut endless, allowed) = (limits.unpacked(io::repeat(0)), FREE + 1000 * MOST_UNPACKED);
        assert_eq!(io::copy(&mut endless.by_ref().take(allowed), &mut io::sink()).unwrap(), allowed);
        assert!(endless.read(&mut [0]).is_err_and(|error| error.to_string().contains("64 MiB")));
    }
}
