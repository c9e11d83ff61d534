//! The way through a text: its lines, the markers and runs in them, and where their finds go.

use super::block::{self, Block, LEAST_MEANT, Marker};
use super::piece::{Alphabet, LEAST, PART};
use super::run::Run;
use super::symbols::{first_line, head, is_base64, last_line, may_escape, symbol, tail, trimmed, words};
use super::table::{self, Header};
use super::{label, line, names, net};
use crate::input::binary::is_ssh_name;
use crate::input::event::Options;
use crate::input::found::{Column, Form, Found, Level, Out, Standing, What};
use crate::input::numbers::{self, all, is_hex_digit, is_printable, span};
use crate::input::window::{Window, from_fn};
use std::ops::Range;

/// Bytes that are in view at each step: a first piece, the pieces after it, and the last of those.
const VIEW: usize = 4 * PART;

/// Bytes in a line that is a number. The longest value has fewer digits.
const LONGEST_NUMBER: usize = 1 << 19;

const TOO_LONG: &str = "the number is too long: a value has at most 2^20 bits";

/// Lines of which one may be a table's header.
const HEADER_LINES: u8 = 32;

/// Bytes beside a run that show its type, or that it is an example.
const NEAR: usize = 64;

/// Long numbers in a row that are told apart.
const MOST_COLUMNS: u8 = 8;

/// Reads the next layer.
type Inner<'a> = &'a dyn Fn(&mut Window, Out);

/// What is known of the current line.
#[derive(Default)]
struct Row {
    /// What is wrong with it in a list, until it gives something.
    stray: Option<&'static str>,
    /// Where its comment starts, and where a number would stand alone or under a header.
    comment: Option<u64>,
    cell: Option<(Range<u64>, Column)>,
    /// Its long numbers so far.
    numbers: u8,
}

pub struct Scanner<'a> {
    options: Options,
    inner: Inner<'a>,
    /// From 1.
    pub line: u64,
    record: u64,
    row: Row,
    header: Option<Header>,
    header_tries: u8,
    block: Option<Block>,
    /// Up to here, pieces have been joined once to no avail.
    joined_until: u64,
}

impl<'a> Scanner<'a> {
    pub fn new(options: Options, inner: Inner<'a>) -> Self {
        Self {
            options,
            inner,
            line: 1,
            record: 0,
            row: Row::default(),
            header: None,
            header_tries: 0,
            block: None,
            joined_until: 0,
        }
    }

    /// Reads a stretch of text. Its lines are counted on from the last one.
    pub fn read(&mut self, window: &mut Window, out: Out) {
        self.joined_until = 0;
        self.start_line(window, out);
        while let text @ [_, ..] = window.ahead(VIEW) {
            let idle = idle(head(text, PART / 2));
            window.advance(idle);
            match symbol(window.rest(), 0) {
                (b'\n', 0) => (),
                (b'\n', _) => {
                    self.end_line(out);
                    self.advance(window, 1);
                    self.start_line(window, out);
                }
                (b'{', 1) => self.brace(window, out),
                (b'-', 1) if self.marker(window, out) => (),
                (byte, _) if (is_base64(byte) || byte == b'\\') && self.run(window, out) => (),
                (_, len) => {
                    let word = span(head(window.rest(), LEAST), |byte| is_base64(byte) && byte != b'-');
                    window.advance(word.max(len));
                }
            }
        }
        self.end_line(out);
        self.close_block(false, out);
    }

    fn advance(&mut self, window: &mut Window, len: usize) {
        self.line += memchr::memchr_iter(b'\n', &window.rest()[..len]).count() as u64;
        window.advance(len);
    }

