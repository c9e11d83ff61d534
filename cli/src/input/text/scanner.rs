//! The way through a text: its lines, the words and marks in them, and where their finds go.

use super::block::Marker;
use super::label::Label;
use super::record::Record;
use super::symbols::{is_base64, is_quote, span, symbol, trimmed};
use super::table::{Cell, Table};
use super::zone::Zone;
use super::{bare, runs};
use crate::input::found::{Cause, Found, Level, Out, Text, What};
use crate::input::limits::Limits;
use crate::input::numbers::{is_decimal, is_hex};
use crate::input::window::Window;

/// Bytes that are in view at each step, unless the text ends. It is more than a gap, a piece and a name.
pub const VIEW: usize = 1 << 12;

/// Long numbers in one row, after which they are passed on.
const MOST_CELLS: usize = 1 << 10;

pub struct Scanner<'a> {
    pub window: Window<'a>,
    pub limits: &'a Limits,
    out: Out<'a>,
    /// From 1.
    pub line: u64,
    /// The positions of the line and of its first character that is no space.
    line_start: u64,
    content_start: u64,
    /// Whether the line is blank, or has given something.
    pub is_accounted: bool,
    /// Whether the rest of the line is a comment, and whether all of it is.
    pub is_comment: bool,
    pub is_line_comment: bool,
    /// Whether a double quote is open on the line.
    pub is_quoted: bool,
    /// Whether the line has been named for a key in bytes.
    pub has_binary: bool,
    pub has_blocks: bool,
    pub record: Record,
    pub table: Table,
    pub cells: Vec<Cell>,
    pub zone: Zone,
    /// That of the last long run, and the position of its end. The next element of an array shares it.
    pub last_label: (Label, u64),
    /// Up to here, lines have been joined once to no avail.
    pub joined_until: u64,
    /// The position of the END marker whose BEGIN was taken for text.
    pub idle_end: u64,
    /// The first and the last of adjacent lines that are like those of a hex dump.
    pub dump: (u64, u64),
}

impl<'a> Scanner<'a> {
    pub fn new(window: Window<'a>, limits: &'a Limits, out: Out<'a>) -> Self {
        Self {
            window,
            limits,
            out,
            line: 1,
            line_start: 0,
            content_start: 0,
            is_accounted: true,
            is_comment: false,
            is_line_comment: false,
            is_quoted: false,
            has_binary: false,
            has_blocks: false,
            record: Record::default(),
            table: Table::default(),
            cells: Vec::new(),
            zone: Zone::default(),
            last_label: Default::default(),
            joined_until: 0,
            idle_end: u64::MAX,
            dump: (0, 0),
        }
    }

    pub fn run(mut self) {
        self.start_line();
        while !self.limits.is_stopped()
            && let Some((byte, len)) = symbol(self.window.ahead(VIEW), 0)
        {
            match byte {
                b'\n' if len == 1 => {
                    self.end_line();
                    self.advance(span(self.window.rest(), |byte| byte == b'\n'));
                    self.start_line();
                }
                b'-' if self.try_block() => (),
                _ if is_base64(byte) => self.word(),
                _ => self.mark(byte, len),
            }
        }
        self.end_line();
        self.record.end(self.out);
        if let Some(cause) = self.window.failure.take() {
            (self.out)(Found { line: self.line, what: What::problem(Level::Damaged, cause) });
        }
    }

    /// Passes a character that is part of no word.
    fn mark(&mut self, byte: u8, len: usize) {
        let rest = &self.window.rest()[len..];
        match byte {
            b'"' => self.is_quoted ^= len == 1,
            b'{' if !self.is_comment && starts_with_name(rest) => {
                let before = self.window.behind().trim_ascii_end();
                self.record.open(matches!(before, [.., b'[' | b',']));
            }
            b'}' if !self.is_comment => self.record.close(self.out),
            // One statement of SQL may hold many rows.
            b')' if rest.starts_with(b",(") && !self.record.is_in_object() => {
                self.end_line();
                self.table.start_row(&[]);
            }
            b')' => self.zone.is_open = false,
            1..=6 | b'\\' if !self.has_binary && is_binary_key(self.window.rest()) => {
                self.has_binary = true;
                self.add(What::problem(Level::Unknown, "binary data stands in the text, and is not read"));
            }
            _ => (),
        }
        self.window.advance(len);
    }

    fn start_line(&mut self) {
        (self.is_comment, self.is_quoted, self.has_binary) = (false, false, false);
        let indent = self.indent();
        // A record of JSON Lines that was cut short ends with its line.
        if indent == 0 && self.window.rest().starts_with(b"{\"") {
            self.record.end(self.out);
        }
        self.content_start = self.window.position() + indent as u64;
        self.is_accounted = self.whole_line(indent);
    }

    /// Goes on as if a line began here. Where a file without a last line break was joined to another, one does.
    pub fn restart_line(&mut self) {
        self.end_line();
        self.record.end(self.out);
        self.line_start = self.window.position();
        self.start_line();
    }

    fn end_line(&mut self) {
        self.end_row();
        if !self.is_accounted && !self.record.is_in_object() && !self.has_blocks && !self.table.try_header() {
            self.table.short_cell().into_iter().for_each(|what| self.add(what));
        }
        if !self.is_accounted {
            self.add(What::Text(kind_of_text(trimmed(&self.table.row))));
        }
        if !self.record.is_in_object() {
            if self.record.wants_name() {
                self.record.set_name(self.zone.owner().or_else(|| self.table.name(false)));
            }
            self.record.end(self.out);
        }
    }

