//! Derivatives from the same rows of the same tables.
//!
//! A term is c (G(u(b)) - G(u(a))), so its derivative in p is dc/dp times that difference, and c times
//! the difference of g du/dp. Whatever the curve, du/dp is a sum of a few fixed functions of x with
//! coefficients that depend only on the parameters. So each derivative is a weighted sum of the
//! differences of a few [`Basis`] functions. Where that cancels too much, the fallback takes over.

use super::block::{Column, Columns, LIMITS, ROOM, in_groups};
use super::integral::Bound;
use super::profile::{Edge, Sum};
use super::term::Curve;
use super::{Enclosure, Fallback, Row, Substituted, Term, Terms};
use crate::cpu::{seldom, with_fma, with_vectors};
use crate::kernel::{check_gradient, check_jacobian, forward_kernel};
use crate::math::{fma, least, most};
use crate::{Estimate, Kernel, Status};

/// A function of x. With u = k (t - s) and t a function of y, `Bent` is k t.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// g.
    Height,
    /// g u.
    Moment,
    /// g du/dx. A line has no rate for it.
    Density,
    /// g k t and g k t log y, which only a power has.
    Bent,
    LogBent,
    /// G.
    Mass,
}

/// All but `Mass`, at one limit.
type Bases = [Sum; 5];

/// The derivative in a parameter gains `coefficient` times the difference of one term's `basis`.
/// Those of a term are together, and no parameter has more than [`MOST_TERMS`](super::MOST_TERMS).
#[derive(Clone, Copy, Debug)]
pub struct Rate {
    param: usize,
    term: usize,
    basis: Basis,
    coefficient: Enclosure,
}

impl Rate {
    #[inline(always)]
    pub const fn new(param: usize, term: usize, basis: Basis, coefficient: Enclosure) -> Rate {
        Rate { param, term, basis, coefficient }
    }
}

/// The rates at given values of the parameters.
pub trait Rates: Send + Sync {
    fn with<T>(&self, work: impl FnOnce(&[Rate]) -> T) -> Option<T>;
}

impl<F: Fn() -> [Rate; N] + Send + Sync, const N: usize> Rates for F {
    #[inline(always)]
    fn with<T>(&self, work: impl FnOnce(&[Rate]) -> T) -> Option<T> {
        Some(work(&self()))
    }
}

impl Sum {
    const ZERO: Sum = Sum { value: 0.0, error: 0.0 };

    #[inline(always)]
    fn times(self, y: Enclosure) -> Sum {
        let size = y.hi.abs();
        let slip = fma(size, f64::EPSILON, y.radius);
        let error = fma(self.value.abs(), slip, fma(self.error, size + slip, f64::MIN_POSITIVE));
        Sum { value: self.value * y.hi, error }
    }

    /// Its rounding is counted by the sum that takes it.
    #[inline(always)]
    fn less(self, y: Sum) -> Sum {
        Sum { value: self.value - y.value, error: self.error + y.error }
    }
}

impl Term<'_> {
    #[inline(always)]
    fn bases(&self, curve: Curve, x: f64, u: Enclosure, g: Sum) -> Bases {
        let mut bases = [g, g.times(u), g.times(self.outer.scale), Sum::ZERO, Sum::ZERO];
        if curve == Curve::Power {
            bases[3] = bases[2].times(self.on_curve(curve, x));
            bases[4] = bases[3].times(self.on_curve(Curve::Logarithm, x));
            bases[2] = bases[3].times(self.power);
        }
        if curve != Curve::Line {
            bases[2] = bases[2].times(Enclosure::exact(x).add(self.inner.shift.neg()).recip());
        }
        bases
    }

    /// At an end, u is most often 0 or infinite for all values of the parameters, so that g is not
    /// needed. What would need it then is unknown.
    #[inline(never)]
    fn rare_bases(&self, x: f64) -> Bases {
        with_fma(
            #[inline(always)]
            || {
                let Some(u) = self.at_end(x) else {
                    let u = self.at(x);
                    return self.bases(self.curve, x, u, self.profile.height_anywhere(u));
                };
                let density = if x.is_infinite() { Sum::ZERO } else { Sum::UNKNOWN };
                if u.hi.is_infinite() {
                    return [Sum::ZERO, Sum::ZERO, density, Sum::ZERO, Sum::ZERO];
                }
                let g = self.profile.height_anywhere(u);
                let moment = if u.is(0.0) { Sum::ZERO } else { g.times(u) };
                let density =
                    if self.curve == Curve::Line { g.times(self.outer.scale) } else { density };
                [g, moment, density, Sum::ZERO, Sum::ZERO]
            },
        )
    }

    #[inline(always)]
    fn bases_at(&self, x: f64, u: Enclosure) -> Bases {
        let (row, is_inside) = self.profile.row_around(u);
        if is_inside {
            return self.bases(self.curve, x, u, row.height(u));
        }
        seldom();
        self.rare_bases(x)
    }
}