    /// Reads the line if it is an entry as a whole, and else notes where its fields are.
    fn start_line(&mut self, window: &mut Window, out: Out) {
        let mut len = first_line(head(window.ahead(VIEW), VIEW)).len();
        if len == VIEW && line::is_number(&window.rest()[LEAST..VIEW]) {
            len = first_line(head(window.ahead(LONGEST_NUMBER), LONGEST_NUMBER)).len();
        }
        // Where the source failed, the last number may have lost digits.
        if window.failure.is_some() && len == window.rest().len() {
            return window.advance(len);
        }
        let (text, start) = (&window.rest()[..len], window.position());
        let end = memchr::memchr(b'#', text).unwrap_or(len);
        let content = trimmed(&text[..end]);
        let is_number = line::is_number(content);
        let is_blank =
            content.iter().all(|byte| b",;\"\t []=".contains(byte)) && (end == len || content.is_empty());
        let comment = (end < len && (is_number || is_blank)).then_some(start + end as u64);
        self.row = Row { stray: (!is_blank).then(|| line::stray(content)), comment, ..Row::default() };
        if self.block.as_mut().is_some_and(|block| !block.note_line(text)) {
            self.close_block(false, out);
        }
        let entry = if is_number {
            self.row.cell = Some((start..start + end as u64, Column::Alone));
            let (text, at) = window.around();
            let is_titled = matches!(tail(&text[..at], NEAR).trim_ascii_end(), [.., b':' | b'=' | b'>']);
            line::of_number(content, is_titled).map(|number| (number, end))
        } else {
            line::of_list(text).map(|key| (key, len)).or_else(|| Some((line::of_modulus(content)?, end)))
        };
        if let Some((what, len)) = entry {
            let is_endless =
                len == LONGEST_NUMBER && numbers::is_decimal(content) && !self.options.is_in_folder;
            self.add(if is_endless { What::problem(Level::Endless, TOO_LONG) } else { what }, out);
            // Digits that are too many for a value may still encode some.
            return window.advance(if len < VIEW { len } else { 0 });
        }
        if let Some(cell) = self.header.and_then(|header| header.cell(text)).filter(|_| !is_blank) {
            let field = table::unquoted(&text[cell.clone()]);
            self.row.cell = Some((start + cell.start as u64..start + cell.end as u64, Column::Headed));
            let is_near = field.first().is_some_and(u8::is_ascii_digit)
                && !all(field, |byte| is_base64(byte) || byte == b'=' || byte == b':');
            if is_near || line::is_number(field) && !line::is_run(field) {
                let mut what = line::number(field, Column::Headed);
                names::give(&mut what, text, cell);
                self.add(what, out);
            }
            self.row.stray = None;
        } else if self.header_tries < HEADER_LINES && len < PART / 8 && !is_number && self.block.is_none() {
            (self.header, self.header_tries) = (Header::of(text).or(self.header), self.header_tries + 1);
        }
    }

    fn end_line(&mut self, out: Out) {
        if let Some(cause) = self.row.stray.filter(|_| self.block.is_none()) {
            self.add(What::Text(cause), out);
        }
    }

    fn add(&mut self, what: What, out: Out) {
        self.row.stray = self.row.stray.filter(|_| matches!(what, What::Candidate(_)));
        out(Found { line: self.line, record: self.record, what });
    }

    /// An object of JSON that is no field of another starts a record. A JWK says its type.
    fn brace(&mut self, window: &mut Window, out: Out) {
        let (text, at) = window.around();
        self.record += u64::from(!tail(&text[..at], NEAR).trim_ascii_end().ends_with(b":"));
        let object = names::own_fields(head(&text[at + 1..], PART));
        let is_short = |modulus: String| modulus.len() < LEAST && !block::has_ellipsis(modulus.as_bytes());
        match names::field(object, "kty").as_deref() {
            Some("RSA") if names::field(object, "n").is_some_and(is_short) => {
                self.add(What::problem(Level::Stub, "the JWK has no modulus that can be read"), out);
            }
            Some("EC" | "OKP" | "oct" | "AKP") => self.add(What::NotRsa(Vec::new()), out),
            _ => (),
        }
        window.advance(1);
    }

