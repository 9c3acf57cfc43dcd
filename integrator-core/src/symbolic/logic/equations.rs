//! Equations among the conditions, used to put one symbol in terms of the others.

use super::{Condition, Logic, Signs, Solution};
use crate::Result;
use crate::algebra::multivariate::Fraction;

/// `value` with the `solutions` put in, in turn, unless its denominator then vanishes.
pub(crate) fn solved(value: &Fraction, solutions: &[Solution]) -> Result<Option<Fraction>> {
    solutions.iter().try_fold(Some(value.clone()), |value, solution| match value {
        Some(value) => value.at(solution.var, &solution.value),
        None => Ok(None),
    })
}

impl Logic {
    /// Solves the equations in `known` that can be solved, and leaves it in the other symbols.
    pub fn solve_equations(&self, known: &mut Condition) -> Result<Vec<Solution>> {
        let mut solutions = Vec::new();
        while let Some(solution) = self.solvable_equation(known)? {
            *known = self.substitute(known, &solution)?;
            solutions.push(solution);
        }
        Ok(solutions)
    }

    fn solvable_equation(&self, known: &Condition) -> Result<Option<Solution>> {
        let units = known.conjuncts().iter().filter_map(Condition::as_unit);
        let mut equations: Vec<_> =
            units.filter(|unit| unit.1 == Signs::ZERO).map(|u| u.0).collect();
        // Such an equation as a^2 + b^2 = 0 holds only where its symbols vanish.
        for var in equations.clone().into_iter().flat_map(|equation| self.unknowns(equation)) {
            let zero = self.test(&Fraction::var(var), Signs::ZERO)?;
            if self.implies(known, &zero)? {
                equations.splice(..0, zero.factors());
            }
        }
        for equation in equations {
            // Putting sqrt(p)^2 for p would only hide p.
            let has_atom = self.unknowns(equation).iter().any(|&var| self.symbols.is_atom(var));
            for (var, divisor) in self.ways_to_solve(equation)? {
                let is_relation = has_atom && self.symbols.vanishes(&self.poly(equation))?;
                if !is_relation && self.implies(known, &divisor)? {
                    return self.solve_for(equation, var).map(Some);
                }
            }
        }
        Ok(None)
    }
}
