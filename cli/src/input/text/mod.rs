//! Keys and numbers in text of any kind.
//!
//! The [`scanner`] finds each [`piece`] of digits and joins it with the next ones into a [`run`], whatever its
//! [`symbols`] are escaped with. The [`net`] decodes that and takes every number in it. What stands around a run can only
//! add to this: a [`field`]'s name or its place in a [`row`] makes an entry of a number, a [`block`] says that damage
//! matters, and [`names`] come from the line.

mod block;
mod field;
mod names;
mod net;
mod piece;
mod row;
mod run;
mod scanner;
mod symbols;

pub use scanner::Scanner;