/// An integral, f at its limits, and its derivatives in at most `P` parameters.
struct Sums<const P: usize> {
    value: Sum,
    ends: [Sum; 2],
    params: [Sum; P],
}

/// What a block holds besides its [`Columns`]: values, and then their errors.
#[repr(align(64))]
struct RateColumns<const P: usize> {
    bases: [[Column; 2]; 5],
    sums: [[Column; 2]; P],
}

impl Bound<'_> {
    /// For limits that are confined.
    #[inline(always)]
    fn sums<const P: usize>(self, mut rates: &[Rate], a: f64, b: f64) -> Sums<P> {
        let mut sums = Sums { value: Sum::EMPTY, ends: [Sum::EMPTY; 2], params: [Sum::EMPTY; P] };
        for (k, term) in self.terms.iter().enumerate() {
            let (u, v) = (term.at(a), term.at(b));
            let mass = term.difference(term.edge(a, u), term.edge(b, v));
            let (from, to) = (term.bases_at(a, u), term.bases_at(b, v));
            sums.value = sums.value.plus(term.weight, mass);
            sums.ends[0] = sums.ends[0].plus(term.weight, from[Basis::Density as usize]);
            sums.ends[1] = sums.ends[1].plus(term.weight, to[Basis::Density as usize]);
            while let [rate, rest @ ..] = rates
                && rate.term == k
            {
                let i = rate.basis as usize;
                let change = if rate.basis == Basis::Mass { mass } else { to[i].less(from[i]) };
                (sums.params[rate.param], rates) =
                    (sums.params[rate.param].plus(rate.coefficient, change), rest);
            }
        }
        sums
    }

    /// Whether all of `whole` pass once the range is cut, as in `passes_in_halves`.
    #[inline(never)]
    fn all_pass_in_halves<const P: usize>(
        self,
        rates: &[Rate],
        whole: &[Sum],
        a: f64,
        b: f64,
    ) -> bool {
        let (low, high) = (least(a, b), most(a, b));
        let mut sizes = [0.0; P];
        for cut in self.terms.iter().map(Term::centre).chain([0.5 * low + 0.5 * high]) {
            if low < cut && cut < high {
                let [left, right] = [[low, cut], [cut, high]].map(|[a, b]| {
                    with_fma(
                        #[inline(always)]
                        || self.sums::<P>(rates, a, b).params,
                    )
                });
                for ((size, left), right) in sizes.iter_mut().zip(left).zip(right) {
                    *size = most(
                        (left.value.abs() - left.error) + (right.value.abs() - right.error),
                        *size,
                    );
                }
            }
        }
        let passes = |(&sum, size): (&Sum, f64)| {
            self.passes(sum)
                || (size + sum.value.abs() < f64::INFINITY && self.allows(sum.error, size))
        };
        whole.iter().zip(sizes).all(passes)
    }

    /// The integral, if it and its derivatives in the parameters are proved; and else NaN. A
    /// derivative in a limit that is not proved is NaN.
    #[inline(always)]
    fn gradient<const P: usize>(self, rates: &[Rate], a: f64, b: f64, out: &mut [f64]) -> Sum {
        let (a, b) = (self.confined(a), self.confined(b));
        let Sums { value, ends, params } = self.sums::<P>(rates, a, b);
        let (params, mut passes) = (&params[..out.len() - 2], true);
        out[0] = if self.passes(ends[0]) { 0.0 - ends[0].value } else { f64::NAN };
        out[1] = if self.passes(ends[1]) { 0.0 + ends[1].value } else { f64::NAN };
        for (out, &sum) in out[2..].iter_mut().zip(params) {
            (*out, passes) = (0.0 + sum.value, passes & self.passes(sum));
        }
        if !passes && !self.all_pass_in_halves::<P>(rates, params, a, b) {
            return Sum::UNKNOWN;
        }
        if self.passes(value) { value } else { self.second_try(a, b) }
    }

    /// The bases of one term at each edge of a block, which has just looked that term up.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn look_up_bases(
        c: &mut Columns,
        bases: &mut [[Column; 2]; 5],
        edges: usize,
        term: Term<'_>,
        curve: Curve,
    ) {
        let (count, mut rare) = (
            match curve {
                Curve::Line => 2,
                Curve::Logarithm => 3,
                Curve::Power => 5,
            },
            0u64,
        );
        let variable = |c: &Columns, i: usize| Enclosure::new(c.u[0][i], c.u[1][i], c.u[2][i]);
        for i in 0..edges {
            let u = variable(c, i);
            let (row, is_inside) = term.profile.row_around(u);
            c.s[i] = row.place(u);
            (c.quarters[i], bases[0][1][i]) = (row.height_quarters(c.s[i]), row.height_error(u));
            rare |= u64::from(!is_inside) << i;
        }
        for i in in_groups(edges) {
            let g = Sum { value: Row::joined_height(c.quarters[i], c.s[i]), error: bases[0][1][i] };
            let found = term.bases(curve, c.x[i], variable(c, i), g);
            for j in 0..count {
                (bases[j][0][i], bases[j][1][i]) = (found[j].value, found[j].error);
            }
        }
        while rare != 0 {
            let i = rare.trailing_zeros() as usize;
            for (column, found) in bases.iter_mut().zip(term.rare_bases(c.x[i])) {
                (column[0][i], column[1][i]) = (found.value, found.error);
            }
            rare &= rare - 1;
        }
    }

    /// The bins between the edges in `c.x`, with NaN in `out` for each of which anything is not proved.
    #[inline(always)]
    fn jacobian_block<const P: usize>(
        self,
        mut rates: &[Rate],
        (c, r): (&mut Columns, &mut RateColumns<P>),
        out: &mut [f64],
        jacobian: &mut [f64],
    ) {
        let (bins, params) = (out.len(), jacobian.len() / out.len());
        let bound = Bound { scope: &{ *self.scope }, ..self };
        for i in in_groups(bins + 1) {
            c.x[i] = bound.confined(c.x[i]);
            (c.values[i], c.errors[i]) = (Sum::EMPTY.value, Sum::EMPTY.error);
        }
        r.sums[..params].fill([[Sum::EMPTY.value; ROOM], [Sum::EMPTY.error; ROOM]]);
        for (k, term) in self.terms.iter().enumerate() {
            c.look_up(bins + 1, term);
            c.accumulate(bins, 1, term);
            match term.curve {
                Curve::Line => Self::look_up_bases(c, &mut r.bases, bins + 1, *term, Curve::Line),
                Curve::Logarithm => {
                    Self::look_up_bases(c, &mut r.bases, bins + 1, *term, Curve::Logarithm)
                }
                Curve::Power => Self::look_up_bases(c, &mut r.bases, bins + 1, *term, Curve::Power),
            }
            while let [rate, rest @ ..] = rates
                && rate.term == k
            {
                let (sums, coefficient) = (&mut r.sums[rate.param], rate.coefficient);
                if let Some([values, errors]) = r.bases.get(rate.basis as usize) {
                    let at = |i: usize| Sum { value: values[i], error: errors[i] };
                    add_changes(
                        sums,
                        bins,
                        coefficient,
                        #[inline(always)]
                        |i| at(i + 1).less(at(i)),
                    );
                } else {
                    let at = |i: usize| Edge {
                        high: c.high[i],
                        low: c.low[i],
                        error: c.error[i],
                        segment: 0,
                    };
                    add_changes(
                        sums,
                        bins,
                        coefficient,
                        #[inline(always)]
                        |i| Sum::between(at(i), at(i + 1), c.gaps[i]),
                    );
                }
                rates = rest;
            }
        }
        for i in in_groups(bins) {
            let sum = Sum { value: c.values[i], error: c.errors[i] };
            c.values[i] = if bound.passes(sum) { sum.value } else { f64::NAN };
        }
        for (p, [values, errors]) in r.sums[..params].iter().enumerate() {
            for i in in_groups(bins) {
                let passes = bound.passes(Sum { value: values[i], error: errors[i] });
                c.values[i] = if passes { c.values[i] } else { f64::NAN };
            }
            jacobian[p..]
                .iter_mut()
                .step_by(params)
                .zip(values)
                .for_each(|(out, value)| *out = 0.0 + value);
        }
        out.copy_from_slice(&c.values[..bins]);
    }

    #[inline(never)]
    fn jacobian<const P: usize>(
        self,
        rates: &[Rate],
        edges: &[f64],
        out: &mut [f64],
        jacobian: &mut [f64],
    ) {
        let (size, params) = (LIMITS - 1, jacobian.len() / out.len());
        let mut c = Columns::CLEAR;
        let mut r = RateColumns::<P> { bases: [[[0.0; ROOM]; 2]; 5], sums: [[[0.0; ROOM]; 2]; P] };
        for (i, (out, rows)) in
            out.chunks_mut(size).zip(jacobian.chunks_mut(size * params)).enumerate()
        {
            c.x[..=out.len()].copy_from_slice(&edges[size * i..][..=out.len()]);
            with_vectors(
                #[inline(always)]
                || self.jacobian_block(rates, (&mut c, &mut r), out, rows),
            );
        }
    }
}

