//! What the processor can do.

/// Whether the processor has all these features: asked at run time with `std`, else known from the target.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
macro_rules! x86_has {
    ($($feature:tt),*) => {{
        #[cfg(feature = "std")]
        let found = $(std::is_x86_feature_detected!($feature))&&*;
        #[cfg(not(feature = "std"))]
        let found = cfg!(all($(target_feature = $feature),*));
        found
    }};
}
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(super) use x86_has;

/// Whether a division of 64-bit words takes about 20 cycles or fewer. Intel's do from the generation that brought
/// `vpclmulqdq`, and AMD's, which alone have `sse4a`, are quick for short quotients. Narrower targets divide in software.
#[inline]
pub fn divides_quickly() -> bool {
    cfg_if::cfg_if! {
        if #[cfg(all(target_arch = "x86_64", target_feature = "sse2", feature = "std"))] {
            x86_has!("vpclmulqdq") || x86_has!("sse4a")
        } else {
            cfg!(any(target_pointer_width = "64", target_arch = "x86_64", target_family = "wasm"))
        }
    }
}
