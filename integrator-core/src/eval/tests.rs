//! Reference values are closed forms, evaluated with mpmath.

use crate::{ErrorKind, Integral, Integrand, Limit, Result, Value};

fn eval(f: &str, a: &str, b: &str, pv: bool) -> Result<Value> {
    let f = Integrand::parse(f)?;
    Integral::new(&f, Limit::parse(a)?, Limit::parse(b)?).digits(20).principal_value(pv).evaluate()
}

#[test]
fn every_digit_is_right() {
    for (f, a, b, value) in [
        ("1/(1+x^2)", "inf", "-inf", "-3.1415926535897932385"),
        ("1/(1+x^2)^3", "0", "oo", "0.58904862254808623221"),
        ("1/(1+x^2)", "1e40", "inf", "1.0000000000000000000e-40"),
        ("1/(1+x^4)", "1e300", "inf", "3.3333333333333333333e-901"),
        ("1/(x^101-2)", "-inf", "-1e3000", "-1.0000000000000000000e-300002"),
        ("x^99/(x^3+x+1)", "0", "1e-3000", "1.0000000000000000000e-300002"),
        ("(x+1e6)/(x^2+x)", "1e-9", "2e-9", "693147.17955994631092"),
        ("(x^2-1)/(x-1)", "0", "2", "4.0000000000000000000"),
        ("1/x", "1", "1+1e-50", "1.0000000000000000000e-50"),
        ("1e-30/((x-1)^2+1e-60)", "0", "2", "3.1415926535897932385"),
        ("(x^2-2)/(x-sqrt(2))", "0", "2", "4.8284271247461900976"),
        ("1/(x^2-2*sqrt(2)*x+2)", "-inf", "0", "0.70710678118654752440"),
        ("1/(x^2+pi^2)", "0", "pi", "0.25000000000000000000"),
        ("x/(1+x^2) + 1e-700", "-1", "1", "2.0000000000000000000e-700"),
    ] {
        assert_eq!(eval(f, a, b, false).unwrap().to_string(), value, "{f}");
    }
}

#[test]
fn a_zero_prints_as_zero_with_a_bound() {
    let value = eval("x/(x^4+3)", "-pi", "pi", false).unwrap();
    assert_eq!(value.to_string(), "0");
    assert!(value.zero_bound().unwrap()[2..].parse::<i32>().unwrap() < -300);
}

#[test]
fn divergence_names_its_cause() {
    for (f, a, b, pv, cause) in [
        ("1/(x^5+x+3)", "-2", "0", false, "simple pole at x = -1.13299756588506"),
        ("1/(x-10)^2", "0", "20", true, "pole of order 2 at x = 10, inside"),
        ("1/(x^2-2)", "0", "sqrt(2)", true, "at an end of"),
        ("1/(x^2-2*pi*x+pi^2)", "3", "4", true, "pole of order 2"),
        ("(1+x)/x^3", "-1", "2", true, "pole of order 3"),
        ("x/(1+x^2)", "0", "inf", false, "tail"),
    ] {
        let error = eval(f, a, b, pv).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Diverges);
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn principal_values() {
    assert_eq!(eval("1/(x-1)", "0", "3", true).unwrap().to_string(), "0.69314718055994530942");
    assert_eq!(eval("1/x^3", "-1", "2", true).unwrap().to_string(), "0.37500000000000000000");
}

#[test]
fn bad_and_oversized_input_is_refused() {
    for (f, kind) in [
        ("1/(x-x)", ErrorKind::Input),
        ("x/sin(pi)", ErrorKind::Input),
        ("x*log(0)", ErrorKind::Input),
        ("x*sqrt(-2)", ErrorKind::NotReal),
        ("x^99999999", ErrorKind::Limit),
        ("((x+1)^1000+1)^1000", ErrorKind::Limit),
        ("x*exp(1e30)", ErrorKind::Limit),
    ] {
        assert_eq!(eval(f, "0", "1", false).unwrap_err().kind(), kind, "{f}");
    }
}
