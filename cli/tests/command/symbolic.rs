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
        ("cases 1/(x^3+x+a) 0 1", "degree 3"),
        ("formula 1/(x^3+x+a) --split", "without --split"),
        ("formula 1/(x^3+x+a) --format c", "a sum over roots"),
        ("formula 1/(x+a)+A --format fortran", "differ only in case"),
        ("formula exp(a*x) --series x=0", "--param a=VALUE"),
        ("cases 1/(x+a) 0 1 --assume 'a > 1' --assume 'a < 0'", "no real values"),
    ] {
        assert_failed(&command(line).output().unwrap(), 2, words);
    }
}

#[test]
fn assumptions_splits_and_series_reach_the_formula() {
    for (line, expected) in [
        ("formula 1/(x^2+c) --assume c>0", "atan(x/sqrt(c))/sqrt(c)\nassuming c > 0\n"),
        (
            "formula 1/(x^2+c) --assume c>=0 --split --format sympy",
            "Piecewise((atan(x/sqrt(c))/sqrt(c), c > 0), (-1/x, Eq(c, 0)))\n",
        ),
        (
            "formula abs(x)*exp(x) --series x=0- --order 1",
            "-x^2/2 + O(x^3)\nintegrand: -x + O(x^2)\nas x tends to 0 from below\n",
        ),
    ] {
        assert_eq!(printed(&mut command(line)), expected);
    }
}

/// Each text is compiled as it is printed, and its value held to that of `fpint eval`.
#[test]
fn formulas_and_tables_compile_in_each_language() {
    let f = "(x^2+1)/(x^5+x+3)+1/(x^3+p)";
    let folder = tempfile::tempdir().unwrap();
    let expected: f64 =
        printed(&mut command(&format!("eval {f} 0 1 --param p=-2"))).trim().parse().unwrap();
    for (format, file, compiler, program) in [
        (
            "c",
            "main.c",
            &["cc", "-std=c99", "-Werror", "-lm"][..],
            "#include <math.h>\n#include <stdio.h>\n\
            static double g(double x, double p) { return FORMULA; }\n\
            int main(void) { double p = -2, ans = TABLE; printf(\"%.17g %.17g\", g(1, p) - g(0, p), ans); }\n",
        ),
        (
            "fortran",
            "main.f90",
            &["gfortran", "-std=f2008"],
            "use ieee_arithmetic\nimplicit none\n\
            double precision :: p = -2, ans\nTABLE\nprint *, g(1d0) - g(0d0), ans\ncontains\n\
            double precision function g(x)\ndouble precision :: x\ng = FORMULA\nend function\nend\n",
        ),
        (
            "rust",
            "main.rs",
            &["rustc", "-Dwarnings"],
            "fn main() { let p = -2.0; let g = |x| FORMULA;\n\
            let ans = TABLE; println!(\"{} {ans}\", g(1.0) - g(0.0)); }\n",
        ),
    ] {
        let formula = printed(&mut command(&format!("formula {f} --format {format}")));
        let table = printed(&mut command(&format!("cases {f} 0 1 --format {format}")));
        assert!(formula.contains("fpint emit"), "{formula}");
        let source = program.replace("FORMULA", &formula).replace("TABLE", &table);
        std::fs::write(folder.path().join(file), &source).unwrap();
        let mut build = Command::new(compiler[0]);
        let built = build
            .current_dir(&folder)
            .args([file, "-o", format])
            .args(&compiler[1..])
            .output()
            .unwrap();
        assert!(built.status.success(), "{source}\n{}", String::from_utf8_lossy(&built.stderr));
        let text = printed(&mut Command::new(folder.path().join(format)));
        let values: Vec<f64> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
        assert!(
            values.len() == 2 && values.iter().all(|v| (v - expected).abs() < 1e-13),
            "{source}\n{text}"
        );
    }
}
