//! Generates two evaluators into `OUT_DIR`.

use fpint::build::{Builder, Form};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // quintic.c and quintic.h, compiled and linked into the crate.
    Builder::new("1/(x^5+x+3)").name("quintic").generate()?.compile()?;

    // lorentz.rs, for `include!`.
    let lorentz = Builder::new("1/(1+x^2)").name("lorentz").form(Form::Closed).generate()?;
    lorentz.write_rust(std::env::var("OUT_DIR")?)?;

    println!("cargo:rerun-if-changed=build.rs");
    Ok(())
}
