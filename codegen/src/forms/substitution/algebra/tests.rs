use fpint_core::Integrand;

use super::separate;

/// Each term as `weight | g | u`, and then the conditions; `None` if there is no such form.
fn separated(text: &str) -> Option<(Vec<String>, String)> {
    let f = Integrand::parse_symbolic(text, Some("x")).unwrap();
    let names = f.params();
    let found = separate(f.expr(), names)?;
    let terms = found.terms.iter().map(|(weight, change, profile)| {
        format!("{} | {} | {}", weight.expr(names), profile.g.text("u"), change.expr(names))
    });
    let positive = found.positive.iter().filter(|value| !value.is_constant());
    let conditions = positive.map(|value| format!("{} > 0", value.expr(names)));
    let conditions: Vec<_> = conditions.chain(found.half_line.then(|| "x > 0".into())).collect();
    Some((terms.collect(), conditions.join(", ")))
}

fn profiles(text: &str) -> Vec<String> {
    let (terms, _) = separated(text).unwrap_or_else(|| panic!("{text} is not separated"));
    terms.iter().map(|term| term.split(" | ").nth(1).unwrap().into()).collect()
}

#[test]
fn every_spelling_of_a_bell_has_one_table() {
    let spellings = [
        "exp(-((x-m)/s)^2/2)/(s*sqrt(2*pi))",
        "exp(-0.5*(m-x)*(m-x)/v)/sqrt(2*pi*v)",
        "n*e^(-t*(x^2 - 2*m*x + m^2))",
        "exp(a + b*x - c*x^2)",
        "2^(-(2*(x-m)/w)^2)",
        "1/exp((x-m-d)^2/(s^2+t^2))",
        "sqrt(exp(-(p*x+q)^2))*exp(x)",
        "exp(-(x-m)^2/(q-p))",
        "exp(-(log(x)-m)^2/(2*s^2))/x",
        "exp(-log10(x/m)^2/s^2)*x^k",
        "exp(-(log(x-c)-m)^2/s^2)/(x-c)",
        "x*exp(-(x^2-m)^2/s^2)",
        "x^(k-1)*exp(-((x^k-1)/k-m)^2/s^2)",
    ];
    for text in spellings {
        assert_eq!(profiles(text), ["exp(-u^2)"], "{text}");
    }
}

#[test]
fn weights_and_variables_are_simplified() {
    let term = |text| separated(text).unwrap().0.join("; ");
    assert_eq!(term("x^3/(exp(x/T)-1)"), "T^4 | u^3/(-1 + exp(u)) | x*(1/T)");
    assert_eq!(term("k/l*(x/l)^(k-1)*exp(-(x/l)^k)"), "1 | exp(u - exp(u)) | (log(x) - log(l))*k");
    assert_eq!(term("exp(-(x-m)/s-exp(-(x-m)/s))/s"), "1 | exp(-u - exp(-u)) | (x - m)*(1/s)");
    assert_eq!(term("(x^2-2*m*x+m^2)*exp(-(x-m)^2)"), "1 | u^2*exp(-u^2) | x - m");
}

#[test]
fn a_divisor_keeps_its_factors() {
    assert_eq!(profiles("1/(x*(s^2+log(x/m)^2))"), ["1/(1 + u^2)"]);
    assert_eq!(profiles("exp(-x/s)/(s*(1+exp(-x/s))^2)"), ["exp(-u)/(1 + exp(-u))^2"]);
}

#[test]
fn sums_and_polynomial_factors_take_the_fewest_tables() {
    assert_eq!(profiles("(a+b*x)*exp(-(x-m)^2)"), ["u*exp(-u^2)", "exp(-u^2)"]);
    assert_eq!(profiles("a+exp(-x/t)"), ["exp(-u)", "1"]);
    // Apart, these terms would diverge at 0.
    assert_eq!(profiles("(1-cos(t*x))/x^2").len(), 1);
    assert_eq!(profiles("exp(-x/t)+3*exp(-2*x/t)").len(), 1);
}

#[test]
fn a_rule_that_needs_a_sign_says_so() {
    let conditions = |text| separated(text).unwrap().1;
    assert_eq!(conditions("exp(-(x/s)^2)/s"), "");
    assert_eq!(conditions("exp(-p*x^2)"), "p > 0");
    assert_eq!(conditions("sqrt(p)^2*exp(-x)"), "p > 0");
    assert_eq!(conditions("sqrt(1-w)*exp(-x)"), "1 - w > 0");
    assert_eq!(conditions("sqrt(x)*sqrt(x)*exp(-x/t)"), "x > 0");
    assert_eq!(conditions("exp(2*log(x)-x/t)"), "x > 0");
}

#[test]
fn parameters_that_change_the_shape_are_refused() {
    let shapes = ["x^k*exp(-x)", "exp(-g*x)*cos(w*x)", "sqrt(x)/(exp(x-m)+1)", "exp(-x^k)"];
    for text in shapes.into_iter().chain(["exp(-x)/gamma(k)", "(x+p)^200*exp(-x)"]) {
        assert_eq!(separated(text), None, "{text}");
    }
}

#[test]
fn a_part_that_is_not_real_everywhere_may_not_cancel() {
    let texts = ["sqrt(1-x)^2*exp(p*x)", "exp(p*x)+0*asin(x)", "exp(p*x)*log(1-x)/log(1-x)"];
    for text in texts {
        assert_eq!(separated(text), None, "{text}");
    }
}
