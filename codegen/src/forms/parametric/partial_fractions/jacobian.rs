//! A bin and its derivatives as one routine: in closed form, and by a Gauss panel whose results
//! share their factors at its nodes.

use fpint_core::expr::Expr;
use fpint_runtime::v2::gradient::{BINS_AT_ONCE, JacobianRoutines};

use super::gradient::terms_of;
use super::graph::{Graph, Node};
use super::integral::{Interval, Total, integral};
use super::routine::{self, Draft, Routine};
use super::terms::Term;
use super::values::Values;
use super::{CLOSED_LIMIT, MOST_STEPS, PANEL_LIMIT, panel};

pub(crate) struct ClosedJacobian {
    pub(super) bind: Routine,
    /// The closed form, and the panel. Each fails unless all its results are proved.
    pub(super) jobs: [Routine; 2],
}

/// The integral, with the requirement that its bound is at most `limit` times `size`.
fn proved<'g>(total: &Total<'g>, size: Node<'g>, limit: f64, interval: Interval<'g>) -> Node<'g> {
    total.bound.require_at_most(size * limit);
    size.require_modest();
    total.value * interval.direction
}

impl ClosedJacobian {
    /// Takes what [`ClosedGradient::new`](super::ClosedGradient::new) does.
    pub fn new(
        f: &Expr,
        slopes: &[Option<Expr>],
        params: &[String],
        domain: [f64; 2],
    ) -> Option<Self> {
        let graph = &Graph::default();
        let (values, size) = (&mut Values::new(graph, params), &mut 0);
        let mut all: Vec<Vec<Term>> = Vec::new();
        for expr in [Some(f)].into_iter().chain(slopes.iter().map(Option::as_ref)) {
            all.push(expr.map_or(Some(Vec::new()), |expr| terms_of(expr, values, size))?);
        }
        values.require_defined()?;
        // C has no empty arrays.
        let (binding, zero) = (Draft::new(graph, &[graph.constant(0.0)]), graph.constant(0.0));
        let mut draft = |by_panel: bool| {
            let interval = Interval::new(graph, domain, false);
            let mut results = Vec::new();
            for terms in &all {
                results.push(if terms.is_empty() {
                    zero
                } else if by_panel {
                    let (total, size) =
                        panel::panel(terms, &panel::clearances(terms)?, interval, values)?;
                    proved(&total, size, PANEL_LIMIT, interval)
                } else {
                    let total = integral(terms, interval, values)?;
                    proved(&total, total.value.abs(), CLOSED_LIMIT, interval)
                });
            }
            Some(Draft::new(graph, &results))
        };
        let drafts = [draft(false)?, draft(true)?];
        let (bind, jobs) = routine::cut(graph, binding, drafts);
        let steps: usize = jobs.iter().chain([&bind]).map(|routine| routine.steps.len()).sum();
        (steps <= MOST_STEPS).then_some(ClosedJacobian { bind, jobs })
    }
}

/// The routines in this process, with no compiler.
impl JacobianRoutines for &ClosedJacobian {
    type State = Vec<f64>;

    fn bind(&self, params: &[f64]) -> (Vec<f64>, bool) {
        self.bind.run(params, [&[0.0]; 2], |values, [holds]| {
            (self.bind.results.iter().map(|&i| values[i][0]).collect(), holds)
        })
    }

    fn run<const PANEL: bool>(&self, state: &Vec<f64>, a: f64, b: f64, out: &mut [f64]) -> bool {
        self.jobs[usize::from(PANEL)].run_once(state, a, b, out)
    }

    fn lanes<const PANEL: bool, const N: usize>(
        &self,
        state: &Vec<f64>,
        limits: [&[f64; BINS_AT_ONCE]; 2],
        out: &mut [[f64; BINS_AT_ONCE]; N],
    ) {
        let routine = &self.jobs[usize::from(PANEL)];
        routine.run(state, limits, |values, holds| {
            out.iter_mut().zip(&routine.results).for_each(|(out, &i)| *out = values[i]);
            out[0]
                .iter_mut()
                .zip(holds)
                .filter(|(_, holds)| !holds)
                .for_each(|(out, _)| *out = f64::NAN);
        });
    }
}
