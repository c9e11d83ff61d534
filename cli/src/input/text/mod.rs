//! Keys in text of any kind.
//!
//! The [`scanner`] takes each [`line`] that is an entry as a whole, and else goes through it [`word`] by word. A marker
//! starts a [`block`], and a word may start one of the [`runs`] of base64 or hex. Most keys there are [`encoded`], and say
//! what they are. Only a [`bare`] modulus needs its surroundings: a [`label`], a [`table`]'s header, or a [`zone`]'s record.

mod bare;
mod block;
mod decode;
mod encoded;
mod label;
mod line;

mod record;
mod runs;
mod scanner;
mod ssh;
mod symbols;
mod table;
mod word;
mod zone;

pub use decode::may_be_text;

use super::found::Out;
use super::limits::Limits;
use super::window::Window;

pub fn read(file: &mut Window, limits: &Limits, out: Out) {
    /// Bytes that show the encoding.
    const HEAD: usize = 4;
    let head: Vec<u8> = file.ahead(HEAD).iter().take(HEAD).copied().collect();
    scanner::Scanner::new(Window::new(decode::decoded(&head, file)), limits, out).run();
}
