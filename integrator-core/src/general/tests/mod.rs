//! Values are closed forms, or come from mpmath by a route that avoids the difficulty under test.

mod functions;
mod special;

use super::program::{PLAIN_PRECISION, Program};
use crate::number::{Ball, Mag};
use crate::{Constant, Error, ErrorKind, Integral, Integrand, Limit, Value};

/// Evaluates `f; a; b`, with the lines of its trace.
fn traced(problem: &str, digits: usize, pv: bool) -> (Result<Value, Error>, String) {
    let parts: Vec<&str> = problem.split(';').collect();
    let f = Integrand::parse(parts[0]).unwrap();
    let [a, b] = [parts[1], parts[2]].map(|limit| Limit::parse(limit.trim()).unwrap());
    let mut trace = String::new();
    let integral = Integral::new(&f, a, b).digits(digits).principal_value(pv);
    (integral.evaluate_traced(Some(&mut |line| trace += line)), trace)
}

/// Checks each line `f; a; b; value`.
fn check(digits: usize, pv: bool, lines: &str) {
    for line in lines.lines() {
        let value = traced(line, digits, pv).0.unwrap_or_else(|error| panic!("{line}: {error}"));
        let truth = Constant::parse(line.rsplit(';').next().unwrap()).unwrap();
        let truth = truth.scalar(0).unwrap().to_ball(2000);
        let error = (value.ball() - &truth).mag() / truth.least();
        assert!(error.log2() < -3.33 * digits as f64, "{line}: {value}");
    }
}

fn failure(problem: &str, pv: bool) -> Error {
    traced(problem, 12, pv).0.expect_err(problem)
}

#[test]
fn the_examples_of_the_paper_take_its_routes() {
    for (problem, value, route) in [
        ("(x - sin(x))/x^3; -1; 1", "0.3278563610", "Clenshaw-Curtis"),
        ("log(1 - cos(2x)); 0; 1", "-1.420293231", "term in log(1/x) subtracted"),
        ("sqrt(sin(x)); 0; 2", "1.620723408", "root of degree 2"),
        ("exp(x - x^2/2)/(1 + exp(x)/2); 0; inf", "1.305516899", "integrated directly"),
        ("x^(-3/2); 1; 1e10", "1.999980000", "in the variable log|x|"),
        ("1/(1 + x^2)^(3/2); 0; inf", "1.000000000", "variable inverted"),
    ] {
        let (result, trace) = traced(problem, 10, false);
        assert_eq!(result.unwrap().to_string(), value);
        assert!(trace.contains(route), "{problem}: {trace}");
    }
}

#[test]
fn singular_ends() {
    check(
        20,
        false,
        "x^(-0.999999)*exp(-x); 0; inf; gamma(1e-6)
        x^(sqrt(2) - 2)/(1 + x); 0; inf; pi/sin(pi*(sqrt(2) - 1))
        tan(x)^0.9; 0; pi/2; pi/2/cos(0.45*pi)
        log(x)*log(1 - x); 0; 1; 2 - pi^2/6
        1/sqrt(-log(x)); 0; 1; sqrt(pi)
        log(log(1/x)); 0; 1; -0.577215664901532860606512090082
        1/(x*log(x)*log(log(x))^2); 16; inf; 1/log(log(16))
        x^(-x); 0; inf; 1.9954559575001380004187247
        exp(-1/x)/x^2; 0; inf; 1
        atanh(x)/x; 0; 1; pi^2/8
        acosh(x)/x^2; 1; inf; pi/2
        log(gamma(x)); 0; 1; log(2*pi)/2
        1/gamma(x); 0; inf; 2.807770242028519365221501
        1 - erf(x); 0; inf; 1/sqrt(pi)
        log(tanh(x)); 0; inf; -pi^2/8
        exp(-x - exp(-x)); -inf; inf; 1",
    );
}

