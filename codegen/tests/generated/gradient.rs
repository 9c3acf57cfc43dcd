//! Gradients, against difference quotients of closed forms, and of `eval`, in multiprecision.

use std::f64::consts::PI;

use fpint_codegen::{Builder, Evaluator, Form, Status};
use fpint_core::expr::Expr;
use fpint_core::{Constant, Integral, Integrand, Limit, constant};

use crate::{INF, twins};

const NAN: f64 = f64::NAN;

/// An integrand with its gradient.
struct Case {
    text: &'static str,
    names: Vec<&'static str>,
    evaluator: Evaluator,
}

fn case(text: &'static str, params: &'static str) -> Case {
    case_of(text, params, Builder::new(text))
}

fn case_of(text: &'static str, params: &'static str, builder: Builder) -> Case {
    let names: Vec<&str> = params.split_whitespace().collect();
    let evaluator = builder.params(names.clone()).gradient(true).generate().unwrap();
    Case { text, names, evaluator }
}

/// The values as exact constants, with that at `place` moved by a share of itself.
fn moved(values: &[f64], place: usize, share: &Expr) -> (Vec<Constant>, Expr) {
    let exact = |x: f64| Constant::from_f64(if x.is_finite() { x } else { 1.0 }).unwrap();
    let mut all: Vec<Constant> = values.iter().map(|&x| exact(x)).collect();
    let step = share.clone()
        * exact(if values[place] == 0.0 { 1.0 } else { values[place] }).expr().clone();
    all[place] = Constant::new(all[place].expr().clone() + step.clone()).unwrap();
    (all, step)
}

impl Case {
    /// `at` holds the limits and then the parameters.
    fn gradient(&self, at: &[f64]) -> (Status, Vec<f64>) {
        let mut gradient = vec![0.0; at.len()];
        let kernel = self.evaluator.bind(&at[2..]).unwrap();
        let (found, alone) =
            (kernel.gradient(at[0], at[1], &mut gradient), kernel.checked(at[0], at[1]));
        let same = (found.value - alone.value).abs() <= found.error + alone.error;
        assert!(same || !alone.value.is_finite(), "{}: {found:?} and {alone:?}", self.text);
        (found.status, gradient)
    }

    /// The derivatives of `integral`, a formula in a, b and the parameters.
    fn quotients(&self, integral: &str, at: &[f64]) -> Vec<f64> {
        let names = [&["a", "b"], &self.names[..]].concat();
        let formula = Integrand::parse_with(integral, Some("x"), &names).unwrap();
        let quotient = |place: usize| {
            let share = Expr::number(2).pow(Expr::number(-120));
            let [(above, step), (below, _)] = [share.clone(), -share].map(|share| {
                let (values, step) = moved(at, place, &share);
                let values: Vec<_> = names.iter().copied().zip(values).collect();
                (formula.bind(&values).unwrap().expr().clone(), step)
            });
            constant::enclose(&((above - below) / (2 * step)), 1200).unwrap().to_f64()
        };
        (0..at.len()).map(quotient).collect()
    }

    /// Each is within the tolerance of its own size, which is harder than the promise. One that is
    /// zero by symmetry is measured against the value, over its own parameter.
    #[track_caller]
    fn is_near(&self, at: &[f64], got: &[f64], expected: &[f64]) -> bool {
        let tolerance = self.evaluator.tolerance().unwrap_or(1e-12) + f64::EPSILON;
        let value = self.evaluator.bind(&at[2..]).unwrap().value(at[0], at[1]).abs();
        let places = &at[at.len() - got.len()..];
        got.iter().zip(expected).zip(places).all(|((got, expected), place)| {
            let scale = value / if *place == 0.0 { 1.0 } else { place.abs() };
            let size = if expected.abs() < 1e-30 * scale { scale } else { expected.abs() };
            (got - expected).abs() <= tolerance * size + 1e-300
                || (got.is_nan() && expected.is_nan())
        })
    }

    #[track_caller]
    fn gives(&self, at: &[f64], status: Status, expected: &[f64]) -> &Case {
        let (got_status, got) = self.gradient(at);
        let good = got_status == status && self.is_near(at, &got, expected);
        assert!(good, "{} at {at:?}: {got_status:?} {got:?} for {expected:?}", self.text);
        self
    }

    #[track_caller]
    fn follows(&self, integral: &str, at: &[f64]) -> &Case {
        self.gives(at, Status::Ok, &self.quotients(integral, at))
    }

