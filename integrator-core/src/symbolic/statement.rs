//! A condition as it is shown: comparisons of terms, joined by "and" and "or".

use super::logic::{Condition, Factor, Logic, Signs};
use super::spell::Speller;
use crate::Result;
use crate::algebra::multivariate::{Fraction, MultiPoly};
use crate::print::Syntax;
use crate::print::Term;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Statement {
    /// The left side less the right has one of these signs.
    Compare(Term, Signs, Term),
    All(Vec<Statement>),
    Any(Vec<Statement>),
}

impl Statement {
    pub const TRUE: Statement = Statement::All(Vec::new());

    pub fn new(condition: &Condition, logic: &Logic, speller: &Speller<'_>) -> Result<Self> {
        let each = |parts: &[Condition]| -> Result<Vec<_>> {
            let mut parts = parts.to_vec();
            // Tests of few symbols come first, in the order of the symbols.
            parts.sort_by_cached_key(|part| {
                let vars: Vec<_> = part.factors().iter().flat_map(|&f| logic.unknowns(f)).collect();
                (!matches!(part, Condition::Sign(..)), part.as_unit().is_none(), vars.len(), vars)
            });
            parts.iter().map(|part| Statement::new(part, logic, speller)).collect()
        };
        match condition {
            Condition::All(parts) => each(parts).map(Statement::All),
            Condition::Any(parts) => each(parts).map(Statement::Any),
            Condition::Sign(factors, signs) if factors.len() == 1 => {
                compare(factors[0], *signs, logic, speller)
            }
            Condition::Sign(factors, signs) => {
                let mut polys: Vec<_> = factors.iter().map(|&factor| logic.poly(factor)).collect();
                polys.sort_by_key(MultiPoly::len);
                let terms =
                    polys.iter().map(|poly| speller.poly(poly)).collect::<Result<Vec<_>>>()?;
                Ok(Statement::Compare(Term::product(terms), *signs, Term::number(0)))
            }
        }
    }

    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Statement::Compare(left, _, right) => vec![left, right],
            Statement::All(parts) | Statement::Any(parts) => {
                parts.iter().flat_map(Self::terms).collect()
            }
        }
    }

    pub fn print(&self, syntax: Syntax) -> String {
        let (parts, all) = match self {
            Statement::Compare(left, signs, right) => {
                return comparison(&left.inline(syntax), *signs, &right.inline(syntax), syntax);
            }
            Statement::All(parts) => (parts, true),
            Statement::Any(parts) => (parts, false),
        };
        let words = match (parts.is_empty(), all) {
            (true, true) => {
                ["always", "\\text{always}", "True", "true", "true", "1", ".true.", "true"]
            }
            (true, false) => {
                ["never", "\\text{never}", "False", "false", "false", "0", ".false.", "false"]
            }
            (false, true) => [" and ", " \\land ", "And", "And", " && ", " && ", " .and. ", " && "],
            (false, false) => [" or ", " \\lor ", "Or", "Or", " || ", " || ", " .or. ", " || "],
        };
        let word = syntax.pick(words);
        // Under Maple's `and` and `or`, an equation in symbols is at once taken for false.
        let is_call = matches!(syntax, Syntax::Sympy | Syntax::Maple);
        let inner = |part: &Statement| match part {
            Statement::All(_) | Statement::Any(_) if !is_call => {
                format!("({})", part.print(syntax))
            }
            _ => part.print(syntax),
        };
        let parts: Vec<String> = parts.iter().map(inner).collect();
        match syntax {
            _ if parts.is_empty() => word.into(),
            _ if is_call => format!("{word}({})", parts.join(", ")),
            _ => parts.join(word),
        }
    }
}

/// One factor against zero: solved for its symbol if it is linear in just one, and else with the
/// negative terms and the number on the right.
fn compare(
    factor: Factor,
    signs: Signs,
    logic: &Logic,
    speller: &Speller<'_>,
) -> Result<Statement> {
    let poly = logic.poly(factor);
    if let [var] = logic.unknowns(factor)[..]
        && poly.degree(var) == 1
        && let slope = logic.symbols.sign(&poly.leading(var))?
        && slope.is_ne()
    {
        let signs = if slope.is_lt() { signs.mirrored() } else { signs };
        let value = speller.fraction(&logic.solve_for(factor, var)?.value)?;
        return Ok(Statement::Compare(speller.fraction(&Fraction::var(var))?, signs, value));
    }
    let stays = poly.terms().filter(|(monomial, c)| c.is_positive() && !monomial.is_one());
    let left: MultiPoly = stays.map(|(monomial, c)| (monomial.clone(), c.clone())).collect();
    Ok(Statement::Compare(speller.poly(&left)?, signs, speller.poly(&(left.clone() - &poly))?))
}

fn comparison(left: &str, signs: Signs, right: &str, syntax: Syntax) -> String {
    let words = match signs {
        Signs::NEGATIVE => ["<"; 8],
        Signs::POSITIVE => [">"; 8],
        Signs::NONPOSITIVE => ["<=", "\\le", "<=", "<=", "<=", "<=", "<=", "<="],
        Signs::NONNEGATIVE => [">=", "\\ge", ">=", ">=", ">=", ">=", ">=", ">="],
        Signs::ZERO => ["=", "=", "Eq", "=", "==", "==", "==", "=="],
        _ => ["!=", "\\ne", "Ne", "<>", "~=", "!=", "/=", "!="],
    };
    match syntax.pick(words) {
        function @ ("Eq" | "Ne") => format!("{function}({left}, {right})"),
        relation => format!("{left} {relation} {right}"),
    }
}
