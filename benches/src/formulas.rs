//! The experiments in section 6 of Corless, Moir, Moreno Maza and Xie: the time that each method
//! takes on their three families, and the error bounds of their Tables 1 and 2.

use std::time::{Duration, Instant};

use fpint_core::formula::{Formula, FormulaBuilder, Method};
use fpint_core::{Integrand, Limit};

const METHODS: [Method; 2] = [Method::Pfd, Method::Lrt];
const DEGREES: [u32; 11] = [3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377];

/// Times both methods, from the text of the integrand to that of the formula.
pub fn run() {
    println!("Formulas to 15 digits, in seconds\n");
    println!("{:<22}{:>5}{:>10}{:>10}  same formula", "integrand", "n", "pfd", "lrt");
    family("1/(x^n-2)", &DEGREES, |n| format!("1/(x^{n}-2)"));
    family("1/(x^n+x-2)", &DEGREES, |n| format!("1/(x^{n}+x-2)"));
    family("Pade of exp(x)/x", &DEGREES[..5], pade);
    println!();
}

fn family(name: &str, degrees: &[u32], integrand: fn(u32) -> String) {
    for &n in degrees {
        let [(pfd, first), (lrt, second)] = METHODS.map(|method| time(&integrand(n), method));
        let same = if first == second { "yes" } else { "NO" };
        println!("{name:<22}{n:>5}{pfd:>10.4}{lrt:>10.4}  {same}");
    }
}

/// The best time of as many runs as start within a tenth of a second, and the formula.
fn time(f: &str, method: Method) -> (f64, String) {
    let (began, mut best) = (Instant::now(), Duration::MAX);
    loop {
        let start = Instant::now();
        let text = builder(f, method).digits(15).build().expect("within the limits").to_string();
        best = best.min(start.elapsed());
        if began.elapsed() > Duration::from_millis(100) {
            return (best.as_secs_f64(), text);
        }
    }
}

/// Prints the bounds for 1/(x^128+2), and the widths at the pole 10.949 of the Pade family.
pub fn errors() {
    println!("Errors of the printed formula: bounds on 1/(x^128+2), widths on Pade, n = 8\n");
    println!("tolerance  method   forward    growth  backward      pole   forward  backward");
    for bits in [34, 55, 89, 144] {
        for method in METHODS {
            let [line, pade] = ["1/(x^128+2)", &pade(8)].map(|f| {
                let builder = builder(f, method).tolerance(0.5f64.powi(bits));
                let formula = builder.errors(Limit::NegInf, Limit::PosInf).build();
                formula.expect("within the limits").errors().expect("asked for").clone()
            });
            let widths = pade.poles().last().expect("a real pole");
            println!(
                "2^-{bits:<8}{:<6}{:>10.1e}{:>10.1e}{:>10.1e}{:>10.3}{:>10.1e}{:>10.1e}",
                format!("{method:?}").to_lowercase(),
                line.forward(),
                line.growth(),
                line.backward(),
                widths.pole(),
                widths.forward(),
                widths.backward()
            );
        }
    }
    println!();
}

fn builder(f: &str, method: Method) -> FormulaBuilder {
    Formula::builder(&Integrand::parse(f).expect("a valid integrand")).method(method)
}

/// The [n/(n-1)] Pade approximant of exp(x), over x. In a polynomial of degree m, the coefficient
/// of x^(k+1) is that of x^k times (m - k)/((2n - 1 - k)(k + 1)), which nests as in Horner's rule.
fn pade(n: u32) -> String {
    let nested = |m: u32, sign: char| {
        let wrap =
            |inner, k| format!("(1 {sign} {}/{}*x*{inner})", m - k, (2 * n - 1 - k) * (k + 1));
        (0..m).rev().fold("1".to_owned(), wrap)
    };
    format!("{}/(x*{})", nested(n, '+'), nested(n - 1, '-'))
}
