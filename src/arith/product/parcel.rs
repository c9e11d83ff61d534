//! Factors on their way to another core, and sums on their way back.
//!
//! They travel as copies, which the receiver writes to once it has read them. On AMD's processors a cache line that the
//! last core only read takes five times as long to get back as one that it changed.

use super::Factor;
use crate::arith::{Buffer, Context, Int};
use core::{array::from_fn, ops::Range};

/// Words in a cache line.
const LINE: usize = 8;

fn dirty(words: &mut [u64]) {
    words.iter_mut().step_by(LINE).for_each(|word| *word = 0);
}

/// A number from a helper's memory, in that of `cx`.
pub fn fetch<'c>(cx: &'c Context, mut int: Int<'c>) -> Int<'c> {
    if core::ptr::eq(cx, int.context()) {
        return int;
    }
    let copy = Int::from_buffer(Buffer::copy_of(cx, &int.limbs), int.is_negative());
    dirty(&mut int.limbs);
    copy
}

/// Where a factor lies in a parcel, and whether it is negative.
type Label = (Range<usize>, bool);

#[derive(Clone)]
struct Labels<const N: usize> {
    rows: [[Label; N]; N],
    vector: [Label; N],
    /// The limb of the vector that its copy starts with.
    first: usize,
}

/// What one strand reads.
pub struct Parcel<'c, const N: usize> {
    words: Buffer<'c>,
    labels: Labels<N>,
}

impl<'c, const N: usize> Parcel<'c, N> {
    /// Without `rows` they count as zeros. Of the vector it holds the limbs in `inputs`, and the one below.
    pub fn new(
        cx: &'c Context,
        rows: Option<[[Factor; N]; N]>,
        vector: [Factor; N],
        inputs: Range<usize>,
    ) -> Self {
        let (rows, first) = (rows.unwrap_or([[Factor::unsigned(&[]); N]; N]), inputs.start.saturating_sub(1));
        let vector = vector.map(|factor| Factor {
            limbs: factor.stored(&(first..inputs.end)),
            negative: factor.negative && inputs.end >= factor.limbs.len(),
        });
        let len = rows.as_flattened().iter().chain(&vector).map(|factor| factor.limbs.len()).sum();
        let (mut words, mut end) = (Buffer::stale(cx, len), 0);
        let mut pack = |Factor { limbs, negative }: Factor| {
            let place = end..end + limbs.len();
            words[place.clone()].copy_from_slice(limbs);
            end = place.end;
            (place, negative)
        };
        let labels = Labels { rows: rows.map(|row| row.map(&mut pack)), vector: vector.map(pack), first };
        Self { words, labels }
    }

    pub fn open(&mut self) -> Contents<'_, N> {
        Contents { words: &mut self.words, labels: self.labels.clone() }
    }
}

/// A parcel as another thread can take it.
pub struct Contents<'a, const N: usize> {
    words: &'a mut [u64],
    labels: Labels<N>,
}

impl<const N: usize> Contents<'_, N> {
    /// Gives `work` the rows, the vector, and the limb that the vector starts with.
    pub fn consume(self, work: impl FnOnce([[Factor; N]; N], [Factor; N], usize)) {
        let Labels { rows, vector, first } = self.labels;
        let factor =
            |(place, negative): &Label| Factor { limbs: &self.words[place.clone()], negative: *negative };
        work(from_fn(|i| rows[i].each_ref().map(factor)), vector.each_ref().map(factor), first);
        dirty(self.words);
    }
}
