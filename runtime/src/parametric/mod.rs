//! The evaluator for a rational integrand with run-time parameters.
//!
//! The integrand is a product of powers of polynomials, each kept as a `program`. Binding finds
//! their `roots`; most integrals are then a few `panels`, and the rest go by `expansions`. The C
//! twin is `parametric.h`.

mod aberth;
mod anchor;
pub(crate) mod elementary;
mod expansions;
mod factor;
mod gauss;
pub(crate) mod gradient;
mod grid;
pub(crate) mod jacobian;
mod local;
mod lorentzian;
mod panels;
pub mod partial_fractions;
pub(crate) mod program;
mod roots;
pub(crate) mod wide;

pub use lorentzian::Lorentzian;
pub use program::{Func, Op};
pub use wide::Wide;

use crate::kernel::check_batch;
use crate::math::{least, most};
use crate::{Estimate, Kernel, Status};
use panels::Product;
use roots::{Root, Shape, State};

/// A polynomial in x, raised to a power.
#[derive(Clone, Copy, Debug)]
pub struct Factor {
    /// Where its program starts and ends among the formula's.
    pub ops: [usize; 2],
    /// Coefficients that the program leaves.
    pub length: usize,
    pub power: i32,
    /// Whether the integrand, as typed, divides by it.
    pub divides: bool,
}

/// How long a panel may be, and how accurate it then is. It depends only on the degrees.
#[derive(Clone, Copy, Debug)]
pub struct Grading {
    /// kappa and 2 / (kappa^2 - 1), where the poles alone grade the panels, and where all roots do.
    pub panels: [[f64; 2]; 2],
    /// The same for the cells of a batch's grid.
    pub cells: [[f64; 2]; 2],
    /// The share of a full panel that the short rule can take.
    pub short: f64,
    /// One panel takes all that is so many times as far out as the roots.
    pub tail: f64,
    /// No product of distances between `finest` and `reach` overflows or underflows.
    pub finest: f64,
    pub reach: f64,
    /// The logarithm to base 2 of the factor by which a term must outweigh its neighbours.
    pub lead: f64,
    /// A bound on the error of a panel, relative to the integral of |f|.
    pub rounding: f64,
}

/// An integrand. The factors of its denominator come first.
#[derive(Clone, Copy, Debug)]
pub struct Formula<'a> {
    pub factors: &'a [Factor],
    pub ops: &'a [Op],
    pub constants: &'a [Wide],
    pub grading: Grading,
    pub domain: [f64; 2],
}

/// A formula, or a reference to one, which is far cheaper to pass on every call.
pub trait AsFormula: Copy + Send + Sync {
    fn get(&self) -> &Formula<'_>;
}

impl AsFormula for Formula<'_> {
    #[inline(always)]
    fn get(&self) -> &Formula<'_> {
        self
    }
}

impl AsFormula for &Formula<'_> {
    #[inline(always)]
    fn get(&self) -> &Formula<'_> {
        self
    }
}

/// A [`Formula`] at given values of its `P` parameters. `N` is room for the stack of any of its
/// programs, and for the coefficients of all its factors.
#[derive(Clone, Debug)]
pub struct Parametric<F, const P: usize, const N: usize> {
    formula: F,
    params: [f64; P],
    shape: Shape,
    roots: [Root; N],
}

/// A result, with room in its bound for underflow.
#[inline(always)]
fn finished(value: f64, error: f64) -> Estimate {
    if value.is_finite() {
        Estimate::new(value, error + f64::MIN_POSITIVE, Status::Ok)
    } else {
        Estimate::failed(value, Status::Overflow)
    }
}

/// The answer where the limits and the parameters alone decide it.
#[inline]
pub(crate) fn trivial(a: f64, b: f64, domain: [f64; 2], undefined: bool) -> Option<Estimate> {
    let status = if a.is_nan() || b.is_nan() {
        Status::NanInput
    } else if undefined {
        Status::BadParameter
    } else if least(a, b) < domain[0] || most(a, b) > domain[1] {
        Status::OutsideDomain
    } else {
        return (a == b).then_some(Estimate::new(0.0, 0.0, Status::Ok));
    };
    Some(Estimate::failed(f64::NAN, status))
}

