use super::*;
use crate::Limit;

fn expansion(f: &str, point: &str, order: usize) -> Result<Expansion> {
    Expansion::builder(&Integrand::parse(f)?, Limit::parse(point)?).order(order).build()
}

#[test]
fn the_series_are_those_of_geddes() {
    for (f, point, order, series) in [
        ("sqrt(sin(x))", "0", 4, "sqrt(x) - x^(5/2)/12 + O(x^(9/2))"),
        ("log(1 - cos(2*x))", "0", 7, "2*log(x) + log(2) - x^2/3 - x^4/90 - 2*x^6/2835 + O(x^8)"),
        (
            "1/(1 - x*exp(-cos(x)/x))",
            "0",
            2,
            "1 + x*exp(-1/x) + x^2*exp(-1/x)/2 + O(x^3*exp(-1/x))",
        ),
        (
            "exp(x - x^2/2)/(1 + exp(x)/2)",
            "inf",
            1,
            "2*exp(-x^2/2) - 4*exp(-x^2/2 - x) + O(exp(-x^2/2 - 2*x))",
        ),
    ] {
        assert_eq!(expansion(f, point, order).unwrap().integrand(Syntax::Text), series);
    }
}

#[test]
fn the_integrals_are_the_known_ones() {
    for (f, point, order, integral) in [
        ("sqrt(sin(x))", "0", 4, "2*x^(3/2)/3 - x^(7/2)/42 + O(x^(11/2))"),
        ("x*log(x)", "0", 4, "x^2*log(x)/2 - x^2/4"),
        ("1/sqrt(1 - x)", "1", 4, "-2*sqrt(1 - x)"),
        ("1/(1 + x^2)", "-inf", 4, "-1/x + 1/(3*x^3) + O(1/x^5)"),
        ("sin(x)/x", "inf", 2, "-cos(x)/x - sin(x)/x^2 + O(1/x^3)"),
        ("exp(-x^2)", "inf", 3, "-exp(-x^2)/(2*x) + exp(-x^2)/(4*x^3) + O(exp(-x^2)/x^5)"),
        ("1/log(x)", "inf", 2, "x/log(x) + x/log(x)^2 + 2*x/log(x)^3 + O(x/log(x)^4)"),
        ("erf(x)/x^2", "0", 1, "2*log(x)/sqrt(pi) - x^2/(3*sqrt(pi)) + O(x^3)"),
    ] {
        assert_eq!(expansion(f, point, order).unwrap().integral(Syntax::Text), integral);
    }
}

#[test]
fn the_slope_of_the_integral_is_the_integrand_near_the_point() {
    for (f, point, near) in [
        ("x^x*gamma(x)", "0", 1e-4),
        ("tan(x)*sin(1)", "pi/2", 1.571),
        ("log(1 + x)/(x^2 + 3)", "inf", 1e4),
    ] {
        let text = expansion(f, point, 6)
            .unwrap()
            .print(Syntax::Matlab)
            .replace(".*", "*")
            .replace("./", "/")
            .replace(".^", "^");
        assert_slope_is(f, text.lines().next().unwrap(), near, 1e-13);
    }
}

#[test]
fn what_has_no_series_is_refused() {
    for (f, order, reason) in [
        ("abs(sin(1/x))", 4, "no series"),
        ("sin(x)", 101, "limit"),
        ("sqrt(x - 1)", 4, "not real"),
    ] {
        let error = expansion(f, "0", order).unwrap_err();
        assert!(error.message().contains(reason), "{error}");
    }
}
