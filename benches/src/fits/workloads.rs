//! The models: three for each route, then those with special functions and with tabulated data. The
//! Rust side of each is the macro, as a user writes it.

use std::f64::consts::FRAC_PI_2;

use fpint_core::Interpolation::{self, Linear, LogLog, Natural};

fpint::integrate! {
    fn normal(x; m, s) = exp(-(x - m)^2 / (2 * s^2)) / (s * sqrt(2 * pi));
    fn weibull(x; k, l) = k / l * (x / l)^(k - 1) * exp(-(x / l)^k);
    fn line(x; n, m, s, t) = n * exp(-((x - m) / s)^2) + x * exp(-x / t);
    fn gamma(x; k, t) = x^(k - 1) * exp(-x / t);
    fn electrons(x; m, t) = sqrt(x) / (exp((x - m) / t) + 1);
    fn arc(x; p, q) = sqrt(p^2 * sin(x)^2 + q^2 * cos(x)^2);
    fn cauchy(x; m, w) = w / ((x - m)^2 + w^2);
    fn sloped(x; c, m, w) = (1 + c * x) / ((x - m)^2 + w^2 / 4);
    fn oscillator(x; w, g) = x^2 / ((w^2 - x^2)^2 + g^2 * x^2);
    fn rice(x; v, s) = x / s^2 * exp(-(x^2 + v^2) / (2 * s^2)) * besseli(0, x * v / s^2);
    fn cylinder(x; q, r, l) = {
        let u = q * r * sin(x);
        let v = q * l * cos(x) / 2;
        (2 * besselj(1, u) / u * sin(v) / v)^2 * sin(x)
    };
    fn mode(x; k) = x * besselj(0, k * x)^2;
    fn returns(x; p, r) = besselk(1, p * hypot(1, x)) * exp(p * r * x) / hypot(1, x);
    fn slab(x; l) = expint(2, x / l) * exp(-x);
    #[fpint(data(S = "../examples/data/filters.csv"))]
    fn photons(x; t) = S(x) / x^4 / (exp(1.438776877e7 / (x * t)) - 1);
    #[fpint(data(S = "../examples/data/filters.csv", interpolate = "natural"))]
    fn redshifted(x; z, p) = S(x * (1 + z)) * x^(-p);
    #[fpint(data(S = "../examples/data/capture.csv", interpolate = "loglog"))]
    fn rate(x; t) = S(x) * x * exp(-x / t);
}

/// The least and the greatest of values that are drawn uniformly.
pub(crate) type Range = (f64, f64);

pub(crate) struct Workload {
    /// As a call of the macro above has it.
    pub f: &'static str,
    /// f as one would write it in C, for GSL; and an antiderivative, if libm has a good one.
    pub f_in_c: &'static str,
    pub g_in_c: Option<&'static str>,
    pub params: &'static [(&'static str, Range)],
    pub limits: [Range; 2],
    /// The file of the function `S`, in `examples/data`.
    pub data: Option<(&'static str, Interpolation)>,
    /// The macro's call and its bins, given the parameters.
    pub call: fn(f64, f64, &[f64]) -> f64,
    pub bins: fn(&[f64], &[f64], &mut [f64]),
}

macro_rules! workload {
    ($name:ident($($param:ident in $range:expr),*), $limits:expr, $f:literal, $c:literal, $g:expr) => {
        Workload {
            f: $f,
            f_in_c: $c,
            g_in_c: $g,
            params: &[$((stringify!($param), $range)),*],
            limits: $limits,
            data: None,
            call: |a, b, params| match *params {
                [$($param),*] => $name(a, b, $($param),*),
                _ => f64::NAN,
            },
            bins: |edges, params, out| {
                if let [$($param),*] = *params {
                    $name::bins(edges, $($param,)* out);
                }
            },
        }
    };
}

impl Workload {
    const fn reading(mut self, file: &'static str, interpolation: Interpolation) -> Workload {
        self.data = Some((file, interpolation));
        self
    }
}

