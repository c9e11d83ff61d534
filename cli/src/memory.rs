//! The bound on resident memory, and the chunks that keep to it.

use crate::allowance::Allowance;
use num_bigint::BigUint;

const MIB: u64 = 1 << 20;

/// The program itself, with the buffers of its reader.
const BASE: u64 = 10 * MIB;

/// Scratch memory that each thread keeps, whatever the size of a chunk.
const PER_THREAD: u64 = 8 * MIB;

/// Addresses that a thread takes before it uses any: its stack, and the heap that the GNU allocator reserves for it.
const ADDRESSES_PER_THREAD: u64 = 66 * MIB;

/// The trees and transforms of a chunk, in times its size, with what the allocator keeps back.
const WORK_PER_BYTE: u64 = 44;

/// Beside its digits, a value has a header, a place, some indices, and what the allocator adds.
const OVERHEAD_PER_VALUE: u64 = 96;

/// Smaller chunks would make the work grow by the square of their count for no gain.
const LEAST_CHUNK: u64 = 32 << 10;

pub fn size_of(value: &BigUint) -> u64 {
    8 * value.iter_u64_digits().len() as u64 + OVERHEAD_PER_VALUE
}

/// Bytes, with an optional K, M, G or T for a power of 1024.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_ascii_uppercase();
    let (number, unit) =
        upper.split_at(upper.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(upper.len()));
    let is_unit =
        |prefix: &&str| ["", "B", "IB"].iter().any(|end| unit.trim_start().strip_suffix(end) == Some(prefix));
    let power = ["", "K", "M", "G", "T"].iter().position(is_unit);
    match (number.parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024f64.powi(power as i32)) as u64),
        _ => Err("expected a size such as 512M or 8G".into()),
    }
}

#[derive(Clone, Copy)]
pub struct Budget {
    bytes: u64,
    /// As many as were asked for, if they leave most of the memory to the keys.
    pub threads: usize,
    /// Whether there is room for any thread beside the first.
    pub may_start_threads: bool,
}

/// How the values are cut up.
#[derive(Clone, Copy)]
pub struct Plan {
    /// The most [`size_of`] in a chunk of several values.
    pub chunk: u64,
    /// Whether there is room to keep each chunk's product. Otherwise it is made each time.
    pub keeps_products: bool,
}

impl Budget {
    /// The default is half of what the system allows.
    pub fn new(bytes: Option<u64>, threads: usize) -> Self {
        /// One starts the library's use of the pool, and one moves the progress bar.
        const OTHER_THREADS: u64 = 2;
        let Allowance { resident, addresses } = Allowance::of_this_process();
        // Threads may take half of the addresses.
        let room = (addresses / 2 / ADDRESSES_PER_THREAD).saturating_sub(OTHER_THREADS).min(threads as u64);
        let reserved = if room > 0 { (room + OTHER_THREADS) * ADDRESSES_PER_THREAD } else { 0 };
        let bytes = bytes.unwrap_or(resident.min(addresses - reserved) / 2);
        Self { bytes, threads: room.min(bytes / 4 / PER_THREAD).max(1) as usize, may_start_threads: room > 0 }
    }

    /// What is left beside memory that is in use for something else.
    pub fn without(self, bytes: u64) -> Self {
        Self { bytes: self.bytes.saturating_sub(bytes), ..self }
    }

    /// What is left for work beside keys of this size. Their factors may take half as much again.
    fn spare(self, keys: u64, chunk: u64) -> Result<u64, String> {
        let fixed = BASE + PER_THREAD * self.threads as u64 + keys + keys / 2;
        let needed = fixed + WORK_PER_BYTE * chunk;
        if needed > self.bytes {
            let (limit, needed) = (self.bytes / MIB, needed.div_ceil(MIB));
            return Err(format!(
                "the keys do not fit in {limit}M: --memory must be at least {needed}M for those read so far"
            ));
        }
        Ok(self.bytes - fixed)
    }

    pub fn check(self, keys: u64) -> Result<(), String> {
        self.spare(keys, keys.min(LEAST_CHUNK)).map(drop)
    }

    pub fn plan(self, values: &[BigUint]) -> Result<Plan, String> {
        let (keys, longest) =
            (values.iter().map(size_of).sum(), values.iter().map(size_of).max().unwrap_or(0));
        let least = longest.max(LEAST_CHUNK.min(keys));
        let spare = self.spare(keys, least)?;
        // The products are as large as the keys, and must not leave the chunks much smaller.
        let keeps_products = spare >= 3 * keys + WORK_PER_BYTE * least;
        let is_one_chunk = spare / WORK_PER_BYTE >= keys;
        let most = (spare - if keeps_products && !is_one_chunk { keys } else { 0 }) / WORK_PER_BYTE;
        // Chunks of one size leave no short one over.
        Ok(Plan {
            chunk: most.min(keys.div_ceil(keys.div_ceil(most)) + longest),
            keeps_products: keeps_products && !is_one_chunk,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_memory_never_makes_chunks_much_smaller() {
        let values = vec![BigUint::ONE << 2047u32; 50_000];
        let plans = (50..1000).map(|size| Budget::new(Some(size * MIB), 1).plan(&values).unwrap());
        let mut largest = 0;
        for plan in plans {
            assert!(2 * plan.chunk > largest);
            largest = plan.chunk.max(largest);
        }
        assert_eq!(largest, values.iter().map(size_of).sum::<u64>() + size_of(&values[0]));
    }
}
