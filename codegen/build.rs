//! Records the target, which `cc` can learn from Cargo only inside a build script.

fn main() {
    let target = std::env::var("TARGET").expect("Cargo sets TARGET for build scripts");
    println!("cargo:rustc-env=FPINT_TARGET={target}");
    println!("cargo:rerun-if-changed=build.rs");
}