#[inline(always)]
fn add_changes(
    [values, errors]: &mut [Column; 2],
    bins: usize,
    by: Enclosure,
    change: impl Fn(usize) -> Sum,
) {
    for i in in_groups(bins) {
        let sum = Sum { value: values[i], error: errors[i] }.plus(by, change(i));
        (values[i], errors[i]) = (sum.value, sum.error);
    }
}

/// A substitution with the rates of its terms, in at most `P` parameters.
#[derive(Clone, Debug)]
pub struct WithRates<'a, T, F, R, const P: usize> {
    inner: Substituted<'a, T, F>,
    rates: R,
    params: usize,
}

impl<'a, T: Terms, F: Fallback> Substituted<'a, T, F> {
    /// Its fallback must have a gradient. Mark `rates` `#[inline(always)]`.
    #[inline(always)]
    pub const fn with_rates<R, const P: usize>(
        self,
        params: usize,
        rates: R,
    ) -> WithRates<'a, T, F, R, P> {
        WithRates { inner: self, rates, params }
    }
}

impl<T: Terms, F: Fallback, R: Rates, const P: usize> WithRates<'_, T, F, R, P> {
    #[inline(always)]
    fn with<V>(&self, work: impl FnOnce(Bound<'_>, &[Rate]) -> V) -> Option<V> {
        let scope = self.inner.scope;
        with_fma(
            #[inline(always)]
            || {
                self.inner.terms.with(
                    #[inline(always)]
                    |terms| {
                        self.rates.with(
                            #[inline(always)]
                            |rates| work(Bound { scope, terms }, rates),
                        )
                    },
                )?
            },
        )
    }

    /// Has the fallback find the derivatives in the limits that are NaN, as those of an empty range.
    #[cold]
    fn finish_limits(&self, limits: [f64; 2], gradient: &mut [f64]) -> bool {
        let mut room = [0.0; MOST_PARAMETERS + 2];
        let room = &mut room[..gradient.len()];
        (0..2).all(|i| {
            !gradient[i].is_nan() || {
                let found = self.inner.gradient(limits[i], limits[i], room);
                gradient[i] = room[i];
                found.status == Status::Ok
            }
        })
    }
}

