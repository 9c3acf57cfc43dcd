//! An integrand known only at run time is compiled to a shared object and loaded:
//! `cargo run --example dlopen --features build,load -- '1/(x^5+x+3)'`.

use fpint::Kernel;
use fpint::build::Builder;
use fpint::load::Library;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let integrand = std::env::args().nth(1).unwrap_or_else(|| "1/(x^5+x+3)".into());
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("libintegral.so");
    Builder::new(integrand).generate()?.build_shared(&path)?;

    let library = Library::open(&path)?;
    let found = library.bind(&[])?.checked(0.0, 1.0).ok()?;
    println!("{} on [0, 1] = {} ± {:.1e}", library.integrand(), found.value, found.error);
    Ok(())
}
