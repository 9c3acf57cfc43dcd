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
        ("lambda t: np.exp(-t**2)", "exp(-x^2)"),
        ("def f(E):\n    z = E - 1  # shift\n    return z*z\n", "(x - 1)*(x - 1)"),
        ("@(t) t.^2", "x^2"),
        ("g(t) = t + 1", "x + 1"),
        ("e = 2\nz = e*x\n  + 1\n(z - 1)/e;", "(2*x + 1 - 1)/2"),
        ("{ let z: f64 = x + 1; let z = z*z; z }", "(x + 1)*(x + 1)"),
        ("const double z = x; // why\nreturn z /* half */ / 2;", "x/2"),
        ("TMath::Exp(-x)*TMath::Pi()", "exp(-x)*pi"),
        ("1.d0/(t + 2.5D-1) + 3.0_dp + 0.5f", "1/(x + 1/4) + 3 + 1/2"),
        ("-x.powi(2).exp() + 2.0_f64.powf(x) + x.log(3)", "-exp(x^2) + 2^x + log(x)/log(3)"),
        ("scipy.special.gammaln(x) + factorial(x)", "lgamma(x) + gamma(x + 1)"),
        ("scipy.special.jv(1, x) + yn(2, x)", "besselj(1, x) + bessely(2, x)"),
        ("iv(2, t) + special.kv(2, t)", "besseli(2, x) + besselk(2, x)"),
        ("j0(t) + Y1(t) + k1(t)", "besselj(0, x) + bessely(1, x) + besselk(1, x)"),
        ("i1e(x) + kve(2, x)", "exp(-abs(x))*besseli(1, x) + exp(x)*besselk(2, x)"),
        ("expn(2, x) + exp1(x) + ExpIntegralE[3, x]", "expint(2, x) + expint(1, x) + expint(3, x)"),
        ("BesselJ[2, x] + TMath::BesselI0(x)", "besselj(2, x) + besseli(0, x)"),
        ("gsl_sf_bessel_J1(x) + std::cyl_neumann(2, x)", "besselj(1, x) + bessely(2, x)"),
        ("gsl_sf_bessel_K0_scaled(x) + bessel_j0(x)", "exp(x)*besselk(0, x) + besselj(0, x)"),
        ("hypot(x, 1, 2)", "sqrt(x^2 + 1^2 + 2^2)"),
        ("np.where(x > 1, 2, 3)", "where(x - 1 > 0, 2, 3)"),
        ("x <= 1 ? 3 : 2", "where(x - 1 > 0, 2, 3)"),
        ("2 if 1 < x else 3", "where(x - 1 > 0, 2, 3)"),
        ("if x > 1 { 2 } else { 3 }", "where(x - 1 > 0, 2, 3)"),
        ("If[x .GT. 1, 2, 3]", "where(x - 1 > 0, 2, 3)"),
        ("where(pi > 3, x, 1/0)", "x"),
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
        ("sinc(x)", "sinc(x)", "`sin(x)/x` or `sin(pi*x)/(pi*x)`"),
        ("where(x, 1, 2)", "x", "expected a condition"),
        ("y = x^2", "y", "nothing follows"),
        ("z = w; w = x; z", "w", "already in use"),
        ("x + 1; x", "x + 1", "neither named nor the last"),
        ("x // 2", "//", "no operator"),
        ("lambda x, e: e*x", "e", "unknown name `e`"),
        ("x*{ z = 1; z } + z", "z", "unknown name `z`"),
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
fn new_names_and_suffixes_leave_free_names_alone() {
    for (typed, plain) in [
        ("lgamma x + where + k1(x)", "lgamma*x + where + k1*x"),
        ("j0(x) + E1(x) + jv x", "j0*x + E1*x + jv*x"),
        ("x and y", "x*and*y"),
        ("1.5d-3 + 2.d0 + 0.5f", "3/2*d - 3 + 2*d0 + 1/2*f"),
        ("2||x| - 1|", "2*abs(abs(x) - 1)"),
        ("lambda x\nreturn", "lambda*x*return"),
    ] {
        let f = Integrand::parse_symbolic(typed, Some("x")).unwrap();
        assert_eq!(f.expr().to_string(), plain);
    }
    assert_eq!(read("2d-3"), "2*x - 3");
    assert_eq!(read("hypot^2"), "x^2");
    let f = Integrand::parse_with("2d-3 + hypot(x)", None, &["d", "hypot"]).unwrap();
    assert_eq!(f.expr().to_string(), "2*d - 3 + hypot*x");
}

