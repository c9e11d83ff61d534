//! SSH keys in text: `TYPE DATA COMMENT`, with hosts or options before it, and the decimal keys of protocol 1.

use super::label::Label;
use super::runs::{self, Alphabet, Run};
use super::scanner::Scanner;
use super::symbols::{self, BREAK, is_quote, symbol};
use crate::input::binary::is_ssh_name;
use crate::input::content;
use crate::input::found::{Form, Level, Standing, What};
use crate::input::limits::LONGEST_RUN;
use crate::input::numbers::{self, MOST_DIGITS_IN_TEXT, Radix, is_decimal};
use memchr::memmem;

/// How the data of each key starts: with the length of a short name.
pub const START: &[u8] = b"AAAA";

const LONGEST_COMMENT: usize = 1 << 10;

fn words(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The bits, the exponent and the modulus, after up to two words. Key generators were often a bit short.
pub fn of_protocol_1(line: &[u8]) -> Option<What> {
    const LEAST_BITS: u16 = 256;
    // A modulus of so many bits has over a quarter as many digits, and so fills a chunk of half that.
    if !line.chunks_exact(usize::from(LEAST_BITS) / 8).any(is_decimal) {
        return None;
    }
    let mut is_quoted = false;
    let is_gap = |byte: &u8| {
        is_quoted ^= *byte == b'"';
        byte.is_ascii_whitespace() && !is_quoted
    };
    let words: Vec<&[u8]> = line.split(is_gap).filter(|word| !word.is_empty()).collect();
    words.windows(3).take(3).enumerate().find_map(|(index, three)| {
        let bits =
            u64::from(str::from_utf8(three[0]).ok()?.parse().ok().filter(|&bits: &u16| bits >= LEAST_BITS)?);
        let is_number = |word: &&[u8]| word.len() as u64 <= bits && is_decimal(word);
        let modulus =
            three[1..].iter().all(is_number).then(|| numbers::parse(three[2], Radix::Decimal).ok())??;
        // Another key follows, so the line must be gone through word by word.
        if words[index + 3..].iter().any(|word| word.len() > MOST_DIGITS_IN_TEXT) {
            return None;
        }
        let name = symbols::name(&words[index + 3..].join(&b' ')).or_else(|| host(words[..index].last()?));
        (modulus.bits().abs_diff(bits) <= 1).then(|| What::key(modulus, Form::Ssh, name))
    })
}

/// The word before a key's type, unless that is options or a mark of the text around it.
fn host(word: &[u8]) -> Option<String> {
    let is_option =
        word.contains(&b'"') || word.starts_with(b"no-") || matches!(word, b"restrict" | b"cert-authority");
    symbols::name(word).filter(|_| !is_option && !matches!(word, b"-" | [.., b':'] | b"="))
}

/// Where a key's type starts in a word. Joined files leave none of their line breaks before it.
fn type_start(word: &[u8]) -> Option<usize> {
    (0..word.len()).find(|&at| is_ssh_name(&word[at..]))
}

/// What follows a key's data: up to the next key, or to the end of the string that it is in.
fn comment(text: &[u8], is_in_string: bool) -> Option<String> {
    let mut line = super::line::first(text, LONGEST_COMMENT);
    if let Some(next) = memmem::find(line, b" AAAA") {
        let start = line[..next].iter().rposition(u8::is_ascii_whitespace).map_or(0, |space| space + 1);
        line = &line[..type_start(&line[start..next]).map_or(line.len(), |at| start + at)];
    }
    let mut end = if is_in_string { 0 } else { line.len() };
    while let Some((_, next)) =
        symbol(line, end).filter(|&(byte, _)| !is_quote(byte) && !matches!(byte, BREAK | b'<' | b','))
    {
        end = next;
    }
    symbols::name(&line[..end]).filter(|_| line[0].is_ascii_whitespace())
}

impl Scanner<'_> {
    /// Reads the word here if it is the data of an SSH key.
    pub fn ssh(&mut self) -> bool {
        let [last, earlier] = [0, 1].map(|back| words(self.line_behind()).nth_back(back).unwrap_or_default());
        let (has_type, says_rsa) = (is_ssh_name(last), memmem::find(last, b"rsa").is_some());
        let is_in_string =
            self.is_quoted || type_start(last).is_some_and(|at| at > 0 && b"\"'>,".contains(&last[at - 1]));
        let is_plain = type_start(last).is_some() && !is_in_string && !self.record.is_in_object();
        let is_listed = is_plain && !matches!(earlier, b"-" | [.., b':'] | b"=");
        let host = host(earlier).filter(|_| has_type && !is_in_string);
        let Some((run, mut all)) = self.ssh_data() else { return false };
        let level = if is_plain && has_type { Level::Damaged } else { Level::Broken };
        let is_rsa = |what: &What| matches!(what, What::Key(_));
        if all.is_empty() && !has_type {
            return false;
        } else if all.is_empty() && !is_plain {
            self.doubt(level, "the OpenSSH key is damaged", Label::default());
        } else if all.is_empty() {
            all.push(What::problem(level, "the OpenSSH key is cut short or damaged"));
        } else if has_type && all[0].is_any_key() && is_rsa(&all[0]) != says_rsa {
            all = vec![What::problem(level, "the OpenSSH key's data is of another type than the line says")];
        }
        let is_listed = is_listed && !self.window.rest()[..run.len].contains(&b'\n');
        let name = comment(&self.window.rest()[run.len..], is_in_string).or(host);
        for mut what in all {
            match &mut what {
                What::Key(key) => {
                    key.name = name.clone().or(key.name.take());
                    key.standing = if is_listed { Standing::Listed } else { Standing::Embedded };
                }
                What::Problem(own @ Level::Damaged, _) => *own = level,
                What::Problem(Level::Slight, _) => continue,
                _ => (),
            }
            self.add(what);
        }
        self.advance(run.len);
        true
    }

    /// The run here and what it holds. It is one word, unless a mail or an editor has wrapped it.
    fn ssh_data(&mut self) -> Option<(Run, Vec<What>)> {
        let word = self.reach(LONGEST_RUN, |text| {
            let len = Run::first(text, Alphabet::Base64).len;
            // Its own alphabet has no dash, so a type in it is that of the next key.
            let end = text[..len].contains(&b'-').then(|| type_start(&text[..len])).flatten();
            (Run::first(&text[..end.unwrap_or(len)], Alphabet::Base64), len)
        })?;
        let is_whole = |all: &[What]| all.iter().all(What::is_any_key);
        let all = self.unpack_ssh(&word);
        if !is_whole(&all) && self.may_join() {
            let run = self.gather(LONGEST_RUN, runs::wrapped)?;
            let joined = self.unpack_ssh(&run);
            if run.len > word.len && !joined.is_empty() && is_whole(&joined) {
                return Some((run, joined));
            }
            // Base64 of anything else may start with zeros too, and is still to be joined.
            if !all.is_empty() || run.len > LONGEST_COMMENT {
                self.give_up(&run);
            }
        }
        Some((word, all))
    }

    fn unpack_ssh(&self, run: &Run) -> Vec<What> {
        let bytes = run.bytes();
        if !bytes.get(4..).is_some_and(is_ssh_name) {
            return Vec::new();
        }
        let all = content::unpack(bytes, self.limits);
        // Nothing after the modulus would show a digit too many in it. But a word that runs on leaves bytes over.
        match run.is_sound() || run.padding == 0 && all.len() > 1 {
            true => all,
            false => vec![What::problem(Level::Damaged, "the OpenSSH key's base64 is cut short or damaged")],
        }
    }
}
