//! Applying a matrix of words to plain limbs.

use crate::simd::Isa;

/// Replaces (x, y) by `rows`·(x, y), or by `rows`·(x, −y) if it `negates`, modulo their common length.
/// Each row sums to less than 2^64.
#[inline(always)]
pub fn combine(isa: Isa, rows: [[u64; 2]; 2], negates: bool, x: &mut [u64], y: &mut [u64]) {
    // The complement of y is one less than its negative, so the carries start with the difference.
    let ([[p, q], [r, s]], mask) = (rows, u64::from(negates).wrapping_neg());
    let (factors, carries) = ([p, q, r, s, mask], [q & mask, s & mask]);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2", target_pointer_width = "64", not(miri)))]
    if let Some(avx2) = isa.avx2() {
        return with_mulx(avx2, &factors, carries, x, y);
    }
    _ = isa;
    plain(&factors, carries, x, y);
}

/// As a function of its own, this loop gets all the registers.
#[inline(never)]
fn plain(&[p, q, r, s, mask]: &[u64; 5], mut carries: [u64; 2], x: &mut [u64], y: &mut [u64]) {
    for (x, y) in x.iter_mut().zip(y) {
        let (first, second) = (u128::from(*x), u128::from(*y ^ mask));
        let next = |p: u64, q: u64, carry: &mut u64| {
            let sum = u128::from(p) * first + u128::from(*carry) + u128::from(q) * second;
            *carry = (sum >> 64) as u64;
            sum as u64
        };
        (*x, *y) = (next(p, q, &mut carries[0]), next(r, s, &mut carries[1]));
    }
}

/// [`plain`] in 19 instructions a limb, where the compiler runs out of registers and takes 27.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2", target_pointer_width = "64", not(miri)))]
#[inline(always)]
fn with_mulx(
    _: crate::simd::avx2::Avx2,
    factors: &[u64; 5],
    carries: [u64; 2],
    x: &mut [u64],
    y: &mut [u64],
) {
    let len = x.len().min(y.len());
    if len == 0 {
        return;
    }
    // SAFETY: the token proves BMI2. The index runs from −len to −1 from the ends of `x[..len]` and `y[..len]`,
    // which are borrowed mutably, and the only other memory that is read is the five `factors`.
    unsafe {
        core::arch::asm!(
            "2:",
            "mov rdx, [{x} + 8*{index}]",
            "mulx {x_high}, {x_low}, [{factors}]",
            "mulx {y_high}, {y_low}, [{factors} + 16]",
            "mov rdx, [{y} + 8*{index}]",
            "xor rdx, [{factors} + 32]",
            "add {x_low}, {x_carry}",
            "adc {x_high}, 0",
            "add {y_low}, {y_carry}",
            "adc {y_high}, 0",
            "mulx {x_carry}, {y_carry}, [{factors} + 8]",
            "add {x_low}, {y_carry}",
            "adc {x_carry}, {x_high}",
            "mov [{x} + 8*{index}], {x_low}",
            "mulx {y_carry}, rdx, [{factors} + 24]",
            "add {y_low}, rdx",
            "adc {y_carry}, {y_high}",
            "mov [{y} + 8*{index}], {y_low}",
            "inc {index}",
            "jnz 2b",
            x = in(reg) x[..len].as_mut_ptr_range().end,
            y = in(reg) y[..len].as_mut_ptr_range().end,
            factors = in(reg) factors,
            index = inout(reg) len.wrapping_neg() => _,
            x_carry = inout(reg) carries[0] => _,
            y_carry = inout(reg) carries[1] => _,
            x_low = out(reg) _, x_high = out(reg) _, y_low = out(reg) _, y_high = out(reg) _, out("rdx") _,
            options(nostack),
        );
    }
}