#[test]
fn a_branch_that_is_not_taken_does_no_harm() {
    check(
        20,
        false,
        "where(x > 0, log(x), sqrt(-x)); -1; 1; -1/3
        where(x >= 1, 1/x^2, 1); -2; inf; 4
        where(x < 1, exp(x), exp(-exp(x))*exp(x)); -inf; inf; e + exp(-e)
        where(x > 0 and log(x) < 1, 1/sqrt(x), 0); -inf; inf; 2*sqrt(e)
        where(x < 5, x, x/0 + sqrt(-1)); 0; 2; 2
        where(x < 1, 1, where(x < 2, 1/(3 - x), asin(3 - x))); 0; 3; log(2) + pi/2
        where(x == 0, 1, sin(x)/x); -inf; inf; pi
        where(sin(x) > 0, exp(-x), 0); 0; 10; 1 - exp(-pi) + exp(-2pi) - exp(-3pi)
        where(floor(x) > 0, 1, 2) + (floor(x) >= 1); -1; 3; 8
        where(x^2 > 0, 1, 5) + sqrt(x + 1) + where(x > 0, sqrt(x + 1), 0); -1; 1; 4/3 + 8*sqrt(2)/3
        heaviside(x - 1/3)*x; 0; 1; 4/9",
    );
    assert_eq!(failure("where(x > -1, log(x), 0); -2; 1", false).kind(), ErrorKind::NotReal);
    assert_eq!(failure("where(x < 1, x, sqrt(-1)); 0; 2", false).kind(), ErrorKind::NotReal);
    assert_eq!(failure("where(x > 0, 1/x, 0); -1; 1", true).kind(), ErrorKind::Diverges);
}

/// Raabe's formula gives those of lgamma.
#[test]
fn lgamma_erfcx_and_angles() {
    check(
        20,
        false,
        "lgamma(x); 0; 1; log(2*pi)/2
        lgamma(x); 1e30; 1e30 + 1; log(2*pi)/2 + 1e30*log(1e30) - 1e30
        lgamma(x); -2.5; -1.5; log(2*pi)/2 - 2.5*log(2.5) + 2.5
        exp(-lgamma(x)); 0; inf; 2.807770242028519365221501
        1 - sqrt(pi)*x*erfcx(x); 0; inf; sqrt(pi)/2
        2*x*erfcx(x); -3; 0; 1 - exp(9)*erfc(-3) + 6/sqrt(pi)
        atan2(sin(x), cos(x)); -3; 4; 7/2 - 2*pi*(4 - pi)
        atan2(x, 0) + atan2(0, x); -1; 2; 3*pi/2
        1/hypot(x, 1e-30); 0; 1; asinh(1e30)",
    );
}

#[test]
fn trouble_inside_the_range_is_found() {
    check(
        20,
        false,
        "abs(x - pi/4)^(-0.8); 0; 1; 5*(pi/4)^0.2 + 5*(1 - pi/4)^0.2
        log(1 - sin(x)); 0; 2*pi; -2*pi*log(2)
        1/cbrt(x); -1; 8; 9/2
        floor(exp(x)); 0; 2; 14 - log(5040)
        sqrt(max(0, 1 - x^2)); -inf; inf; pi/2
        min(x, 1/x^2); 0; inf; 3/2
        x*(-1)^floor(x); 0; 5; 5/2
        abs(sin(x))*exp(-x); 0; inf; coth(pi/2)/2
        1/sqrt(x^2 - 2x + 1 + 1e-20); 0; 2; 2*asinh(1e10)",
    );
}

#[test]
fn narrow_peaks_are_not_missed() {
    check(
        20,
        false,
        "x*exp(-(x - 800)^2); -inf; inf; 800*sqrt(pi)
        exp(-(x - 1e10)^2); 0; inf; sqrt(pi)
        exp(-(x - 25000)^2)^2; 0; inf; sqrt(pi/2)
        1/x^2 + exp(-(x - 1e6)^2); 1; inf; 1 + sqrt(pi)
        1/sqrt(x) + 1e35*exp(-1e70*(x - 1e-30)^2); 0; 1; 2 + sqrt(pi)",
    );
}

