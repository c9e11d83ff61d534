//! What the words around a number say that it is. They can make an entry of it, and never hide it.

use super::net;
use super::piece::{Alphabet, hex_prefix};
use super::run::Run;
use super::symbols::{contains, head, is_quote, last_line, symbol, tail, words};
use crate::input::found::{Column, Form, Level, Number, What};
use crate::input::numbers::{self, MOST_DIGITS_IN_TEXT, Radix};
use crate::input::{binary, sieve};
use num_bigint::BigUint;

/// Bytes that are looked at before a run.
const LONGEST: usize = 160;

/// The bits of a modulus that has a label, at least.
const LEAST_BITS: u64 = 240;

/// Words that may follow a modulus's name.
const SUFFIXES: [&str; 6] = ["hex", "dec", "decimal", "base64", "b64", "value"];

/// What a field or a column of this name holds, if that is a modulus.
pub fn form(name: &[u8]) -> Option<Form> {
    let name = str::from_utf8(name).ok()?.to_ascii_lowercase();
    let is_suffix = |word: &&str| word.is_empty() || SUFFIXES.contains(word);
    let last =
        |name: &str| match name.rsplit(|c: char| !c.is_ascii_alphanumeric()).find(|word| !is_suffix(word))? {
            "n" => Some(Form::Letter),
            word => (word.contains("modulus") || matches!(word, "mod" | "moduli")).then_some(Form::Field),
        };
    last(&name).or_else(|| last(name.rsplit_once('(')?.0))
}

/// The name that ends a text, as in `name: `, `"name": ["`, `name = ` or `<name>`. That of a dump may end anyhow.
fn name(before: &[u8], is_dump: bool) -> Option<&[u8]> {
    let is_lead = |byte: &u8| byte.is_ascii_whitespace() || is_quote(*byte) || b"\\[(|-".contains(byte);
    let text = &before[..before.iter().rposition(|byte| !is_lead(byte))? + 1];
    let field = text.rsplit(|byte| b"\n,;{<".contains(byte)).next()?;
    let is_attached =
        matches!(field, [.., b':' | b'=' | b'>']) || is_dump && before[text.len()..].contains(&b'\n');
    (is_attached && !field.starts_with(b"/")).then_some(field)
}

/// The algorithm, if a text ends with the flags, the protocol and the algorithm of a DNSKEY.
fn dns_algorithm(before: &[u8]) -> Option<u16> {
    /// Those of a zone's key, a revoked one and an entry point, or of a host's KEY record.
    const FLAGS: u16 = 0x381;
    let mut words = before.rsplit(|byte| b" \t\n(\"".contains(byte)).filter(|word| !word.is_empty());
    let algorithm =
        words.next().and_then(|word| if contains(word, "RSA") { Some(1) } else { decimal(word) })?;
    (words.next()? == b"3" && decimal(words.next()?)? & !FLAGS == 0).then_some(algorithm)
}

fn decimal(word: &[u8]) -> Option<u16> {
    str::from_utf8(word).ok()?.parse().ok()
}

/// The key that a run is, if the fields of a DNSKEY come before it. IANA gives RSA five numbers.
pub fn dns_key(text: &[u8], run: &Run) -> Option<What> {
    let before = tail(&text[..run.first.start], LONGEST / 2);
    let algorithm = (run.alphabet == Alphabet::Base64).then(|| dns_algorithm(before))??;
    let modulus = |digits: &[u8]| binary::of_dns(&run.alphabet.bytes(digits));
    let sound = net::joined(run).filter_map(modulus).find(sieve::is_rough);
    let whole = sound.or_else(|| {
        modulus(&run.digits).filter(|modulus| sieve::is_rough(modulus) || modulus.bits() % 128 == 0)
    });
    match (matches!(algorithm, 1 | 5 | 7 | 8 | 10), whole) {
        (true, Some(modulus)) => Some(What::key(modulus, Form::PublicKey, None)),
        _ if !contains(before, "KEY") => None,
        (true, None) => Some(What::problem(Level::Broken, "the DNSKEY is cut short or damaged")),
        (false, _) => Some(What::NotRsa(Vec::new())),
    }
}

