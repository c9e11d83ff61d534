//! DNS records: their owners, which of them are signatures, and the fields that come before a DNSKEY's data.

use super::runs;
use super::scanner::Scanner;
use super::symbols::{self, span};
use crate::input::binary;
use crate::input::found::{Level, What};
use crate::input::limits::LONGEST_RUN;

const WITH_KEYS: [&[u8]; 8] =
    [b"DNSKEY", b"CDNSKEY", b"KEY", b"TXT", b"CERT", b"TLSA", b"OPENPGPKEY", b"IPSECKEY"];
const WITHOUT_KEYS: [&[u8]; 5] = [b"RRSIG", b"SIG", b"DS", b"CDS", b"ZONEMD"];

/// An owner, a time to live, a class, and then the type.
const MOST_BEFORE_TYPE: usize = 3;

/// Bytes of those fields but the owner, with the spaces that align them.
const LONGEST_FIELDS: usize = 48;

/// The numbers that IANA gives the algorithms of DNSSEC.
const RSA: [u16; 5] = [1, 5, 7, 8, 10];
const OTHER_KINDS: [u16; 10] = [2, 3, 6, 12, 13, 14, 15, 16, 17, 23];

#[derive(Default)]
pub struct Zone {
    /// The first word of the last line that was not indented.
    owner: Vec<u8>,
    is_record: bool,
    pub is_keyless: bool,
    /// Whether the record has a bracket that has not been closed yet.
    pub is_open: bool,
}

impl Zone {
    pub fn start_line(&mut self, line: &[u8]) {
        let owner = &line[..span(line, |byte| byte > b' ')];
        if !owner.is_empty() {
            self.is_open = false;
            self.owner.clear();
            self.owner.extend(owner);
        }
        let fields = line[owner.len()..].trim_ascii_start();
        let words = fields[..fields.len().min(LONGEST_FIELDS)]
            .split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty());
        if !self.is_open {
            let is_before = |word: &&[u8]| *word == b"IN" || word[0].is_ascii_digit();
            let kind = words.take(MOST_BEFORE_TYPE).find(|word| !is_before(word)).unwrap_or_default();
            self.is_keyless = WITHOUT_KEYS.contains(&kind);
            self.is_record = self.is_keyless || WITH_KEYS.contains(&kind);
        }
        self.is_open = self.is_record && (self.is_open || line.contains(&b'('));
    }

    pub fn owner(&self) -> Option<String> {
        symbols::name(&self.owner).filter(|_| self.is_record)
    }
}

/// The algorithm, if `behind` ends with the flags, the protocol and the algorithm of a DNSKEY.
fn algorithm(behind: &[u8]) -> Option<u16> {
    /// Those of a zone's key, a revoked one and an entry point, or of a host's KEY record.
    const FLAGS: u16 = 0x381;
    let mut words = behind
        .rsplit(|byte| byte.is_ascii_whitespace() || b"(\"".contains(byte))
        .filter(|word| !word.is_empty());
    let number = |word: &[u8]| str::from_utf8(word).ok()?.parse::<u16>().ok();
    let last = words.next()?;
    let algorithm = if last.starts_with(b"RSA") || last == b"NSEC3RSASHA1" { RSA[0] } else { number(last)? };
    (words.next()? == b"3" && number(words.next()?)? & !FLAGS == 0).then_some(algorithm)
}

impl Scanner<'_> {
    /// Reads the word here, and those that follow it, if they are the data of a DNSKEY.
    pub fn dns_key(&mut self) -> bool {
        let behind = self.window.behind();
        let Some(algorithm) = algorithm(behind) else { return false };
        let is_enclosed = self.zone.is_open || self.is_quoted || self.line_behind().contains(&b'(');
        let Some(run) = self.gather(LONGEST_RUN, |text| runs::spaced(text, is_enclosed)) else {
            return self.refuse_run(LONGEST_RUN);
        };
        let what = if RSA.contains(&algorithm) {
            let after = self.window.rest()[run.len..].trim_ascii_start();
            let is_whole = run.is_sound() && (!is_enclosed || matches!(after, [b')' | b'"', ..]));
            let key = binary::of_dns(&run.bytes()).filter(|_| is_whole);
            key.unwrap_or_else(|| What::problem(Level::Broken, "the DNSKEY is cut short or damaged"))
        } else if OTHER_KINDS.contains(&algorithm) {
            What::NotRsa(Vec::new())
        } else {
            What::UnknownKind(format!("{algorithm} of DNSSEC"), Vec::new())
        };
        self.add(what);
        self.advance(run.len);
        true
    }
}
