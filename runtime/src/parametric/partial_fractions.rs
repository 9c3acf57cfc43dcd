//! The evaluator for denominators whose factors are linear, quadratic or biquadratic.
//!
//! Generated straight-line [`Routines`] give an integral with a bound on its error, or fail. The
//! closed form is tried first; where it cancels, a few Gauss panels on the same factors; and what
//! is left, such as a principal value, goes to [`Parametric`]. The C twin is `partial_fractions.h`.

pub use super::elementary::{angle, log1p_ratio};
pub use super::gauss::SHORT as RULE;
pub use crate::math::{fma, least, most, pow, sqrt};

use super::{AsFormula, Parametric, Unbound, finished, trivial};
use crate::cpu::{with_fma, with_vectors};
use crate::kernel::{check_batch, forward_kernel};
use crate::{Estimate, Kernel};

/// Intervals are taken in whole vectors, and at most a block at a time. So are the panels of one.
const LANES: usize = 8;
const BLOCK: usize = 64;

#[inline(always)]
pub fn fabs(x: f64) -> f64 {
    x.abs()
}

#[inline(always)]
pub fn copysign(x: f64, y: f64) -> f64 {
    x.copysign(y)
}

#[inline(always)]
pub fn select(test: f64, yes: f64, no: f64) -> f64 {
    if test > 0.0 { yes } else { no }
}

#[inline(always)]
pub fn at_most(x: f64, limit: f64) -> bool {
    x <= limit
}

/// What a routine is asked for. Stored source matches on it, so it gains no more.
#[derive(Clone, Copy)]
pub enum Job {
    /// The closed form, between finite limits.
    Finite,
    /// The same, where a limit is infinite.
    Endless,
    /// One Gauss panel.
    Panel,
    /// The length of a panel from the lower limit.
    Step,
}

/// A value, a bound on its error, and whether the two are to be used.
pub type Outcome = (f64, f64, bool);

/// The generated code of one integrand.
pub trait Routines: Copy + Send + Sync {
    /// What depends only on the parameters. The first number is positive if no pole is real.
    type State: AsRef<[f64]> + Clone + Send + Sync;

    /// The state, and whether it is to be used.
    fn bind(&self, params: &[f64]) -> (Self::State, bool);

    fn run(&self, job: Job, state: &Self::State, a: f64, b: f64) -> Outcome;

    /// Runs the closed form, or a panel if `PANEL`, on as many intervals as `out` has room for, with
    /// NaN where that fails. True if it never does. Only a panel need fill `errors`.
    #[inline(always)]
    fn lanes<const PANEL: bool>(
        &self,
        state: &Self::State,
        limits: [&[f64]; 2],
        out: &mut [f64],
        errors: &mut [f64],
    ) -> bool {
        with_vectors(
            #[inline(always)]
            move || {
                let (state, mut all) = (state.clone(), true);
                let ([a, b], errors) = (limits.map(|x| &x[..out.len()]), &mut errors[..out.len()]);
                for i in 0..out.len() {
                    let job = if PANEL { Job::Panel } else { Job::Finite };
                    let (value, error, holds) = self.run(job, &state, a[i], b[i]);
                    (out[i], all) = (if holds { value } else { f64::NAN }, all & holds);
                    if PANEL {
                        errors[i] = error;
                    }
                }
                all
            },
        )
    }
}

/// The evaluator for one call, which binds the parameters as it goes.
#[derive(Clone, Copy)]
pub struct PartialFractions<R, F, const P: usize, const N: usize> {
    routines: R,
    formula: F,
    params: [f64; P],
}

/// The same with its parameters bound. `roots` are there if calls are likely to need them.
#[derive(Clone)]
pub struct Bound<R: Routines, F, const P: usize, const N: usize> {
    call: PartialFractions<R, F, P, N>,
    state: Option<R::State>,
    roots: Option<Parametric<F, P, N>>,
}

