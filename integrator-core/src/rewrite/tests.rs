use crate::expr::Expr;
use crate::{Integrand, constant};

fn read(text: &str) -> Expr {
    Integrand::parse_with(text, Some("x"), &[]).unwrap().expr().clone()
}

/// Each form keeps its value, and far out needs no more than 128 bits to get 64.
#[test]
fn forms_that_cancel_keep_their_values_and_their_digits() {
    for text in [
        "1 + erf(x)",
        "x*erf(x/sqrt(2)) - x",
        "1 - (1 + erf(x/3))/2",
        "2 - erfc(x)",
        "1 - erfc(x)",
        "2 - erf(x) - erf(2x + 1)",
        "(erf((x + 1)/2) - erf((x - 1)/2))/sqrt(pi)",
        "erf(1 + x) + erf(1 - x)",
        "erf(x) - erf(x - 1) + 3*erf(x - 2) - 3*erf(x - 4)",
        "erfc(x) - erfc(x + 1)",
        "(1 + tanh(x + 1))/2 - (1 + tanh(x - 1))/2",
        "pi - pi*tanh(x)",
        "1 - tanh(x)^2",
        "erf(x)^2 - 1",
        "coth(x) - 1",
        "coth(x) + 1",
        "1 - 1/(1 + exp(-x))",
        "1/(exp(x - 1) + 1) - 1/(exp(x) + 1)",
        "cosh(x) - sinh(x)",
        "x*sinh(2x) + x*cosh(2x)",
        "log(3*exp(-x^2)/exp(x))",
    ] {
        let (old, new) = (read(text), read(text).stabilised());
        assert_ne!(old, new);
        for x in [(-81, 2), (-7, 3), (1, 9), (3, 2), (39, 1)].map(Expr::number) {
            let truth = constant::enclose(&old.at(&x), 3000).unwrap();
            let value = constant::enclose(&new.at(&x), 128).unwrap();
            assert!(truth.accuracy() > 64.0 && value.accuracy() > 64.0, "{new} at {x}");
            assert!((&value - &truth).contains_zero(), "{text} is not {new} at {x}");
        }
    }
}

#[test]
fn small_exponents_and_logarithms_are_laid_bare() {
    let power = read("2*exp(exp(-x)) - 2").stabilised();
    assert!(power.parts().any(|part| part.as_expm1() == Some(&read("exp(-x)"))), "{power}");
    assert_eq!(read("log(exp(-x) + 1)").stabilised().as_log1p(), Some(&read("exp(-x)")));
}

#[test]
fn other_forms_are_left_alone() {
    for text in [
        "2 + erf(x)",
        "erf(x + 1) + erf(x - 1) + x",
        "erfc(x) + erfc(2x)",
        "1 + tanh(x)^2",
        "1 - tanh(sin(x))",
        "log(x + 1)",
    ] {
        assert_eq!(read(text).stabilised(), read(text));
    }
}
