//! The closed form for denominators whose factors are linear, quadratic or biquadratic.
//!
//! It is straight-line code, made here for one integrand, that gives the integral together with a
//! bound on its rounding error, and fails where that is not within the contract. The runtime then
//! tries Gauss panels that are made the same way, and last the roots that serve any integrand.
//!
//! [`terms`] finds the factors, [`decomposition`] the partial fractions, and [`integral`] and
//! [`panel`] their integrals. All are written in [`number`]s, which record a [`graph`].

mod decomposition;
mod gradient;
mod graph;
mod integral;
mod jacobian;
mod machine;
mod number;
mod panel;
mod routine;
mod spell;
mod terms;
#[cfg(test)]
mod tests;
mod values;

use fpint_core::expr::Expr;
use fpint_runtime::v2::partial_fractions::{self as runtime, Job, Outcome};

use crate::forms::lazy::block;
pub(crate) use gradient::ClosedGradient;
use graph::{Graph, Node};
use integral::{Interval, Total, integral};
pub(crate) use jacobian::ClosedJacobian;
use routine::{Draft, Routine};
use terms::Term;
use values::Values;

/// The greatest bound that is accepted, in u times the integral of |f|; the contract is 512. A panel
/// only estimates that integral, and leaves room for adding panels up.
const CLOSED_LIMIT: f64 = 500.0;
const PANEL_LIMIT: f64 = 400.0;

/// Past these the code would be slow to compile, and its partial fractions would mostly cancel.
const MOST_DEGREE: usize = 24;
const MOST_STEPS: usize = 6000;

/// Intervals that are taken together in this process.
const LANES: usize = 32;

pub(super) struct PartialFractions {
    bind: Routine,
    /// In the order of [`Job`].
    jobs: [Routine; 4],
    /// Binding and the first job as one, for a call in this process with new parameters.
    whole: Routine,
}

impl PartialFractions {
    /// `None` if the integrand has a factor of another kind, or is too large.
    pub fn new(expr: &Expr, params: &[String], domain: [f64; 2]) -> Option<PartialFractions> {
        let graph = &Graph::default();
        let values = &mut Values::new(graph, params);
        let (mut terms, mut size) = (Vec::new(), 0);
        for summand in terms::summands(expr) {
            let term = Term::new(&summand, values)?;
            let degree = term.zeros + term.degree();
            size += (degree + 1).pow(2);
            (degree <= MOST_DEGREE && size <= MOST_STEPS / 4).then_some(())?;
            terms.push(term);
        }
        // The first number of the state is positive if no pole is real.
        let spreads = terms.iter().flat_map(|term| &term.poles).map(|pole| match pole.s {
            Some(s) if s.sign == 0 => s.value,
            s => graph.constant(s.map_or(0, |s| s.sign).into()),
        });
        let smooth = spreads.fold(graph.constant(1.0), Node::least);
        values.require_defined()?;
        let binding = Draft::new(graph, &[smooth]);

        let mut closed = |endless: bool| {
            let interval = Interval::new(graph, domain, endless);
            let total = integral(&terms, interval, values)?;
            Some(accepted(&total, total.value.abs(), CLOSED_LIMIT, interval))
        };
        let converges = terms.iter().all(|term| term.zeros + 2 <= term.degree());
        let unbounded = domain.iter().any(|end| end.is_infinite());
        let finite = closed(false)?;
        let endless = if converges && unbounded { closed(true)? } else { never(graph) };
        let [panel, step] = match panel::clearances(&terms) {
            Some(clearances) => {
                let interval = Interval::new(graph, domain, false);
                let (total, size) = panel::panel(&terms, &clearances, interval, values)?;
                let panel = accepted(&total, size, PANEL_LIMIT, interval);
                let step = panel::step(&terms, &clearances, Interval::new(graph, domain, false));
                [panel, Draft::new(graph, &[step, graph.constant(0.0)])]
            }
            None => [never(graph), never(graph)],
        };
        let (bind, jobs) = routine::cut(graph, binding, [finite, endless, panel, step]);
        let steps: usize = jobs.iter().chain([&bind]).map(|routine| routine.steps.len()).sum();
        (steps <= MOST_STEPS).then(|| PartialFractions { whole: bind.then(&jobs[0]), bind, jobs })
    }

    /// The closed form at these parameters, between finite limits.
    #[inline]
    pub fn once(&self, params: &[f64], a: f64, b: f64) -> Outcome {
        outcome(&self.whole, params, a, b)
    }

    /// The same for each row, a lane for each; or NaN.
    pub fn rows(&self, a: &[f64], b: &[f64], params: &[&[f64]], out: &mut [f64]) {
        for (out, start) in out.chunks_mut(LANES).zip((0..).step_by(LANES)) {
            let limits = [block(a, start), block(b, start)];
            self.whole.machine.run(
                limits,
                |k| block(params[k], start),
                |results| keep(&results, out),
            );
        }
    }

    /// How many doubles the state has.
    pub fn slots(&self) -> usize {
        self.bind.results.len()
    }
}

/// A routine that gives an integral and its error, if the bound is at most `limit` times `size`.
fn accepted<'g>(total: &Total<'g>, size: Node<'g>, limit: f64, interval: Interval<'g>) -> Draft {
    match total.bound.made_by(graph::Op::Mul).as_deref() {
        Some(&[x, share] | &[share, x]) if x.index == size.index => {
            share.require_at_most(size.constant(limit))
        }
        _ => total.bound.require_at_most(size * limit),
    }
    size.require_modest();
    let error = total.bound * (0.505 * f64::EPSILON);
    Draft::new(size.graph, &[total.value * interval.direction, error])
}

/// A routine that always fails.
fn never(graph: &Graph) -> Draft {
    let nan = graph.constant(f64::NAN);
    graph.step(graph::Op::Limit(0), &[]).require_at_most(nan);
    Draft::new(graph, &[nan, nan])
}

#[inline(always)]
fn outcome(routine: &Routine, numbers: &[f64], a: f64, b: f64) -> Outcome {
    routine.run(numbers, a, b, |results| (results.get(0)[0], results.get(1)[0], results.holds[0]))
}

/// The integrals of the first lanes, with NaN where they are not to be used.
#[inline(always)]
fn keep(results: &machine::Results<'_, LANES>, out: &mut [f64]) {
    for ((out, value), holds) in out.iter_mut().zip(results.get(0)).zip(results.holds) {
        *out = if holds { *value } else { f64::NAN };
    }
}

/// The routines in this process, with no compiler.
impl runtime::Routines for &PartialFractions {
    type State = Vec<f64>;

    fn bind(&self, params: &[f64]) -> (Vec<f64>, bool) {
        self.bind.state(params)
    }

    fn run(&self, job: Job, state: &Vec<f64>, a: f64, b: f64) -> Outcome {
        outcome(&self.jobs[job as usize], state, a, b)
    }

    fn lanes<const PANEL: bool>(
        &self,
        state: &Vec<f64>,
        [a, b]: [&[f64]; 2],
        out: &mut [f64],
        errors: &mut [f64],
    ) -> bool {
        let routine = &self.jobs[if PANEL { Job::Panel } else { Job::Finite } as usize];
        for (out, start) in out.chunks_mut(LANES).zip((0..).step_by(LANES)) {
            routine.machine.run(
                [block(a, start), block(b, start)],
                |k| [state[k]; LANES],
                |results| {
                    keep(&results, out);
                    errors[start..][..out.len()].copy_from_slice(&results.get(1)[..out.len()]);
                },
            );
        }
        !out.iter().any(|x| x.is_nan())
    }
}
