//! `fpint cases`, and `fpint formula` on integrands with symbols.

use std::path::Path;
use std::process::Command;

use crate::{assert_failed, fpint, printed};

/// The command for a line whose words are parted by spaces, except within single quotes.
fn command(line: &str) -> Command {
    let words = line.split('\'').enumerate().flat_map(|(i, part)| match i % 2 {
        0 => part.split_whitespace().collect(),
        _ => vec![part],
    });
    fpint(Path::new("."), &words.collect::<Vec<_>>())
}

#[test]
fn a_table_has_a_form_in_each_syntax() {
    for (format, expected) in [
        ("sympy", "Piecewise((1/e, e > 0), (nan, e <= 0))"),
        ("maple", "piecewise(e > 0, 1/e, e <= 0, undefined, undefined)"),
        ("latex", "\\frac{1}{e} & e > 0 \\\\\n\\text{diverges} & e \\le 0\n\\end{cases}"),
        ("matlab", "if e > 0\n    ans = 1./e;\nelseif e <= 0\n    ans = NaN;\n"),
        ("json", r#"{"condition":"e > 0","outcome":"value","value":"1/e"}"#),
    ] {
        let line = format!("cases 1/(x-e)^2 -inf 0 --params e --format {format}");
        let text = printed(&mut command(&line));
        assert!(text.contains(expected), "{text}");
    }
}

#[test]
fn values_and_symbols_mix_in_a_formula() {
    let text = printed(&mut command("formula 1/(x^2+e*p^2) --param e=4 --format sympy"));
    assert_eq!(text, "atan(x/(2*p))/(2*p)\n# provided Ne(p, 0)\n");
}

#[test]
fn mistakes_are_named() {
    for (line, words) in [
        ("formula 1/(x+a) --errors", "--errors needs an integrand without symbols"),
        ("formula 1/(x+a) --series a", "--series a=0"),
        ("formula 1/(x+a) --series b=0", "`b` is not a parameter"),
        ("formula 1/(x^3+sqrt(a)) --series a=0", "inside `sqrt(a)`"),
        ("formula 1/(x^3+a) --series a=1 --order 101", "limit of 100"),
        ("cases 1/(x^3+a) 0 1", "degree 3"),
        ("cases 1/(x+a) 0 1 --assume 'a > 1' --assume 'a < 0'", "no real values"),
    ] {
        assert_failed(&command(line).output().unwrap(), 2, words);
    }
}
