//! Binary objects, wherever they start: DER, OpenPGP packets, SSH keys, the blobs of Windows, and the net's [`frames`].

mod der;
mod frames;
mod pgp;
pub mod raw;
mod scan;
pub mod sealed;
pub mod signs;
pub mod ssh;
mod subject;
pub mod tlv;

pub use scan::{Objects, Stop};
