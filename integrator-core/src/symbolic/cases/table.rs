//! A finished table of cases, and its layout in each syntax.

use std::fmt;

use crate::Result;
use crate::print::{Syntax, Term};
use crate::symbolic::statement::Statement;

/// In text, conditions up to this width share a line with their results.
const SIDE_BY_SIDE: usize = 48;

/// What a row says of the integral.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It converges.
    Value,
    /// It has a principal value.
    PrincipalValue,
    /// It diverges.
    Diverges,
    /// The integrand or a limit is not real, or has a denominator that is identically zero.
    Undefined,
}

/// A condition on the symbols, and the integral where it holds.
#[derive(Clone, Debug)]
pub struct Row {
    /// `None` for "otherwise".
    pub(super) condition: Option<Statement>,
    pub(super) outcome: Outcome,
    pub(super) value: Option<Term>,
}

/// Rows of which exactly one applies wherever the assumptions hold. It displays as text.
#[derive(Clone, Debug)]
pub struct Table {
    pub(super) assumed: Statement,
    pub(super) rows: Vec<Row>,
}

impl Row {
    /// The condition, given the assumptions. That of the last row may be "otherwise", which the
    /// syntaxes of programs spell as "true".
    pub fn condition(&self, syntax: Syntax) -> String {
        match &self.condition {
            Some(condition) => condition.print(syntax),
            None => match syntax {
                Syntax::Text | Syntax::Latex => {
                    syntax.pick(["otherwise", "\\text{otherwise}"]).into()
                }
                _ => Statement::TRUE.print(syntax),
            },
        }
    }

    /// The kind of result.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// The formula for the value or the principal value, if there is one.
    pub fn value(&self, syntax: Syntax) -> Option<String> {
        self.value.as_ref().map(|value| value.print(syntax))
    }

    fn result(&self, syntax: Syntax) -> String {
        let value = self.value.as_ref().unwrap_or(&Term::NotANumber).inline(syntax);
        let word = if self.outcome == Outcome::Diverges { "diverges" } else { "undefined" };
        match (self.outcome, syntax) {
            (Outcome::PrincipalValue, Syntax::Text) => format!("{value}  (principal value)"),
            (Outcome::PrincipalValue, Syntax::Latex) => {
                format!("{value} \\quad \\text{{(principal value)}}")
            }
            (Outcome::Diverges | Outcome::Undefined, Syntax::Text) => word.into(),
            (Outcome::Diverges | Outcome::Undefined, Syntax::Latex) => format!("\\text{{{word}}}"),
            _ => value,
        }
    }
}

impl Table {
    /// The rows: those with values first, and the one for divergence last.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Fails if `syntax` cannot express this, as a compiled language cannot a sum over roots.
    pub fn check(&self, syntax: Syntax) -> Result<()> {
        fn terms(row: &Row) -> impl Iterator<Item = &Term> {
            row.condition.iter().flat_map(Statement::terms).chain(&row.value)
        }
        syntax.check(self.rows.iter().flat_map(terms))
    }

    /// The table as lines of text, a `cases` environment, one conditional expression, or in MATLAB
    /// and Fortran an `if` statement that sets `ans`. In a program, a row without a value gives NaN.
    pub fn print(&self, syntax: Syntax) -> String {
        let mut rows: Vec<&Row> = self.rows.iter().collect();
        if !matches!(syntax, Syntax::Text | Syntax::Latex) {
            // A program must not compare atoms before it knows that they are real.
            rows.sort_by_key(|row| row.outcome != Outcome::Undefined);
        }
        let cells: Vec<_> =
            rows.iter().map(|row| (row.condition(syntax), row.result(syntax))).collect();
        let nan = Term::NotANumber.print(syntax);
        let lines = |line: &dyn Fn(&str, &str) -> String, between: &str| {
            let lines: Vec<_> =
                cells.iter().map(|(condition, result)| line(condition, result)).collect();
            lines.join(between)
        };
        match syntax {
            Syntax::Text => {
                let width = cells.iter().map(|cell| cell.0.chars().count()).max().unwrap_or(0) + 1;
                let line = |condition: &str, result: &str| match width <= SIDE_BY_SIDE {
                    true => format!("{:width$}  {result}", format!("{condition}:")),
                    false => format!("{condition}:\n    {result}"),
                };
                match self.assumed == Statement::TRUE {
                    true => lines(&line, "\n"),
                    false => {
                        format!("assuming {}\n{}", self.assumed.print(syntax), lines(&line, "\n"))
                    }
                }
            }
            Syntax::Latex => {
                let body = lines(&|condition, result| format!("{result} & {condition}"), " \\\\\n");
                format!("\\begin{{cases}}\n{body}\n\\end{{cases}}")
            }
            Syntax::Sympy => {
                format!(
                    "Piecewise({})",
                    lines(&|condition, result| format!("({result}, {condition})"), ", ")
                )
            }
            Syntax::Maple => {
                format!(
                    "piecewise({}, undefined)",
                    lines(&|condition, result| format!("{condition}, {result}"), ", ")
                )
            }
            Syntax::Matlab => {
                let body = lines(
                    &|condition, result| format!("if {condition}\n    ans = {result};"),
                    "\nelse",
                );
                format!("{body}\nelse\n    ans = NaN;\nend")
            }
            Syntax::C => {
                lines(&|condition, result| format!("{condition} ? {result}\n: "), "") + &nan
            }
            Syntax::Rust => {
                let line = |condition: &str, result: &str| {
                    format!("if {condition} {{\n    {result}\n}} else ")
                };
                format!("{}{{\n    {nan}\n}}", lines(&line, ""))
            }
            Syntax::Fortran => {
                let line = |condition: &str, result: &str| {
                    let [test, value] =
                        [format!("if ({condition}) then"), format!("    ans = {result}")];
                    format!("{}\n{}\nelse", syntax.folded(test), syntax.folded(value))
                };
                format!("{}\n    ans = {nan}\nend if", lines(&line, " "))
            }
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.print(Syntax::Text))
    }
}
