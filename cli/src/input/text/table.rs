//! The fields of a row, and the header that says which of them is the modulus.

use super::label;
use super::symbols::{is_quote, trimmed};
use crate::input::found::Form;
use std::ops::Range;

/// In the order in which they are tried. The last two also stand in ordinary text.
pub const SEPARATORS: &[u8] = b"\t;|, :";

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

/// By the first separator that the row has.
pub fn fields(row: &[u8], separators: &[u8]) -> Option<(u8, Vec<Range<usize>>)> {
    separators
        .iter()
        .map(|&separator| (separator, split(row, separator)))
        .find(|(_, fields)| fields.len() > 1)
}

pub fn unquoted(field: &[u8]) -> &[u8] {
    match trimmed(field) {
        [first, inner @ .., last] if is_quote(*first) && first == last => trimmed(inner),
        field => field,
    }
}

#[derive(Clone, Copy)]
pub struct Header {
    separator: u8,
    columns: usize,
    modulus: usize,
}

impl Header {
    /// If the row names a column of moduli. Beside one that is called so in a word, `n` counts something.
    pub fn of(row: &[u8]) -> Option<Self> {
        let (separator, fields) =
            fields(row, &SEPARATORS[..SEPARATORS.len() - 1]).filter(|_| !row.contains(&b'='))?;
        let is_called = |field: &Range<usize>, form| {
            let title = &row[field.clone()];
            !title.iter().any(|byte| b":.\\".contains(byte)) && label::form(title) == Some(form)
        };
        let column = |form| fields.iter().position(|field| is_called(field, form));
        Some(Self {
            separator,
            columns: fields.len(),
            modulus: column(Form::Field).or_else(|| column(Form::Letter))?,
        })
    }

    /// Where the modulus stands in a row that fits the header.
    pub fn cell(self, row: &[u8]) -> Option<Range<usize>> {
        let fields = split(row, self.separator);
        (fields.len() == self.columns).then(|| fields[self.modulus].clone())
    }
}
