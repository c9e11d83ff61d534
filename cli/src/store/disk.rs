//! The temporary file. It has no name, so the system removes it however the process ends.

use crate::escape;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};

pub struct Disk {
    /// It is made when it is first needed.
    file: Option<File>,
    size: u64,
    most: u64,
    /// The starts of pages that were removed.
    free: Vec<u64>,
}

impl Disk {
    pub fn new(most: u64) -> Self {
        Self { file: None, size: 0, most, free: Vec::new() }
    }

    /// Says where the page starts.
    pub fn add(&mut self, page: &[u8]) -> io::Result<u64> {
        let start = self.free.last().copied().unwrap_or(self.size);
        let end = start + page.len() as u64;
        if end > self.most {
            return Err(named("written", ErrorKind::FileTooLarge.into()));
        }
        self.write(start, page)?;
        self.free.pop();
        self.size = self.size.max(end);
        Ok(start)
    }

    pub fn remove(&mut self, start: u64) {
        self.free.push(start);
    }

    pub fn read(&mut self, start: u64, out: &mut [u8]) -> io::Result<()> {
        self.at(start).and_then(|file| file.read_exact(out)).map_err(|error| named("read", error))
    }

    pub fn write(&mut self, start: u64, bytes: &[u8]) -> io::Result<()> {
        self.at(start).and_then(|file| file.write_all(bytes)).map_err(|error| named("written", error))
    }

    fn at(&mut self, start: u64) -> io::Result<&mut File> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.seek(SeekFrom::Start(start))?;
        Ok(file)
    }
}

fn named(done: &str, error: io::Error) -> io::Error {
    let folder = escape::in_message(&std::env::temp_dir());
    io::Error::other(format!("a temporary file in {folder} cannot be {done}: {error}"))
}
