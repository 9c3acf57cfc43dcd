//! The form for an integrand that has run-time parameters and tabulated data.
//!
//! Each call of the data is a *reading*, whose pieces are hidden parameters that the kernel sets as it
//! goes. There is a program for each argument, one for the whole integrand, and, where the arguments
//! are linear, one that is given the values of the readings.

mod emit;
mod rows;

use fpint_core::expr::{Expr, Func, Node};
use fpint_core::{Result, limits};
use fpint_runtime::quadrature::data::{GUARD_SLOTS, READINGS};
use fpint_runtime::quadrature::{Code, Step};

use super::{QuadraturePlan, too_large};
use crate::request::Request;
use rows::Rows;

pub(crate) struct DataPlan {
    params: usize,
    /// The whole, the one that is given the readings if `has_spans`, and then the arguments.
    programs: Vec<QuadraturePlan>,
    has_spans: bool,
    /// The first `fixed` are free of x.
    readings: Vec<ReadingPlan>,
    fixed: usize,
    tables: Vec<Rows>,
}

struct ReadingPlan {
    /// Indices into the programs and the tables.
    argument: usize,
    table: usize,
    slot: usize,
}

/// No parameter of the user's has such a name.
fn hidden(slot: usize) -> Expr {
    Expr::new(Node::Param(format!("#{slot}")))
}

/// A reading at `u`, in terms of the hidden parameters from `slot` on.
fn formula(rows: &Rows, slot: usize, u: &Expr) -> Expr {
    let piece = |place: usize| {
        let first = slot + GUARD_SLOTS + place * (1 + rows.terms);
        let coefficients: Vec<Expr> = (1..=rows.terms).map(|k| hidden(first + k)).collect();
        rows.lookup.formula(hidden(first), &coefficients, u)
    };
    if !u.has_var() {
        return piece(0);
    }
    let guard = |first: usize| hidden(first) * u.clone() + hidden(first + 1);
    let undefined = Expr::call(Func::Sqrt, -1 - Expr::var() * Expr::var());
    Expr::select(guard(slot), undefined, Expr::select(guard(slot + 2), piece(1), piece(0)))
}

/// `expr` with each of these readings replaced.
fn replaced(expr: &Expr, by: &[(Expr, Expr)]) -> Expr {
    expr.replace(&|part| by.iter().find(|(call, _)| call == part).map(|(_, new)| new.clone()))
}

impl DataPlan {
    pub fn new(request: &Request) -> Result<DataPlan> {
        let (f, params) = (request.integrand.expr(), request.integrand.params());
        let mut calls: Vec<&Expr> = f.parts().filter(|part| part.as_data().is_some()).collect();
        calls.sort_by_key(|call| (call.has_var(), call.depth()));
        if calls.len() > limits::DATA_READINGS {
            return Err(too_large("the count of calls of tabulated data", limits::DATA_READINGS));
        }
        // The first hidden parameter is 1.
        let (mut tables, mut slots) = (Vec::<Rows>::new(), params.len() + 1);
        let (mut formulas, mut places) = (Vec::new(), Vec::new());
        for (call, (lookup, u)) in calls.iter().filter_map(|call| Some((call, call.as_data()?))) {
            let table = tables.iter().take_while(|rows| rows.lookup != *lookup).count();
            if table == tables.len() {
                tables.push(Rows::new(lookup)?);
            }
            let u = replaced(u, &formulas);
            formulas.push(((*call).clone(), formula(&tables[table], slots, &u)));
            places.push((u, table, slots));
            slots += GUARD_SLOTS + 2 * (1 + tables[table].terms);
        }
        let hidden_names = (params.len()..slots).map(|slot| hidden(slot).to_string());
        let names: Vec<String> = params.iter().cloned().chain(hidden_names).collect();
        let (domain, tolerance) = (request.domain().doubles(), request.quadrature_tolerance());
        let plan = |f: &Expr, given: &[Expr]| {
            QuadraturePlan::with_given(
                std::slice::from_ref(f),
                false,
                given,
                &names,
                domain,
                tolerance,
            )
        };

        let mut programs = vec![plan(&replaced(f, &formulas), &[])?];
        let fixed = calls.iter().filter(|call| !call.has_var()).count();
        let are_lines = places[fixed..].iter().all(|(u, ..)| u.as_line().is_some());
        if are_lines && (1..=READINGS).contains(&(calls.len() - fixed)) {
            // Each gets a stand-in with no parameters, which no rewriting will touch.
            for (index, (call, formula)) in formulas.iter_mut().enumerate().skip(fixed) {
                *formula = call.with_children(vec![Expr::var() + Expr::number(index)]);
            }
            let given: Vec<Expr> = formulas[fixed..].iter().map(|(_, new)| new.clone()).collect();
            // The factor keeps the result out of the readings' registers.
            let f = replaced(f, &formulas) * hidden(params.len());
            programs.extend(plan(&f, &given)?.without_given(given.len()));
        }
        let (has_spans, mut readings) = (programs.len() > 1, Vec::new());
        for (u, table, slot) in places {
            readings.push(ReadingPlan { argument: programs.len(), table, slot });
            programs.push(plan(&u, &[])?);
        }
        Ok(DataPlan { params: params.len(), programs, has_spans, readings, fixed, tables })
    }

    fn slots(&self) -> usize {
        self.programs.iter().map(QuadraturePlan::slots).max().unwrap_or(0)
    }
}

impl QuadraturePlan {
    /// Without its first steps, which stand for the given values, so that the kernel can put those in
    /// their registers. `None` if one of them has dropped out of the integrand.
    fn without_given(mut self, count: usize) -> Option<QuadraturePlan> {
        let first = self.layout.setup;
        let is_given = |(index, step): (usize, &Step)| {
            let (code, out, _, [slot, _]) = step.parts();
            (code, usize::from(out), usize::from(slot))
                == (Code::Constant, index + 1, self.layout.params - 1 - index)
        };
        let steps = self.steps.get(first..first + count).filter(|_| self.layout.steps > count)?;
        steps.iter().enumerate().all(is_given).then_some(())?;
        self.steps.drain(first..first + count);
        self.layout.steps -= count;
        Some(self)
    }
}
