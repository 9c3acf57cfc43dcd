//! The form for an integrand that is not rational, and whose parameters only shift, scale or
//! weight.
//!
//! The `algebra` writes it as a sum of terms c(p) g(u) u'(x). Each different g gets a `table`, and
//! the work on the parameters becomes a `graph`. Calls that the bounds of these do not prove go to
//! another form, the fallback, of which nothing is known here but that it is a form.

mod algebra;
mod emit;
mod gradient;
mod graph;
mod origins;
mod pieces;
mod run;
mod table;
#[cfg(test)]
mod tests;

use fpint_core::limits::{SUBSTITUTION_TABLES, SUBSTITUTION_WORK};
use fpint_runtime::v2::substitution::{MOST_TERMS, Scope};
use rug::{Integer, Rational};

use crate::request::Request;
use algebra::{Change, Coefficient, Curve, Profile};
use gradient::RatesPlan;
use graph::{Graph, Test, Value};
use table::Table;

pub(crate) use emit::WithFallback;

pub(crate) struct SubstitutionPlan {
    params: usize,
    graph: Graph,
    terms: Vec<TermPlan>,
    tables: Vec<Table>,
    /// If a gradient is wanted, and the tables can give it.
    rates: Option<RatesPlan>,
    /// The limits for which the terms stand for the integrand.
    domain: [f64; 2],
    tolerance: f64,
    /// The last two, for a kernel in this process.
    scope: Scope,
}

struct TermPlan {
    table: usize,
    /// The weight, and the shift and the scale of u.
    straight: [Value; 3],
    curve: Bend,
    /// For the opening comment.
    text: String,
}

/// What stands for x in u, with the arguments that the runtime's `Term` takes for it.
#[derive(Clone, Copy)]
enum Bend {
    Line,
    Logarithm([Value; 2]),
    Power([Value; 3]),
}

impl SubstitutionPlan {
    /// `None` if the integrand has no such form, or if its tables would be large or slow to make.
    pub fn new(request: &Request, tolerance: f64) -> Option<SubstitutionPlan> {
        let integrand = &request.integrand;
        let names = integrand.params();
        let separated = algebra::separate(integrand.expr(), names)?;
        (1..=MOST_TERMS).contains(&separated.terms.len()).then_some(())?;

        let mut graph = Graph::default();
        separated.positive.iter().try_for_each(|value| graph.require(Test::Positive, value))?;
        separated.nonzero.iter().try_for_each(|value| graph.require(Test::Nonzero, value))?;
        let (mut profiles, mut terms) = (Vec::<&Profile>::new(), Vec::new());
        let mut weighted = Vec::new();
        for (weight, change, profile) in &separated.terms {
            if !profiles.contains(&profile) {
                profiles.push(profile);
            }
            let mut value = |of: &Coefficient| graph.value(of);
            let lowered = weight.times(Rational::from((1, Integer::from(1) << pieces::LIFT)));
            let straight =
                [value(&lowered)?, value(&change.outer.shift)?, value(&change.outer.scale)?];
            let curve = match &change.curve {
                Curve::Line => Bend::Line,
                Curve::Logarithm(y) => Bend::Logarithm([value(&y.shift)?, value(&y.scale)?]),
                Curve::Power(y, k) => Bend::Power([value(&y.shift)?, value(&y.scale)?, value(k)?]),
            };
            let table = profiles.iter().position(|known| *known == profile)?;
            let text = described(weight, change, profile, request);
            weighted.push((lowered, change));
            terms.push(TermPlan { table, straight, curve, text });
        }

        (profiles.len() <= SUBSTITUTION_TABLES).then_some(())?;
        let mut work = SUBSTITUTION_WORK;
        let table = |profile| Table::new(&pieces::lay(profile, &mut work)?);
        let tables = profiles.into_iter().map(table).collect::<Option<_>>()?;
        let [low, high] = request.domain().doubles();
        let domain = [if separated.half_line { low.max(0.0) } else { low }, high];
        let (params, scope) = (names.len(), Scope::new(domain, tolerance));
        let rates = request.gradient.then(|| RatesPlan::new(&weighted, params)).flatten();
        Some(SubstitutionPlan { params, graph, terms, tables, rates, domain, tolerance, scope })
    }
}

/// A term in words. The variable of its table is `u`, or the like if that name is taken.
fn described(
    weight: &Coefficient,
    change: &Change,
    profile: &Profile,
    request: &Request,
) -> String {
    let (names, x) = (request.integrand.params(), request.integrand.var());
    let mut u = String::from("u");
    while u == x || names.contains(&u) {
        u.push('_');
    }
    let (weight, g, change) = (weight.expr(names), profile.g.text(&u), change.expr(names).text(x));
    format!("{weight} times the integral of {g} in {u} = {change}")
}

/// A bound with two digits, so that it is short in source. The 1% covers the roundings on the way.
fn rounded_up(bound: f64) -> f64 {
    let raised = bound * 1.01;
    if !raised.is_normal() {
        return match bound {
            0.0 => 0.0,
            _ if bound < 1.0 => f64::MIN_POSITIVE,
            _ => f64::INFINITY,
        };
    }
    format!("{:.1e}", raised * 1.05).parse().unwrap_or(f64::INFINITY)
}
