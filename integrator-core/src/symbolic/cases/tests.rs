//! Tables are held to `Integral`, which shares none of their algebra, at points so coarse that
//! they often lie on the boundaries of rows.

use proptest::prelude::*;

use super::{Cases, Outcome, Table};
use crate::print::Syntax;
use crate::symbolic::statement::Statement;
use crate::{Constant, ErrorKind, Integral, Integrand, Limit, Result, syntax};

const NAMES: [&str; 5] = ["a", "b", "c", "t", "u"];

fn table(f: &str, from: &str, to: &str, assumed: &[&str], pv: bool) -> Result<Table> {
    let f = Integrand::parse_symbolic(f, Some("x"))?;
    let cases = assumed.iter().fold(Cases::new(&f, from, to), |cases, text| cases.assume(text));
    cases.principal_value(pv).digits(30).table()
}

fn bound(text: &str, point: &[&str]) -> Result<Integrand> {
    let values =
        NAMES.iter().zip(point).map(|(&name, value)| (name, Constant::parse(value).unwrap()));
    Integrand::parse_with(text, Some("x"), &NAMES)?.bind(&values.collect::<Vec<_>>())
}

fn limit(text: &str, point: &[&str]) -> Result<Limit> {
    match syntax::infinity(text) {
        Some(_) => Limit::parse(text),
        None => Constant::new(bound(text, point)?.expr().clone()).map(Limit::Finite),
    }
}

fn holds(statement: &Statement, point: &[&str]) -> bool {
    match statement {
        Statement::All(parts) => parts.iter().all(|part| holds(part, point)),
        Statement::Any(parts) => parts.iter().any(|part| holds(part, point)),
        Statement::Compare(left, signs, right) => {
            // Real roots are printed to 30 digits.
            let gap = limit(&format!("{left} - ({right})"), point).map(|gap| gap.to_f64());
            gap.is_ok_and(|gap| signs.allows(((gap * 1e20).trunc() + 0.0).total_cmp(&0.0)))
        }
    }
}

fn reference(f: &str, ends: [&str; 2], pv: bool, point: &[&str]) -> (Outcome, f64) {
    let value = |pv| {
        let (f, from, to) = (bound(f, point)?, limit(ends[0], point)?, limit(ends[1], point)?);
        Integral::new(&f, from, to).principal_value(pv).evaluate().map(|value| value.to_f64())
    };
    match value(false).map_err(|error| error.kind()) {
        Ok(value) => (Outcome::Value, value),
        Err(ErrorKind::Diverges) => match value(pv) {
            Ok(value) => (Outcome::PrincipalValue, value),
            Err(_) => (Outcome::Diverges, 0.0),
        },
        Err(_) => (Outcome::Undefined, 0.0),
    }
}

/// Checks one point, and gives the number of its row.
fn check(table: &Table, f: &str, ends: [&str; 2], pv: bool, point: &[&str]) -> usize {
    let context = format!("{f} over {ends:?} at {point:?} in\n{table}");
    let applies = |i: &usize| table.rows[*i].condition.as_ref().is_some_and(|c| holds(c, point));
    let index = match (0..table.rows.len()).filter(applies).collect::<Vec<_>>()[..] {
        [only] => only,
        [] => table.rows.iter().position(|row| row.condition.is_none()).expect(&context),
        _ => panic!("several rows apply to {context}"),
    };
    let (row, (outcome, expected)) = (&table.rows[index], reference(f, ends, pv, point));
    assert_eq!(row.outcome(), outcome, "{context}");
    let value = row.value(Syntax::Text).map_or(0.0, |v| limit(&v, point).expect(&context).to_f64());
    assert!((value - expected).abs() <= 1e-14 * (1.0 + expected.abs()), "{value}: {context}");
    index
}

#[test]
fn the_assumptions_leave_two_cases_of_a_simple_pole() {
    let table = table("1/(x - 1)", "0", "k", &["k > 0", "k != 1"], true).unwrap();
    let expected = "Piecewise((log(1 - k), k < 1), (log(k - 1), k > 1))";
    assert_eq!(table.print(Syntax::Sympy), expected);
    assert_eq!(table.rows()[1].outcome(), Outcome::PrincipalValue);
}

#[test]
fn a_cubic_splits_on_the_sign_of_its_coefficient() {
    let table = table("1/(x^3 + c x)", "t", "u", &["0 < t < u"], false).unwrap();
    let conditions: Vec<_> = table.rows().iter().map(|row| row.condition(Syntax::Text)).collect();
    let apart = "c > 0 or (c < 0 and (t^2 + c)*(u^2 + c) > 0)";
    assert_eq!(conditions, [apart, "c = 0", "(t^2 + c)*(u^2 + c) <= 0"]);
}

