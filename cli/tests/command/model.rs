//! Models in files, parameters in limits, and the tolerance.

use std::fs;

use tempfile::tempdir;

use crate::{assert_failed, fpint, printed};

const RAMP: &str = "# Größe\r\nz = (x - m)/2\r\nwhere(z > 0, sqrt(z),\r\n      0)  # flat\r\n";

#[test]
fn a_model_is_read_from_a_file_in_any_encoding() {
    let folder = tempdir().unwrap();
    let marked = format!("\u{feff}{RAMP}");
    let latin: Vec<u8> = RAMP.chars().map(|c| c as u8).collect();
    let wide = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [RAMP.into(), RAMP.replace('\n', "").into(), marked.into(), latin, wide] {
        fs::write(folder.path().join("ramp"), bytes).unwrap();
        let mut eval = fpint(folder.path(), &["eval", "@ramp", "-5", "m + 18", "--param", "m=1"]);
        assert_eq!(printed(&mut eval), "36.000000000000000\n");
    }
    let run = |arguments: &[&str]| fpint(folder.path(), arguments).output().unwrap();
    assert_failed(&run(&["eval", "@ramp", "0", "1"]), 2, "ramp, line 2:\n  | z = (x - m)/2\n");
    assert_failed(&run(&["eval", "@none", "0", "1"]), 1, "cannot read none");

    let options = ["--lang", "rust", "--params", "m", "--tolerance", "1e-9"];
    let source = printed(fpint(folder.path(), &["emit", "@ramp"]).args(options));
    assert!(source.contains("emit 'z = (x - m)/2; where(z > 0, sqrt(z), 0)'"), "{source}");
    assert!(source.contains("--params=m --tolerance=1e-9"), "{source}");
}

#[test]
fn a_named_value_is_not_taken_from_a_column() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("rows"), "a,b,z,k\n0,1,7,2\n").unwrap();
    let arguments = ["eval", "z = k*x; exp(z)", "--input", "rows", "--tolerance", "1e-9"];
    assert!(printed(&mut fpint(folder.path(), &arguments)).contains("2,3.194528"));
}

#[test]
fn limits_and_values_may_use_parameters() {
    let folder = tempdir().unwrap();
    let eval = |line: &str| {
        let mut command = fpint(folder.path(), &["eval", "--digits", "4"]);
        command.args(line.split(' '));
        command
    };
    assert_eq!(printed(&mut eval("w -m 2*m --param w=m^2 --param m=3")), "81.00\n");
    assert_eq!(printed(&mut eval("1 0 e*m --param e=2 --param m=3")), "6.000\n");
    assert_eq!(printed(&mut eval("1 0 e --param e=2")), "2.718\n");
    assert_failed(&eval("1 0 e --param e=2").output().unwrap(), 0, "built-in `e`");
    assert_failed(&eval("x 0 1 --param p=q --param q=p").output().unwrap(), 2, "circle");
    assert_failed(&eval("x 0 q --param p=1").output().unwrap(), 2, "unknown name `q`");
    assert_failed(&eval("x 0 1/p --param p=0").output().unwrap(), 2, "division by zero");
}

#[test]
fn a_tolerance_is_kept_or_refused() {
    let folder = tempdir().unwrap();
    let check = |line: &str| {
        let mut command = fpint(folder.path(), &["check", "--count", "1", "--domain", "0..1"]);
        command.args(line.split(' '));
        command
    };
    assert!(printed(&mut check("sin(x^2+p*x) --param p=1 --tolerance 1e-8")).contains("1e-8 ("));
    assert!(printed(&mut check("x --tolerance 2^-20")).contains("4 eps"));
    for (line, words) in [
        ("x --tolerance 1e-16", "4 eps"),
        ("1/(x+p) --param p=1 --tolerance 1e-14", "256 eps"),
        ("sin(p*x) --param p=1 --tolerance 9e-15", "1e-14"),
        ("x --tolerance 1", "between 0 and 1"),
        ("x --tolerance -1e-9", "between 0 and 1"),
        ("x --tolerance 1e-9 --form closed", "closed form"),
    ] {
        assert_failed(&check(line).output().unwrap(), 2, words);
    }
}
