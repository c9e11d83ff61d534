//! Blocks between BEGIN and END markers: PEM, OpenPGP's armour and RFC 4716, on lines of their own or within other text.

use super::runs::{self, Alphabet, Run};
use super::scanner::Scanner;
use super::symbols::{self, BREAK, is_base64, is_plain_base64, is_quote, span, symbol, trimmed};
use crate::input::found::{Level, Standing, What};
use crate::input::limits::{LONGEST_OBJECT, LONGEST_RUN};
use crate::input::{binary, content};
use memchr::{memchr, memchr_iter, memmem, memrchr};

/// How the labels of other blocks start that hold no public key.
const WITHOUT_KEYS: [&str; 4] = ["X509 CRL", "OpenVPN", "PGP SIGNATURE", "PGP MESSAGE"];

/// Those of PEM. Others have one fewer, and some have lost two.
const DASHES: usize = 5;

const LONGEST_LABEL: usize = 80;

/// Bytes in a block within other text. The shortest keys, of Ed25519, have a few more.
const LEAST_EMBEDDED: usize = 40;

/// The digits of a block's line, at least.
const LEAST_WIDTH: usize = 60;

pub struct Marker {
    pub is_begin: bool,
    label: String,
    /// Whether it has PEM's own dashes.
    is_exact: bool,
    pub len: usize,
}

impl Marker {
    pub fn at(text: &[u8]) -> Option<Self> {
        let dashes_at = |at: usize| text[at..].iter().take(DASHES).take_while(|&&byte| byte == b'-').count();
        let dashes = Some(dashes_at(0)).filter(|&dashes| dashes >= DASHES - 2)?;
        let start = dashes + usize::from(text.get(dashes) == Some(&b' '));
        let word = [&b"BEGIN"[..], b"END"].into_iter().find(|word| text[start..].starts_with(word))?;
        let (mut label, mut at) = (String::new(), start + word.len());
        while !text[at..].starts_with(b"---") {
            let (byte, next) =
                symbol(text, at).filter(|&(byte, _)| byte != b'\n' && label.len() < LONGEST_LABEL)?;
            // A form in a URL has a plus for each space.
            label.push(if matches!(byte, b'+' | BREAK) { ' ' } else { byte.into() });
            at = next;
        }
        let is_exact = start == DASHES && dashes == DASHES && dashes_at(at) == DASHES;
        Some(Self {
            is_begin: word == b"BEGIN",
            label: label.trim().into(),
            is_exact,
            len: at + dashes_at(at),
        })
    }

    fn is_keyless(&self) -> bool {
        self.label.ends_with("PARAMETERS") || WITHOUT_KEYS.iter().any(|start| self.label.starts_with(start))
    }
}

/// Where the next marker stands, or else the end of `text`.
fn next_marker(text: &[u8]) -> (usize, Option<Marker>) {
    let marker = memchr_iter(b'-', text).find_map(|at| Some((at, Some(Marker::at(&text[at..])?))));
    marker.unwrap_or((text.len(), None))
}