/// As many as the generator allows.
const MOST_PARAMETERS: usize = 32;

impl<T: Terms, F: Fallback, R: Rates, const P: usize> Kernel for WithRates<'_, T, F, R, P> {
    forward_kernel!(integrals of self => self.inner);

    #[inline]
    #[track_caller]
    fn gradient(&self, a: f64, b: f64, gradient: &mut [f64]) -> Estimate {
        check_gradient(self.params, gradient);
        let found = self.with(
            #[inline(always)]
            |bound, rates| bound.gradient::<P>(rates, a, b, gradient),
        );
        let Sum { value, error } = found.unwrap_or(Sum::UNKNOWN);
        if !value.is_nan()
            && (!(gradient[0] + gradient[1]).is_nan() || self.finish_limits([a, b], gradient))
        {
            return Estimate::new(value, error, Status::Ok);
        }
        self.inner.gradient(a, b, gradient)
    }

    #[track_caller]
    fn bins_gradient(&self, edges: &[f64], out: &mut [f64], jacobian: &mut [f64]) -> Status {
        check_jacobian(self.params, edges, out, jacobian);
        if !out.is_empty()
            && self.with(|bound, rates| bound.jacobian::<P>(rates, edges, out, jacobian)).is_none()
        {
            out.fill(f64::NAN);
        }
        if !out.iter().fold(false, |any, value| any | value.is_nan()) {
            return Status::Ok;
        }
        self.inner.fallback.with(|kernel| kernel.finish_bins_gradient(edges, out, jacobian))
    }
}
