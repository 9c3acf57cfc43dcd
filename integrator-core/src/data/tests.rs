//! Each expected value is worked by hand, from rows whose interpolant has a closed form.

use super::*;
use crate::expr::Expr;
use crate::{ErrorKind, Integral, Limit};
use Interpolation::{Cubic, Linear, LogLog, Natural};

fn rows(x: &str, y: &str, interpolation: Interpolation) -> Data {
    let [x, y] = [x, y].map(|list| list.split(' ').map(String::from).collect());
    Data::decimals(x, y).interpolate(interpolation)
}

fn parsed(f: &str, data: &Data) -> Result<Integrand> {
    Integrand::parse_with_data(f, None, &[], &[("S", data.clone())])
}

fn value(f: &Integrand, a: &str, b: &str) -> Result<String> {
    let integral = Integral::new(f, Limit::parse(a)?, Limit::parse(b)?).principal_value(true);
    Ok(integral.digits(30).evaluate()?.to_string())
}

/// Asserts that the integral is the constant `expected`, to 30 digits.
#[track_caller]
fn check(f: &str, data: &Data, [a, b]: [&str; 2], expected: &str) {
    let expected = value(&Integrand::parse(expected).unwrap(), "0", "1");
    assert_eq!(value(&parsed(f, data).unwrap(), a, b), expected, "{f}");
}

#[test]
fn lines_jumps_and_falling_rows() {
    for data in
        [rows("0.1 0.3 0.3 0.7", "0 2 5 -3", Linear), rows("0.7 0.3 0.3 0.1", "-3 5 2 0", Linear)]
    {
        check("S(x)", &data, ["0.1", "0.7"], "0.6");
        check("S(x)^2", &data, ["0.2", "0.4"], "7/30 + 49/30");
        check("abs(S(x))", &data, ["0.3", "0.7"], "0.625 + 0.225");
        check("S(1 - 2x)", &data, ["0.15", "0.45"], "0.3");
        check("S(pi*x)", &data, ["0.1/pi", "0.7/pi"], "0.6/pi");
        check("S(0.2)*x + S(0.3) + S(0.7)", &data, ["0", "2"], "6");
    }
}

#[test]
fn power_laws() {
    let data = rows("1 2 8", "1 4 2", LogLog);
    check("S(x)", &data, ["1", "8"], "7/3 + 16");
    check("S(1/x)/x^2", &data, ["1/8", "1"], "7/3 + 16");
}

#[test]
fn splines() {
    // Not-a-knot ends give back a cubic, and a parabola from three rows.
    let cubes = rows("0 0.1 0.5 2 3 3 4 6", "0 0.001 0.125 8 27 9 16 36", Cubic);
    check("S(x)*exp(-x)", &cubes, ["0", "3"], "6 - 78/e^3");
    check("S(x)", &cubes, ["3", "5"], "98/3");
    // The natural spline is 3x/2 - x^3/2 up to 1.
    check("S(x)*x", &rows("0 1 2", "0 1 0", Natural), ["0", "1"], "2/5");
    let odd = parsed("S(x)", &rows("-3 -1 0 1 3", "0.1 -0.7 0 0.7 -0.1", Natural)).unwrap();
    assert_eq!(value(&odd, "-2.5", "2.5").unwrap(), "0");
}

#[test]
fn any_argument() {
    let tent = rows("0.1 0.5 0.9", "0 4 0", Linear);
    check("S(x^2)*2x", &tent, ["sqrt(0.1)", "sqrt(0.9)"], "1.6");
    check("S(exp(-x) + 0.1)*exp(-x)", &tent, ["log(1.25)", "inf"], "1.6");
    check("S(sqrt(x - 0.1) + 0.1)", &tent, ["0.1", "0.74"], "1.28");
    check("S(0.5 + 0.4*sin(x))", &tent, ["0", "2*pi"], "8*pi - 16");
    check("S(0.1 + S(x)/5)", &tent, ["0.1", "0.9"], "1.6");
    check("S(floor(x)/4)", &tent, ["1", "4"], "1.5 + 4 + 1.5");
    check("S(min(max(x, 0.1), 0.5))", &tent, ["-1", "1"], "0.8 + 2");
    check("where(x > 0.1 and x < 0.9, S(x), 0)", &tent, ["-inf", "inf"], "1.6");
}

#[test]
fn a_principal_value_at_a_knot() {
    let data = rows("0 0.1 0.3", "0 1 5", Linear);
    check("S(x)/(x - 0.1)", &data, ["0", "0.3"], "5 + log(2)");
    let jump = parsed("S(x)/(x - 1)", &rows("0 1 1 2", "1 1 2 2", Linear)).unwrap();
    assert_eq!(value(&jump, "0", "2").unwrap_err().kind(), ErrorKind::Diverges);
}

#[test]
fn the_derivative_is_that_of_each_piece() {
    for kind in [Linear, LogLog, Cubic, Natural] {
        let f = parsed("S(2x)", &rows("1 2 4 5 7", "3 1 8 2 5", kind)).unwrap();
        let slope = f.with_fixed(f.expr().derivative(&Expr::var()).unwrap());
        assert_eq!(value(&slope, "0.5", "3.5"), Ok(format!("{:.29}", 2.0)));
    }
}

#[test]
fn there_is_no_value_outside() {
    let data = rows("1 2", "1 1", Linear);
    for (f, a, b) in [("S(x)", "0.999", "2"), ("0*S(x)", "1", "inf"), ("S(3)*x", "0", "1")] {
        let error = value(&parsed(f, &data).unwrap(), a, b).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NotReal, "{f}");
        assert!(error.help().unwrap().contains("from 1.0 to 2.0"), "{error}");
    }
}

#[test]
fn bad_rows_are_named() {
    for (data, message) in [
        (rows("1 3 2", "1 1 1", Linear), "index 2: 2.0 follows 3.0"),
        (rows("1 2 2 2", "1 1 1 1", Linear), "index 3: the abscissa 2.0 is there a third time"),
        (rows("1 2", "1 0", LogLog), "index 1: the value is 0.0"),
        (rows("1 1", "1 2", Linear), "two rows with different abscissae"),
        (Data::new(&[1.0, 2.0], &[1.0, f64::NAN]), "index 1: the value is NaN"),
        (Data::new(&[1.0, 2.0], &[1.0]), "2 abscissae but 1 values"),
        (Data::new(&[], &[]), "two rows"),
    ] {
        let error = parsed("S(x)", &data).unwrap_err();
        assert!(error.message().contains(message), "{error}");
    }
    let long = vec![0.0; limits::DATA_ROWS + 1];
    assert_eq!(parsed("S(x)", &Data::new(&long, &long)).unwrap_err().kind(), ErrorKind::Limit);
}
