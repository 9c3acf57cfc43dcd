//! The closed form with parameters in the numerator: a sum of fixed rational functions, each with a
//! weight that depends only on the parameters.
//!
//! Binding adds up their coefficients in double-double balls. One that cannot be told from zero is
//! dropped, which is how a pole cancels. The C twin is `weighted.h`.

use super::{Closed, Pole};
use crate::parametric::program::{Inputs, expand};
use crate::parametric::{Op, Wide, trivial};
use crate::{Estimate, Kernel, Status};

/// The fixed part of an evaluator.
#[derive(Clone, Copy, Debug)]
pub struct Weighted<'a> {
    domain: [f64; 2],
    radius: f64,
    degree: usize,
    poles: &'a [Pole],
    ops: &'a [Op],
    constants: &'a [Wide],
    weights: usize,
    parts: &'a [Wide],
}

/// The same at given parameters. `N` is room for the stack of its program, and for the numbers of
/// one part.
#[derive(Clone, Debug)]
pub struct Bound<const N: usize> {
    domain: [f64; 2],
    tails: [f64; 2],
    radius: f64,
    status: Status,
    /// The degree of the polynomial, the count of poles, and that of complex coefficients.
    counts: [usize; 3],
    poles: [Pole; N],
    /// The polynomial and then the coefficients; and their errors in eps, if any is of account.
    numbers: [f64; N],
    doubts: Option<[f64; N]>,
}

impl<'a> Weighted<'a> {
    /// `domain`, `radius` and `poles` are as in [`Closed`], with the highest order of each pole.
    /// `ops` leave `weights` numbers, which must all be defined. `parts` has, for each of the first
    /// weights in turn, the `degree` numbers of a polynomial and the pairs of coefficients.
    pub const fn new(
        domain: [f64; 2],
        radius: f64,
        degree: usize,
        poles: &'a [Pole],
        (ops, constants, weights): (&'a [Op], &'a [Wide], usize),
        parts: &'a [Wide],
    ) -> Self {
        Weighted { domain, radius, degree, poles, ops, constants, weights, parts }
    }

    /// The evaluator at these values of the parameters.
    pub fn bind<const N: usize>(&self, params: &[f64]) -> Bound<N> {
        let (mut stack, mut sums) = ([Wide::ZERO; N], [Wide::ZERO; N]);
        let inputs = Inputs { ops: self.ops, constants: self.constants, params };
        expand([0, self.ops.len()], inputs, Wide::ZERO, &mut stack);
        let length = self.degree + 2 * self.poles.iter().map(|pole| pole.order).sum::<usize>();
        for (part, &weight) in self.parts.chunks(length.max(1)).zip(&stack) {
            sums.iter_mut().zip(part).for_each(|(sum, &c)| *sum = *sum + weight * c);
        }
        let mut bound = Bound {
            domain: self.domain,
            tails: [0.0; 2],
            radius: self.radius,
            status: Status::Ok,
            counts: [0; 3],
            poles: [Pole { re: [0.0; 2], im: 0.0, order: 0 }; N],
            numbers: [0.0; N],
            doubts: None,
        };
        let kept = |c: &[Wide]| c.iter().rposition(|c| !c.vanishes()).map_or(0, |last| last + 1);
        let (polynomial, mut rest) = sums.split_at(self.degree);
        let (degree, mut residues) = (kept(polynomial), Wide::ZERO);
        bound.counts[0] = degree;
        bound.put(0, &polynomial[..degree]);
        for pole in self.poles {
            let own;
            (own, rest) = rest.split_at(2 * pole.order);
            let ([_, count, used], order) = (bound.counts, kept(own).div_ceil(2));
            bound.put(degree + 2 * used, &own[..2 * order]);
            bound.poles[count] = Pole { order, ..*pole };
            bound.counts = [degree, count + usize::from(order > 0), used + order];
            residues = if own[0].vanishes() { residues } else { residues + own[0] };
        }
        // Far out, f is like its highest power, or like the sum of its residues over x.
        let lead = if degree > 0 { polynomial[degree - 1] } else { residues };
        if !lead.vanishes() {
            let right = f64::INFINITY.copysign(lead.hi);
            bound.tails = [if degree % 2 == 1 { right } else { -right }, right];
        }
        if params.iter().any(|p| !p.is_finite())
            || stack[..self.weights].iter().any(|w| w.hi.is_nan())
        {
            bound.status = Status::BadParameter;
        }
        bound
    }
}

impl<const N: usize> Bound<N> {
    /// Rounds `sums` into their places from `start` on.
    fn put(&mut self, start: usize, sums: &[Wide]) {
        for (place, sum) in (start..).zip(sums).filter(|(_, sum)| !sum.vanishes()) {
            self.numbers[place] = sum.to_f64();
            if !(f64::MIN_POSITIVE..=super::LARGE).contains(&self.numbers[place].abs()) {
                self.status = Status::Overflow;
            }
            if sum.rad > 0.0625 * f64::EPSILON * sum.hi.abs() {
                self.doubts.get_or_insert([0.0; N])[place] = sum.shifted(52.0).radius();
            }
        }
    }

    fn estimate(&self, a: f64, b: f64, pv: bool) -> Estimate {
        if let Some(answer) = trivial(a, b, self.domain, self.status == Status::BadParameter) {
            return answer;
        }
        if self.status != Status::Ok {
            return Estimate::failed(f64::NAN, self.status);
        }
        let with = |numbers: &[f64; N]| {
            let Bound { domain, tails, radius, counts: [degree, poles, used], .. } = *self;
            let (polynomial, coefficients) =
                (&numbers[..degree], &numbers[degree..].as_chunks().0[..used]);
            Closed { domain, tails, radius, polynomial, poles: &self.poles[..poles], coefficients }
                .estimate(a, b, pv)
        };
        // The bound on a term is at least eps times its size, so it also bounds what doubt can add.
        let found = with(&self.numbers);
        Estimate {
            error: found.error + self.doubts.as_ref().map_or(0.0, |doubts| with(doubts).error),
            ..found
        }
    }
}

impl<const N: usize> Kernel for Bound<N> {
    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, false)
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, true)
    }
}