    /// Opens or closes a block, if a marker stands here.
    fn marker(&mut self, window: &mut Window, out: Out) -> bool {
        let Some(Marker { label, len }) = Marker::at(window.rest()) else { return false };
        let (text, at) = window.around();
        let (before, after) =
            (trimmed(last_line(tail(&text[..at], NEAR))), first_line(head(&text[at + len..], PART / 8)));
        let is_plain = (before.is_empty() || before.ends_with(b"-----")) && trimmed(after).is_empty();
        let was_plain = self.block.as_ref().is_some_and(|block| block.is_plain);
        self.close_block(label.is_none(), out);
        self.row.stray = self.row.stray.filter(|_| !is_plain && !was_plain);
        // The text of a signed message is not encoded.
        if let Some(label) = label.filter(|label| label != "PGP SIGNED MESSAGE") {
            self.block.insert(Block::new(self.line, is_plain, label)).note_line(after);
            if is_plain {
                self.add(What::Block, out);
            }
        }
        window.advance(len);
        // Where a file without a last line break was joined to another, a line starts here.
        if was_plain && self.block.is_none() && !is_plain {
            self.start_line(window, out);
        }
        true
    }

    fn close_block(&mut self, has_end: bool, out: Out) {
        if let Some((line, Some(what))) = self.block.take().map(|block| (block.line, block.close(has_end))) {
            out(Found { line, record: self.record, what });
        }
    }

    /// Reads the run that starts here, if one does.
    fn run(&mut self, window: &mut Window, out: Out) -> bool {
        let ((text, at), position) = (window.around(), window.position());
        let is_fresh = position >= self.joined_until;
        let Some(mut run) =
            Run::at(text, at, |alphabet| is_fresh || !matches!(alphabet, Alphabet::Escaped(_)))
        else {
            return false;
        };
        let is_long = run.is_open() || (is_fresh || run.is_encoding()) && run.join(text);
        let column = self.row.cell.as_ref().filter(|(cell, _)| cell.contains(&position));
        let column = column.map_or(Column::Nth(self.row.numbers), |&(_, column)| column);
        if matches!(run.alphabet, Alphabet::Escaped(_))
            && 4 * run.digits.iter().filter(|&&byte| !is_printable(byte)).count() < run.digits.len()
        {
            self.joined_until = position + (run.last.end - at) as u64;
            return false;
        }
        // Lines that may each be a number must not be passed as one run.
        let may_be_list = run.width >= net::LEAST_BASE64
            || column == Column::Alone && run.width > 0 && !self.options.is_in_folder;
        if is_long && (!may_be_list || run.is_encoding()) {
            self.stream(run, window, out);
            return true;
        }
        let (inner, is_in_block) = (self.inner, self.block.is_some());
        let decoder = |bytes, take: net::Take| inner(&mut Window::over(bytes), &mut |found| take(found.what));
        let mut take = |mut what| {
            if self.options.wants_names {
                let is_joined = matches!(what, What::Key(_)) && run.digits.len() > run.first.count;
                names::give(&mut what, text, at..if is_joined { run.last.end } else { run.first.end });
            }
            self.add_from_run(what, position, (&text[..at], run.digits.len(), &text[run.last.end..]), out);
        };
        let is_whole = label::dns_key(text, &run).map(&mut take).is_some()
            || net::decode(&run, is_in_block, &decoder, &mut take)
            || label::number(text, &run, column, &mut take)
            || is_in_block && run.width < net::LEAST_BASE64;
        // The last piece, and the second after a shorter one, may start a run of their own.
        if !is_whole && run.first.count >= run.width {
            self.joined_until = self.joined_until.max(position + (run.last.start - at) as u64);
        }
        self.block.iter_mut().for_each(|block| block.note_digits(&run.digits));
        self.advance(window, if is_whole { run.last.end } else { run.first.end } - at);
        true
    }

