use crate::{ErrorKind, Integrand};

fn read(text: &str) -> String {
    Integrand::parse(text).unwrap().expr().to_string()
}

#[test]
fn reads_what_people_paste() {
    for (typed, plain) in [
        ("x**2 + 2x", "x^2 + 2*x"),
        ("3(x+1)(x−1)", "3*(x + 1)*(x - 1)"),
        ("-x^2", "-x^2"),
        ("2^-x^2", "2^(-x^2)"),
        ("x² × π · x⁻¹", "x^2*pi*x^(-1)"),
        ("2e^x", "2*exp(x)"),
        ("1e-3x", "1/1000*x"),
        ("Sqrt[x] + ArcTan[x] + E^x", "sqrt(x) + atan(x) + exp(x)"),
        ("np.exp(x) * %pi", "exp(x)*pi"),
        ("ln x + sin^2(x) + |x - 1|", "log(x) + sin(x)^2 + abs(x - 1)"),
        ("1./x.^2", "1/x^2"),
        ("x - (1 - x)/(2*x)", "x - (1 - x)/(2*x)"),
        ("max(1,5,x)", "max(max(1, 5), x)"),
        ("1/(t^2+1)", "1/(x^2 + 1)"),
        ("1/(E^2+1)", "1/(x^2 + 1)"),
    ] {
        assert_eq!(read(typed), plain, "{typed}");
        assert_eq!(read(plain), plain);
    }
}

#[test]
fn errors_point_at_the_place() {
    for (typed, place, says) in [
        ("1 + 1/2x", "1/2x", "`1/(2*x)` or `(1/2)*x`"),
        ("x + 1,5", "1,5", "`1.5` or `15`"),
        ("e^2x", "e^2x", "`e^(2*x)` or `(e^2)*x`"),
        ("sin 2x", "sin 2x", "ambiguous"),
        ("1/(x+1", "(", "never closed"),
        ("x + px", "px", "unknown name `px`"),
        ("foo(x)", "foo", "unknown function"),
        ("x + * 2", "*", "expected a number"),
        ("x $ 2", "$", "unexpected character"),
        ("s + t", "t", "cannot tell the variable"),
    ] {
        let error = Integrand::parse(typed).unwrap_err();
        let span = error.span().unwrap();
        assert_eq!(&typed[span.start..span.end], place);
        assert!(error.message().contains(says), "{error}");
    }
}

#[test]
fn a_parameter_shadows_a_built_in_name() {
    let f = Integrand::parse_with("e*x + gamma(x)", None, &["e", "gamma"]).unwrap();
    assert_eq!(f.expr().params(), ["e", "gamma"]);
}

#[test]
fn a_long_chain_keeps_its_signs() {
    let text: String = (1..=1001).map(|k| format!("{}{k}", ["-", "+"][k % 2])).collect();
    let sum = crate::constant::exact(Integrand::parse(&text).unwrap().expr()).unwrap();
    assert_eq!(sum.unwrap(), 501);
}

#[test]
fn runaway_input_is_refused() {
    let brackets = format!("{}x{}", "(".repeat(20_000), ")".repeat(20_000));
    let shared = format!("{}x{}", "cot(".repeat(60), ")".repeat(60));
    for text in ["1e999999999999", "x + 9^9^9^9", &brackets, &shared, &"-".repeat(500)] {
        assert_eq!(Integrand::parse(text).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn irrational_constants_are_held_to_the_size_of_numbers() {
    for text in ["9^2^e^2^9^2^e", "gamma(0.1)*pi^100000", "2^e^60000", "erf(1)*exp(-70000)"] {
        assert_eq!(crate::Limit::parse(text).unwrap_err().kind(), ErrorKind::Limit, "{text}");
    }
    for text in ["gamma(0.1)*e^69000", "1/(exp(1e-3000) - 1)", "sqrt(sin(pi))"] {
        assert!(crate::Limit::parse(text).is_ok(), "{text}");
    }
}

proptest::proptest! {
    #![proptest_config(crate::seeded(2000))]
    #[test]
    fn any_text_gives_a_tree_or_a_printable_error(text in "([-+*/^(),.|x0-9e ²⁻√π%]|sin|max|np\\.){0,14}") {
        match Integrand::parse_with(&text, Some("x"), &[]) {
            Ok(f) => assert!(Integrand::parse(&f.expr().to_string()).is_ok()),
            Err(error) => assert!(error.to_string().starts_with(error.message())),
        }
    }
}