#[test]
fn every_row_is_reached_and_right() {
    let steps = ["-2", "-1", "0", "1/2", "1", "2"];
    for (f, ends, pv) in [
        ("1/(a*x^2 + b*x + c)", ["0", "1"], false),
        ("(a*x + b)/(x^2 + c)", ["inf", "-inf"], true),
        ("(x - a)/((x - b)*(x - c))", ["1", "-1"], true),
        ("(x^2 + a*x + b)/(x - c)^3", ["-1/2", "1/2"], true),
        ("(x^2 + a*x + b)/(x^2 - 1)^3", ["0", "2"], true),
        ("x^3/(x^4 + a^2)", ["b", "c"], false),
        ("(3*x^2 + a)/(x^3 + a*x + b)", ["0", "1"], false),
        ("(x + a)/(x^3 + x + 1)", ["b", "inf"], true),
        ("1/(x - sqrt(a))", ["1/b", "1"], false),
        ("(x + a)/(x^3 + b)", ["0", "2"], true),
        ("1/(a*x^4 + b)", ["0", "inf"], true),
        ("x^2/(x^4 + a*x^2 + b)", ["-inf", "inf"], false),
        ("1/((x + a)*((x - 1)^3 + b))", ["1", "inf"], false),
        ("1/(x^5 - a^5) + b", ["0", "1"], true),
    ] {
        let table = table(f, ends[0], ends[1], &[], pv).unwrap();
        let mut reached = vec![false; table.rows.len()];
        let symbols = if format!("{f}{ends:?}").contains('c') { 3 } else { 2 };
        for n in 0..steps.len().pow(symbols) {
            let point = [0, 1, 2].map(|i| steps[n / steps.len().pow(i) % steps.len()]);
            reached[check(&table, f, ends, pv, &point)] = true;
        }
        // A condition on an irrational root cannot be met on the grid.
        let missed = table.rows.iter().zip(reached).filter(|(_, reached)| !reached);
        let missed: Vec<_> = missed.map(|(row, _)| row.condition(Syntax::Text)).collect();
        assert!(missed.iter().all(|condition| condition.contains("= 0.")), "{f}: {missed:?}");
    }
}

#[test]
fn a_triple_pole_may_have_a_principal_value_at_one_root_of_a_quadratic() {
    let (f, ends) = ("(x^2 + a*x)/(x^2 + b)^3", ["0", "c"]);
    let table = table(f, ends[0], ends[1], &[], true).unwrap();
    let outcome = |a, c| table.rows[check(&table, f, ends, true, &[a, "-1", c])].outcome();
    assert_ne!(outcome("1", "2"), outcome("1", "-2"));
    assert_ne!(outcome("-1", "2"), outcome("1", "2"));
}

#[test]
fn irrational_boundaries_have_their_rows() {
    for (f, ends, pv, a) in [
        ("(x - a)/(x^3 - 2)", ["0", "2"], false, "cbrt(2)"),
        ("1/((x - a)*(x^3 - 2))", ["2", "inf"], false, "cbrt(2)"),
        ("1/((x^2 + a*x + 1)*(x^4 + 1))", ["-inf", "inf"], false, "sqrt(2)"),
        ("1/((a^2 - 2)*x^2 + x + 1)", ["0", "1"], false, "-sqrt(2)"),
        ("(x - a)/(x^2 - pi)", ["0", "2"], false, "sqrt(pi)"),
        ("a/((x - sqrt(2))*(x^2 - 2))", ["2", "inf"], false, "3"),
        ("a/(x^3 - 3*sqrt(2)*x^2 + 6*x - sqrt(8))", ["0", "3"], true, "3"),
        ("(x + a)/(x^3 + pi*x + 1)^2", ["0", "inf"], false, "3"),
    ] {
        let table = table(f, ends[0], ends[1], &[], pv).unwrap();
        assert!(table.rows[check(&table, f, ends, pv, &[a])].value.is_some(), "{f}");
    }
    let table = table("1/(x^3 + x + 1)", "0", "k", &[], false).unwrap();
    assert_eq!(table.rows()[0].condition(Syntax::Sympy), "k > -CRootOf(z**3 + z - 1, 0)");
    let table = self::table("1/((x^2 + a*x + b)*(x^4 + 1))", "0", "1", &[], false).unwrap();
    let merged = "And(Eq(a, CRootOf(z**2 - 2, 1)), Eq(b, 1))";
    assert!(table.rows().iter().any(|row| row.condition(Syntax::Sympy) == merged), "{table}");
}

