//! Formulas are evaluated in complex doubles, and their differences held to `Integral`.

use num_complex::Complex64;

use crate::expr::Func;
use crate::print::Syntax;
use crate::print::Term;
use crate::symbolic::{Conditional, Indefinite};
use crate::{Constant, Integral, Integrand, Limit};

type Values<'a> = [(&'a str, Complex64)];

/// All roots of a polynomial, by the iteration of Durand and Kerner.
fn roots(coefficients: &[Complex64]) -> Vec<Complex64> {
    let degree = coefficients.len() - 1;
    let mut roots: Vec<_> = (1..=degree).map(|k| Complex64::new(0.4, 0.9).powu(k as u32)).collect();
    for i in (0..degree).cycle().take(200 * degree) {
        let z = roots[i];
        let value = coefficients.iter().rev().fold(Complex64::ZERO, |sum, c| sum * z + c);
        let apart: Complex64 = (0..degree).filter(|&j| j != i).map(|j| z - roots[j]).product();
        roots[i] -= value / (apart * coefficients[degree]);
    }
    roots
}

fn value(term: &Term, values: &Values<'_>) -> Complex64 {
    let of = |term| value(term, values);
    match term {
        Term::Symbol(name) => values.iter().find(|(key, _)| key == name).unwrap().1,
        Term::Sum(terms) => terms.iter().map(of).sum(),
        Term::Product(factors) => factors.iter().map(of).product(),
        Term::Power(base, exponent) if of(base) == Complex64::ZERO => of(exponent) * 0.0,
        Term::Power(base, exponent) => of(base).powc(of(exponent)),
        Term::Call(Func::Log, u) => of(u).ln(),
        Term::Call(Func::Atan, u) => of(u).atan(),
        Term::Call(Func::Abs, u) => of(u).norm().into(),
        Term::Call(Func::Cbrt, u) => of(u).re.cbrt().into(),
        Term::Call(Func::Cos, u) => of(u).cos(),
        Term::Call(Func::Sin, u) => of(u).sin(),
        Term::Pi => std::f64::consts::PI.into(),
        Term::RootSum { var, coefficients, body } => {
            let roots = roots(&coefficients.iter().map(of).collect::<Vec<_>>());
            roots.into_iter().map(|root| value(body, &[values, &[(var, root)]].concat())).sum()
        }
        // Simpson's rule from 1.
        Term::Integral { var, body, .. } => {
            let step = (of(&Term::symbol(var)) - 1.0) / 1000.0;
            let at = |i: f64| value(body, &[&[(var.as_str(), 1.0 + step * i)], values].concat());
            let panel = |i| at(i) + 4.0 * at(i + 0.5) + at(i + 1.0);
            (0..1000).map(f64::from).map(panel).sum::<Complex64>() * step / 6.0
        }
        number => number.value().unwrap().to_f64().into(),
    }
}

fn symbolic(f: &str) -> Integrand {
    Integrand::parse_symbolic(f, None).unwrap()
}

fn formula(f: &str) -> Conditional {
    Indefinite::new(&symbolic(f)).formula().unwrap()
}

/// The relative error of the formula over [1, 2].
fn error(f: &str, formula: &Conditional, values: &[(&str, f64)]) -> f64 {
    let f = symbolic(f);
    let used = values.iter().filter(|(name, _)| f.params().iter().any(|p| p == name));
    let exact: Vec<_> = used.map(|&(name, v)| (name, Constant::from_f64(v).unwrap())).collect();
    let [from, to] = ["1", "2"].map(|end| Limit::parse(end).unwrap());
    let expected = Integral::new(&f.bind(&exact).unwrap(), from, to).evaluate().unwrap().to_f64();
    let at = |x: f64| {
        let all = values.iter().copied().chain([("x", x)]).map(|(name, v)| (name, v.into()));
        value(&formula.term, &all.collect::<Vec<_>>())
    };
    ((at(2.0) - at(1.0)) / expected - 1.0).norm()
}

