//! The 14 problems of Bailey, Jeyabalan and Li at 100 digits, beside mpmath's `quad`.
//!
//! Each side starts cold and runs each problem once, so both pay for their nodes and weights;
//! mpmath keeps its own from one problem to the next. Digits are counted against the closed forms.

use std::process::Command;
use std::time::Instant;

use fpint_core::{Ball, Constant, Integral, Integrand, Limit, Result};

const DIGITS: usize = 100;

/// Both are asked for a few more, so that rounding the last one costs none.
const ASKED: usize = DIGITS + 3;

/// The integrand, the limits and the value.
const PROBLEMS: [[&str; 4]; 14] = [
    ["x*log(1+x)", "0", "1", "1/4"],
    ["x^2*atan(x)", "0", "1", "(pi-2+2*log(2))/12"],
    ["exp(x)*cos(x)", "0", "pi/2", "(exp(pi/2)-1)/2"],
    ["atan(sqrt(2+x^2))/((1+x^2)*sqrt(2+x^2))", "0", "1", "5*pi^2/96"],
    ["sqrt(x)*log(x)", "0", "1", "-4/9"],
    ["sqrt(1-x^2)", "0", "1", "pi/4"],
    ["sqrt(x)/sqrt(1-x^2)", "0", "1", "2*sqrt(pi)*gamma(3/4)/gamma(1/4)"],
    ["log(x)^2", "0", "1", "2"],
    ["log(cos(x))", "0", "pi/2", "-pi*log(2)/2"],
    ["sqrt(tan(x))", "0", "pi/2", "pi/sqrt(2)"],
    ["1/(1+x^2)", "0", "inf", "pi/2"],
    ["exp(-x)/sqrt(x)", "0", "inf", "sqrt(pi)"],
    ["exp(-x^2/2)", "0", "inf", "sqrt(pi/2)"],
    ["exp(-x)*cos(x)", "0", "inf", "1/2"],
];

/// Seconds, and the value as printed.
type Answer = (f64, String);

fn ours([f, a, b, _]: [&str; 4]) -> Answer {
    let evaluate = || {
        Integral::new(&Integrand::parse(f)?, Limit::parse(a)?, Limit::parse(b)?)
            .digits(ASKED)
            .evaluate()
    };
    let start = Instant::now();
    let value = evaluate().map_or_else(|error| error.to_string(), |value| value.to_string());
    (start.elapsed().as_secs_f64(), value)
}

fn mpmath() -> Option<Vec<Answer>> {
    let output = Command::new("python3")
        .args(["-c", include_str!("bailey.py"), &ASKED.to_string()])
        .args(PROBLEMS.map(|problem| problem[..3].join(";")))
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    let answer = |line: &str| {
        line.split_once(' ').and_then(|(time, value)| Some((time.parse().ok()?, value.into())))
    };
    String::from_utf8_lossy(&output.stdout).lines().map(answer).collect()
}

fn right_digits(value: &str, truth: &str) -> usize {
    let ball = |text: &str| -> Result<Ball> { Ok(Constant::parse(text)?.scalar(0)?.to_ball(1024)) };
    let (Ok(value), Ok(truth)) = (ball(value), ball(truth)) else { return 0 };
    let error = (&value - &truth).mag() / truth.least();
    ((-error.log2() * std::f64::consts::LOG10_2) as usize).min(DIGITS)
}

pub fn run() {
    println!("\nBailey's problems at {DIGITS} digits: milliseconds and right digits");
    let mut columns = vec![("fpint", PROBLEMS.map(ours).to_vec())];
    match mpmath() {
        Some(answers) => columns.push(("mpmath quad", answers)),
        None => println!("(python3 with mpmath was not found, so there is no peer)"),
    }
    let row = |label: &str, cell: &dyn Fn(&str, &[Answer]) -> String| {
        let cells = columns.iter().map(|(name, answers)| format!("{:>18}", cell(name, answers)));
        println!("{label:<54}{}", cells.collect::<String>());
    };
    row("", &|name, _| name.into());
    for (i, [f, a, b, truth]) in PROBLEMS.into_iter().enumerate() {
        row(&format!("{f} on [{a}, {b}]"), &|_, answers| {
            format!("{:.1} {:>5}", 1e3 * answers[i].0, right_digits(&answers[i].1, truth))
        });
    }
    row("total, and problems with every digit", &|_, answers| {
        let time: f64 = answers.iter().map(|answer| answer.0).sum();
        let is_right = |(answer, problem): &(&Answer, [&str; 4])| {
            right_digits(&answer.1, problem[3]) == DIGITS
        };
        format!("{:.1} {:>5}", 1e3 * time, answers.iter().zip(PROBLEMS).filter(is_right).count())
    });
}