impl Scanner<'_> {
    /// Reads the block that `marker` starts, if it does start one, and moves on.
    pub fn block(&mut self, marker: Marker) {
        let starts_line = self.is_at_line_start() && marker.is_exact && !self.is_comment;
        if !marker.is_begin && starts_line && self.window.position() != self.idle_end {
            self.add(What::problem(
                Level::Damaged,
                "a PEM block does not begin, or its first line is damaged",
            ));
        }
        // The text of a signed message is not encoded.
        if !marker.is_begin || marker.label == "PGP SIGNED MESSAGE" {
            return self.advance(marker.len);
        }
        let after = &self.window.rest()[marker.len..];
        let is_plain = starts_line && trimmed(super::line::first(after, runs::LONGEST_GAP)).is_empty();
        let lead = runs::gap(after, 0, |byte| is_quote(byte) || byte == b',').end;
        let first = &after[lead..];
        let has_der = first.starts_with(b"M") && span(first, is_base64) >= LEAST_WIDTH / 4;
        let is_container = has_der || marker.is_keyless() || marker.label.starts_with("PGP");
        let most = if is_container { LONGEST_OBJECT } else { LONGEST_RUN };
        let end = self.reach(most, |text| {
            let (len, end) = next_marker(&text[marker.len..]);
            ((len, end), marker.len + len)
        });
        match end {
            Some((len, Some(end))) if !end.is_begin && end.label == marker.label => {
                let text = &self.window.rest()[marker.len..][..len];
                let body = Body::read(text, if is_plain { 0 } else { self.margin(text) });
                // Source code and manuals speak of blocks without holding one.
                let has_line =
                    || text.split(|&byte| !is_plain_base64(byte)).any(|word| word.len() >= LEAST_WIDTH);
                if !is_plain && !has_der && body.bytes.len() < LEAST_EMBEDDED && !has_line() {
                    self.idle_end = self.window.position() + (marker.len + len) as u64;
                    return self.advance(marker.len);
                }
                self.whole_block(&marker, body, is_plain);
                self.advance(marker.len + len + end.len);
                if is_plain {
                    self.restart_line();
                } else if self.is_quoted && self.window.ahead(2).starts_with(b"\n\"") {
                    // The block's last line break is within a table's field, so the row goes on.
                    self.advance(1);
                }
            }
            _ if !is_plain && !has_der => self.advance(marker.len),
            // Within other text, its last marker may have been folded or dropped.
            Some(_) if !is_plain => {
                self.advance(marker.len + lead);
                if !self.der(Alphabet::Base64) {
                    self.endless_block(Level::Broken);
                }
            }
            Some(_) => {
                self.advance(marker.len);
                self.endless_block(Level::Damaged);
            }
            None => self.too_long(format!("the PEM block is over {} MiB long", most >> 20), marker.len),
        }
    }

    /// Names a block without an end, and moves past what there is of it.
    fn endless_block(&mut self, level: Level) {
        self.add(What::problem(level, "the PEM block has no end"));
        let text = self.window.rest();
        let start = runs::gap(text, 0, |_| false).end;
        let len = if text[start..].starts_with(b"M") { start + runs::wrapped(&text[start..]).len } else { 0 };
        let end = runs::gap(text, len, |_| false).end;
        let last = Marker::at(&text[end..]).filter(|end| !end.is_begin);
        self.advance(last.map_or(len, |last| end + last.len));
    }

    fn whole_block(&mut self, marker: &Marker, body: Body, is_plain: bool) {
        self.add(What::Block { is_plain });
        if marker.is_keyless() && !binary::has_rsa_key(&body.bytes) {
            return self.add(What::Keyless);
        }
        let mut all = if body.is_damaged { Vec::new() } else { content::unpack(body.bytes, self.limits) };
        if marker.label.contains("PRIVATE KEY") {
            return self.add(What::Private(all.into_iter().find_map(|what| match what {
                What::Key(key) => Some(key.modulus),
                What::Private(modulus) => modulus,
                _ => None,
            })));
        } else if all.is_empty() {
            let cause =
                if body.is_damaged { "its base64 is damaged" } else { "it holds no key, or it is damaged" };
            all.push(What::problem(Level::Damaged, cause));
        }
        let has_key = all.iter().any(What::is_any_key);
        for mut what in all {
            match &mut what {
                What::Key(key) => {
                    key.standing = if is_plain { Standing::PlainBlock } else { Standing::Block };
                    key.name = key.name.take().or_else(|| body.comment.clone());
                }
                // OpenSSL's own settings follow such a certificate.
                What::Problem(Level::Unknown | Level::Odd | Level::Slight, _)
                    if has_key && marker.label.starts_with("TRUSTED") =>
                {
                    continue;
                }
                What::Problem(level @ (Level::Unknown | Level::Odd | Level::Slight), _) if has_key => {
                    *level = Level::Odd
                }
                What::Problem(level, cause) => {
                    *level = if is_plain { Level::Damaged } else { Level::Broken };
                    *cause =
                        format!("the PEM block \"{}\" cannot be read: {cause}", marker.label.escape_debug())
                            .into();
                }
                _ => (),
            }
            self.add(what);
        }
    }

    /// The width of what a log, a mail or a comment puts before each line, if both markers stand behind as much.
    fn margin(&self, body: &[u8]) -> usize {
        let last = memrchr(b'\n', body).map(|at| body.len() - at - 1);
        let is_even = |&width: &usize| {
            let has_margin =
                |line: &[u8]| line.len() > width && !is_base64(line[width - 1]) || line.len() == width;
            width > 0 && (width == 1 || body.split(|&byte| byte == b'\n').skip(1).any(has_margin))
        };
        last.filter(|&width| width == self.column()).filter(is_even).unwrap_or(0)
    }
}

