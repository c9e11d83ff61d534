//! A shared library that stands in for GMP's `mpn_gcd`, `mpn_gcdext` and `mpz_jacobi`. `docs/gmp.md` is its manual.
//!
//! A host may leave a call at any instruction, by a jump from a signal handler. So a call takes no lock, not even
//! `malloc`'s, and changes nothing that a later call depends on. On other targets than 64-bit Linux the library is empty.
#![cfg(all(target_os = "linux", target_pointer_width = "64"))]

mod boundary;
mod shares;
mod symbol;
