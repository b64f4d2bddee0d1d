//! Gives the module more stack than the usual 1 MiB, since the compiler's passes recurse.

fn main() {
    println!("cargo::rustc-link-arg=-zstack-size={}", 16 << 20);
}
