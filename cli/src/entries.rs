//! All that the files hold. An entry is an index, in the order of reading.

use crate::files::{self, File};
use crate::input::{self, Event, Options, Radix, Skipped};
use crate::notices::Notices;
use crate::store::{Numbers, Rows, Store, Table};
use crate::{escape, twins};
use indicatif::ProgressBar;
use std::hash::RandomState;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Where an entry starts: the index of its file, and its line.
type Place = [u64; 2];

pub struct Entries {
    /// The count of those that are not from `--against`, which come first.
    pub own: u64,
    pub values: Numbers,
    places: Table<Place>,
    /// Whether the entries that are read next keep their names. Only the first ones can.
    pub keeps_names: bool,
    /// As JSON strings. An entry without a name has an empty row.
    pub names: Rows<u8>,
    /// From [`twins::find`], for the entries and then the private keys.
    twins: Table,
    /// The moduli of private keys.
    private: Numbers,
    private_places: Table<Place>,
    /// For each file, its path, and the radix of its bare numbers if it has any.
    pub paths: Vec<PathBuf>,
    pub radices: Vec<Option<Radix>>,
    pub skipped: Skipped,
    pub notices: Notices,
}

impl Entries {
    pub fn new(store: &Store) -> Self {
        let (own, keeps_names, paths, radices, skipped, notices) = Default::default();
        let [values, private] = [store; 2].map(Numbers::new);
        let [places, private_places] = [store; 2].map(Table::new);
        let (names, twins) = (Rows::new(store), Table::new(store));
        Self {
            own,
            values,
            places,
            keeps_names,
            names,
            twins,
            private,
            private_places,
            paths,
            radices,
            skipped,
            notices,
        }
    }

    /// Adds the entries of one more file. The error is that they cannot be kept.
    pub fn read(&mut self, file: File, options: Options, progress: &ProgressBar) -> io::Result<()> {
        let File { path, is_in_folder, error, .. } = file;
        let source: io::Result<Box<dyn io::Read>> = match error {
            Some(error) => Err(error),
            None if files::is_standard_input(&path) => Ok(Box::new(io::stdin().lock())),
            None => fs::File::open(&path).map(|file| Box::new(file) as _),
        };
        let source = match source {
            Ok(source) => progress.wrap_read(source),
            Err(error) => {
                self.notices.fault(escape::in_message(&path), error, progress);
                return Ok(());
            }
        };
        self.paths.push(path);
        let (mut skipped, mut outcome) = (std::mem::take(&mut self.skipped), Ok(()));
        let radix =
            input::read(source, Options { is_in_folder, ..options }, &mut skipped, &mut |line, event| {
                outcome = self.add(line, event, progress);
                if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
        self.skipped = skipped;
        self.radices.push(radix);
        outcome
    }

    fn add(&mut self, line: u64, event: Event, progress: &ProgressBar) -> io::Result<()> {
        let place = [self.radices.len() as u64, line];
        let shown = || shown(&self.paths, place);
        match event {
            Event::Fault(cause) => self.notices.fault(shown(), cause, progress),
            Event::Warning(cause) => self.notices.warn(shown, &cause, false),
            Event::Private(modulus) => {
                self.private.push(&modulus)?;
                self.private_places.push(place)?;
            }
            Event::Entry { modulus, name, objection } => {
                if let Some(objection) = objection {
                    self.notices.warn(
                        shown,
                        &format!("the entry is checked, but is no RSA modulus: {objection}"),
                        true,
                    );
                }
                if self.keeps_names {
                    self.names.push(name.as_deref().map(escape::in_json).unwrap_or_default().as_bytes())?;
                }
                self.values.push(&modulus)?;
                self.places.push(place)?;
            }
        }
        Ok(())
    }

    /// Ends the reading. It warns of the private RSA keys whose public halves are not among the entries.
    pub fn find_twins(&mut self, store: &Store) -> io::Result<()> {
        let (public, all) = (self.values.count(), self.values.count() + self.private.count());
        let value = |index: u64| match index.checked_sub(public) {
            None => self.values.words(index),
            Some(index) => self.private.words(index),
        };
        // Its random key keeps any input from crowding one pass.
        self.twins = twins::find(all, value, RandomState::new(), store)?;
        for index in public..all {
            if self.first_of(index)? == index {
                let place = self.private_places.get(index - public)?;
                let cause = "a private key is not checked: give its public half";
                self.notices.warn(|| shown(&self.paths, place), cause, false);
            }
        }
        Ok(())
    }

    /// The first entry that has this one's value.
    pub fn first_of(&self, entry: u64) -> io::Result<u64> {
        Ok(self.twins.get(entry)?.min(entry))
    }

    /// The first other entry that has this one's value.
    pub fn twin_of(&self, entry: u64) -> io::Result<Option<u64>> {
        Ok(Some(self.twins.get(entry)?).filter(|&twin| twin != entry && twin < self.values.count()))
    }

    /// Its file and line.
    pub fn place(&self, entry: u64) -> io::Result<(&Path, u64)> {
        self.places.get(entry).map(|[file, line]| (&*self.paths[file as usize], line))
    }
}

fn shown(paths: &[PathBuf], [file, line]: Place) -> String {
    format!("{}:{line}", escape::in_message(&paths[file as usize]))
}