const POINT: [(&str, f64); 4] = [("a", 0.75), ("b", 0.375), ("c", 2.5), ("n", 3.0)];

#[test]
fn formulas_integrate_their_integrands() {
    for f in [
        "(a*x + b)/(x^3 + x + 1) + c*x^4",
        "(a*x^7 + b)/((x^4 + 1)^2*(x^3 + 2)*(x + c))",
        "1/(1 + 5x + a*x^2 + 10x^3 + 5x^4 + x^5)",
        "(x^5 + c)/((a*x + b)^3*(a*x^2 + b*x + c)^2)",
        "(x^2 + b*x)/(a + c*x^3)^2",
        "x/(a*x^6 + b*x^2 + c)",
        "1/(x^4 - a^4) + 1/(x^2 - 2*b^2)",
        "1/((x - sqrt(a))*(x^2 - a))",
        "1/(a*x^2 + b*x + c)^n",
        "x^2/(x^3 + a*x + b)^(2*n)",
        "(x^2 + c)^n",
        "x^2*(a*x + b)^n",
        "x/((x^2 + c)*(x^2 + c)^n)",
        "x^b/(x^3 + a*x^2 + b*x + c)^n",
        "x*sqrt(x + a) + (x + c)^b + 1/(x^2 + 1)",
        "(x^2 + x + b)/(x^4 + a^4) + x/(x^5 + c^5)",
        "1/((x^2 - a^2)^2 + b^2)",
    ] {
        for exact in [false, true] {
            let formula = Indefinite::new(&symbolic(f)).exact(exact).formula().unwrap();
            assert!(error(f, &formula, &POINT) < 1e-9, "{f}: {formula}");
        }
    }
}

#[test]
fn parameters_of_the_numerator_stand_beside_numeric_roots() {
    let f = symbolic("(a*x + b)/(x^3 + x + 1) + c*x^4");
    let text = Indefinite::new(&f).digits(4).formula().unwrap().to_string();
    assert!(text.starts_with("c*x^5/5 + (0.4172*b - 0.2847*a)*log(abs(x + 0.6823)) + "), "{text}");
    assert_eq!(text.lines().count(), 1);
}

#[test]
fn symmetric_functions_of_the_roots_are_worked_out() {
    assert_eq!(formula("x^3/(x^4 + p^2)").to_string(), "log(x^4 + p^2)/4");
    assert_eq!(formula("x/(x^4 + p^2)").antiderivative(Syntax::Text), "atan(x^2/p)/(2*p)");
}

#[test]
fn the_condition_excludes_roots_that_merge() {
    for (f, condition) in [
        ("1/(1 + 5x + a*x^2 + 10x^3 + 5x^4 + x^5)", "a != -2045/108 and a != 10"),
        ("1/((x + a)*(x + b))", "a != b"),
        ("1/(a*x^2 + b*x + c)^n", "n != 1 and 4*a*c != b^2"),
        ("1/(a*x^2 + b*x - a)", "a != 0"),
        ("log(a)/(x^2 + a)", "a > 0"),
    ] {
        assert_eq!(formula(f).condition(Syntax::Text).unwrap(), condition);
    }
}

fn series(f: &str, point: &str, order: usize) -> Conditional {
    let f = symbolic(f);
    Indefinite::new(&f).series("a", Limit::parse(point).unwrap(), order).formula().unwrap()
}

#[test]
fn the_roots_of_a_trinomial_are_fatemans() {
    // With k^5 = -b this is k - a/(5k) + a^2/(25k^3) + 2a^4/(625 b k^2).
    let root = "k + k^4*a/(5*b) - k^2*a^2/(25*b) - 2*k^3*a^4/(625*b^2) + O(a^5)";
    let roots = series("1/(x^5 + a*x^3 + b)", "0", 4).roots(Syntax::Text);
    assert_eq!(roots, [(root.into(), Some("k^5 + b".into()))]);
}