    /// The last derivative is not given.
    #[track_caller]
    fn declines(&self, at: &[f64]) -> &Case {
        let (status, got) = self.gradient(at);
        let declined = matches!(status, Status::NoDerivative | Status::Inaccurate);
        assert!(
            declined && got[got.len() - 1].is_nan(),
            "{} at {at:?}: {status:?} {got:?}",
            self.text
        );
        self
    }

    /// Each bin's derivatives are within the tolerance of the largest of its neighbours' too, since
    /// one may pass through zero.
    #[track_caller]
    fn bins_follow(&self, integral: &str, edges: &[f64], params: &[f64]) -> &Case {
        let (bins, count) = (edges.len() - 1, params.len());
        let (mut out, mut jacobian) = (vec![0.0; bins], vec![0.0; bins * count]);
        let kernel = self.evaluator.bind(params).unwrap();
        assert_eq!(
            kernel.bins_gradient(edges, &mut out, &mut jacobian),
            Status::Ok,
            "{}",
            self.text
        );
        let row = |pair: &[f64]| self.quotients(integral, &[pair, params].concat()).split_off(2);
        let rows: Vec<Vec<f64>> = edges.windows(2).map(row).collect();
        let tolerance = self.evaluator.tolerance().unwrap();
        for (i, k) in (0..bins).flat_map(|i| (0..count).map(move |k| (i, k))) {
            let size = rows[i.max(1) - 1..bins.min(i + 2)]
                .iter()
                .fold(0.0, |size, row| row[k].abs().max(size));
            let (got, expected) = (jacobian[count * i + k], rows[i][k]);
            assert!(
                (got - expected).abs() <= tolerance * size + 1e-300,
                "{}: bin {i}, {got} for {expected}",
                self.text
            );
            let alone = kernel.checked(edges[i], edges[i + 1]);
            assert!((out[i] - alone.value).abs() <= 2.0 * tolerance * alone.value.abs() + 1e-300);
        }
        self
    }
}

fn edges(first: f64, last: f64, bins: u32) -> Vec<f64> {
    (0..=bins).map(|i| first + (last - first) * f64::from(i) / f64::from(bins)).collect()
}

#[test]
fn rational_integrands() {
    let angle = "(atan((b-m)/w) - atan((a-m)/w))/w";
    case("1/((x-m)^2+w^2)", "m w")
        .follows(angle, &[80.0, 100.0, 91.2, 2.5])
        .follows(angle, &[100.0, 80.0, 90.0, 2.5])
        .follows(angle, &[1e6, 3e6, 91.2, 2.5])
        .follows(angle, &[4.5e14, 4.5700001e14, 4.57e14, 1e7])
        .follows("(pi/2 - atan((a-m)/w))/w", &[0.0, INF, 1.0, 2.0])
        .gives(&[1.0, 1.0, 0.0, 1.0], Status::Ok, &[-0.5, 0.5, 0.0, 0.0])
        .gives(&[0.0, 2.0, 1.0, 0.0], Status::Diverges, &[NAN; 4])
        .gives(&[0.0, NAN, 1.0, 1.0], Status::NanInput, &[NAN; 4])
        .gives(&[0.0, 1.0, INF, 1.0], Status::BadParameter, &[NAN; 4])
        .bins_follow(angle, &edges(60.0, 120.0, 41), &[91.2, 2.5]);
    let both = "h*(atan(b/w) - atan(a/w))/w + log((b+c)/(a+c))";
    case("h/(x^2+w^2) + 1/(x+c)", "h w c")
        .follows(both, &[0.5, 7.0, 3.0, 0.25, 1.5])
        .follows(both, &[0.5, 7.0, 0.0, 0.25, 0.0])
        .bins_follow(both, &edges(0.0, 9.0, 11), &[3.0, 0.25, 1.5]);
    // A resonance, whose partial fractions cancel in its derivatives.
    let resonance = "(atan((b^2-m^2)/(m*g)) - atan((a^2-m^2)/(m*g)))/(2*m*g)";
    case("x/((x^2-m^2)^2+m^2*g^2)", "m g")
        .follows(resonance, &[60.0, 120.0, 91.2, 2.5])
        .follows(resonance, &[60.0, 80.0, 91.2, 2.5])
        .bins_follow(resonance, &edges(60.0, 120.0, 37), &[91.2, 1.5]);
    case("x^2/(x^3+p)", "p").follows("log((b^3+p)/(a^3+p))/3", &[0.25, 9.0, 1.7]);
    let weighted = "p*x + q/(1+x^2)";
    case_of(weighted, "p q", Builder::new(weighted).form(Form::Closed))
        .follows("p*(b^2-a^2)/2 + q*(atan(b)-atan(a))", &[0.5, 2.0, 3.0, -1.0]);
}

