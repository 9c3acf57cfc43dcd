//! What is peculiar to C, Fortran and Rust: every number is a double, a power is a call, and there
//! is no way to write a sum over roots, an integral or a complex number.

use std::collections::BTreeMap;

use super::{Syntax, Term};
use crate::expr::Func;
use crate::{Error, Result};

/// Fortran allows 132 columns, some of which the statement around a formula needs.
const FORTRAN_COLUMNS: usize = 100;

impl Syntax {
    /// Whether this is a compiled language.
    #[doc(hidden)]
    pub fn is_program(self) -> bool {
        matches!(self, Syntax::C | Syntax::Fortran | Syntax::Rust)
    }

    fn of_three(self, words: [&str; 3]) -> &str {
        words[self as usize - Syntax::C as usize]
    }

    /// Fails if some of `terms` cannot be written in this syntax.
    pub(crate) fn check<'a>(self, terms: impl IntoIterator<Item = &'a Term>) -> Result<()> {
        let mut pending: Vec<&Term> = terms.into_iter().filter(|_| self.is_program()).collect();
        let mut names = BTreeMap::new();
        while let Some(term) = pending.pop() {
            let fits = |n: &rug::Integer| n.significant_bits() < 1024;
            let (trouble, help) = match term {
                Term::RootSum { .. } => (
                    "a sum over roots",
                    "try --split, or give the symbols values and leave out --exact",
                ),
                Term::ImaginaryUnit => ("complex numbers", "leave out --complex"),
                Term::Integral { .. } => ("an integral that is left", "give the exponent a value"),
                Term::Number(n) if fits(n.numer()) && fits(n.denom()) => continue,
                Term::Decimal(d) if term.is_zero() || d.value().to_f64().is_normal() => continue,
                Term::Number(_) | Term::Decimal(_) => {
                    ("a number beyond the range of a double", "rescale the variable")
                }
                Term::Ordered(..) => {
                    ("a Bessel function or an exponential integral", "write its value in its place")
                }
                Term::Symbol(name) => match names.insert(name.to_lowercase(), name) {
                    Some(other) if other != name && self == Syntax::Fortran => {
                        ("names that differ only in case", "rename one of them")
                    }
                    _ => continue,
                },
                Term::Sum(parts) | Term::Product(parts) => {
                    pending.extend(parts);
                    continue;
                }
                Term::Power(u, v) | Term::Min(u, v) | Term::Max(u, v) => {
                    pending.extend([&**u, &**v]);
                    continue;
                }
                Term::Call(_, u) | Term::Order(u) | Term::RealRoot { near: u, .. } => {
                    pending.push(u);
                    continue;
                }
                Term::Pi | Term::NotANumber => continue,
            };
            return Err(Error::input(format!(
                "this result has {trouble}, which {self:?} cannot express"
            ))
            .with_help(format!("{help}; or let `fpint emit` write the integral as a function")));
        }
        Ok(())
    }

    /// The text of a constant, a minimum or a maximum, if this is a compiled language.
    pub(super) fn in_program(self, term: &Term) -> Option<String> {
        let literal = |text: String| match (self, text.contains('e')) {
            (Syntax::Fortran, true) => text.replace('e', "d"),
            (Syntax::Fortran, false) => text + "d0",
            (_, false) if !text.contains('.') => text + ".0",
            _ => text,
        };
        Some(match term {
            _ if !self.is_program() => return None,
            Term::Number(value) if value.is_integer() => literal(value.to_string()),
            Term::Decimal(decimal) => literal(decimal.to_string()),
            Term::Pi => {
                self.of_three(["3.141592653589793", "acos(-1d0)", "std::f64::consts::PI"]).into()
            }
            Term::NotANumber => {
                self.of_three(["NAN", "ieee_value(0d0, ieee_quiet_nan)", "f64::NAN"]).into()
            }
            Term::Min(u, v) => self.apply(self.of_three(["fmin", "min", "f64::min"]), &[u, v]),
            Term::Max(u, v) => self.apply(self.of_three(["fmax", "max", "f64::max"]), &[u, v]),
            _ => return None,
        })
    }

    pub(super) fn power_in_program(self, base: &Term, exponent: &Term) -> Option<String> {
        let whole = exponent.value().filter(|n| n.is_integer()).and_then(|n| n.numer().to_i32());
        let u = || self.term(base);
        Some(match (self, whole) {
            (Syntax::C, Some(n)) => format!("pow({}, {n})", u()),
            (Syntax::C, None) => self.apply("pow", &[base, exponent]),
            (Syntax::Rust, Some(n)) => format!("f64::powi({}, {n})", u()),
            (Syntax::Rust, None) => self.apply("f64::powf", &[base, exponent]),
            (Syntax::Fortran, Some(n)) if matches!(base, Term::Symbol(_) | Term::Call(..)) => {
                format!("{}**{n}", u())
            }
            (Syntax::Fortran, Some(n)) => format!("({})**{n}", u()),
            _ => return None,
        })
    }

    pub(super) fn call_in_program(self, func: Func, argument: &Term) -> String {
        let (u, name) = (self.term(argument), func.name());
        match (self, func) {
            (Syntax::C, Func::Abs) => format!("fabs({u})"),
            (Syntax::C, Func::Gamma) => format!("tgamma({u})"),
            (Syntax::C, Func::Sign) => format!("({u} == 0.0 ? 0.0 : copysign(1.0, {u}))"),
            (Syntax::Fortran, Func::Sign) => format!("merge(0d0, sign(1d0, {u}), {u} == 0d0)"),
            (Syntax::Fortran, Func::Cbrt) => format!("sign(abs({u})**(1d0/3d0), {u})"),
            (Syntax::Fortran, Func::Floor) => format!("({u} - modulo({u}, 1d0))"),
            (Syntax::Rust, Func::Sign) => {
                format!("(if {u} == 0.0 {{ 0.0 }} else {{ f64::signum({u}) }})")
            }
            (Syntax::Fortran, Func::Lgamma) => format!("log_gamma({u})"),
            (Syntax::Rust, Func::Lgamma) => format!("libm::lgamma({u})"),
            (Syntax::Rust, Func::Log) => format!("f64::ln({u})"),
            (Syntax::Rust, Func::Gamma) => format!("libm::tgamma({u})"),
            (Syntax::Rust, Func::Erf | Func::Erfc) => format!("libm::{name}({u})"),
            (Syntax::Rust, _) => format!("f64::{name}({u})"),
            _ => format!("{name}({u})"),
        }
    }

    /// A line of Fortran with continuations where it is too long; any other as it is.
    pub(crate) fn folded(self, line: String) -> String {
        if self != Syntax::Fortran {
            return line;
        }
        let (mut text, mut rest) = (String::new(), line.as_str());
        while rest.len() > FORTRAN_COLUMNS {
            // Between two ampersands a line may break even inside a number.
            let at = rest[..FORTRAN_COLUMNS].rfind(' ').map_or(FORTRAN_COLUMNS, |at| at + 1);
            text += &format!("{}&\n    &", &rest[..at]);
            rest = &rest[at..];
        }
        text + rest
    }
}
