//! `fpint formula`: its options, what goes to which stream, and its refusals.

use std::path::Path;
use std::process::Command;

use crate::{assert_failed, fpint, printed};

fn formula(line: &str) -> Command {
    let words: Vec<&str> = ["formula"].into_iter().chain(line.split(' ')).collect();
    fpint(Path::new("."), &words)
}

#[test]
fn each_option_reaches_the_formula() {
    for (line, expected) in [
        ("-1/(x^2+2) --digits 3", "-0.707*atan(0.707*x)"),
        ("1/(x^2+2) --tolerance 2^-4 --method lrt --format maple", "0.7071*arctan(0.7071*x)"),
        ("1/(x^2+2) --digits 4 --rationals", "70*atan(70*x/99)/99"),
        ("1/(x^2+4) --complex --format sympy", "-I*log(x - 2*I)/4 + I*log(x + 2*I)/4"),
        ("1/(u^2+k) --param k=2 --exact", "sqrt(2)*atan(sqrt(2)*u/2)/2"),
        ("1/x^3 --reduction horowitz --format matlab", "-1./(2*x.^2)"),
        ("1/(3x) --format latex", r"\frac{1}{3} \log\left|x\right|"),
        (
            "1/(x^2+1) --exact --root-sums --format sympy",
            "RootSum(4*t**2 + 1, Lambda(t, t*log(x + 2*t)))",
        ),
    ] {
        assert_eq!(printed(&mut formula(line)).trim_end(), expected);
    }
}

#[test]
fn the_trace_and_warnings_stay_off_standard_output() {
    let done = formula("1/(x-1)^2 --exact --trace").output().unwrap();
    assert_eq!(done.stdout, b"-1/(x - 1)\n");
    assert_failed(&done, 0, "by Hermite's reduction");
    assert_failed(
        &formula("1/((x-1)^2-2e-40) --digits 9").output().unwrap(),
        0,
        "warning: terms cancel",
    );
}

#[test]
fn errors_follow_as_comments_or_as_a_field() {
    let text = printed(&mut formula("1/(x^2-2) --errors --range -1.. --format sympy"));
    assert!(text.lines().skip(1).all(|line| line.starts_with("# ")), "{text}");
    assert!(text.contains("from -1 to inf") && text.contains("pole at 1.41421356"), "{text}");
    let json = printed(&mut formula("1/(x^2-2) --errors --format json"));
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert!(json["errors"]["widths"][1]["forward"].as_f64().unwrap() < 1e-6);
}

#[test]
fn refusals_point_to_what_works() {
    for (line, words) in [
        ("exp(x)", "fpint eval"),
        ("1/(x^2+pi) --exact", "leave out `--exact`"),
        ("1/((x+1e99)^50+x) --exact", "pfd"),
        ("1/x --tolerance 2", "below 1"),
        ("1/x --errors --range 0,1", "A..B"),
        ("1/x --exact --errors", "cannot be used with"),
    ] {
        assert_failed(&formula(line).output().unwrap(), 2, words);
    }
}