#[test]
fn parameters_that_shift_scale_or_weight() {
    let normal = "(erfc((a-m)/(s*sqrt(2))) - erfc((b-m)/(s*sqrt(2))))/2";
    case("exp(-((x-m)/s)^2/2)/(s*sqrt(2*pi))", "m s")
        .follows(normal, &[85.0, 93.0, 88.7, 2.8])
        .follows(normal, &[-1.0, 1.0, 0.0, 2.0])
        .follows(normal, &[0.0, 1.0, 0.0, 2.0])
        .follows(normal, &[20.0, 21.0, 0.0, 1.0])
        .follows(normal, &[1.5, 1.5 + 1e-9, 0.0, 1.0])
        .follows(normal, &[6.5e-7, 6.6e-7, 6.563e-7, 2e-9])
        .follows("erfc((a-m)/(s*sqrt(2)))/2", &[1.0, INF, 0.25, 2.0])
        .follows("1", &[-INF, INF, 0.25, 2.0])
        .bins_follow(normal, &edges(80.0, 100.0, 70), &[88.7, 2.8]);
    let mixture = "w*(exp(-a/t) - exp(-b/t)) + (1-w)*(exp(-a/u) - exp(-b/u))";
    case("w*exp(-x/t)/t + (1-w)*exp(-x/u)/u", "w t u")
        .follows(mixture, &[0.0, 3e-6, 0.3, 2.2e-6, 2.6e-8])
        .follows(mixture, &[1.0, 3.0, 0.0, 2.0, 0.5])
        .bins_follow(mixture, &edges(0.0, 5.0, 9), &[0.3, 2.0, 0.5]);
    let weibull = "exp(-(a/l)^k) - exp(-(b/l)^k)";
    case("k/l*(x/l)^(k-1)*exp(-(x/l)^k)", "k l")
        .follows(weibull, &[0.5, 3.0, 1.7, 2.0])
        .follows("1 - exp(-(b/l)^k)", &[0.0, 3.0, 1.7, 2.0])
        .bins_follow(weibull, &edges(0.1, 5.0, 9), &[1.7, 2.0]);
    case("x^(-k)", "k").follows("(b^(1-k) - a^(1-k))/(1-k)", &[1.5, 40.0, 2.7]);
    let bell = "(erf(b^k - m) - erf(a^k - m))*sqrt(pi)/(2*k)";
    case("x^(k-1)*exp(-(x^k - m)^2)", "k m").follows(bell, &[0.5, 2.0, 1.3, 0.8]).bins_follow(
        bell,
        &edges(0.5, 2.0, 7),
        &[1.3, 0.8],
    );
    case("exp(-(log(x-c) - m)^2)/(x-c)", "c m")
        .follows("(erf(log(b-c) - m) - erf(log(a-c) - m))*sqrt(pi)/2", &[1.0, 3.0, 0.25, 0.4]);
    case("x^(k-1)*exp(-x^k)*(x^k)^2", "k")
        .follows("((a^(2*k)+2*a^k+2)*exp(-a^k) - (b^(2*k)+2*b^k+2)*exp(-b^k))/k", &[0.5, 2.0, 1.3]);
}

#[test]
fn singular_and_infinite_ends() {
    case("x^(k-1)*exp(-x/t)", "k t")
        .follows("gamma(k)*t^k", &[0.0, INF, 3.5, 4e-21])
        .gives(&[0.0, INF, 1.0, 1.0], Status::Ok, &[-1.0, 0.0, -0.577_215_664_901_532_9, 1.0])
        // f is infinite at 0, and the other derivatives are still there.
        .gives(
            &[0.0, INF, 0.5, 1.0],
            Status::NoDerivative,
            &[NAN, 0.0, -3.480_230_906_913_262, PI.sqrt() / 2.0],
        );
    let planck = "2*c^2*h/x^5/(exp(h*c/(x*1.380649e-23*T))-1)";
    case(planck, "h c T")
        .follows("2*(pi*1.380649e-23*T)^4/(15*h^3*c^2)", &[0.0, INF, 6.626e-34, 2.998e8, 5772.0]);
    case("sin(p*x)/x*exp(-q*x)", "p q").gives(
        &[0.0, INF, 1.0, 2.0],
        Status::Ok,
        &[-1.0, 0.0, 0.4, -0.2],
    );
    case("cos(p*x)/(1+x^2)", "p").gives(
        &[0.0, INF, 1.0],
        Status::Ok,
        &[-1.0, 0.0, -PI / 2.0 / 1f64.exp()],
    );
    // At the lower limit f is below exp(-exp(1e6)).
    case("exp(-exp(-x/s))* exp(-x/s)", "s").follows("s*exp(-exp(-b/s))", &[-1e3, 1e-3, 1e-3]);
    case("exp(-x^2+p*x)", "p").follows("sqrt(pi)*exp(p^2/4)*erfc(a-p/2)/2", &[0.5, INF, 0.0]);
}