impl<R: Routines, F: AsFormula, const P: usize, const N: usize> PartialFractions<R, F, P, N> {
    /// `routines` and `formula` describe the same integrand.
    #[inline(always)]
    pub const fn new(routines: R, formula: F, params: [f64; P]) -> Self {
        PartialFractions { routines, formula, params }
    }

    /// For many calls.
    pub fn bound(self) -> Bound<R, F, P, N> {
        let mut bound = self.prepared();
        if !bound.state.as_ref().is_some_and(|state| state.as_ref()[0] > 0.0) {
            bound.roots = Some(Parametric::new(self.formula, self.params));
        }
        bound
    }

    #[inline(never)]
    fn prepared(self) -> Bound<R, F, P, N> {
        let (state, usable) = with_fma(
            #[inline(always)]
            || self.routines.bind(&self.params),
        );
        Bound { call: self, state: usable.then_some(state), roots: None }
    }
}

impl<R: Routines, F: AsFormula, const P: usize, const N: usize> Kernel
    for PartialFractions<R, F, P, N>
{
    #[inline(always)]
    fn value(&self, a: f64, b: f64) -> f64 {
        with_fma(
            #[inline(always)]
            move || {
                let (state, usable) = self.routines.bind(&self.params);
                let (value, _, holds) = self.routines.run(Job::Finite, &state, a, b);
                if usable & holds { value } else { self.prepared().otherwise(a, b, false).value }
            },
        )
    }

    forward_kernel! { self => self.prepared();
        checked(a: f64, b: f64) -> Estimate;
        checked_pv(a: f64, b: f64) -> Estimate;
        batch(a: &[f64], b: &[f64], out: &mut [f64]) -> ();
    }
}

impl<R: Routines, F: AsFormula, const P: usize, const N: usize> Bound<R, F, P, N> {
    #[inline(never)]
    fn closed(&self, a: f64, b: f64) -> Option<Estimate> {
        let state = self.state.as_ref()?;
        accepted(with_fma(
            #[inline(always)]
            move || self.call.routines.run(Job::Finite, state, a, b),
        ))
    }

    /// What the routines can do where the closed form for finite limits has failed.
    #[inline(never)]
    fn by_routines(&self, a: f64, b: f64) -> Option<Estimate> {
        let (routines, state) = (&self.call.routines, self.state.as_ref()?);
        trivial(a, b, self.call.formula.get().domain, false).or_else(|| {
            accepted(with_fma(
                #[inline(always)]
                || match (b - a).is_infinite() {
                    true => routines.run(Job::Endless, state, a, b),
                    false => self.by_panels(state, a, b),
                },
            ))
        })
    }

    #[inline(always)]
    fn by_panels(&self, state: &R::State, a: f64, b: f64) -> Outcome {
        let (mut edges, end, mut count) = ([least(a, b); BLOCK + 1], most(a, b), 0);
        while edges[count] < end {
            let (step, _, clear) = self.call.routines.run(Job::Step, state, edges[count], end);
            if !clear || count == BLOCK {
                return (f64::NAN, f64::NAN, false);
            }
            edges[count + 1] = least(edges[count] + step, end);
            count += 1;
        }
        let ([mut values, mut errors], whole) = ([[0.0; BLOCK]; 2], count.next_multiple_of(LANES));
        self.panels(state, [&edges[..whole], &edges[1..=whole]], &mut values, &mut errors);
        let (mut sum, mut error) = (0.0, 0.0);
        for i in 0..count {
            sum += values[i];
            error += errors[i] + 0.5 * f64::EPSILON * sum.abs();
        }
        (sum * 1f64.copysign(b - a), error, sum.is_finite())
    }

    #[inline(never)]
    fn closed_lanes(
        &self,
        state: &R::State,
        limits: [&[f64]; 2],
        out: &mut [f64],
        errors: &mut [f64],
    ) -> bool {
        self.call.routines.lanes::<false>(state, limits, out, errors)
    }

