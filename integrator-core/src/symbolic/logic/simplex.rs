//! Whether linear constraints over Q have a real solution, by the simplex method in the form of
//! Dutertre and de Moura: every constraint is a bound on a slack variable, a strict bound is moved
//! by an infinitesimal, and Bland's rule ends the pivoting.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::collections::BTreeMap;

use rug::Rational;

use super::Signs;
use crate::Result;
use crate::algebra::multivariate::work;

/// A combination of numbered variables.
type Row = BTreeMap<usize, Rational>;

/// `row + constant` has one of `signs`.
pub(super) struct Constraint {
    pub row: Row,
    pub constant: Rational,
    pub signs: Signs,
}

/// A number and a multiple of an infinitesimal, which tuples order as they should.
type Value = (Rational, Rational);

/// Whether some values of `count` variables meet all the constraints.
pub(super) fn feasible(count: usize, constraints: &[Constraint]) -> Result<bool> {
    let mut signs: Vec<Signs> = constraints.iter().map(|c| c.signs).collect();
    let Some(slacks) = solve(count, constraints, &signs)? else { return Ok(false) };
    // A convex set is not covered by finitely many hyperplanes unless it lies within one.
    for (i, constraint) in constraints.iter().enumerate() {
        if signs[i] == Signs::NONZERO && slacks[i] == (-constraint.constant.clone(), 0.into()) {
            let mut escapes = false;
            for side in [Signs::POSITIVE, Signs::NEGATIVE] {
                signs[i] = side;
                escapes = escapes || solve(count, constraints, &signs)?.is_some();
            }
            if !escapes {
                return Ok(false);
            }
            signs[i] = Signs::NONZERO;
        }
    }
    Ok(true)
}

/// The value of each row at a solution, with "not zero" ignored.
fn solve(count: usize, constraints: &[Constraint], signs: &[Signs]) -> Result<Option<Vec<Value>>> {
    // The bound of a variable that keeps it from passing to `side`.
    let bound = |var: usize, side: std::cmp::Ordering| -> Option<Value> {
        let i = var.checked_sub(count).filter(|&i| !signs[i].allows(side))?;
        let margin = if signs[i].allows(Equal) { 0 } else { -(side as i8) };
        Some((-constraints[i].constant.clone(), margin.into()))
    };
    let mut values = vec![Value::default(); count + constraints.len()];
    let mut basic: BTreeMap<usize, Row> =
        constraints.iter().enumerate().map(|(i, c)| (count + i, c.row.clone())).collect();
    loop {
        work::spend(basic.len())?;
        let violated = basic.keys().find_map(|&var| {
            let beyond = |side| Some((var, side, bound(var, side)?));
            [Less, Greater].into_iter().filter_map(beyond).find(|v| values[var].cmp(&v.2) == v.1)
        });
        let Some((leaving, side, target)) = violated else {
            return Ok(Some(values.split_off(count)));
        };
        let mut row = basic.remove(&leaving).unwrap_or_default();
        let can_move = |(var, slope): &(&usize, &Rational)| {
            let towards = if slope.is_positive() { side.reverse() } else { side };
            bound(**var, towards).is_none_or(|limit| limit != values[**var])
        };
        let Some((&entering, _)) = row.iter().find(can_move) else { return Ok(None) };

        let slope = row.remove(&entering).unwrap_or_default();
        let from = std::mem::replace(&mut values[leaving], target.clone());
        let step = ((target.0 - from.0) / &slope, (target.1 - from.1) / &slope);
        advance(&mut values[entering], &step, &1.into());
        row.insert(leaving, (-1).into());
        row.values_mut().for_each(|c| *c /= -slope.clone());
        for (&var, other) in &mut basic {
            let Some(weight) = other.remove(&entering) else { continue };
            advance(&mut values[var], &step, &weight);
            row.iter().for_each(|(&v, c)| *other.entry(v).or_default() += weight.clone() * c);
            other.retain(|_, c| !c.is_zero());
        }
        basic.insert(entering, row);
    }
}

fn advance(value: &mut Value, step: &Value, weight: &Rational) {
    value.0 += weight.clone() * &step.0;
    value.1 += weight.clone() * &step.1;
}
