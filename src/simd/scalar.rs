//! Two scalar operations that plain Rust does not compile well.

/// `word`, with the compiler made to forget where it came from, so that it cannot rewrite a short chain of
/// operations into a longer one.
#[inline(always)]
pub fn opaque(#[allow(unused_mut, reason = "only some targets need it")] mut word: u64) -> u64 {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: the assembly is empty.
    unsafe {
        core::arch::asm!("/* {0} */", inout(reg) word, options(pure, nomem, nostack, preserves_flags));
    }
    word
}

/// x ± y ± carry, and the carry out. On x86-64 only the intrinsics keep a chain of these in the flag.
#[inline(always)]
pub fn add_with_carry<const SUBTRACT: bool>(x: u64, y: u64, carry: bool) -> (u64, bool) {
    cfg_if::cfg_if! {
        if #[cfg(target_arch = "x86_64")] {
            use core::arch::x86_64::{_addcarry_u64, _subborrow_u64};
            let (step, mut sum) = (if SUBTRACT { _subborrow_u64 } else { _addcarry_u64 }, 0);
            #[allow(unused_unsafe, reason = "newer compilers call these safe")]
            // SAFETY: every x86-64 processor has these instructions, and they write only `sum`.
            let carry = unsafe { step(carry.into(), x, y, &mut sum) };
            (sum, carry != 0)
        } else {
            let step = if SUBTRACT { u64::overflowing_sub } else { u64::overflowing_add };
            let (partial, first) = step(x, y);
            let (sum, second) = step(partial, carry.into());
            (sum, first | second)
        }
    }
}