#[derive(Default)]
struct Body {
    bytes: Vec<u8>,
    /// That of RFC 4716.
    comment: Option<String>,
    is_damaged: bool,
    /// Whether the last line was a header that goes on.
    is_in_header: bool,
}

impl Body {
    fn read(text: &[u8], margin: usize) -> Self {
        let (mut body, mut run) = (Self::default(), Run::new(Alphabet::Base64));
        run.digits.reserve(text.len());
        let mut start = 0;
        for end in memchr_iter(b'\n', text).chain([text.len()]) {
            let line = trimmed(&text[if start == 0 { 0 } else { end.min(start + margin) }..end]);
            start = end + 1;
            if span(line, is_plain_base64) == line.len() && !body.is_in_header {
                run.digits.extend(line);
            } else if !matches!(symbol(line, 0), Some((b'#', _))) {
                escaped_lines(line).for_each(|line| body.line(line, &mut run));
            }
        }
        body.end(&mut run);
        body
    }

    fn line(&mut self, mut line: &[u8], run: &mut Run) {
        let is_first = self.bytes.is_empty() && run.digits.is_empty();
        if self.is_in_header || is_first && memchr(b':', line).is_some() {
            // Where the line breaks have become spaces, the data follows on the same line.
            let is_data = |&at: &usize| {
                span(&line[at + 1..], is_plain_base64) >= LEAST_WIDTH && line.len() - at > 2 * LEAST_WIDTH
            };
            let end = memchr_iter(b' ', line).find(is_data).unwrap_or(line.len());
            self.header(&line[..end]);
            line = &line[end..];
        }
        let mut at = 0;
        loop {
            at = runs::gap(line, at, |byte| is_quote(byte) || matches!(byte, b',' | b'>')).end;
            // OpenPGP's checksum.
            let is_checksum = line[at..].starts_with(b"=") && span(&line[at + 1..], is_base64) == 4;
            if at == line.len() || is_checksum {
                return;
            }
            run.push(line, at);
            if run.len == at {
                return self.is_damaged = true;
            } else if run.padding > 0 {
                self.end(run);
            }
            at = run.len;
        }
    }

    fn header(&mut self, line: &[u8]) {
        let continues = std::mem::replace(&mut self.is_in_header, line.ends_with(b"\\"));
        let line = line.strip_suffix(b"\\").unwrap_or(line);
        let text = match memmem::find(line, b"Comment:") {
            Some(at) if !continues => &line[at + b"Comment:".len()..],
            _ if continues && self.comment.is_some() => line,
            _ => return,
        };
        let part = symbols::name(text).unwrap_or_default();
        let whole = self.comment.take().filter(|_| continues).unwrap_or_default() + part.trim_matches('"');
        self.comment = Some(whole);
    }

    /// Objects that were encoded one by one each have their padding.
    fn end(&mut self, run: &mut Run) {
        self.is_damaged |= !run.digits.is_empty() && !run.is_sound();
        self.bytes.extend(run.bytes());
        run.digits.clear();
        run.padding = 0;
    }
}

/// The parts of a line between its escaped line breaks.
fn escaped_lines(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = Some(0);
    std::iter::from_fn(move || {
        let (first, mut at) = (start.take()?, 0);
        while let Some((byte, next)) = symbol(&line[first..], at) {
            if byte == BREAK {
                start = Some(first + next);
                break;
            }
            at = next;
        }
        Some(&line[first..first + at])
    })
}