    #[inline(never)]
    fn panels(&self, state: &R::State, limits: [&[f64]; 2], out: &mut [f64], errors: &mut [f64]) {
        self.call.routines.lanes::<true>(state, limits, &mut out[..limits[0].len()], errors);
    }

    #[cold]
    #[inline(never)]
    fn otherwise(&self, a: f64, b: f64, pv: bool) -> Estimate {
        self.by_routines(a, b).unwrap_or_else(|| match &self.roots {
            Some(roots) => roots.bound().estimate::<N>(a, b, pv),
            None => Unbound::<F, P, N>::new(self.call.formula, self.call.params).estimate(a, b, pv),
        })
    }

    /// At most a block, by the closed form or by one panel; else NaN. Counts those.
    fn block(&self, state: &R::State, a: &[f64], b: &[f64], out: &mut [f64]) -> usize {
        let (count, mut errors) = (out.len(), [0.0; BLOCK]);
        let whole = count / LANES * LANES;
        let mut all = self.closed_lanes(state, [a, b], &mut out[..whole], &mut errors);
        if whole < count {
            // A part of a vector is filled with copies of the last interval.
            let last = |x: &[f64]| core::array::from_fn(|k| x[(whole + k).min(count - 1)]);
            let [from, to, mut values]: [[f64; LANES]; 3] = [last(a), last(b), [0.0; LANES]];
            all &= self.closed_lanes(state, [&from, &to], &mut values, &mut errors);
            out[whole..].iter_mut().zip(values).for_each(|(out, value)| *out = value);
        }
        if all {
            return 0;
        }
        let [mut from, mut to, mut values] = [[0.0; BLOCK]; 3];
        let (mut places, mut missed) = ([0; BLOCK], 0);
        for i in 0..count {
            (places[missed], from[missed], to[missed]) = (i, a[i], b[i]);
            missed += usize::from(out[i].is_nan());
        }
        let whole = missed.next_multiple_of(LANES);
        self.panels(state, [&from[..whole], &to[..whole]], &mut values, &mut errors);
        (0..missed).for_each(|i| out[places[i]] = values[i]);
        values[..missed].iter().filter(|value| value.is_nan()).count()
    }
}

/// The estimate, if the outcome is to be used.
#[inline(always)]
pub fn accepted((value, error, holds): Outcome) -> Option<Estimate> {
    holds.then(|| finished(value, error))
}

impl<R: Routines, F: AsFormula, const P: usize, const N: usize> Kernel for Bound<R, F, P, N> {
    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.closed(a, b).unwrap_or_else(|| self.otherwise(a, b, false))
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.closed(a, b).unwrap_or_else(|| self.otherwise(a, b, true))
    }

    #[track_caller]
    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        check_batch(a, b, out);
        let (n, mut found) = (out.len(), None);
        let find = || Parametric::<F, P, N>::new(self.call.formula, self.call.params);
        let mut start = 0;
        while let Some(state) = self.state.as_ref().filter(|_| start < n) {
            let end = n.min(start + BLOCK);
            let missed = self.block(state, &a[start..end], &b[start..end], &mut out[start..end]);
            // Many long intervals in a tail are better served by a grid.
            if missed > BLOCK / 4 && n - start >= 4 * BLOCK {
                break;
            }
            for i in start..if missed > 0 { end } else { start } {
                if out[i].is_nan() {
                    out[i] = self.by_routines(a[i], b[i]).map_or_else(
                        || {
                            self.roots
                                .as_ref()
                                .unwrap_or_else(|| found.get_or_insert_with(find))
                                .value(a[i], b[i])
                        },
                        |answer| answer.value,
                    );
                }
            }
            start = end;
        }
        if start < n {
            let roots = self.roots.as_ref().unwrap_or_else(|| found.get_or_insert_with(find));
            roots.batch(&a[start..], &b[start..], &mut out[start..]);
        }
    }
}
