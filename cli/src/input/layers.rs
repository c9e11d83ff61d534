//! The one pass over some bytes, be they a file, unpacked gzip or a decoded run. Binary objects are read where they
//! start, and the text between them is scanned. Either may hold another layer.

use super::binary::{self, Next, Objects};
use super::event::Options;
use super::found::{Found, Level, Out, What};
use super::limits::Limits;
use super::text::Scanner;
use super::unpack;
use super::window::{Window, from_fn};

/// Of gzip, base64 and hex around a key.
const MOST_LAYERS: u32 = 8;

/// Bytes that show whether a stream has lines.
const HEAD: usize = 4096;

#[derive(Clone, Copy)]
pub struct Layer<'a> {
    limits: &'a Limits,
    options: Options,
    depth: u32,
    /// Whether its lines are those that the user is told.
    is_file: bool,
}

impl<'a> Layer<'a> {
    pub fn of_file(limits: &'a Limits, options: Options) -> Self {
        Self { limits, options, depth: 0, is_file: true }
    }

    pub fn read(self, window: &mut Window, out: Out) {
        let len = window.ahead(HEAD).len().min(HEAD);
        if self.depth > MOST_LAYERS {
            let cause = format!("it is nested in over {MOST_LAYERS} layers of gzip, base64 or hex");
            return out(Found { line: 1, record: 0, what: What::problem(Level::Damaged, cause) });
        } else if window.rest().starts_with(b"\x1f\x8b\x08") {
            self.within(true).read(&mut Window::new(self.limits.unpacked(unpack::gzip(window))), out);
            return self.read_rest(window, false, out);
        } else if let Some(order) = unpack::utf16_order(&window.rest()[..len]) {
            return self.within(true).read(&mut Window::new(unpack::utf16(window, order)), out);
        }
        // Text has no zeros but as padding.
        let head = &window.rest()[..len];
        let is_text =
            memchr::memchr(0, head).is_none_or(|at| at > 0 && head[at..].iter().all(|&byte| byte == 0));
        let has_lines = is_text && !binary::starts_object(head);
        self.read_rest(window, has_lines, out);
    }

    fn read_rest(self, window: &mut Window, has_lines: bool, out: Out) {
        let line = self.pass(window, has_lines, &mut |mut found| {
            if !(has_lines && self.is_file) {
                let Some(what) = found.what.without_lines() else { return };
                found = Found { line: 1, what, ..found };
            }
            out(found);
        });
        if let Some(cause) = window.failure.take() {
            out(Found { line, record: 0, what: What::problem(Level::Damaged, cause) });
        }
    }

    /// Returns the last line.
    fn pass(self, window: &mut Window, has_lines: bool, out: Out) -> u64 {
        let decoded = |window: &mut Window, out: Out| self.within(false).read(window, out);
        let mut text = Scanner::new(self.options, &decoded);
        let mut objects = Objects::new(window.rest(), self.is_file, has_lines, self.options.wants_names);
        loop {
            let line = text.line;
            // One part of many stands on the line where it starts, and its damage may mean nothing.
            let mut in_part = |Found { what, record, .. }| match what {
                What::Problem(_, cause) => {
                    out(Found { line, record, what: What::Problem(Level::Odd, cause) })
                }
                what => out(Found { line, record, what }),
            };
            match objects.next(window) {
                Next::Text => text.read(
                    &mut Window::new(unpack::line_feeds(from_fn(|buffer| objects.read_text(window, buffer)))),
                    out,
                ),
                Next::Found(what) => out(Found { line, record: 0, what }),
                Next::Gzip => self
                    .within(false)
                    .read(&mut Window::new(self.limits.unpacked(unpack::gzip(window))), &mut in_part),
                Next::Chunks => {
                    self.within(false).read(&mut Window::new(unpack::chunks(window)), &mut in_part)
                }
                Next::End => return if has_lines { line } else { 1 },
            }
        }
    }

    /// The next layer, which may be the whole of this one.
    fn within(self, is_whole: bool) -> Self {
        Self { depth: self.depth + 1, is_file: self.is_file && is_whole, ..self }
    }
}