    /// Decodes a run that is too long to be in view as it goes.
    fn stream(&mut self, mut run: Run, window: &mut Window, out: Out) {
        /// Digits that make whole bytes in any alphabet.
        const UNIT: usize = 4;
        let (position, inner, is_meant) =
            (window.position(), self.inner, run.is_encoding() || self.block.is_some());
        let (mut lines, mut has_more, mut bytes) = (0, true, std::io::Cursor::new(Vec::new()));
        self.block.iter_mut().for_each(|block| block.note_digits(&run.digits));
        let mut pass = |run: &mut Run, has_more: bool| {
            let len = run.last.end - window.around().1;
            lines += memchr::memchr_iter(b'\n', &window.rest()[..len]).count() as u64;
            window.advance(len);
            window.ahead(VIEW);
            has_more && run.resume(window.around())
        };
        let mut is_done = false;
        let decoded = from_fn(|buffer| {
            while bytes.position() == bytes.get_ref().len() as u64 && !is_done {
                let whole = run.digits.len() - if has_more { run.digits.len() % UNIT } else { 0 };
                bytes = std::io::Cursor::new(run.alphabet.bytes(run.digits.drain(..whole).as_slice()));
                (is_done, has_more) = (!has_more, pass(&mut run, has_more));
            }
            std::io::Read::read(&mut bytes, buffer)
        });
        let mut decoded = Window::new(decoded);
        inner(&mut decoded, &mut |Found { what, .. }| {
            if is_meant || !matches!(what, What::Problem(..)) {
                self.add_from_run(what, position, (&[], LEAST_MEANT, &[]), out);
            }
        });
        _ = std::io::copy(&mut decoded, &mut std::io::sink());
        drop(decoded);
        self.line += lines;
    }

    /// Adds a find of the run that starts at `position`, and has so many digits between two texts.
    fn add_from_run(
        &mut self,
        mut what: What,
        position: u64,
        (before, count, after): (&[u8], usize, &[u8]),
        out: Out,
    ) {
        if self.row.comment.is_some_and(|start| position >= start) {
            return what.demoted().into_iter().for_each(|what| self.add(what, out));
        } else if let Some(block) = self.block.as_mut().filter(|_| !matches!(what, What::Number(_))) {
            let (line, what) = (block.line, block.take(what));
            self.row.stray = None;
            return what.into_iter().for_each(|what| out(Found { line, record: self.record, what }));
        }
        let is_ssh_line = || {
            let mut words = words(last_line(tail(before, NEAR))).rev();
            words.next().is_some_and(|last| is_ssh_name(last) || numbers::is_decimal(last))
                && !matches!(words.next(), Some(b"-" | [.., b':'] | b"="))
        };
        match &mut what {
            What::Problem(..) if block::has_ellipsis(head(after, LEAST)) => return,
            What::Problem(level, _) if *level != Level::Stub => {
                *level = Level::of(count >= LEAST_MEANT, is_ssh_line())
            }
            What::Key(key) if key.form == Form::Ssh && is_ssh_line() => key.standing = Standing::Listed,
            What::Number(_) => self.row.numbers = MOST_COLUMNS.min(self.row.numbers + 1),
            _ => (),
        }
        self.add(what, out);
    }
}

/// The count of bytes at the start that are plain marks, and words in which nothing starts.
fn idle(text: &[u8]) -> usize {
    let (mut start, mut is_hex) = (0, true);
    for (at, &byte) in text.iter().enumerate() {
        if is_base64(byte) && byte != b'-' {
            is_hex &= is_hex_digit(byte) || byte == b'x';
            if at - start >= LEAST {
                return start;
            }
        } else if byte == b'-' || may_escape(byte) || is_hex && at > start && b", :".contains(&byte) {
            return start;
        } else if byte == b'\n' && at - start < LEAST || byte == b'{' {
            return at;
        } else if at - start >= LEAST {
            return start;
        } else {
            (start, is_hex) = (at + 1, true);
        }
    }
    start
}