#[test]
fn oscillating_tails() {
    check(
        20,
        false,
        "sin(x)/x; 0; inf; pi/2
        cos(x^2); -inf; inf; sqrt(pi/2)
        cos(x)/(1 + x^2); 0; inf; pi/2/e
        sin(x)^3/x^3; 0; inf; 3*pi/8
        sin(log(x)); 0; 1; -1/2
        cos(1/x)/x^(3/2); 0; inf; sqrt(pi/2)",
    );
}

#[test]
fn cancellation_costs_no_digits() {
    check(
        20,
        false,
        "sin(x) + exp(-150 - x^2); -10; 10; exp(-150)*sqrt(pi)
        (exp(-x) - exp(-2x))/x; 0; inf; log(2)
        sqrt(x^2 + 1) - x - 1/(2x + 2); 0; inf; 1/4 + log(2)/2",
    );
    let zero = traced("sin(x)^2 + cos(x)^2 - 1; 0; 1", 12, false).0.unwrap();
    assert!(zero.to_string() == "0" && zero.ball().mag() < Mag::pow2(-1000));
}

#[test]
fn terms_that_cancel_without_bound_give_no_false_zero_or_pole() {
    check(
        20,
        false,
        "exp(x)*(1 - tanh(x)); 0; 3000; pi/2
        exp(x^2)*(1 + erf(x)); -1e6; 3; 2896.250430951581093852899590
        sinh(x) - cosh(x); 0; 5000; -1
        exp(-x^2)/(1 - erf(x)); 0; 50; -sqrt(pi)/2*log(erfc(50))
        log(1 - erf(x)) + x^2; 0; 200; -975.423640242164712249904643
        exp(x^2)*log(1 + exp(-x^2)); 100; 300; 200
        exp(x)*(1 - exp(-exp(-x))); 3000; 4000; 1000
        exp(-x^2)*log(3*exp(-x^2)); -1e5; 1e5; sqrt(pi)*(log(3) - 1/2)
        exp(x)*(sqrt(1 + exp(-x)) - 1); 1500; 1510; 5
        cosh(x) - exp(x)/2; 700; 701; (exp(-700) - exp(-701))/2
        exp(-x)/(sqrt(1 + exp(-x)) - 1); 1500; 1501; 2
        (sqrt(1 + exp(-1500 + 1/x)) - 1)/x^2; 1; inf; exp(-1500)*(e - 1)/2
        x*erf(70) - x; 0; 2; -2*erfc(70)
        (1 - tanh(5000))*exp(-x); 0; inf; 2*exp(-10000)",
    );
    for problem in
        ["exp(-x^2); 1e5; 1e6", "x*exp(-1e10); 0; 1", "sqrt(1 + exp(-x)) - 1; 1e6; 1e6 + 1"]
    {
        assert_eq!(failure(problem, false).exit_code(), 4, "{problem}");
    }
}

/// At 12 pi this divisor is 1e-617, which the first precision cannot tell from a zero.
#[test]
fn a_pole_needs_a_precision_beyond_what_may_hide_in_it() {
    let is_shown = |f: &str, prec: u32| {
        let program = Program::new(&Integrand::parse(f).unwrap(), prec, PLAIN_PRECISION).unwrap();
        program.confirm_singular(&Ball::pi(prec).mul_i64(12)).is_ok()
    };
    assert!(is_shown("exp(-x^2)/sin(x)", 1200));
    assert!(!is_shown("1/(sin(x) + exp(-x^2))", 1200));
}

#[test]
fn a_zero_is_far_below_the_integral_of_the_absolute_value() {
    for (problem, weight) in [("sin(x); -1; 1", 0.9), ("1e-200*x*exp(-x^2); -inf; inf", 1e-200)] {
        let zero = traced(problem, 12, false).0.unwrap();
        assert!(
            zero.to_string() == "0"
                && zero.ball().mag() < Mag::from_f64(weight) * Mag::from_f64(1e-300)
        );
    }
}

