//! `fpint eval --input`: its files, its parameters and its exit status.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2, PI};
use std::fs::{self, File};
use std::process::Output;

use tempfile::tempdir;

use crate::{assert_failed, fpint, printed};

fn piped(table: &str, arguments: &[&str]) -> Output {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("in"), table).unwrap();
    let mut command = fpint(folder.path(), &["eval", "--input", "-"]);
    command.args(arguments).stdin(File::open(folder.path().join("in")).unwrap()).output().unwrap()
}

/// Each integral is within its own error column of the truth, and that is small.
#[track_caller]
fn assert_integrals(table: &[u8], truths: &[f64]) {
    let table = String::from_utf8_lossy(table);
    let rows: Vec<&str> = table.lines().filter(|line| line.ends_with(",ok")).collect();
    assert_eq!(rows.len(), truths.len(), "{table}");
    for (row, truth) in rows.iter().zip(truths) {
        let [error, value] =
            [1, 2].map(|k| row.rsplit(',').nth(k).unwrap().parse::<f64>().unwrap());
        assert!((value - truth).abs() <= error + f64::EPSILON * truth && error < 1e-12, "{row}");
    }
}

#[test]
fn a_file_can_be_replaced_by_its_own_result() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("t.csv"), "a,b\n0,1\n-Inf,Inf\n").unwrap();
    printed(&mut fpint(folder.path(), &["eval", "1/(1+x^2)", "--input", "t.csv", "-o", "t.csv"]));
    assert_integrals(&fs::read(folder.path().join("t.csv")).unwrap(), &[FRAC_PI_4, PI]);

    let mut refused = fpint(folder.path(), &["eval", "k*x", "--input", "t.csv", "-o", "new"]);
    assert_failed(&refused.output().unwrap(), 2, "unknown name `k`");
    assert!(!folder.path().join("new").exists());
}

#[test]
fn a_fixed_parameter_is_exact() {
    let done = piped("0 inf\n", &["1/(t^2+w^2)", "--param", "w=1/3"]);
    assert_integrals(&done.stdout, &[3.0 * FRAC_PI_2]);
    // The value is a constant of its own, whatever names the integrand's parameters have.
    let done = piped("a,b,pi\n0,1,3\n", &["pi*w", "--columns", "pi=pi", "--param", "w=pi"]);
    assert_integrals(&done.stdout, &[3.0 * PI]);
}

#[test]
fn the_exit_status_tells_of_the_worst_row() {
    let done = piped("a,b\n-1,2\n1,2\n", &["1/x"]);
    assert_failed(&done, 3, "1 of 2 rows failed, and are marked in the status column\n  line 2: ");
    assert_integrals(&done.stdout, &[LN_2]);
    assert_failed(&piped("a,b\n-1,2\n1,\n", &["1/x"]), 2, "line 3: b is empty");
    assert_integrals(&piped("a,b\n-1,2\n", &["1/x", "--pv"]).stdout, &[LN_2]);
    assert_failed(&piped("a,b\n", &["x", "--digits", "30"]), 2, "cannot be used with");
}
