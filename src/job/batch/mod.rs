//! The product of many values, and its remainders by each of them. A batch of any total length goes in chunks.

mod tree;

pub use tree::Leaves;

use crate::arith::{Context, Int, MAX_BITS};
use alloc::{vec, vec::Vec};
use core::iter::successors;
use tree::{Node, Use};

/// Limbs in a product of other values that is worth a division of its own.
const SHORTEST_FACTOR: u64 = 64;

/// Runs of at most `limbs` limbs, or of one value.
fn chunks<'a>(leaves: Leaves<'a>, limbs: u64) -> impl Iterator<Item = Leaves<'a>> {
    let split = move |leaves: Leaves<'a>| (leaves.count() > 0).then(|| leaves.split(limbs));
    successors(split(leaves), move |[_, rest]| split(*rest)).map(|[chunk, _]| chunk)
}

pub fn product(cx: &Context, leaves: Leaves) -> Vec<u64> {
    if leaves.count() == 0 { vec![1] } else { Node::new(cx, leaves, Use::PRODUCT).product }
}

/// For each value, a number that is congruent to the product of `others`, or without them to that of the other values.
pub fn residues(cx: &Context, values: Leaves, others: Option<Leaves>) -> Vec<Vec<u64>> {
    let most = (cx.thresholds.batch_chunk as u64).min(MAX_BITS / 64 / 4);
    let (mut residues, mut done) = (vec![Vec::new(); values.count()], 0);
    for chunk in chunks(values, most) {
        let mut root =
            Node::new(cx, chunk, Use { has_cofactors: others.is_none(), longest_bare: chunk.longest_bare() });
        let start = if others.is_some() { vec![1] } else { core::mem::take(&mut root.cofactors) };
        let mut dividend = Int::from_limbs(cx, &{ start });
        let marks = [&values.marks[..=done], &values.marks[done + chunk.count()..]];
        let beside =
            others.map_or(marks.map(|marks| Some(Leaves { marks, ..values })), |others| [Some(others), None]);
        let factor_limbs = (root.product.len() as u64).max(SHORTEST_FACTOR);
        for factor in beside.into_iter().flatten().flat_map(|leaves| chunks(leaves, factor_limbs)) {
            dividend = &dividend * &Int::from_limbs(cx, &product(cx, factor));
            dividend.reduce(&Int::from_limbs(cx, &root.product));
        }
        root.remainders(cx, chunk, dividend, &mut residues[done..done + chunk.count()]);
        done += chunk.count();
    }
    residues
}
