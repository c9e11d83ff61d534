//! The kernels' own rounding mode, whatever the calling program has chosen.
//!
//! Each jump into a kernel reads the processor's control word, so helper threads are covered too, and a user's
//! callbacks run in the user's mode.

/// While it lives, this thread rounds to nearest and no float operation traps.
#[must_use]
pub struct Nearest {
    /// The program's control word, if it had to be changed.
    outer: Option<control::Word>,
}

impl Nearest {
    #[inline(always)]
    pub fn set() -> Self {
        let outer = Some(control::read()).filter(|word| word & control::MODES != control::USUAL);
        if outer.is_some() {
            write(control::USUAL);
        }
        Self { outer }
    }
}

impl Drop for Nearest {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(word) = self.outer {
            write(word);
        }
    }
}

/// The compiler must assume that this touches any memory, which keeps a kernel's loads and stores between two calls.
#[cold]
#[inline(never)]
fn write(word: control::Word) {
    control::write(word);
}

cfg_if::cfg_if! {
    if #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2", not(miri)))] {
        /// MXCSR.
        mod control {
            pub type Word = u32;
            /// All but the six sticky flags.
            pub const MODES: Word = !0x3f;
            /// The masks of the six traps.
            pub const USUAL: Word = 0x3f << 7;

            #[inline(always)]
            pub fn read() -> Word {
                let mut word = 0;
                // SAFETY: the target has SSE, and this writes only `word`.
                unsafe { core::arch::asm!("stmxcsr [{}]", in(reg) &raw mut word, options(nostack, preserves_flags)) };
                word
            }

            pub fn write(word: Word) {
                // SAFETY: the word is the one that Rust assumes, or the one that the caller came with.
                unsafe { core::arch::asm!("ldmxcsr [{}]", in(reg) &raw const word, options(nostack)) };
            }
        }
    } else if #[cfg(all(target_arch = "aarch64", target_feature = "neon", not(miri)))] {
        /// FPCR, which holds no flags.
        mod control {
            pub type Word = u64;
            pub const MODES: Word = !0;
            pub const USUAL: Word = 0;

            #[inline(always)]
            pub fn read() -> Word {
                let word;
                // SAFETY: the target has floats, and any program may read this register.
                unsafe { core::arch::asm!("mrs {}, fpcr", out(reg) word, options(nostack, preserves_flags)) };
                word
            }

            pub fn write(word: Word) {
                // SAFETY: the word is the one that Rust assumes, or the one that the caller came with.
                unsafe { core::arch::asm!("msr fpcr, {}", in(reg) word, options(nostack)) };
            }
        }
    } else {
        /// Elsewhere the mode is taken to be the usual one.
        mod control {
            pub type Word = u8;
            pub const MODES: Word = !0;
            pub const USUAL: Word = 0;

            #[inline(always)]
            pub fn read() -> Word {
                USUAL
            }

            pub fn write(_: Word) {}
        }
    }
}