#[test]
fn models_with_large_counts() {
    check(
        20,
        false,
        "x^3*(1 - x)^20000; 0; 1; 6/(20001*20002*20003*20004)
        3^floor(x)/gamma(floor(x) + 1); 0; inf; exp(3)
        exp(50000*log(x) - 50002*log(1 + x)); 0; inf; 1/50001
        exp(-log(x)^2)*cos(log(x))/x; 0; inf; sqrt(pi)*exp(-1/4)",
    );
}

#[test]
fn erfc_and_the_exponential_that_makes_up_for_it() {
    check(
        20,
        false,
        "exp(x^2)*erfc(x); -3; 1e6; 2896.250430951581093852899590
        exp(x + 1)*erfc(sqrt(x))/x^(3/4); 0; inf; e*gamma(1/4)*sqrt(2)
        exp(-x^2/2)/erfc(x/sqrt(2)); -inf; 20; sqrt(pi/2)*log(2/erfc(20/sqrt(2)))
        erfc(x)^2*exp(2x^2); 0; inf; 2*log(1 + sqrt(2))/sqrt(2*pi)",
    );
}

#[test]
fn too_much_work_is_foreseen() {
    for problem in ["abs(sin(x)); 0; 1e6", "floor(x); 0; 1e7", "sin(1/x); 1e-9; 1"] {
        let error = failure(problem, false);
        assert!(error.exit_code() == 4 && error.message().contains("would be"), "{error}");
    }
    assert_eq!(failure("tan(x); 0; 1e6", false).kind(), ErrorKind::Diverges);
    check(20, false, "abs(sin(x))*exp(-x/4); 0; 1e9; coth(pi/8)*16/17");
}

#[test]
fn many_digits() {
    check(150, false, "sqrt(tan(x)); 0; pi/2; pi/sqrt(2)\nx^3/(exp(x) - 1); 0; inf; pi^4/15");
}

#[test]
fn principal_values() {
    check(
        20,
        true,
        "tan(x); 0; 2; -log(-cos(2))
        1/(sqrt(x)*(1 - x)); 0; 4; log(3)
        1/log(x); 0; 2; 1.045163780117492784844588889",
    );
    assert!(failure("tan(x); 0; 2", false).help().unwrap().contains("--pv"));
    for problem in ["1/abs(x); -1; 2", "cos(x)/x^2; -1; 2", "1/sin(x); 0; 1"] {
        assert_eq!(failure(problem, true).kind(), ErrorKind::Diverges, "{problem}");
    }
}

#[test]
fn what_has_no_value_gets_its_reason() {
    for (problem, reason) in [
        ("cos(x)/x^2; 0; 1", "pole of order 2 at x = 0"),
        ("tan(x); 0; inf", "simple pole at x = 1.57079"),
        ("1/(x*log(x)); 2; inf", "behaves like x^-1 log(x)^-1"),
        ("sin(x)^2/x; 1; inf", "behaves like x^-1"),
        ("(2 + sin(sin(x)))/x; 1; inf", "behaves like x^-1"),
        ("sin(x); 0; inf", "oscillates"),
        ("exp(1/x); -1; 1", "just above x = 0"),
        ("sqrt(x - 1e-40); 0; 1", "not real"),
        ("exp(-x)*sqrt(sin(x)); 0; inf", "not real"),
    ] {
        let error = failure(problem, false);
        assert!(error.exit_code() == 3 && error.message().contains(reason), "{problem}: {error}");
    }
    for problem in ["x/(1 + x^6*sin(x)^2); 0; inf", "abs(sin(x))/x^2; 1; inf"] {
        let error = failure(problem, false);
        assert!(error.exit_code() == 4 && error.message().contains("towards inf"), "{error}");
    }
}