#[rustfmt::skip]
pub(crate) const WORKLOADS: [Workload; 17] = [
    workload!(normal(m in (-1.0, 1.0), s in (0.5, 2.0)), [(-6.0, -2.0), (2.0, 6.0)],
        "exp(-(x-m)^2/(2*s^2))/(s*sqrt(2*pi))",
        "exp(-(x - m) * (x - m) / (2 * s * s)) / (s * sqrt(2 * M_PI))",
        Some("erf((x - m) / (s * M_SQRT2)) / 2")),
    workload!(weibull(k in (0.8, 3.0), l in (500.0, 2000.0)), [(10.0, 200.0), (1500.0, 3000.0)],
        "k/l*(x/l)^(k-1)*exp(-(x/l)^k)",
        "k / l * pow(x / l, k - 1) * exp(-pow(x / l, k))",
        Some("-exp(-pow(x / l, k))")),
    workload!(line(n in (5.0, 50.0), m in (6.2, 6.6), s in (0.1, 0.3), t in (2.0, 5.0)),
        [(2.0, 4.0), (8.0, 10.0)],
        "n*exp(-((x-m)/s)^2)+x*exp(-x/t)",
        "n * exp(-(x - m) * (x - m) / (s * s)) + x * exp(-x / t)", None),
    workload!(gamma(k in (1.5, 6.0), t in (0.5, 3.0)), [(0.05, 1.0), (10.0, 30.0)],
        "x^(k-1)*exp(-x/t)", "pow(x, k - 1) * exp(-x / t)", None),
    workload!(electrons(m in (2.0, 8.0), t in (0.3, 1.0)), [(0.1, 1.0), (12.0, 20.0)],
        "sqrt(x)/(exp((x-m)/t)+1)", "sqrt(x) / (exp((x - m) / t) + 1)", None),
    workload!(arc(p in (1.0, 3.0), q in (0.3, 1.0)), [(0.0, 0.5), (1.0, FRAC_PI_2)],
        "sqrt(p^2*sin(x)^2+q^2*cos(x)^2)",
        "sqrt(p * p * sin(x) * sin(x) + q * q * cos(x) * cos(x))", None),
    workload!(cauchy(m in (-1.0, 1.0), w in (0.2, 2.0)), [(-20.0, -2.0), (2.0, 20.0)],
        "w/((x-m)^2+w^2)", "w / ((x - m) * (x - m) + w * w)", Some("atan((x - m) / w)")),
    workload!(sloped(c in (0.0, 0.01), m in (760.0, 790.0), w in (100.0, 200.0)),
        [(300.0, 600.0), (900.0, 1500.0)],
        "(1+c*x)/((x-m)^2+w^2/4)", "(1 + c * x) / ((x - m) * (x - m) + w * w / 4)", None),
    workload!(oscillator(w in (4.0, 6.0), g in (0.1, 1.0)), [(0.5, 3.0), (7.0, 15.0)],
        "x^2/((w^2-x^2)^2+g^2*x^2)",
        "x * x / ((w * w - x * x) * (w * w - x * x) + g * g * x * x)", None),
    workload!(rice(v in (1.0, 8.0), s in (0.7, 2.0)), [(0.0, 1.0), (10.0, 16.0)],
        "x/s^2*exp(-(x^2+v^2)/(2*s^2))*besseli(0,x*v/s^2)",
        "x / (s * s) * exp(-(x - v) * (x - v) / (2 * s * s)) * gsl_sf_bessel_I0_scaled(x * v / (s * s))",
        None),
    workload!(cylinder(q in (0.01, 0.2), r in (20.0, 60.0), l in (50.0, 150.0)),
        [(0.0, 0.0), (FRAC_PI_2, FRAC_PI_2)],
        "u=q*r*sin(x); v=q*l*cos(x)/2; (2*besselj(1,u)/u*sin(v)/v)^2*sin(x)",
        "gsl_pow_2(2 * gsl_sf_bessel_J1(q * r * sin(x)) / (q * r * sin(x)) \
            * gsl_sf_bessel_j0(q * l * cos(x) / 2)) * sin(x)", None),
    workload!(mode(k in (1.0, 12.0)), [(0.0, 0.0), (1.0, 1.0)],
        "x*besselj(0,k*x)^2", "x * gsl_pow_2(gsl_sf_bessel_J0(k * x))", None),
    workload!(returns(p in (1.0, 4.0), r in (-0.6, 0.6)), [(-6.0, -2.0), (2.0, 6.0)],
        "besselk(1,p*hypot(1,x))*exp(p*r*x)/hypot(1,x)",
        "gsl_sf_bessel_K1(p * sqrt(1 + x * x)) * exp(p * r * x) / sqrt(1 + x * x)", None),
    workload!(slab(l in (1.0, 5.0)), [(0.0, 0.0), (5.0, 10.0)],
        "expint(2,x/l)*exp(-x)", "gsl_sf_expint_E2(x / l) * exp(-x)", None),
    workload!(photons(t in (3000.0, 30000.0)), [(380.0, 420.0), (520.0, 600.0)],
        "S(x)/x^4/(exp(1.438776877e7/(x*t))-1)",
        "S(x) / (x * x * x * x) / expm1(1.438776877e7 / (x * t))", None)
        .reading("filters.csv", Linear),
    workload!(redshifted(z in (0.0, 0.1), p in (1.0, 3.0)), [(380.0, 400.0), (480.0, 500.0)],
        "S(x*(1+z))*x^(-p)", "S(x * (1 + z)) * pow(x, -p)", None)
        .reading("filters.csv", Natural),
    workload!(rate(t in (1.0, 30.0)), [(0.001, 0.01), (50.0, 200.0)],
        "S(x)*x*exp(-x/t)", "S(x) * x * exp(-x / t)", None)
        .reading("capture.csv", LogLog),
];
