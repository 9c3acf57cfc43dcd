//! A shared object that an earlier fpint built still opens.

use std::path::Path;
use std::process::Command;

use fpint_runtime::load::Library;
use fpint_runtime::{Inverse, Kernel, Status};

/// A stored source, compiled with the macro `kind` defined.
fn compiled(file: &str, kind: &str) -> Library {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored").join(file);
    let folder = tempfile::tempdir().unwrap();
    let object = folder.path().join("stored.so");
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-D", kind]).arg(source).args(["-lm", "-o"]).arg(&object);
    assert!(cc.status().unwrap().success());
    Library::open(object).unwrap()
}

#[test]
fn with_a_parameter() {
    let library = compiled("abi_1.c", "PARAMETRIC");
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

    library.batch_each(&[0.0, 1.0], &[1.0, 3.0], &[&[6.0, 2.0]], &mut batch).unwrap();
    assert_eq!(batch, [3.0, 8.0]);
}

#[test]
fn with_an_entry_for_parameters_that_differ() {
    let (library, mut out) = (compiled("abi_1_each.c", "EACH"), [0.0; 2]);
    library.batch_each(&[0.0, 1.0], &[1.0, 3.0], &[&[6.0, 2.0], &[1.0, 5.0]], &mut out).unwrap();
    let calls = library.bind(&[0.0; 2]).unwrap().pv(0.0, 0.0);
    assert_eq!((out, calls), ([4.0, 18.0], 1.0));
}

#[test]
fn with_an_inverse() {
    let library = compiled("abi_1.c", "FIXED");
    assert_eq!(library.domain(), (0.0, 8.0));

    let (f, mut found) = (library.invertible().unwrap(), [0.0]);
    f.inverse_batch(&[3.0], &[16.0], &mut found);
    assert_eq!([f.value(3.0, 5.0), f.inverse(3.0, 16.0), found[0]], [16.0, 5.0, 5.0]);
}
