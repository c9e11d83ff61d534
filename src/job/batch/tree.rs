//! Product trees, and Bernstein's scaled remainder trees over them. docs/many.md derives the method.
//!
//! Nodes own plain vectors, so that they can pass between threads and take no more memory than they need.

use crate::arith::common_factor::{self, Link};
use crate::arith::{Buffer, Context, Int, limbs, product_window, threads};
use alloc::{boxed::Box, vec, vec::Vec};

/// Limbs in a group, at most. Its own tree is not kept but made twice. Fifteen sixteenths of a power of two leave the
/// nodes above and below room for their guard limbs in transforms of 2^k limbs.
const GROUP_LIMBS: usize = 15 << 8;

/// Levels that a long tree keeps, so that its memory grows no faster than its values. Those below are made twice too.
const KEPT_LEVELS: u32 = 8;

/// A subtree's limbs times this stand for its cost, when threads share it out. Smaller ones do not repay a new context.
const COST_PER_LIMB: usize = 8;

/// A run of positive values.
#[derive(Clone, Copy)]
pub struct Leaves<'a> {
    /// Gives the value that has this index.
    pub load: &'a (dyn Fn(&Context, usize) -> Int<'_> + Sync),
    /// Each value's index, and the limbs in it and all before it. The first entry only marks the start.
    pub marks: &'a [(usize, u64)],
}

impl Leaves<'_> {
    pub fn count(&self) -> usize {
        self.marks.len() - 1
    }

    pub fn limbs(&self) -> u64 {
        self.marks[self.count()].1 - self.marks[0].1
    }

    /// As many values as have at most `limbs` limbs, but at least one, and the rest.
    pub fn split(self, limbs: u64) -> [Self; 2] {
        let count = self.marks[1..].partition_point(|mark| mark.1 - self.marks[0].1 <= limbs).max(1);
        [Self { marks: &self.marks[..=count], ..self }, Self { marks: &self.marks[count..], ..self }]
    }

    /// Limbs in the longest node of their tree that keeps no children.
    pub fn longest_bare(&self) -> u64 {
        (self.limbs() >> KEPT_LEVELS).max(GROUP_LIMBS as u64)
    }

    /// Of two values or more. The first has a power of two of groups.
    fn halves(self) -> [Self; 2] {
        let groups = (self.limbs() - 1) / GROUP_LIMBS as u64;
        self.split(groups.checked_ilog2().map_or(self.limbs() / 2, |power| (GROUP_LIMBS as u64) << power))
    }
}

/// Runs `work` on both halves of a node, on two threads if they are long enough.
fn on_both<T: Send>(
    cx: &Context,
    tasks: &mut [(Leaves, T); 2],
    work: impl Fn(&Context, Leaves, &mut T) + Sync,
) {
    let cost = |(leaves, _): &(Leaves, T)| (leaves.limbs() as usize).saturating_mul(COST_PER_LIMB);
    threads::share(cx, tasks, &cost, &|cx, tasks| {
        tasks.iter_mut().for_each(|(leaves, task)| work(cx, *leaves, task))
    });
}

fn trimmed(mut limbs: Vec<u64>) -> Vec<u64> {
    limbs.truncate(limbs::trimmed(&limbs).len());
    limbs
}

/// What a tree is wanted for.
#[derive(Clone, Copy)]
pub struct Use {
    pub has_cofactors: bool,
    /// Limbs in the longest node that keeps no children.
    pub longest_bare: u64,
}

impl Use {
    pub const PRODUCT: Self = Self { has_cofactors: false, longest_bare: u64::MAX };
    const WHOLE: Self = Self { has_cofactors: false, longest_bare: 0 };
}

#[derive(Default)]
pub struct Node {
    pub product: Vec<u64>,
    /// The sum of the product over each value. Modulo any value it is the product of the others. Only the root keeps it.
    pub cofactors: Vec<u64>,
    children: Option<Box<[Node; 2]>>,
}

