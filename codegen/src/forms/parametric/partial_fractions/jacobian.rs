//! A bin and its derivatives as one routine: in closed form, and by a Gauss panel whose results
//! share their factors at its nodes.

use fpint_core::expr::Expr;
use fpint_runtime::v2::gradient::{BINS_AT_ONCE, JacobianRoutines};

use super::gradient::terms_of;
use super::graph::Graph;
use super::integral::{Interval, Total, integral};
use super::routine::{self, Draft, Routine};
use super::terms::Term;
use super::values::Values;
use super::{MOST_STEPS, panel};

pub(crate) struct ClosedJacobian {
    pub(super) bind: Routine,
    /// The closed form, and the panel. Each gives a value, a bound on its error and a size for each result.
    pub(super) jobs: [Routine; 2],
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
                let (total, size) = if terms.is_empty() {
                    (Total { value: zero, bound: zero }, zero)
                } else if by_panel {
                    panel::panel(terms, &panel::clearances(terms)?, interval, values)?
                } else {
                    let total = integral(terms, interval, values)?;
                    let size = total.value.abs();
                    (total, size)
                };
                results.extend([
                    total.value * interval.direction,
                    total.bound * (0.505 * f64::EPSILON),
                    size,
                ]);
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
        self.bind.state(params)
    }

    fn run<const PANEL: bool>(&self, state: &Vec<f64>, a: f64, b: f64, out: &mut [f64]) -> bool {
        self.jobs[usize::from(PANEL)].run_once(state, a, b, out)
    }

    fn lanes<const PANEL: bool, const N: usize>(
        &self,
        state: &Vec<f64>,
        limits: [&[f64; BINS_AT_ONCE]; 2],
        out: &mut [[[f64; BINS_AT_ONCE]; 3]; N],
    ) {
        let routine = &self.jobs[usize::from(PANEL)];
        routine.machine.run(
            limits.map(|x| *x),
            |k| [state[k]; BINS_AT_ONCE],
            |results| {
                let out = out.as_flattened_mut();
                out.iter_mut()
                    .zip(0..routine.results.len())
                    .for_each(|(out, k)| *out = *results.get(k));
                out[0]
                    .iter_mut()
                    .zip(results.holds)
                    .filter(|(_, holds)| !holds)
                    .for_each(|(out, _)| *out = f64::NAN);
            },
        );
    }
}
