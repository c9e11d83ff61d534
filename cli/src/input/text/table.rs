//! Rows of a table: their fields, the column of moduli, and the name that a row gives its entry.

use super::label::{self, Kind};
use super::symbols::{self, is_base64, is_quote, trimmed};
use crate::input::found::{Level, Number, What};
use crate::input::numbers::{self, MOST_DIGITS_IN_TEXT, Radix};
use std::ops::Range;

/// In the order in which they are tried. The last ones also stand in ordinary text.
const SEPARATORS: [u8; 6] = [b'\t', b';', b'|', b',', b' ', b':'];
const SURE_SEPARATORS: usize = 4;

/// Hex digits of SHA-512, which a modulus seldom has.
const DIGEST: usize = 128;

/// Bytes in a field that names an entry, as in a host's name.
const LONGEST_NAME: usize = 255;

/// What programs write for a missing value.
const EMPTY: [&str; 7] = ["null", "\\N", "none", "nil", "n/a", "na", "nan"];

/// A long number in a row.
pub struct Cell {
    pub line: u64,
    /// Where it starts in the row.
    pub column: usize,
    pub digits: Vec<u8>,
    pub radix: Option<Radix>,
    /// What the header calls it.
    pub kind: Kind,
}

impl Cell {
    /// For where the file's radix is not known yet.
    pub fn likely_radix(&self) -> Radix {
        self.radix.unwrap_or(if numbers::is_decimal(&self.digits) { Radix::Decimal } else { Radix::Hex })
    }

    fn may_be_modulus(&self) -> bool {
        numbers::parse(&self.digits, self.likely_radix())
            .is_ok_and(|value| numbers::objection(&value).is_none())
    }

    pub fn is_long_modulus(&self) -> bool {
        self.digits.len() > DIGEST && self.may_be_modulus()
    }

    pub fn into_number(self, name: Option<String>) -> What {
        What::Number(Number { digits: self.digits, radix: self.radix, name, is_alone: false })
    }
}

/// The fields of a row. Separators between double quotes do not count, and spaces in a row count once.
fn split(row: &[u8], separator: u8) -> Vec<Range<usize>> {
    let (mut fields, mut start, mut is_quoted) = (Vec::new(), 0, false);
    for at in memchr::memchr2_iter(separator, b'"', row) {
        is_quoted ^= row[at] == b'"';
        if row[at] == separator && !is_quoted {
            fields.push(std::mem::replace(&mut start, at + 1)..at);
        }
    }
    fields.push(start..row.len());
    fields.retain(|field| separator != b' ' || !field.is_empty());
    fields
}

fn unquoted(field: &[u8]) -> &[u8] {
    match trimmed(field) {
        [first, inner @ .., last] if is_quote(*first) && first == last => trimmed(inner),
        field => field,
    }
}

struct Layout {
    separator: u8,
    /// What each column is called.
    kinds: Vec<Kind>,
}

#[derive(Default)]
pub struct Table {
    /// From a header, or else from the first row with a long number.
    layout: Option<Layout>,
    /// The current line, or the start of a long one.
    pub row: Vec<u8>,
    /// Its fields, if it fits the layout.
    fields: Vec<Range<usize>>,
}

impl Table {
    pub fn start_row(&mut self, row: &[u8]) {
        self.row.clear();
        self.row.extend(row);
        self.fields = self.layout.as_ref().map_or(Vec::new(), |layout| {
            Some(split(row, layout.separator))
                .filter(|fields| fields.len() == layout.kinds.len())
                .unwrap_or_default()
        });
    }

    /// What the header calls the field that has this place in the row.
    pub fn kind_at(&self, column: usize) -> Kind {
        let index = self.fields.partition_point(|field| field.end <= column);
        self.layout
            .as_ref()
            .filter(|_| index < self.fields.len())
            .map_or(Kind::None, |layout| layout.kinds[index])
    }

    /// Whether there is a column of moduli that this row does not show, as when a field has line breaks.
    pub fn has_lost_modulus(&self) -> bool {
        self.fields.is_empty()
            && self.layout.iter().flat_map(|layout| &layout.kinds).any(|kind| kind.is_modulus())
    }

    /// Takes the row for a header if it names a column of moduli, or as the first one of hashes or signatures.
    pub fn try_header(&mut self) -> bool {
        let Some((separator, fields)) = self.own_fields(&SEPARATORS[..=SURE_SEPARATORS]) else {
            return false;
        };
        let is_title =
            |field: &[u8]| !field.contains(&b':') && !field.contains(&b'=') && !field.contains(&b'.');
        let titles = fields.iter().map(|field| unquoted(&self.row[field.clone()]));
        let mut kinds: Vec<_> =
            titles.map(|title| if is_title(title) { label::kind(title) } else { Kind::Other }).collect();
        // Beside a column that is called so in a word, N counts the rows.
        if kinds.contains(&Kind::Modulus) {
            kinds.iter_mut().filter(|kind| **kind == Kind::N).for_each(|kind| *kind = Kind::Other);
        }
        let is_header = kinds.iter().any(|kind| kind.is_modulus())
            && (separator != b' ' || self.fields.is_empty())
            || self.layout.is_none() && separator != b' ' && kinds.contains(&Kind::NoKey);
        if is_header {
            self.layout = Some(Layout { separator, kinds });
        }
        is_header
    }