#[test]
fn the_error_of_a_series_falls_faster_than_its_last_power() {
    for (f, point, near, nearer) in [
        ("1/(x^5 + a*x^3 + b)", "0", 0.04, 0.01),
        ("1/(x^5 + c*x^3 + a)", "0", -0.04, -0.01),
        ("1/(1 + 5x + a*x^2 + 10x^3 + 5x^4 + x^5)", "10", 10.04, 10.01),
        ("x/(a*x^3 + x + 1)^2", "0", 0.04, 0.01),
        ("1/((x^2 + 1)^2 + a*x)", "0", 0.04, 0.01),
        ("1/((x^2 + 1)^3 + a^3*x + a^4)", "0", 0.08, 0.02),
        ("1/(x^3 + a*x + 1)", "inf", 25.0, 100.0),
    ] {
        let formula = series(f, point, 2);
        let at = |a| error(f, &formula, &[("a", a), ("b", 1.5), ("c", 2.0)]);
        // About infinity the integral itself falls like 1/a.
        let gain = if point == "inf" { 4.0 } else { 16.0 };
        assert!(
            at(nearer) < 1e-3 && gain * at(nearer) < at(near),
            "{f}: {} {}",
            at(near),
            at(nearer)
        );
    }
}

#[test]
fn sympy_is_told_which_names_are_symbols() {
    let text = formula("1/(t*x^4 + N)").print(Syntax::Sympy);
    let sum = "RootSum(t*t0**4 + Symbol('N'), Lambda(t0, t0*log(x - t0)), t0)";
    assert!(text.contains(sum) && text.contains("\n# provided And("), "{text}");
}

#[test]
fn nested_atoms_are_read_once() {
    let root = format!("{}a{}", "sqrt(".repeat(22), ")".repeat(22));
    assert_eq!(
        formula(&format!("1/(x + {root})")).condition(Syntax::Text).map(|c| c.contains("a >= 0")),
        Some(true)
    );
}

#[test]
fn what_has_no_formula_is_refused_with_its_reason() {
    for (f, reason) in [
        ("exp(a*x)", "not a rational function"),
        ("x^n*(x + 1)^m*(x + 2)^k", "two symbolic powers at most"),
        ("1/(1 + x^n)", "a sum with a symbolic power"),
        ("x^n/(x + 1)", "times a polynomial"),
        ("(x^2 + 2*x + 1)^n", "repeated factor"),
    ] {
        let error = Indefinite::new(&symbolic(f)).formula().unwrap_err();
        assert!(error.message().contains(reason) && error.exit_code() == 2, "{error}");
    }
}

#[test]
fn the_sign_of_a_discriminant_is_assumed_or_split_on() {
    let f = symbolic("1/(a*x^2 + b*x + c)");
    let angle = "2*atan((2*a*x + b)/sqrt(4*a*c - b^2))/sqrt(4*a*c - b^2)";
    let assuming = |text| Indefinite::new(&f).assume(text).formula().unwrap();
    assert_eq!(assuming("b^2 < 4*a*c").to_string(), format!("{angle}\nassuming 4*a*c > b^2"));
    assert_eq!(assuming("b^2 = 4*a*c").antiderivative(Syntax::Text), "-2/(2*a*x + b)");
    assert_eq!(assuming("a = 0").antiderivative(Syntax::Text), "log(abs(b*x + c))/b");
    let real = assuming("b^2 > 4*a*c");
    assert!(error(f.text(), &real, &[("a", -1.0), ("b", 0.5), ("c", 7.0)]) < 1e-13, "{real}");

    let table = Indefinite::new(&f).assume("a != 0").split().unwrap();
    let rows = table
        .rows()
        .iter()
        .map(|row| (row.condition(Syntax::Text), row.value(Syntax::Text).unwrap()));
    let expected = [
        ("4*a*c > b^2", angle),
        ("4*a*c < b^2", &real.antiderivative(Syntax::Text)),
        ("4*a*c = b^2", "-2/(2*a*x + b)"),
    ];
    assert_eq!(
        rows.collect::<Vec<_>>(),
        expected.map(|(condition, value)| (condition.to_owned(), value.to_owned()))
    );
}
