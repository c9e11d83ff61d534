//! The crate's only door to rayon. Serial and parallel code share one recursion through [`Threads::join`].

/// Whether a piece of work is to be shared with the caller's rayon pool.
#[derive(Clone, Copy)]
pub struct Threads(bool);

impl Threads {
    /// Shares work of this size if it reaches the threshold. Smaller work never touches the pool.
    #[inline]
    pub fn from(size: usize, threshold: usize) -> Self {
        Self(size >= threshold && available() > 1)
    }

    pub fn are_many(self) -> bool {
        self.0
    }

    pub fn join<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        #[cfg(feature = "rayon")]
        if self.0 {
            return rayon::join(a, b);
        }
        (a(), b())
    }

    pub fn for_each<T: Send>(self, items: &mut [T], work: &(impl Fn(&mut T) + Sync)) {
        if self.0 && items.len() > 1 {
            let (left, right) = items.split_at_mut(items.len() / 2);
            self.join(|| self.for_each(left, work), || self.for_each(right, work));
        } else {
            items.iter_mut().for_each(work);
        }
    }
}

#[cfg(feature = "rayon")]
fn available() -> usize {
    rayon::current_num_threads()
}

#[cfg(not(feature = "rayon"))]
fn available() -> usize {
    1
}
