//! Names the library, and keeps it loaded through `dlclose`: a thread that has called it runs its code once more, as it ends.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libbig_gcd_gmp.so,-z,nodelete");
    }
}
