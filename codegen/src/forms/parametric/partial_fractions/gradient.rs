//! The closed form of an integral and of its derivatives, as one routine. The derivatives have the
//! same poles, so they share its arctangents, logarithms and reciprocals.

use fpint_core::expr::Expr;

use super::graph::Graph;
use super::integral::{Interval, integral};
use super::number::Number;
use super::routine::{Draft, Routine};
use super::terms::{self, Term};
use super::values::Values;
use super::{MOST_DEGREE, MOST_STEPS};

/// Its results are pairs of a value and a bound on its error: the integral between finite limits,
/// its derivatives in both, and those in each parameter.
pub(crate) struct ClosedGradient(pub(super) Routine);

/// `size` counts what they may cost.
pub(super) fn terms_of<'g>(
    expr: &Expr,
    values: &mut Values<'g>,
    size: &mut usize,
) -> Option<Vec<Term<'g>>> {
    let term = |summand: &Expr| {
        let term = Term::new(summand, values)?;
        let degree = term.zeros + term.degree();
        *size += (degree + 1).pow(2);
        (degree <= MOST_DEGREE && *size <= MOST_STEPS / 4).then_some(term)
    };
    terms::summands(expr).iter().map(term).collect()
}

/// The sum of the terms at the lower limit, and at the upper.
fn at_limits<'g>(
    terms: &[Term<'g>],
    interval: Interval<'g>,
    values: &mut Values<'g>,
) -> Option<[Number<'g>; 2]> {
    let mut sums = [interval.width.constant(0.0); 2];
    for term in terms {
        let origin = term.origin(values)?;
        let (factors, offsets) =
            (term.numerator_at(values, &origin)?, interval.from(origin.centre));
        for (i, sum) in sums.iter_mut().enumerate() {
            let mut value = term.gain;
            for (coefficients, power) in &factors {
                let horner =
                    coefficients.iter().rev().copied().reduce(|sum, c| sum * offsets[i] + c)?;
                value = value * horner.power(*power);
            }
            for pole in &term.poles {
                let t = interval.from(pole.centre)[i];
                let q = pole.s.map_or(t, |s| t.square() + s);
                value = value * (q.constant(1.0) / q).power(pole.power as u32);
            }
            *sum = *sum + value;
        }
    }
    Some(sums)
}

impl ClosedGradient {
    /// `slopes` are the derivatives of `f` in each parameter, or none where that is zero. `None` if
    /// one of them has no partial fractions, or all together are too large.
    pub fn new(
        f: &Expr,
        slopes: &[Option<Expr>],
        params: &[String],
        domain: [f64; 2],
    ) -> Option<Self> {
        let graph = &Graph::default();
        let (values, size) = (&mut Values::new(graph, params), &mut 0);
        let (interval, terms) = (Interval::new(graph, domain, false), terms_of(f, values, size)?);
        let (turn, zero) = (interval.direction, graph.constant(0.0));
        let mut results = Vec::new();
        let total = integral(&terms, interval, values)?;
        results.push([total.value * turn, total.bound]);
        let [low, high] = at_limits(&terms, interval, values)?;
        let [at_a, at_b] = [[low, high], [high, low]].map(|[forwards, backwards]| {
            [
                turn.select(forwards.value, backwards.value),
                turn.select(forwards.error(), backwards.error()),
            ]
        });
        results.extend([[-at_a[0], at_a[1]], at_b]);
        for slope in slopes {
            results.push(match slope {
                Some(slope) => {
                    let total = integral(&terms_of(slope, values, size)?, interval, values)?;
                    [total.value * turn, total.bound]
                }
                None => [zero, zero],
            });
        }
        values.require_defined()?;
        let pairs =
            results.into_iter().flat_map(|[value, bound]| [value, bound * (0.505 * f64::EPSILON)]);
        let routine = Routine::whole(graph, Draft::new(graph, &pairs.collect::<Vec<_>>()));
        (routine.steps.len() <= MOST_STEPS).then_some(ClosedGradient(routine))
    }

    /// In this process. Returns whether the results are to be used.
    pub fn run(&self, params: &[f64], a: f64, b: f64, out: &mut [f64]) -> bool {
        self.0.run_once(params, a, b, out)
    }
}
