//! A substitution in this process: bound, for one call, or on rows with their own parameters.

use fpint_runtime::v2::substitution::{Enclosure, Substituted, Term};
use fpint_runtime::{Estimate, Kernel, Status, cpu};

use super::graph::{FEW_STEPS, LANES, STEPS, Value};
use super::{Bend, SubstitutionPlan, TermPlan};
use crate::forms::lazy::block;

/// A fallback that answers nothing, so that the caller sees what the tables do not prove.
pub(super) struct Refusal;

impl Kernel for Refusal {
    fn checked(&self, _: f64, _: f64) -> Estimate {
        Estimate::failed(f64::NAN, Status::Inaccurate)
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.checked(a, b)
    }
}

impl SubstitutionPlan {
    #[inline(always)]
    fn term(&self, plan: &TermPlan, value: impl Fn(Value) -> Enclosure) -> Term<'_> {
        let [weight, shift, scale] = plan.straight;
        let profile = self.tables[plan.table].profile();
        let term = Term::new(profile, value(weight), value(shift), value(scale));
        match plan.curve {
            Bend::Line => term,
            Bend::Logarithm([x, y]) => term.in_logarithm(value(x), value(y)),
            Bend::Power([x, y, k]) => term.in_power(value(x), value(y), value(k)),
        }
    }

    /// Gives `read` the value of each step, if the parameters meet the conditions.
    #[inline(always)]
    fn with_values<T>(
        &self,
        params: &[f64],
        read: impl FnOnce(&dyn Fn(Value) -> Enclosure) -> T,
    ) -> Option<T> {
        match self.graph.len() <= FEW_STEPS {
            true => self.graph.run::<FEW_STEPS, _>(params, read),
            false => self.graph.run::<STEPS, _>(params, read),
        }
    }

    /// The terms at these parameters, if they meet the conditions.
    #[inline(always)]
    pub(super) fn bound_terms(&self, params: &[f64]) -> Option<Vec<Term<'_>>> {
        self.with_values(params, |value| {
            self.terms.iter().map(|plan| self.term(plan, value)).collect()
        })
    }

    #[inline(never)]
    fn integral(&self, terms: &[Term<'_>], a: f64, b: f64) -> Estimate {
        Substituted::given(&self.scope, terms, || Refusal).checked(a, b)
    }

    /// One integral, if the tables prove it. A few terms need no allocation.
    pub(super) fn once(&self, params: &[f64], a: f64, b: f64) -> Option<Estimate> {
        let found = cpu::with_fma(
            #[inline(always)]
            || {
                self.with_values(
                    params,
                    #[inline(always)]
                    |value| match &self.terms[..] {
                        [p] => self.integral(&[self.term(p, value)], a, b),
                        [p, q] => self.integral(&[self.term(p, value), self.term(q, value)], a, b),
                        all => {
                            let terms: Vec<_> = all.iter().map(|p| self.term(p, value)).collect();
                            self.integral(&terms, a, b)
                        }
                    },
                )
            },
        );
        found?.ok().ok()
    }

    /// Each row by the tables, or NaN. The work on the parameters is done a block at a time.
    pub(super) fn rows(&self, a: &[f64], b: &[f64], params: &[&[f64]], out: &mut [f64]) {
        let (mut room, mut terms) = (self.graph.room(), Vec::with_capacity(self.terms.len()));
        let mut blocks = vec![[0.0; LANES]; params.len()];
        for (out, start) in out.chunks_mut(LANES).zip((0..).step_by(LANES)) {
            blocks.iter_mut().zip(params).for_each(|(lanes, column)| *lanes = block(column, start));
            let passes = self.graph.run_lanes(&blocks, &mut room);
            for (lane, out) in out.iter_mut().enumerate() {
                terms.clear();
                terms.extend(self.terms.iter().map(|p| self.term(p, |x| x.in_lane(&room, lane))));
                *out = match passes[lane] {
                    true => self.integral(&terms, a[start + lane], b[start + lane]).value,
                    false => f64::NAN,
                };
            }
        }
    }
}
