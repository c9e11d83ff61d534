//! Addition with a carry flag. On x86-64 only the intrinsics keep a chain of them in the flag.

/// x ± y ± carry, and the carry out.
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