/// A formula, its parameters, and what binding them found.
#[derive(Clone, Copy)]
struct Bound<'a> {
    formula: &'a Formula<'a>,
    params: &'a [f64],
    shape: &'a Shape,
    roots: &'a [Root],
}

impl Bound<'_> {
    #[inline]
    fn product(&self) -> Option<Product<'_>> {
        let Bound { formula, shape, roots, .. } = *self;
        let factored = shape.state == State::Factored;
        factored.then(|| Product { grading: &formula.grading, shape, roots: &roots[..shape.count] })
    }

    #[inline]
    fn estimate<const N: usize>(&self, a: f64, b: f64, pv: bool) -> Estimate {
        let state = self.shape.state;
        if let Some(answer) = trivial(a, b, self.formula.domain, state == State::Undefined) {
            return answer;
        }
        if state == State::Zero {
            return Estimate::new(0.0, 0.0, Status::Ok);
        }
        let (lo, hi) = (least(a, b), most(a, b));
        let signed = |answer: Estimate| {
            Estimate::new(answer.value * 1f64.copysign(b - a), answer.error, answer.status)
        };
        match self.product().and_then(|product| product.integrate(lo, hi, pv)) {
            Some(quick) => signed(quick),
            None => signed(self.by_expansions::<N>(lo, hi, pv)),
        }
    }

    #[inline(never)]
    fn by_expansions<const N: usize>(self, lo: f64, hi: f64, pv: bool) -> Estimate {
        let [stack, base, here] = &mut [[Wide::ZERO; N]; 3];
        expansions::integrate(self.formula, self.params, lo, hi, pv, [stack, base, here])
    }
}

impl<F: AsFormula, const P: usize, const N: usize> Parametric<F, P, N> {
    #[inline]
    pub fn new(formula: F, params: [f64; P]) -> Self {
        let (mut shape, mut roots) = (Shape::EMPTY, [Root::default(); N]);
        factor::bind(formula.get(), &params, &mut [Wide::ZERO; N], &mut shape, &mut roots);
        Parametric { formula, params, shape, roots }
    }

    #[inline]
    fn bound(&self) -> Bound<'_> {
        let Parametric { formula, params, shape, roots } = self;
        Bound { formula: formula.get(), params, shape, roots }
    }
}

impl<F: AsFormula, const P: usize, const N: usize> Kernel for Parametric<F, P, N> {
    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.bound().estimate::<N>(a, b, false)
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.bound().estimate::<N>(a, b, true)
    }

    #[track_caller]
    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        check_batch(a, b, out);
        let domain = self.formula.get().domain;
        let laid = self.bound().product().and_then(|f| grid::batch(f, domain, a, b, out));
        if laid.is_some() && !out.iter().fold(false, |any, x| any | x.is_nan()) {
            return;
        }
        for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
            if laid.is_none() || out.is_nan() {
                *out = self.value(a, b);
            }
        }
    }
}

/// The same for one call. It binds the parameters anew each time, and never moves the roots.
#[derive(Clone, Copy, Debug)]
pub struct Unbound<F, const P: usize, const N: usize> {
    formula: F,
    params: [f64; P],
}

impl<F: AsFormula, const P: usize, const N: usize> Unbound<F, P, N> {
    #[inline]
    pub fn new(formula: F, params: [f64; P]) -> Self {
        Unbound { formula, params }
    }

    #[inline]
    fn estimate(&self, a: f64, b: f64, pv: bool) -> Estimate {
        let (formula, params) = (self.formula.get(), &self.params);
        let (shape, roots) = (&mut { Shape::EMPTY }, &mut [Root::default(); N]);
        factor::bind(formula, params, &mut [Wide::ZERO; N], shape, roots);
        Bound { formula, params, shape, roots }.estimate::<N>(a, b, pv)
    }
}

impl<F: AsFormula, const P: usize, const N: usize> Kernel for Unbound<F, P, N> {
    #[inline]
    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, false)
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, true)
    }

    #[track_caller]
    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        Parametric::<F, P, N>::new(self.formula, self.params).batch(a, b, out);
    }
}