impl Node {
    /// For one value or more.
    pub fn new(cx: &Context, leaves: Leaves, purpose: Use) -> Self {
        let has_cofactors = purpose.has_cofactors;
        if let [_, (index, _)] = *leaves.marks {
            let cofactors = vec![1; has_cofactors.into()];
            return Self { product: (leaves.load)(cx, index).limbs().to_vec(), cofactors, children: None };
        }
        let mut tasks = leaves.halves().map(|half| (half, Self::default()));
        on_both(cx, &mut tasks, |cx, half, node| *node = Self::new(cx, half, purpose));
        let [(_, mut left), (_, mut right)] = tasks;
        let (mut product, mut cofactors) = (vec![0; left.product.len() + right.product.len()], Vec::new());
        if has_cofactors {
            let [first, second] = [&mut left, &mut right].map(|node| core::mem::take(&mut node.cofactors));
            // A sum of cofactors is at most its product times the count of values.
            cofactors = vec![0; product.len() + 2];
            let mut other = vec![0; second.len() + left.product.len()];
            let whole = |factor, out, is_kept| Link { factor, from: 0, out, is_kept };
            let own = &mut cofactors[..first.len() + right.product.len()];
            let links = &mut [
                whole(&first, own, false),
                whole(&left.product, &mut product, true),
                whole(&second, &mut other, false),
            ];
            common_factor::multiply(cx, &right.product, links);
            limbs::add::<false>(&mut cofactors, &other);
        } else {
            product_window(cx, &mut product, &left.product, &right.product, 0);
        }
        let product = trimmed(product);
        let keeps_children = leaves.limbs() > purpose.longest_bare;
        Self {
            product,
            cofactors: trimmed(cofactors),
            children: keeps_children.then(|| Box::new([left, right])),
        }
    }

    /// Sets each of `residues` to a number that is congruent to `dividend` modulo its value, and no larger than that.
    pub fn remainders(self, cx: &Context, leaves: Leaves, dividend: Int, residues: &mut [Vec<u64>]) {
        let precision = self.product.len() + 1;
        let quotient = dividend.scaled_quotient(precision, &self.product);
        let fraction = (0..precision).map(|index| quotient.limb(index)).collect();
        drop(quotient);
        self.descend(cx, leaves, fraction, residues);
    }

    /// `fraction` is the fractional part of the dividend over this node, to one limb more than the node has. Its error
    /// times the node grows by at most 2^−63 a level.
    fn descend(self, cx: &Context, leaves: Leaves, fraction: Vec<u64>, residues: &mut [Vec<u64>]) {
        if let [residue] = residues {
            let mut whole = Buffer::stale(cx, fraction.len());
            product_window(cx, &mut whole, &fraction, &self.product, fraction.len() - 1);
            limbs::add_word::<false>(&mut whole, 1 << 63);
            *residue = limbs::trimmed(&whole[1..]).to_vec();
            return;
        }
        drop(self.product);
        let Some([left, right]) = self.children.map(|children| *children) else {
            return Self::new(cx, leaves, Use::WHOLE).descend(cx, leaves, fraction, residues);
        };
        let (mut fractions, [first, second]) =
            ((vec![0; left.product.len() + 1], vec![0; right.product.len() + 1]), leaves.halves());
        let mut links = [(&right, &mut fractions.0), (&left, &mut fractions.1)].map(|(other, out)| Link {
            factor: &other.product,
            from: fraction.len() - out.len(),
            out,
            is_kept: false,
        });
        common_factor::multiply(cx, &fraction, &mut links);
        drop(fraction);
        let residues = residues.split_at_mut(first.count());
        let mut tasks = [
            (first, Some((left, fractions.0, residues.0))),
            (second, Some((right, fractions.1, residues.1))),
        ];
        on_both(cx, &mut tasks, |cx, half, task| {
            let (node, fraction, residues) = task.take().expect("each runs once");
            node.descend(cx, half, fraction, residues);
        });
    }
}
