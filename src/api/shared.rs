//! The engine behind the free functions.

use super::Engine;

/// Runs `work` on this thread's engine, which afterwards keeps at most 7 MiB.
///
/// A call that finds it in use gets a new one. That happens when a user's iterator calls back, and while the thread
/// is being torn down.
#[cfg(feature = "std")]
#[inline(never)]
pub fn with_engine<R>(work: impl FnOnce(&mut Engine) -> R) -> R {
    use std::{boxed::Box, cell::Cell};

    const MOST_BYTES_KEPT: usize = 7 << 20;
    std::thread_local!(static ENGINE: Cell<Option<Box<Engine>>> = const { Cell::new(None) });

    let mut engine = ENGINE.try_with(Cell::take).ok().flatten().unwrap_or_default();
    let result = work(&mut engine);
    if engine.cx.shrink_to(MOST_BYTES_KEPT) {
        _ = ENGINE.try_with(|slot| slot.set(Some(engine)));
    }
    result
}

#[cfg(not(feature = "std"))]
#[inline]
pub fn with_engine<R>(work: impl FnOnce(&mut Engine) -> R) -> R {
    work(&mut Engine::new())
}