#[test]
fn smooth_integrands_share_their_panels() {
    let wave = |x: &str| format!("exp(-g*{x})*(w*sin(w*{x}) - g*cos(w*{x}))/(g^2+w^2)");
    let wave = format!("{} - {}", wave("b"), wave("a"));
    case("exp(-g*x)*cos(w*x)", "g w")
        .follows(&wave, &[0.25, 9.0, 0.3, 2.0])
        .follows(&wave, &[3e-9, 1e-9, 2e8, 1.1e9])
        .bins_follow(&wave, &edges(0.0, 3.0, 75), &[0.3, 2.0]);
    let cut_off = "(b^k*exp(-b/l) - a^k*exp(-a/l))*h";
    case("h*x^k*exp(-x/l)*(k/x - 1/l)", "h k l")
        .follows(cut_off, &[0.01, 3.0, 1e-100, -0.7, 1.5])
        .follows(cut_off, &[1.0, 2.0, 0.0, -0.7, 1.5])
        .bins_follow(cut_off, &edges(0.05, 20.0, 40), &[2.0, -0.7, 1.5]);
    // The peak's derivatives underflow in most bins, and the integrand does not.
    let both = "(erfc((a-m)/s) - erfc((b-m)/s))*s*sqrt(pi)/2 + exp(-a^k) - exp(-b^k) + a^k - b^k";
    case("exp(-((x-m)/s)^2) + k*x^(k-1)*(exp(-x^k) - 1) + 0*erf(k)", "m s k").bins_follow(
        both,
        &edges(1.0, 40.0, 39),
        &[1.25, 1.1, 1.2],
    );
}

/// Nearly all of the mass is in the range, so the derivatives are a millionth of their sizes.
#[test]
fn a_derivative_that_cancels_keeps_digits_of_its_own() {
    let tail = "u = a/t; exp(-u)*(1 + u + u^2/2)";
    let (density, at) = (case("x^2*exp(-x/t)/(gamma(k)*t^k)", "t k"), [0.01, INF, 1.5, 3.0]);
    let (got, expected) = (density.gradient(&at), density.quotients(tail, &at));
    assert!(
        got.0 == Status::Ok && (got.1[2] / expected[2] - 1.0).abs() < 3e-10,
        "{got:?} for {expected:?}"
    );
}

#[test]
fn gamma_of_a_parameter() {
    let logarithm = case("lgamma(k)*cos(x)", "k");
    for k in [0.3, 1.25, 7.5, 400.0, -2.25] {
        logarithm.follows("lgamma(k)*(sin(b) - sin(a))", &[0.5, 2.0, k]);
    }
    case("r^x/gamma(k)", "r k")
        .follows("(r^b - r^a)/log(r)/gamma(k)", &[399.0, 401.0, 150.0, 400.5]);
    // Raabe's integral.
    case("lgamma(x+k)", "k").gives(&[0.0, 1.0, 2.0], Status::Ok, &[0.0, 2f64.ln(), 2f64.ln()]);
}

