//! A shared object that an earlier fpint built still opens.

use std::path::Path;
use std::process::Command;

use fpint_runtime::load::Library;
use fpint_runtime::{Inverse, Kernel, Status};

/// `abi_1.c`, compiled with the macro `kind` defined.
fn version_1(kind: &str) -> Library {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/abi_1.c");
    let object = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("abi_1_{kind}.so"));
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-D", kind]).arg(source).args(["-lm", "-o"]).arg(&object);
    assert!(cc.status().unwrap().success());
    Library::open(object).unwrap()
}

#[test]
fn with_a_parameter() {
    let library = version_1("PARAMETRIC");
    let texts = [library.name(), library.integrand(), library.var(), library.form_name()];
    assert_eq!(texts, ["F", "k*x", "x", "parametric"]);
    assert_eq!(library.params(), ["k"]);
    assert!(library.invertible().is_none());

    let f = library.bind(&[6.0]).unwrap();
    assert_eq!([f.value(1.0, 2.0), f.pv(1.0, 2.0), f.checked(1.0, 2.0).value], [9.0; 3]);
    assert_eq!(f.checked(f64::NAN, 2.0).status, Status::NanInput);
    let (mut batch, mut bins) = ([0.0; 2], [0.0; 2]);
    f.batch(&[0.0, 1.0], &[1.0, 3.0], &mut batch);
    f.bins(&[0.0, 1.0, 3.0], &mut bins);
    assert_eq!([batch, bins], [[3.0, 24.0]; 2]);
}

#[test]
fn with_an_inverse() {
    let library = version_1("FIXED");
    assert_eq!(library.domain(), (0.0, 8.0));

    let (f, mut found) = (library.invertible().unwrap(), [0.0]);
    f.inverse_batch(&[3.0], &[16.0], &mut found);
    assert_eq!([f.value(3.0, 5.0), f.inverse(3.0, 16.0), found[0]], [16.0, 5.0, 5.0]);
}
