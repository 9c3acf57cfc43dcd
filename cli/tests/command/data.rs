//! `--data`, and the files that it reads.

use std::fs;

use tempfile::tempdir;

use crate::{assert_failed, fpint, printed};

#[test]
fn rows_are_exact_in_every_dialect() {
    let folder = tempdir().unwrap();
    let wide = "\u{feff}x\ty\r\n0.1\t1\r\n0.3\t2\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    for (file, options) in [
        (b"0.1 1\n0.3 2".to_vec(), &[][..]),
        ("Run 7\n\nE;σ\n0,3;2\n# gap\n1D-1;1\n".into(), &[]),
        (wide.collect(), &[]),
        (b"n,E [eV],s\n1,1/10,1\n2,3e-1,2\n".to_vec(), &["--data-columns", "S=E,s"]),
        (b"0.100;1\n0.300;2.000\n".to_vec(), &["--data-decimal", "S=point"]),
    ] {
        fs::write(folder.path().join("rows"), file).unwrap();
        let mut eval = fpint(folder.path(), &["eval", "S(x)", "0.1", "0.3", "--digits", "25"]);
        assert_eq!(
            printed(eval.args(["--data", "S=rows"]).args(options)),
            format!("0.3{:024}\n", 0)
        );
    }
}

#[test]
fn faults_have_their_line() {
    let folder = tempdir().unwrap();
    for (file, option, words) in [
        ("x,y\n1,1\n\n3,1\n2,1\n", "S=linear", "rows: line 5: 2.0 follows 3.0"),
        ("x,y\n1,1\n2,\n", "S=linear", "line 3: the value is empty"),
        ("x,y\n1,1\n2,nan\n", "S=cubic", "line 3: the value is `nan`"),
        ("x,y\n1,1\n2,1,5\n", "S=linear", "line 3: 3 fields"),
        ("x,y\n1,1\n2,0\n", "S=loglog", "line 3: the value is 0.0"),
        (",x,y\n0,1,1\n1,2,1\n", "S=linear", "seems to number the rows"),
        ("1,1\n2,1\n", "S=akima", "no interpolation `akima`"),
        ("1,1\n2,1\n", "T=cubic", "`T`, which has no data"),
    ] {
        fs::write(folder.path().join("rows"), file).unwrap();
        let mut eval = fpint(folder.path(), &["eval", "S(x)", "1", "2", "--data", "S=rows"]);
        assert_failed(&eval.args(["--interpolate", option]).output().unwrap(), 2, words);
    }
    let run = |arguments: &[&str]| fpint(folder.path(), arguments).output().unwrap();
    assert_failed(&run(&["eval", "S(x)", "1", "2", "--data", "S=none"]), 1, "none: cannot read");
    assert_failed(&run(&["eval", "S(x)", "1", "3", "--data", "S=rows"]), 3, "from 1.0 to 2.0");
    assert_failed(&run(&["eval", "S(x)", "1", "2"]), 2, "--data S=FILE");
}

#[test]
fn every_subcommand_takes_data() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("rows"), "0.1,1\n0.3,9\n0.9,3\n").unwrap();
    fs::write(folder.path().join("limits"), "a,b,p\n0.125,0.25,3\n").unwrap();
    let run = |arguments: &[&str]| {
        let data = ["--data", "S=rows", "--interpolate", "S=loglog"];
        printed(fpint(folder.path(), arguments).args(data))
    };
    assert!(run(&["check", "S(x)", "--count", "4"]).contains("on [0.1, 0.9]"));
    assert!(run(&["check", "S(p*x)", "--param", "p=2", "--count", "2"]).contains("worst error"));
    assert!(run(&["plot", "S(x)", "0.1", "0.9", "-o", "-"]).contains("<svg"));
    assert!(run(&["eval", "p*S(x)", "--input", "limits"]).contains("0.125,0.25,3,1.36718"));
    let source = run(&["emit", "S(x)", "--lang", "rust"]);
    assert!(source.contains("--data='S=rows' --interpolate='S=loglog'"), "{source}");
}