#[test]
fn what_is_not_covered_is_refused_with_its_reason() {
    for (f, to, assumed, reason) in [
        ("1/(x^3 + x + a)", "1", "a > 0", "x^3 + x + a of its denominator"),
        ("x^a/(x + 1)", "1", "a > 0", "just one base"),
        ("1/(x^2 + b)^a", "1", "a > 0", "not known to be positive"),
        ("exp(a*x)", "1", "a > 0", "rational"),
        ("1/(x + a)", "x", "a > 0", "variable of integration"),
        ("1/(x + a)", "1", "q > 0", "`q` is not a symbol"),
        ("1/(x + a)", "1", "a", "not a comparison"),
        ("1/(x + a)", "1", "a^2 < 0", "no real values"),
        ("1/(a*x - x*a)", "1", "a > 0", "division by zero"),
    ] {
        let error = table(f, "0", to, &[assumed], false).unwrap_err();
        assert!(error.message().contains(reason) && error.exit_code() == 2, "{error}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(12))]

    #[test]
    fn tables_agree_with_the_integral(
        above in prop::sample::select(&["1", "x - a", "b*x + 1", "x^2 - c", "a*x^3"][..]),
        first in prop::sample::select(&["x - b", "a*x + b", "(x + a)^2", "x^3", "x^2 - 1"][..]),
        second in prop::sample::select(&["1", "x - c", "x^2 + c", "c*x^2 + x + 1", "(x^2 + a)^2"][..]),
        ends in prop::sample::select(&[["0", "1"], ["t", "u"], ["t", "-inf"], ["-inf", "inf"], ["a", "1"]][..]),
        pv: bool,
        points in prop::collection::vec(prop::array::uniform5(prop::sample::select(&["-2", "-1", "0", "1", "2"][..])), 25),
    ) {
        let f = format!("({above})/(({first})*({second}))");
        let table = table(&f, ends[0], ends[1], &[], pv)?;
        for point in points {
            check(&table, &f, ends, pv, &point);
        }
    }
}

#[test]
fn maple_is_kept_from_deciding_equations_early() {
    let text = table("1/(a*x + b)", "0", "1", &[], false).unwrap().print(Syntax::Maple);
    assert!(text.contains("And(a = 0, b <> 0), 1/b"), "{text}");
    assert!(!text.contains(" and ") && !text.contains(" or "), "{text}");
}

#[test]
fn table_integrals_are_written_as_tables_have_them() {
    for (f, from, to, assumed, expected) in [
        ("1/(x^4 + a^4)", "0", "inf", "a > 0", "pi/(2*sqrt(2)*a^3)"),
        ("x/(x^4 + p^2)", "0", "k", "p != 0", "atan(k^2/p)/(2*p)"),
        ("1/((1 - x^2)^2 + (2*z*x)^2)", "0", "inf", "z > 0", "pi/(4*z)"),
        ("1/(x^3 + a^3)", "0", "inf", "a > 0", "2*pi/(3*sqrt(3)*a^2)"),
        ("1/(x^3 + p)", "0", "inf", "p > 0", "2*pi/(3*sqrt(3)*p^(2/3))"),
        ("1/(x^7 + 1)", "0", "inf", "0 = 0", "pi/(7*sin(pi/7))"),
        ("1/(x^2 + x + 1)", "0", "1", "0 = 0", "pi/(3*sqrt(3))"),
        ("1/(x^6 + 1)", "-inf", "inf", "0 = 0", "2*pi/3"),
        ("1/(x^3 + 1)", "0", "1", "0 = 0", "log(2)/3 + pi/(3*sqrt(3))"),
        ("1/((x + 1)*(x + 2))", "0", "1", "0 = 0", "log(4/3)"),
        ("1/(x^2 + 1)", "-2", "3", "0 = 0", "3*pi/4"),
        ("1/(x^2 + 2*x*cos(t) + 1)", "0", "1", "0 < t < pi", "t/(2*sin(t))"),
        ("1/(x - sin(p))", "2", "3", "0 = 0", "log((sin(p) - 3)/(sin(p) - 2))"),
        ("1/(x^2 + a*cos(t) + b)", "0", "inf", "0 < a < b", "pi/(2*sqrt(a*cos(t) + b))"),
        ("1/(x + exp(a) - 1)^2", "0", "inf", "a > 0", "1/(exp(a) - 1)"),
        ("1/(x + abs(a))^2", "0", "inf", "a < 0", "-1/a"),
        ("1/(a*x + b)^2", "0", "1", "a >= 0 and b > 0", "1/(b*(a + b))"),
        ("1/((x^2 + a^2)*(x^2 + b^2))", "0", "inf", "a > 0 and b > 0", "pi/(2*a*b*(a + b))"),
        ("1/(x^2 + 1)^n", "-inf", "inf", "n > 1", "sqrt(pi)*gamma(n - 1/2)/gamma(n)"),
    ] {
        let table = table(f, from, to, &[assumed], false).unwrap();
        let values: Vec<_> = table.rows().iter().map(|row| row.value(Syntax::Text)).collect();
        assert_eq!(values, [Some(expected.into())], "{table}");
    }
}

#[test]
fn symbolic_exponents_have_their_logarithmic_row() {
    let text = |f, from, to, assumed| table(f, from, to, assumed, false).unwrap().to_string();
    assert_eq!(text("1/x^p", "1", "inf", &[]), "p > 1:   1/(p - 1)\np <= 1:  diverges");
    let rows =
        "n != 1:  ((u + c)^(1 - n) - (t + c)^(1 - n))/(1 - n)\nn = 1:   log((u + c)/(t + c))";
    assert!(text("1/(x + c)^n", "t", "u", &["0 < t < u", "c > 0"]).ends_with(rows));
    let step = "x/(2*(n - 1)*(x^2 + 1)^(n - 1))".replace('x', "u");
    let rest = "(2*n - 3)*integral(1/(x^2 + 1)^(n - 1), x, 0, u)/(2*(n - 1))";
    assert_eq!(
        text("1/(x^2 + 1)^n", "0", "u", &[]),
        format!("n != 1:  {step} + {rest}\nn = 1:   atan(u)")
    );
}

#[test]
fn every_row_with_a_symbolic_exponent_is_reached_and_right() {
    let (exponents, others) = (["-3", "-2", "-1", "-1/2", "0", "3/2"], ["-2", "-1/2", "0", "1"]);
    for (f, ends, pv) in [
        ("(x + b)^a", ["0", "1"], true),
        ("x*(b*x + 1)^a", ["0", "inf"], false),
        ("x^a - x^b", ["1", "inf"], false),
        ("(x^2 + b*x)*(x^2 + 2)^a", ["0", "inf"], false),
    ] {
        let table = table(f, ends[0], ends[1], &[], pv).unwrap();
        let mut reached = vec![false; table.rows.len()];
        for (a, b) in exponents.iter().flat_map(|a| others.map(|b| (a, b))) {
            reached[check(&table, f, ends, pv, &[a, b])] = true;
        }
        assert!(!reached.contains(&false), "{reached:?} of\n{table}");
    }
}

#[test]
fn decimals_have_the_digits_that_cancellation_takes() {
    let f = format!("{}/x", crate::formula::tests::pade(21));
    let table =
        Cases::new(&Integrand::parse(&f).unwrap(), "1", "a").assume("1 < a < 3").table().unwrap();
    check(&table, &f, ["1", "a"], false, &["2"]);
}

proptest! {
    #![proptest_config(crate::seeded(30))]

    /// At each point, both tables are held to the integral, and so to one another; a tidy formula
    /// that is not real there, or divides by zero, fails.
    #[test]
    fn tidy_values_hold_on_the_whole_of_their_rows(
        above in prop::sample::select(&["1", "x", "x - a", "x^2 + 1"][..]),
        below in prop::sample::select(&[
            "x^2 + a^2", "(a*x + b)^2", "(x + a)*(x + b)", "x^2 - a^2", "x^3 + a^3", "x^4 + a^4", "x^3 + b",
            "x^2 + 2*x*cos(t) + 1", "(x^2 + a^2)*(x^2 + b^2)", "(x^2 + 1)*(x^2 + a)", "x^4 + a*x^2 + 1",
        ][..]),
        ends in prop::sample::select(&[["0", "1"], ["0", "inf"], ["-1", "3"], ["a", "b"], ["1/2", "u"]][..]),
        assumed in prop::sample::select(&["0 = 0", "0 < t < pi", "-pi < t < 0"][..]),
        pv: bool,
        points in prop::collection::vec(prop::array::uniform5(prop::sample::select(&["-2", "-1", "0", "1", "3"][..])), 10),
    ) {
        let text = format!("({above})/({below})");
        let f = Integrand::parse_with(&text, Some("x"), &NAMES)?;
        let mut cases = Cases::new(&f, ends[0], ends[1]).assume(assumed).principal_value(pv);
        let tidy = cases.table()?;
        cases.options.untidy = true;
        let plain = cases.table()?;
        prop_assert!(tidy.rows.len() <= plain.rows.len());
        for point in points.iter().filter(|&point| holds(&tidy.assumed, point)) {
            let [tidy, plain] = [&tidy, &plain].map(|table| {
                let value = table.rows[check(table, &text, ends, pv, point)].value(Syntax::Text);
                value.map_or(0.0, |value| limit(&value, point).unwrap().to_f64())
            });
            prop_assert!((tidy - plain).abs() <= 1e-15 * plain.abs());
        }
    }
}