#[test]
fn jumps_that_move() {
    let tail = "t*(exp(-c/t) - exp(-b/t))";
    case("heaviside(x-c)*exp(-x/t)", "t c")
        .follows(tail, &[0.5, 6.0, 3.0, 1.5])
        .follows(tail, &[-1.0, 6.0, 3.0, 0.0])
        .follows(tail, &[0.0, 6e-9, 3e-9, 1e-10])
        .follows("t*exp(-c/t)", &[-INF, INF, 3.0, 1.5])
        .follows("t*(exp(-a/t) - exp(-b/t))", &[1.5f64.next_up(), 6.0, 3.0, 1.5])
        .follows(tail, &[1.5f64.next_down(), 6.0, 3.0, 1.5])
        .declines(&[1.5, 6.0, 3.0, 1.5])
        .bins_follow("t*(exp(-max(a,c)/t) - exp(-max(b,c)/t))", &edges(0.0, 4.0, 9), &[3.0, 1.5]);
    case("where(x^2 < p, exp(x), 0)", "p")
        .follows("2*sinh(sqrt(p))", &[-9.0, 9.0, 2.0])
        .declines(&[-9.0, 9.0, 0.0]);
    case("sin(x) > p", "p")
        .follows("2*(pi - 2*asin(p))", &[-1.0, 10.0, 0.3])
        .declines(&[0.0, 3.0, 1.0]);
    case("where(abs(x-m) < w and x > 0, x, 0)", "m w")
        .follows("2*m*w", &[-5.0, 9.0, 3.0, 0.7])
        .follows("(m+w)^2/2", &[-5.0, 9.0, 0.5, 0.7]);
    case("floor(x/p)", "p").follows("n = floor(b/p); n*b - p*n*(n+1)/2", &[0.1, 30.0, 0.7]);
    case("floor(x/p)*exp(-x)", "p").follows("1/(exp(p)-1)", &[0.5, INF, 9.0]);
    case("x - p*floor(x/p) < d", "p d").follows("3*d", &[-0.1, 5.5, 2.0, 0.3]);
    // No switch is typed here, and yet it jumps.
    case("atan(1/(x-c))", "c").follows(
        "u = b-c; v = a-c; u*atan(1/u) - v*atan(1/v) + log((1+u^2)/(1+v^2))/2",
        &[0.0, 2.0, 0.3],
    );
    case("heaviside(x-1)*heaviside(x-c)", "c")
        .follows("b-c", &[0.0, 3.0, 2.0])
        .declines(&[0.0, 3.0, 1.0]);
}

#[test]
fn kinks_singular_points_and_ends_that_move() {
    case("exp(-abs(x-m)/s)", "m s")
        .follows("s*(2 - exp((a-m)/s) - exp((m-b)/s))", &[-1.0, 4.0, 0.3, 2.0]);
    case("sqrt(max(r^2-x^2, 0))", "r").follows("pi*r^2/2", &[-7e6, 7e6, 6.371e6]);
    case("max(x-c, 0)^k", "c k").follows("(b-c)^(k+1)/(k+1)", &[0.0, 2.0, 0.3, 0.6]);
    case("log(abs(x-c))", "c").follows("(b-c)*log(b-c) + (c-a)*log(c-a) - b + a", &[0.0, 2.0, 0.3]);
    case("abs(x-c/3)^(-1/2)*x", "c").follows(
        "m = c/3; 2*((b-m)^(3/2) - (m-a)^(3/2))/3 + 2*m*(sqrt(b-m) + sqrt(m-a))",
        &[0.1, 2.0, 1.0],
    );
    case("where(x < r, 1/sqrt(r^2-x^2), 0)", "r").follows("acos(a/r)", &[0.2, 5.0, 1.1]);
    // At the end of the real domain the derivatives are one-sided.
    let disc = case("sqrt(r^2-x^2)", "r");
    disc.gives(&[0.0, 0.3, 0.3], Status::Ok, &[-0.3, 0.0, 0.15 * PI]);
    disc.gives(&[0.0, 0.3f64.next_up(), 0.3], Status::Ok, &[-0.3, 0.0, 0.15 * PI]);
    case("1/sqrt(r^2-x^2)", "r").gives(&[0.0, 0.5, 0.5], Status::NoDerivative, &[-2.0, NAN, NAN]);
}

#[test]
fn corners_in_a_parameter_are_not_given_a_slope() {
    case("abs(p)*exp(x^2)", "p").declines(&[0.0, 1.0, 0.0]);
    case("floor(p)*x", "p").follows("b^2-a^2", &[0.0, 1.0, 2.5]).declines(&[0.0, 1.0, 2.0]);
    case("where(p > 1, x, 2*x)", "p").declines(&[0.0, 1.0, 1.0]);
    case("abs(p*x - x)", "p").declines(&[1.0, 2.0, 1.0]);
    case("sign(x^2 - p*x)", "p").declines(&[-1.0, 1.0, 0.0]);
    case("p^2/(x^2+p^2)", "p").declines(&[-1.0, 1.0, 0.0]);
    case("p^2*exp(-p^2*x^2)", "p").declines(&[0.0, INF, 0.0]);
    case("(1-cos(p*x))/x^2", "p").declines(&[1.0, INF, 0.0]);
    case("sin(p*x)*sin(2*x)/x^2", "p").declines(&[1.0, INF, 2.0]);
}