/// What a run is as a number, and whether that takes all its pieces. `column` is where it stands, if it has no label.
pub fn number(text: &[u8], run: &Run, column: Column, take: net::Take) -> bool {
    let (alphabet, first) = (run.alphabet, &run.digits[..run.first.count]);
    if run.digits.len() < LEAST_BITS as usize / 8 && column != Column::Alone && column != Column::Headed {
        return false;
    }
    let before = tail(&text[..run.first.start], LONGEST);
    let name = name(before, matches!(alphabet, Alphabet::Groups(_)));
    let has_hex = || first.split(|byte| !byte.is_ascii_hexdigit()).any(|hex| hex.len() > MOST_DIGITS_IN_TEXT);
    let form = match name.and_then(form) {
        // Hex that something has stuck to is left to the net.
        _ if alphabet == Alphabet::Base64 && has_hex() => None,
        Some(_) if alphabet.is_hex() && last_line(before).trim_ascii().eq_ignore_ascii_case(b"Modulus=") => {
            Some(Form::ModulusLine)
        }
        form => form.or((column == Column::Headed && !alphabet.is_hex()).then_some(Form::Field)),
    };
    let digits = if run.width == 0 { first } else { choose(run, form.is_some(), take) };
    let (is_joined, after) = (digits.len() > first.len(), &text[run.last.end..]);
    let is_hex = hex_prefix(&text[run.first.start..]) > 0
        || alphabet == Alphabet::Groups(2)
        || form == Some(Form::ModulusLine);
    let value =
        || if is_hex && alphabet.is_hex() { numbers::from_hex(digits) } else { net::value(alphabet, digits) };
    let labelled = form
        .map(|form| (form, value()))
        .filter(|(form, value)| value.bits() >= LEAST_BITS || *form == Form::ModulusLine);
    let what = match labelled {
        Some((form, value)) => {
            let after = if digits.len() == run.digits.len() { after } else { &text[run.first.end..] };
            Some(field(before, value, form, after, digits.len() == run.digits.len() || !is_joined))
        }
        None if !matches!(alphabet, Alphabet::Hex | Alphabet::Groups(2)) => {
            (digits.len() >= net::LEAST_BASE64 * 3 / 4).then(|| What::candidate(value(), digits)).flatten()
        }
        None if digits.len() <= MOST_DIGITS_IN_TEXT && !matches!(column, Column::Alone | Column::Headed) => {
            None
        }
        None => protocol_1(before, digits).or_else(|| {
            let letters = name
                .filter(|_| matches!(column, Column::Nth(_)))
                .map(|name| name.iter().filter(|byte| byte.is_ascii_alphabetic()));
            let column = letters.map_or(column, |letters| {
                Column::Assigned(letters.fold(0, |hash: u8, &byte| hash.rotate_left(3) ^ byte))
            });
            Some(What::Number(Number {
                digits: digits.into(),
                radix: is_hex.then_some(Radix::Hex),
                name: None,
                column,
            }))
        }),
    };
    what.into_iter().for_each(take);
    is_joined
}

/// The digits of a run of several pieces that are most likely one number. The other readings go to the net.
fn choose<'a>(run: &'a Run, is_labelled: bool, take: net::Take) -> &'a [u8] {
    let first = &run.digits[..run.first.count];
    let sound = |digits: &'a [u8]| {
        let value = net::value(run.alphabet, digits);
        sieve::passes(&value, digits).then_some((digits, value))
    };
    let mut joined: Vec<_> = net::joined(run).filter_map(sound).collect();
    joined.sort_by_key(|(_, value)| !sieve::has_usual_bits(value));
    // In a list of short moduli, no line has a small prime.
    let is_list = || {
        run.digits.chunks(run.width).all(|line| sieve::tiny_prime(&net::value(run.alphabet, line)).is_none())
    };
    let is_dump = matches!(run.alphabet, Alphabet::Groups(_));
    let is_narrow = first.len() <= MOST_DIGITS_IN_TEXT;
    let chosen = match joined.first() {
        _ if sound(first).is_some() || is_list() => first,
        Some((digits, value)) if is_labelled || is_dump || sieve::has_usual_bits(value) => digits,
        _ if is_narrow && (is_labelled || is_dump) && run.digits.len() <= net::MOST_DIGITS => &run.digits,
        _ => first,
    };
    joined
        .into_iter()
        .filter(|(digits, _)| *digits != chosen)
        .for_each(|(_, value)| take(What::Candidate(value)));
    chosen
}

/// A modulus that has a label, unless its quotes or the length that OpenSSL gives show it to be only a part.
fn field(before: &[u8], value: BigUint, form: Form, after: &[u8], knows_end: bool) -> What {
    let after = head(after, LONGEST);
    let mut marks = std::iter::successors(Some(symbol(after, 0)), |&(_, at)| {
        (at < after.len()).then(|| symbol(after, at))
    });
    let next = marks.find(|(byte, _)| *byte != b'=' && *byte > b' ');
    let is_open = knows_end
        && before.last().is_some_and(|&last| is_quote(last))
        && !next.is_some_and(|(byte, _)| is_quote(byte));
    let stated = before.rsplit(|&byte| byte == b'(').next().filter(|rest| contains(head(rest, 10), " bit)"));
    let is_short = stated
        .and_then(|rest| decimal(words(rest).next()?))
        .is_some_and(|bits| value.bits() + 8 <= bits.into());
    if is_short || is_open && !(sieve::has_usual_bits(&value) && sieve::is_rough(&value)) {
        What::problem(
            if form == Form::Field && !contains(after, "..") { Level::Broken } else { Level::Stub },
            "the modulus is cut short or damaged",
        )
    } else if after.trim_ascii_start().starts_with(b"publicExponent:") {
        // The dump of a private key is no entry, as its PEM is none.
        What::Private(Some(value))
    } else {
        What::key(value, form, None)
    }
}

/// A key of SSH's protocol 1 follows its bits and its exponent. Generators were often a bit short.
fn protocol_1(before: &[u8], digits: &[u8]) -> Option<What> {
    let mut words = words(last_line(before)).rev();
    let bits =
        words.next().filter(|exponent| numbers::is_decimal(exponent)).and(words.next()).and_then(decimal)?;
    let modulus = numbers::parse(digits, Radix::Decimal).ok()?;
    (modulus.bits().abs_diff(bits.into()) <= 1).then(|| What::key(modulus, Form::Ssh, None))
}
