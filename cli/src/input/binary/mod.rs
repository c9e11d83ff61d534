//! Binary objects, wherever they start: DER, OpenPGP packets, SSH keys, the blobs of Windows, and the net's [`frames`].

mod der;
mod frames;
mod object;
mod pgp;
mod raw;
mod scan;
pub mod sealed;
mod signs;
mod ssh;
mod subject;
mod tlv;

pub use raw::{of_dns, with_exponent};
pub use scan::{Next, Objects};
pub use signs::{announced, is_encoding, is_framed, starts_encoding, starts_object};
pub use ssh::{is_name as is_ssh_name, starts as starts_ssh};
pub use tlv::ber_chunk;