#[test]
fn conditions_hold_where_they_should() {
    // At -1, 0, 1 and 2.
    for (condition, truths) in [
        ("x < 1", [1, 1, 0, 0]),
        ("x <= 1", [1, 1, 1, 0]),
        ("x ≥ 1", [0, 0, 1, 1]),
        ("x == 0", [0, 1, 0, 0]),
        ("not x != 1", [0, 0, 1, 0]),
        ("-1 < x <= 1", [0, 1, 1, 0]),
        ("x < 0 or x > 0 and log(x) > 0", [1, 0, 0, 1]),
        ("x < 0 || |x| > 1 && x > 0", [1, 0, 0, 1]),
        ("~((x < 0) | (x > 1)) & (x > 0)", [0, 0, 1, 0]),
        ("low = x < 1; where(low, 0, 1)", [0, 0, 1, 1]),
        ("2*heaviside(x) + heaviside(x - 1, 5)", [0, 1, 7, 3]),
    ] {
        let f = Integrand::parse_with(condition, Some("t"), &["x"]).unwrap();
        let at = |x: i32| crate::constant::exact(f.bind(&[("x", x.into())]).unwrap().expr());
        assert_eq!([-1, 0, 1, 2].map(|x| at(x).unwrap().unwrap()), truths, "{condition}");
    }
}

#[test]
fn errors_give_the_line_and_a_near_name() {
    let error = Integrand::parse("# a peak\r\nz = x - 1\r\nexp(-lgama(z))\r\n").unwrap_err();
    let shown = "unknown function `lgama`\n  line 3:\n  | exp(-lgama(z))\n  |      ^^^^^\n  \
                 help: did you mean `lgamma`?";
    assert_eq!(error.to_string(), shown);
    assert!(Integrand::parse("voigt(x)").unwrap_err().help().unwrap().contains("erfc, erfcx"));
    // These look like cylindrical functions.
    for spherical in ["gsl_sf_bessel_j0(x)", "sympy.jn(1, x)", "spherical_jn(1, x)"] {
        assert!(Integrand::parse(spherical).unwrap_err().help().unwrap().contains("spherical"));
    }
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
    let doubled = format!("z = x; {}z", "z = z*z; ".repeat(70));
    let chained = format!("x{}", ".exp()".repeat(20_000));
    let [choices, denials] = ["x < 0 ? 1 : ", "not "].map(|part| part.repeat(9000) + "x > 0");
    let long = [&brackets, &shared, &"-".repeat(500), &doubled, &chained, &choices, &denials];
    for text in long.map(String::as_str).into_iter().chain(["1e999999999999", "x + 9^9^9^9"]) {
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

/// Valid models with a few entries of the fuzzer's dictionary spliced in.
#[test]
fn any_model_means_the_same_on_one_line() {
    let dictionary = include_str!("../../../fuzz/expression.dict").lines();
    let words = dictionary.filter_map(|line| line.strip_prefix('"')?.strip_suffix('"'));
    let words: Vec<String> = words.map(|word| word.replace("\\x0a", "\n")).collect();
    let models = [
        "z = x - 1 # shift \n w = z * 2 \n where( z > 0 and w < 3 , z , w )",
        "lambda x : 1.d0 if x < 2 else x .exp() ",
        "{ let z = |x| ; if z > 1 { z } else { x >= 0 ? 1 : 2 } }",
    ];
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(2008), 0);
    for _ in 0..6000 {
        let mut parts: Vec<&str> = models[random.usize(..3)].split_inclusive(' ').collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..parts.len());
            parts.splice(at..at + random.usize(..2), [&*words[random.usize(..words.len())]]);
        }
        let text = parts.concat();
        match Integrand::parse_with(&text, Some("x"), &[]) {
            Ok(f) => {
                let again = |text: &str| Integrand::parse_with(text, Some("x"), &[]).unwrap();
                assert_eq!(again(&Integrand::one_line(&text)).expr(), f.expr(), "{text}");
                again(&f.expr().to_string());
                accepted += 1;
            }
            Err(error) => assert!(error.to_string().starts_with(error.message())),
        }
    }
    assert!(accepted > 100, "{accepted}");
}