#[test]
fn limits_alone() {
    case_of("sin(x)/x", "", Builder::new("sin(x)/x").domain("-1..2")).gives(
        &[0.0, 2.0],
        Status::Ok,
        &[-1.0, 2f64.sin() / 2.0],
    );
    let step = "sign(x-1)+sin(pi*x)";
    case_of(step, "", Builder::new(step).domain("0..4"))
        .gives(&[0.0, 3.0], Status::Ok, &[1.0, 1.0])
        .gives(&[0.5, 1.0], Status::NoDerivative, &[0.0, NAN])
        .gives(&[0.5, 5.0], Status::OutsideDomain, &[NAN, NAN]);
    let plain = Builder::new("2x").form(Form::Closed).generate().unwrap();
    let mut gradient = [0.0; 2];
    let found = plain.bind(&[]).unwrap().gradient(0.0, 1.0, &mut gradient);
    assert!(found.status == Status::NoDerivative && found.value == 1.0 && gradient[0].is_nan());
}

/// Where there is no closed form.
#[test]
fn quotients_of_eval() {
    let cosmic = "1/sqrt(m*(1+x)^3+(1-m)*(1+x)^(3*(1+w)))";
    let cases = [
        (case(cosmic, "m w"), [0.25, 2.5, 0.3, -0.9]),
        (case("x^2/(exp((x-m)/t)+1)", "m t"), [0.5, 30.0, 5.0, 0.7]),
        (case("erfc(p*x)*tanh(x/q)*asinh(p*q*x)", "p q"), [0.25, 2.0, 0.8, 1.5]),
    ];
    for (case, at) in cases {
        let f = Integrand::parse_with(case.text, None, &case.names).unwrap();
        let quotient = |place: usize| {
            let share = Expr::number((1, 1 << 28));
            let [above, below] = [share.clone(), -share].map(|share| {
                let values: Vec<_> =
                    case.names.iter().copied().zip(moved(&at[2..], place, &share).0).collect();
                let [a, b] = [at[0], at[1]].map(|x| Limit::from_f64(x).unwrap());
                Integral::new(&f.bind(&values).unwrap(), a, b).digits(24).evaluate().unwrap()
            });
            (above.ball() - below.ball()).to_f64() * f64::from(1 << 27) / at[2 + place]
        };
        let (status, got) = case.gradient(&at);
        let expected = [quotient(0), quotient(1)];
        assert!(
            status == Status::Ok && case.is_near(&at, &got[2..], &expected),
            "{got:?} for {expected:?}"
        );
    }
}

/// Limits on and around `points`, bins between them, and odd ones.
fn twin_limits(points: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let fine = edges(points[0], points[1], 12);
    let pairs = points.iter().flat_map(|&a| points.iter().chain(&[INF, NAN]).map(move |&b| (a, b)));
    fine.windows(2).map(|pair| (pair[0], pair[1])).chain(pairs).unzip()
}

#[test]
fn c_gives_the_bits_of_rust() {
    let check = |builder: Builder, form, params: &[f64], points: &[f64], compiler| {
        twins::check_with(builder.gradient(true), form, params, twin_limits(points), &[compiler]);
    };
    let [c, cpp] = [twins::SANITIZED, "c++ -x c++ -std=c++11 -DFPINT_SHARED -DFPINT_MAX_PATH=1"];
    let moving =
        Builder::new("where(x < 2*c, exp(-x^2)/sqrt(abs(x-c)), 0)*gamma(k)").params(["c", "k"]);
    check(moving, "quadrature", &[0.5, 2.5], &[0.0, 0.4, 0.5, 1.5], c);
    let peaks = Builder::new("exp(-((x-m)/s)^2) + exp(-x/s)").params(["m", "s"]);
    check(peaks.domain("0..inf"), "substitution", &[2.0, 0.5], &[1.0, 3.0, 0.0], cpp);
    let peak = Builder::new("1/((x-m)^2+w^2)").params(["m", "w"]);
    check(peak, "parametric", &[2.0, 0.5], &[1.0, 3.0, 1e4], c);
    check(Builder::new("1/(1+x)").domain("0..1"), "table", &[], &[0.0, 1.0], cpp);
}
