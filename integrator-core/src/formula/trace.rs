//! Reports on each stage, for a caller who asked. No line is composed otherwise.

use super::rounding::Rounding;
use crate::algebra::poly::{Poly, Scalar};
use crate::print::Term;

#[derive(Clone, Copy)]
pub(super) struct Trace<'a> {
    /// The variable of integration.
    pub var: &'a str,
    report: Option<&'a dyn Fn(&str)>,
}

impl<'a> Trace<'a> {
    /// How inexact numbers are shown.
    pub const ROUNDING: Rounding = Rounding { digits: 6, rationals: false };

    pub fn new(var: &'a str, report: Option<&'a dyn Fn(&str)>) -> Self {
        Trace { var, report }
    }

    pub fn say(self, line: impl FnOnce() -> String) {
        if let Some(report) = self.report {
            report(&line());
        }
    }

    /// The name of a residue, which is not that of the variable.
    pub fn residue(self) -> &'static str {
        if self.var == "t" { "z" } else { "t" }
    }

    pub fn in_x(self, poly: &Poly<Scalar>) -> Term {
        Self::ROUNDING.up_to_scale(poly, &Term::symbol(self.var)).1
    }

    pub fn in_t(self, poly: &Poly<Scalar>) -> Term {
        Self::ROUNDING.up_to_scale(poly, &Term::symbol(self.residue())).1
    }
}