    fn own_fields(&self, separators: &[u8]) -> Option<(u8, Vec<Range<usize>>)> {
        separators
            .iter()
            .map(|&separator| (separator, split(&self.row, separator)))
            .find(|(_, fields)| fields.len() > 1)
    }

    /// The first field that is no key. Only a row that `is_bare`, and has a mere number, may have spaces between its fields.
    pub fn name(&self, is_bare: bool) -> Option<String> {
        let separators = if is_bare { &SEPARATORS[..] } else { &SEPARATORS[..SURE_SEPARATORS] };
        let fields = if self.fields.is_empty() { &self.own_fields(separators)?.1 } else { &self.fields };
        let is_name = |field: &&[u8]| {
            let is_short =
                field.split(|&byte| !is_base64(byte)).all(|word| word.len() <= MOST_DIGITS_IN_TEXT);
            let is_word = field.iter().any(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
            field.len() <= LONGEST_NAME && is_short && is_word && !field.windows(3).any(|part| part == b"---")
        };
        let others = fields.iter().filter(|field| !self.kind_at(field.start).is_modulus());
        let name = others.map(|field| unquoted(&self.row[field.clone()])).find(is_name)?;
        symbols::name(name).map(|name| name.replace("\"\"", "\""))
    }

    /// What the long numbers of a row are that gave no other key.
    pub fn choose(&mut self, mut cells: Vec<Cell>) -> Vec<(u64, What)> {
        let is_named = cells.iter().any(|cell| cell.kind.is_modulus());
        if is_named {
            cells.retain(|cell| cell.kind.is_modulus());
        } else if cells.iter().any(|cell| cell.digits.len() > DIGEST) {
            cells.retain(|cell| cell.digits.len() > DIGEST);
        }
        // A JSON array is a list, and has no names.
        let is_array = trimmed(&self.row).starts_with(b"[");
        if !is_named && !is_array && cells.len() > 1 && cells.iter().any(Cell::may_be_modulus) {
            cells.retain(Cell::may_be_modulus);
        }
        let name = self.name(true).filter(|_| !is_array);
        let mut all = Vec::new();
        for (index, cell) in cells.into_iter().enumerate() {
            let line = cell.line;
            let what = if is_named || is_array {
                cell.into_number(name.clone())
            } else if index > 0 {
                What::problem(
                    Level::Unknown,
                    "the row has several long numbers: call a column \"modulus\" in a header",
                )
            } else if cell.digits.len() == DIGEST && !cell.may_be_modulus() {
                What::problem(
                    Level::Unknown,
                    "a number of 128 digits is taken for a hash, and is not checked",
                )
            } else {
                self.learn(cell.column);
                cell.into_number(name.clone())
            };
            all.push((line, what));
        }
        all
    }

    /// Without a header that says so, the column of the first long number is that of the moduli.
    fn learn(&mut self, column: usize) {
        if self.layout.as_ref().is_some_and(|layout| layout.kinds.contains(&Kind::Modulus)) {
            return;
        }
        let Some((separator, fields)) = self.own_fields(&SEPARATORS[..SURE_SEPARATORS]) else { return };
        let kind = |field: &Range<usize>| match self.kind_at(field.start) {
            _ if field.contains(&column) => Kind::Modulus,
            Kind::NoKey => Kind::NoKey,
            _ => Kind::Other,
        };
        self.layout = Some(Layout { separator, kinds: fields.iter().map(kind).collect() });
    }

    /// What stands in the column of moduli in a row without a long number, unless that is empty or a rule.
    pub fn short_cell(&self) -> Option<What> {
        let layout =
            self.layout.as_ref().filter(|layout| layout.separator != b' ' || layout.kinds.len() == 2)?;
        let index = layout.kinds.iter().position(|kind| kind.is_modulus())?;
        let field = unquoted(&self.row[self.fields.get(index)?.clone()]);
        let (digits, radix) =
            numbers::without_0x(field).map_or((field, None), |digits| (digits, Some(Radix::Hex)));
        if numbers::is_hex(digits) {
            Some(What::Number(Number {
                digits: digits.into(),
                radix,
                name: self.name(true),
                is_alone: false,
            }))
        } else {
            let is_empty = EMPTY.iter().any(|word| field.eq_ignore_ascii_case(word.as_bytes()));
            let is_near =
                !is_empty && field.iter().any(|byte| !b"-=:+".contains(byte)) && layout.separator != b' ';
            is_near.then(|| What::problem(Level::Unknown, "the field of the modulus is not a whole number"))
        }
    }
}