    pub fn add_cell(&mut self, cell: Cell) {
        self.cells.push(cell);
        if self.cells.len() > MOST_CELLS {
            self.end_row();
        }
    }

    fn end_row(&mut self) {
        if self.cells.is_empty() {
            return;
        }
        let cells = std::mem::take(&mut self.cells);
        let all = match self.record.has_key() {
            // As keys, they can be the twins of that one. No signature is written in decimal.
            true => {
                let is_key = |cell: &&Cell| {
                    let is_likely = is_decimal(&cell.digits) || self.table.has_lost_modulus();
                    cell.kind.is_modulus() || is_likely && cell.is_long_modulus()
                };
                let named = cells.iter().filter(is_key);
                named.map(|cell| (cell.line, bare::field(&cell.digits, cell.likely_radix()))).collect()
            }
            false => self.table.choose(cells),
        };
        all.into_iter().for_each(|(line, what)| self.add_at(line, what));
    }

    pub fn add(&mut self, what: What) {
        self.add_at(self.line, what);
    }

    fn add_at(&mut self, line: u64, what: What) {
        let what = match what {
            What::Key(_) if self.is_comment => What::problem(Level::Odd, "a key in a comment is not checked"),
            _ if self.is_comment => return,
            what => what,
        };
        self.has_blocks |= matches!(what, What::Block { .. });
        self.is_accounted = true;
        self.record.add(Found { line, what }, self.out);
    }

    /// Adds a problem that is none if the record gives a key.
    pub fn doubt(&mut self, level: Level, cause: &'static str, label: Label) {
        if !self.is_comment {
            self.is_accounted = true;
            self.record.doubt(
                Found { line: self.line, what: What::problem(level, cause) },
                label.id,
                self.out,
            );
        }
    }

    /// Refuses what starts here. Unless that ends the reading, it moves on by `len` and to the end of that word.
    pub fn too_long(&mut self, cause: impl Into<Cause>, len: usize) {
        let options = self.limits.options;
        self.is_comment = false;
        self.add(What::problem(if options.is_in_folder { Level::Unknown } else { Level::Damaged }, cause));
        if !options.is_in_folder && !options.keeps_going {
            return self.limits.stop();
        }
        self.advance(len);
        while let len @ 1.. = span(self.window.ahead(VIEW), is_base64) {
            self.window.advance(len);
        }
    }

    /// What `look` makes of the text ahead, given enough of it. It also says how far it went, which may be up to `most`.
    pub fn reach<T>(&mut self, most: usize, look: impl Fn(&[u8]) -> (T, usize)) -> Option<T> {
        loop {
            let (outcome, len) = look(self.window.rest());
            let in_view = self.window.rest().len();
            if len > most {
                return None;
            } else if len + VIEW / 2 <= in_view || self.window.sees_end() {
                return Some(outcome);
            }
            self.window.ahead((2 * in_view).min(most) + VIEW);
        }
    }

    pub fn advance(&mut self, len: usize) {
        let passed = &self.window.rest()[..len];
        if let Some(last) = memchr::memrchr(b'\n', passed) {
            self.line += memchr::memchr_iter(b'\n', &passed[..=last]).count() as u64;
            self.line_start = self.window.position() + last as u64 + 1;
        }
        self.window.advance(len);
    }

    /// Bytes of the line that have been passed.
    pub fn column(&self) -> usize {
        usize::try_from(self.window.position() - self.line_start).unwrap_or(usize::MAX)
    }

    pub fn is_at_line_start(&self) -> bool {
        self.window.position() == self.content_start
    }

    /// What is still in view of the line so far.
    pub fn line_behind(&self) -> &[u8] {
        let behind = self.window.behind();
        &behind[behind.len().saturating_sub(self.column())..]
    }

    /// Reads a block if a marker stands here.
    fn try_block(&mut self) -> bool {
        Marker::at(self.window.rest()).map(|marker| self.block(marker)).is_some()
    }
}

/// Whether a quote comes next, as after the brace of a JSON object.
fn starts_with_name(text: &[u8]) -> bool {
    let start = runs::gap(text, 0, |_| false).end;
    symbol(text, start).is_some_and(|(byte, _)| is_quote(byte) || byte == b'}')
}

/// Whether a sign of a binary RSA key starts here: its OID, or an exponent. Python, databases and NSS escape them.
fn is_binary_key(text: &[u8]) -> bool {
    const SIGNS: [&[u8]; 7] = [
        b"\x06\x09\x2a\x86\x48",
        b"x86Hx86xf7",
        b"206H206367",
        b"206110206367",
        b"\x01\x00\x01",
        b"\x010\x01",
        b"\x02\x01\x03",
    ];
    let plain = || text.iter().take(32).filter(|&&byte| byte != b'\\');
    SIGNS.iter().any(|sign| plain().take(sign.len()).eq(*sign))
}

fn kind_of_text(line: &[u8]) -> Text {
    match line {
        [b'-', digits @ ..] if is_hex(digits) => Text::Negative,
        [b'0'..=b'9', ..] if !line.contains(&b' ') => Text::NearNumber,
        _ => Text::Words,
    }
}
