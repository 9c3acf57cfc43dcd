//! The derivatives of an evaluator of any form: a system of programs for the quadrature's kernel,
//! which has the derivatives of the integrand (`derive`) and the places where it may jump (`guards`).

mod derive;
mod emit;
mod guards;

use fpint_core::Result;
use fpint_core::expr::{Expr, Func, Node};
use fpint_runtime::quadrature::gradient::{ABSENT, Guard, Level, Partial};

use crate::emit::Emit;
use crate::forms::parametric::{ClosedGradient, ClosedJacobian};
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
    /// The derivative in each parameter, unless it is zero.
    slopes: Vec<Option<Expr>>,
    /// All of those in one program with the integrand, if there are any and that is not too large.
    bundle: Option<QuadraturePlan>,
    /// For a rational integrand, the first tries at a call and at bins. The second needs the first.
    closed: Option<ClosedGradient>,
    jacobian: Option<ClosedJacobian>,
    domain: [f64; 2],
    tolerance: f64,
}

fn param(name: &str) -> Expr {
    Expr::new(Node::Param(name.into()))
}

impl GradientPlan {
    pub fn new(request: &Request, tolerance: f64) -> Result<GradientPlan> {
        let (f, names) = (request.integrand.expr(), request.integrand.params());
        let (programs, guards, partials, slopes, bundle, closed, jacobian) = Default::default();
        let domain = request.domain().doubles();
        let mut plan = GradientPlan {
            values: None,
            programs,
            guards,
            partials,
            slopes,
            bundle,
            closed,
            jacobian,
            domain,
            tolerance,
        };
        plan.add(f, names)?;

        // The parameters with which a singular point may move.
        let mut singular = 0;
        // Each is no number where a switch that is free of x turns.
        let mut checks = Vec::new();
        for found in guards::guards(f) {
            let moves = plan.add_guard(&found, names)?;
            singular |= if found.trouble == Trouble::Singularity { moves } else { 0 };
            checks.extend((!found.part.has_var()).then(|| match found.level {
                Level::Zero => 1 / found.part,
                _ => 1 / Expr::call(Func::Sin, Expr::new(Node::Pi) * found.part),
            }));
        }
        let with_velocity = [names, &[VELOCITY.into()]].concat();
        for (k, name) in names.iter().enumerate() {
            let slope = Direction::of_leaf(param(name)).derivative(f)?;
            let plain = slope.as_ref().map_or(Ok(ABSENT), |slope| plan.add(slope, names))?;
            plan.slopes.push(slope);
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
        if !names.is_empty() {
            let slopes =
                plan.slopes.iter().map(|slope| slope.clone().unwrap_or_else(|| Expr::number(0)));
            let all: Vec<Expr> = [f.clone()].into_iter().chain(slopes).chain(checks).collect();
            plan.bundle = QuadraturePlan::of_all(&all, true, names, domain, tolerance).ok();
        }
        Ok(plan)
    }

    /// The same, with partial fractions for a first try if the derivatives have them. They would not
    /// see a switch turn.
    pub fn with_closed_form(self, request: &Request) -> GradientPlan {
        let (f, names) = (request.integrand.expr(), request.integrand.params());
        let is_smooth = self.guards.iter().all(|guard| guard.parts().2 != ABSENT);
        let closed = is_smooth.then(|| ClosedGradient::new(f, &self.slopes, names, self.domain));
        let closed = closed.flatten();
        let jacobian =
            closed.as_ref().and_then(|_| ClosedJacobian::new(f, &self.slopes, names, self.domain));
        GradientPlan { closed, jacobian, ..self }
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
