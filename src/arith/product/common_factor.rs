//! Products in a row, of which each has a factor in common with the last, so that it is transformed only once.

use super::{Factor, Plan, blocks::GUARD, product_window};
use crate::arith::{Buffer, Context, memory::aligned, threads::Threads};

/// One product: `out` is filled with its limbs from limb `from` on, as [`product_window`] does.
pub struct Link<'a> {
    /// The factor that it does not have in common with the last.
    pub factor: &'a [u64],
    pub from: usize,
    pub out: &'a mut [u64],
    /// Whether the next product has this factor, and not the common one.
    pub is_kept: bool,
}

/// Factors that differ more in length are better cut into blocks.
const MOST_LOPSIDED: usize = 4;

/// Longer products are cut into blocks too, which takes half the memory.
const LONGEST: usize = 1 << 21;

/// The first product is of `first`. No output reaches past its product.
pub fn multiply<'a>(cx: &Context, first: &'a [u64], links: &mut [Link<'a>]) {
    let (mut common, mut len, mut shortest, mut terms) = (first, 0, usize::MAX, 0);
    for link in &*links {
        let lengths = [common, link.factor].map(|limbs| Factor::unsigned(limbs).len());
        // What wraps around lands below the limbs that are read.
        let unwrapped = lengths[0] + lengths[1] - link.from.saturating_sub(GUARD);
        len = len.max(unwrapped).max(link.from + link.out.len()).max(lengths[0]).max(lengths[1]);
        (shortest, terms) = (shortest.min(lengths[0].min(lengths[1])), terms.max(lengths[0].min(lengths[1])));
        common = if link.is_kept { link.factor } else { common };
    }
    let plan = Plan::single(cx, len, terms);
    // Sharing saves a fifth of the transforms, and so lets them pay sooner.
    if shortest < cx.thresholds.transform_product / 4 * 3 || plan.len > LONGEST.min(MOST_LOPSIDED * shortest)
    {
        common = first;
        for link in links {
            product_window(cx, link.out, common, link.factor, link.from);
            common = if link.is_kept { link.factor } else { common };
        }
        return;
    }
    let mut memory = [(); 2].map(|()| Buffer::stale(cx, plan.room()));
    let [mut kept, mut fresh] = memory.each_mut().map(|memory| aligned(memory, plan.words()));
    let mut spare = Buffer::stale(cx, plan.spare());
    plan.with_transform(cx, Threads::from(plan.len, cx.thresholds.shared_transform), |transform| {
        let mut forward = |limbs, points: &mut [u64]| {
            let factor = Factor::unsigned(limbs);
            transform.forward(factor, &(0..factor.len()), points, &mut spare);
        };
        forward(first, kept);
        for link in links {
            forward(link.factor, fresh);
            if link.is_kept {
                core::mem::swap(&mut kept, &mut fresh);
            }
            let guard = &mut [0; GUARD][..GUARD.min(link.from)];
            transform.backward(&[kept], &mut [fresh], link.from - guard.len()..link.from + link.out.len());
            let carry =
                if guard.is_empty() { 0 } else { transform.carry(fresh, link.from - guard.len(), guard, 0) };
            transform.carry(fresh, link.from, link.out, carry);
        }
    });
}
