//! `fpint check` and `fpint plot`.

use std::fs;

use tempfile::tempdir;

use crate::{assert_failed, fpint, printed};

/// The number that follows `label`.
fn number_after(text: &str, label: &str) -> f64 {
    let rest = text.split_once(label).unwrap_or_else(|| panic!("no `{label}` in {text}")).1;
    rest.split([' ', '<']).next().unwrap().parse().unwrap()
}

#[test]
fn a_check_tells_the_table_from_the_closed_form() {
    let folder = tempdir().unwrap();
    let worst = |form| {
        let arguments = ["check", "(x-1)/(x^5+x+3)", "--count", "6", "--form", form];
        let report = printed(&mut fpint(folder.path(), &arguments));
        assert!(report.contains("KiB") && report.contains("ns a call"), "{report}");
        number_after(&report, "worst error: ")
    };
    assert!((0.05..4.0).contains(&worst("table")));
    assert!(worst("closed") > 1e3);
}

#[test]
fn a_check_varies_the_parameters() {
    let folder = tempdir().unwrap();
    let ranges = ["--param", "m=-5..5", "--param", "w=1e-9..1e3", "--count", "4", "--sets", "4"];
    let report = printed(fpint(folder.path(), &["check", "w/((x-m)^2+w^2)"]).args(ranges));
    assert!(report.contains("m = -5.0..5.0, w = 1e-9..1000.0") && report.contains("4 sets"));
    assert!(number_after(&report, "worst error: ") < 256.0 && report.contains("] at m = "));

    let arguments = ["check", "x/p", "--param", "p=0..1", "--count", "3", "--sets", "3"];
    let report = printed(&mut fpint(folder.path(), &arguments));
    assert!(report.contains("undefined at 1 "), "{report}");
}

#[test]
fn a_plot_marks_the_pole_and_goes_on_past_it() {
    let folder = tempdir().unwrap();
    printed(&mut fpint(folder.path(), &["plot", "1/(t\u{b}- 1)", "0", "3", "-o", "p.svg"]));
    let svg = fs::read_to_string(folder.path().join("p.svg")).unwrap();
    assert!(svg.contains(">f(t) = 1/(t - 1)<") && svg.contains(">pole at 1<"), "{svg}");
    assert!((number_after(&svg, "which reaches ") - 2f64.ln()).abs() < 1e-9);
    assert!((0.05..4.0).contains(&number_after(&svg, "at most ")));
    assert!(!svg.contains("NaN") && !svg.contains("inf"));
}

#[test]
fn mistakes_are_named_and_nothing_is_drawn() {
    let folder = tempdir().unwrap();
    let cases: [(&[&str], &str); 10] = [
        (&["check", "p*x", "--param", "p=1..inf"], "cannot range over"),
        (&["check", "p*x", "--param", "p=2..1"], "the lower first"),
        (&["check", "p*x", "--param", "p=1..2", "--sets", "0"], "between 1 and"),
        (&["plot", "p*x", "0", "1", "--param", "p=1..2"], "one value"),
        (&["plot", "x", "1", "0"], "lower limit first"),
        (&["plot", "x", "0", "1", "-o", "p.png"], "plots are SVG"),
        (&["plot", "x", "0", "2", "--domain", "0..1"], "not inside the domain"),
        (&["plot", "x</text>", "0", "1"], "<"),
        (&["check", "p*x", "--params", "p"], "`p` has no value"),
        (&["check", "x", "--count", "0"], "between 1 and"),
    ];
    for (arguments, words) in cases {
        assert_failed(&fpint(folder.path(), arguments).output().unwrap(), 2, words);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
