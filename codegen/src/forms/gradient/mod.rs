//! The derivatives of an evaluator of any form: a system of programs for the quadrature's kernel,
//! which has the derivatives of the integrand (`derive`) and the places where it may jump (`guards`).

mod derive;
mod emit;
mod guards;

use fpint_core::Result;
use fpint_core::expr::{Expr, Node};
use fpint_runtime::quadrature::gradient::{ABSENT, Guard, Partial};

use crate::emit::Emit;
use crate::forms::program::too_large;
use crate::forms::quadrature::QuadraturePlan;
use crate::request::Request;
use derive::Direction;
use guards::{Found, Trouble};

/// The name of the last parameter of a carried derivative, which no user's can have.
const VELOCITY: &str = "'velocity";

/// The most programs in a system.
const PROGRAMS: usize = 2_000;

/// What owns a form.
pub(crate) trait Holder: Send + Sync {
    fn held(&self) -> &dyn Emit;
}

pub(crate) struct GradientPlan {
    /// The form that gives the integrals, unless that is the first program.
    values: Option<Box<dyn Holder>>,
    programs: Vec<QuadraturePlan>,
    guards: Vec<Guard>,
    partials: Vec<Partial>,
    domain: [f64; 2],
    tolerance: f64,
}

fn param(name: &str) -> Expr {
    Expr::new(Node::Param(name.into()))
}

impl GradientPlan {
    pub fn new(request: &Request, tolerance: f64) -> Result<GradientPlan> {
        let (f, names) = (request.integrand.expr(), request.integrand.params());
        let (programs, guards, partials) = Default::default();
        let domain = request.domain().doubles();
        let mut plan = GradientPlan { values: None, programs, guards, partials, domain, tolerance };
        plan.add(f, names)?;

        // The parameters with which a singular point may move.
        let mut singular = 0;
        for found in guards::guards(f) {
            let moves = plan.add_guard(&found, names)?;
            singular |= if found.trouble == Trouble::Singularity { moves } else { 0 };
        }
        let with_velocity = [names, &[VELOCITY.into()]].concat();
        for (k, name) in names.iter().enumerate() {
            let plain = Direction::of_leaf(param(name)).derivative(f)?;
            let plain = plain.map_or(Ok(ABSENT), |plain| plan.add(&plain, names))?;
            // A rational function has no integral across a singular point.
            let mut carried = None;
            if singular >> k & 1 == 1 && !request.integrand.is_rational() {
                let rates = [(param(name), Expr::number(1)), (Expr::var(), param(VELOCITY))];
                // Without it, only a call that holds such a point is declined.
                let slope = Direction::new(rates).derivative(f).ok().flatten();
                carried = slope.and_then(|slope| plan.add(&slope, &with_velocity).ok());
            }
            plan.partials.push(Partial::new(plain, carried.unwrap_or(ABSENT)));
        }
        Ok(plan)
    }

    /// The same, with the integrals left to another form.
    pub fn around(self, values: Box<dyn Holder>) -> GradientPlan {
        GradientPlan { values: Some(values), ..self }
    }

    /// Adds a program, and returns its place.
    fn add(&mut self, u: &Expr, names: &[String]) -> Result<usize> {
        if self.programs.len() == PROGRAMS {
            return Err(too_large("the count of derivatives that a gradient needs", PROGRAMS));
        }
        self.programs.push(QuadraturePlan::of(u, names, self.domain, self.tolerance)?);
        Ok(self.programs.len() - 1)
    }

    /// Returns the bits of the parameters with which its zeros move.
    fn add_guard(&mut self, found: &Found, names: &[String]) -> Result<u64> {
        let Found { part, level, .. } = found;
        let own = part.params();
        let held: Vec<usize> = (0..names.len()).filter(|&k| own.contains(&names[k])).collect();
        let moves = held.iter().map(|k| 1 << k).sum();
        let value = self.add(part, names)?;
        if !part.has_var() {
            self.guards.push(Guard::new(*level, value, ABSENT, moves));
            return Ok(0);
        }
        for leaf in [Expr::var()].into_iter().chain(held.iter().map(|&k| param(&names[k]))) {
            let slope = match Direction::of_leaf(leaf).derivative(part) {
                // A slope of zero proves no root, which a guard that does not move can do without.
                Err(_) if held.is_empty() => None,
                slope => slope?,
            };
            self.add(&slope.unwrap_or_else(|| Expr::number(0)), names)?;
        }
        self.guards.push(Guard::new(*level, value, value + 1, moves));
        Ok(moves)
    }
}
