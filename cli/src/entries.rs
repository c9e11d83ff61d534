//! All that the files hold, kept in memory in the order in which it was read.

use crate::escape;
use crate::files::{self, File};
use crate::input::{self, Event, Options, Radix, Skipped};
use crate::memory::{Budget, size_of};
use crate::notices::Notices;
use indicatif::ProgressBar;
use num_bigint::BigUint;
use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::{fs, io};

/// Beside its text, a name has an index, a header and what the allocator adds.
const OVERHEAD_PER_NAME: u64 = 64;

/// Where an entry starts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// Files count from 0, in the order in which they were read.
    pub file: u32,
    /// Of its modulus.
    pub bits: u32,
    pub line: u64,
}

#[derive(Default)]
pub struct Entries {
    pub values: Vec<BigUint>,
    pub places: Vec<Place>,
    /// Whether the entries that are read next keep their names.
    pub keeps_names: bool,
    /// By ascending entry.
    names: Vec<(usize, Box<str>)>,
    /// The memory that those take, and that the values do.
    pub names_size: u64,
    values_size: u64,
    /// For each file, its path, and the radix of its bare numbers if it has any.
    pub paths: Vec<PathBuf>,
    pub radices: Vec<Option<Radix>>,
    pub skipped: Skipped,
    pub notices: Notices,
    /// The moduli of private keys, and where each stands first.
    private: HashMap<BigUint, Place>,
}

impl Entries {
    /// Adds the entries of one more file. The error is that they do not fit.
    pub fn read(
        &mut self,
        file: File,
        options: Options,
        budget: Budget,
        progress: &ProgressBar,
    ) -> Result<(), String> {
        let File { path, is_in_folder, error } = file;
        let source: io::Result<Box<dyn io::Read>> = match error {
            Some(error) => Err(error),
            None if files::is_standard_input(&path) => Ok(Box::new(io::stdin().lock())),
            None => fs::File::open(&path).map(|file| Box::new(file) as _),
        };
        let source = match source {
            Ok(source) => source,
            Err(error) => {
                self.notices.fault(escape::in_message(&path), error, progress);
                return Ok(());
            }
        };
        self.paths.push(path);
        let (mut skipped, mut outcome) = (std::mem::take(&mut self.skipped), Ok(()));
        let radix =
            input::read(source, Options { is_in_folder, ..options }, &mut skipped, &mut |line, event| {
                outcome = self.add(line, event, budget, progress);
                if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
        self.skipped = skipped;
        self.radices.push(radix);
        outcome
    }

    fn add(&mut self, line: u64, event: Event, budget: Budget, progress: &ProgressBar) -> Result<(), String> {
        let place = Place { file: self.radices.len() as u32, bits: 0, line };
        let shown = || shown(&self.paths, place);
        match event {
            Event::Fault(cause) => self.notices.fault(shown(), cause, progress),
            Event::Warning(cause) => self.notices.warn(shown, &cause, false),
            Event::Private(modulus) => {
                self.values_size += size_of(&modulus);
                self.private.entry(modulus).or_insert(place);
            }
            Event::Entry { modulus, name, objection } => {
                if let Some(objection) = objection {
                    self.notices.warn(
                        shown,
                        &format!("the entry is checked, but is no RSA modulus: {objection}"),
                        true,
                    );
                }
                if let Some(name) = name.filter(|_| self.keeps_names) {
                    self.names_size += name.len() as u64 + OVERHEAD_PER_NAME;
                    self.names.push((self.values.len(), name.into()));
                }
                self.values_size += size_of(&modulus);
                budget
                    .check(self.values_size + self.names_size)
                    .map_err(|cause| format!("{}: {cause}", shown()))?;
                self.places.push(Place { bits: modulus.bits() as u32, ..place });
                // A copy has no spare capacity.
                self.values.push(modulus.clone());
            }
        }
        Ok(())
    }

    /// Warns of the private RSA keys whose public halves are not among the entries.
    pub fn name_private_keys(&mut self) {
        let mut private = std::mem::take(&mut self.private);
        for value in &self.values {
            if private.is_empty() {
                return;
            }
            private.remove(value);
        }
        let mut places: Vec<Place> = private.into_values().collect();
        places.sort_unstable();
        for place in places {
            self.notices.warn(
                || shown(&self.paths, place),
                "a private key is not checked: give its public half",
                false,
            );
        }
    }

    pub fn name(&self, entry: usize) -> Option<&str> {
        self.names.binary_search_by_key(&entry, |&(entry, _)| entry).ok().map(|index| &*self.names[index].1)
    }
}

fn shown(paths: &[PathBuf], place: Place) -> String {
    format!("{}:{}", escape::in_message(&paths[place.file as usize]), place.line)
}
