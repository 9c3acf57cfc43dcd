//! An integrand as the user gave it: the text, its names and its tree.

use std::sync::Arc;

use crate::expr::{Expr, Func, Node, Op};
use crate::interpolant::Interpolant;
use crate::syntax::{self, Scope, statements};
use crate::{Constant, Error, Result, constant, limits};

/// A function of one variable, and perhaps of parameters.
///
/// ```
/// # mod fpint { pub use fpint_core as algebra; }
/// let f = fpint::algebra::Integrand::parse("1/(t^2 + 1)")?;
/// assert_eq!(f.var(), "t");
/// assert!(f.is_rational());
/// # Ok::<(), fpint_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Integrand {
    text: String,
    var: String,
    params: Vec<String>,
    expr: Expr,
    /// `e` or `E`, if that stands for Euler's number and the variable is absent.
    unused_name: Option<&'static str>,
}

impl Integrand {
    /// Reads a function of `x`, or of its only name.
    pub fn parse(text: &str) -> Result<Integrand> {
        Integrand::parse_with(text, None, &[])
    }

    /// Reads a function with the given parameters. With no `var`, the variable is `x`, or else
    /// the only other name.
    pub fn parse_with(text: &str, var: Option<&str>, params: &[&str]) -> Result<Integrand> {
        Integrand::read(text, var, params, Vec::new(), false)
    }

    /// Reads a function in which every name but the variable is a parameter.
    pub fn parse_symbolic(text: &str, var: Option<&str>) -> Result<Integrand> {
        Integrand::read(text, var, &[], Vec::new(), true)
    }

    /// The same, where `params` are declared, so that they shadow built-in names.
    #[doc(hidden)]
    pub fn parse_open(text: &str, var: Option<&str>, params: &[&str]) -> Result<Integrand> {
        Integrand::read(text, var, params, Vec::new(), true)
    }

    pub(crate) fn read(
        text: &str,
        var: Option<&str>,
        params: &[&str],
        data: Vec<Arc<Interpolant>>,
        open: bool,
    ) -> Result<Integrand> {
        check_count(params.len())?;
        let tabulated = data.iter().map(|data| data.name.as_str());
        let names: Vec<&str> = params.iter().copied().chain(var).chain(tabulated).collect();
        for (i, name) in names.iter().enumerate() {
            if !syntax::is_name(name) {
                return Err(Error::input(format!("`{}` is not a name", name.escape_debug()))
                    .with_help("a name is a letter, then letters, digits or `_`"));
            }
            if names[..i].contains(name) {
                return Err(Error::input(format!("the name `{name}` is declared twice")));
            }
        }
        let mut var = match var {
            Some(name) => name.to_owned(),
            None => syntax::variable(text, params, &data)?.unwrap_or_else(|| "x".into()),
        };
        while params.contains(&var.as_str()) || data.iter().any(|data| data.name == var) {
            var.push('_');
        }
        let expr = syntax::expression(text, &Scope { var: Some(&var), params, data: &data, open })?;
        constant::check_parts(&expr).map_err(|e| e.within(text))?;
        let mut params: Vec<String> = params.iter().map(|&p| p.into()).collect();
        while let Some(found) = expr.find(&|n| matches!(n, Node::Param(p) if !params.contains(p))) {
            params.push(found.to_string());
            check_count(params.len())?;
        }
        let is_constant = |name: &&str| {
            !expr.has_var() && !names.contains(name) && syntax::holds_name(text, name)
        };
        let unused_name = ["e", "E"].into_iter().find(is_constant);
        Ok(Integrand { text: text.into(), var, params, expr, unused_name })
    }

    /// The text as it was given.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// `text` with the same meaning on one line, and without its comments.
    #[doc(hidden)]
    pub fn one_line(text: &str) -> String {
        syntax::one_line(text)
    }

    /// The names that `text` gives a meaning: those of its values, and the first in its heading.
    #[doc(hidden)]
    pub fn own_names(text: &str) -> Vec<String> {
        let tokens = syntax::tokens(text).unwrap_or_default();
        let var = statements::heading(&tokens).map(|(names, _)| names[0]);
        var.into_iter().chain(statements::defined_names(&tokens)).map(String::from).collect()
    }

    /// The name of the variable.
    pub fn var(&self) -> &str {
        &self.var
    }

    /// The parameters that have no value yet, in order.
    pub fn params(&self) -> &[String] {
        &self.params
    }

    /// This integrand with exact values for some of its parameters.
    pub fn bind(&self, values: &[(&str, Constant)]) -> Result<Integrand> {
        let mut bound = self.clone();
        for (name, value) in values {
            let Some(index) = bound.params.iter().position(|p| p == name) else {
                return Err(Error::input(format!("`{name}` is not a parameter without a value")));
            };
            bound.params.remove(index);
            let is_it = |e: &Expr| matches!(e.node(), Node::Param(p) if p == name);
            bound.expr = bound.expr.replace(&|e| is_it(e).then(|| value.expr().detached()));
        }
        bound.expr = constant::decided(&bound.expr);
        constant::check_parts(&bound.expr).map_err(|e| e.within(&self.text))?;
        Ok(bound)
    }

    /// A part of it that is free of parameters, as an integrand of its own.
    #[doc(hidden)]
    pub fn with_fixed(&self, expr: Expr) -> Integrand {
        Integrand { params: Vec::new(), expr, ..self.clone() }
    }

    /// Its absolute value.
    #[doc(hidden)]
    pub fn modulus(&self) -> Integrand {
        Integrand { expr: Expr::call(Func::Abs, self.expr.clone()), ..self.clone() }
    }

    /// Whether, as typed, this is a quotient of polynomials in the variable.
    pub fn is_rational(&self) -> bool {
        self.first_irrational_part().is_none()
    }

    /// The outermost part that keeps this from being rational.
    #[doc(hidden)]
    pub fn first_irrational_part(&self) -> Option<&Expr> {
        self.expr.first_irrational_part()
    }

    /// A warning that the text may not mean what was intended.
    #[doc(hidden)]
    pub fn note(&self) -> Option<String> {
        self.unused_name.map(|name| format!("`{name}` is read as Euler's number, so the integrand is a constant; if it is the variable, add --var {name}"))
    }

    /// An error that names the first parameter in use that has no value.
    pub(crate) fn require_values(&self) -> Result<()> {
        match self.expr.find(&|node| matches!(node, Node::Param(_))) {
            None => Ok(()),
            Some(name) => Err(Error::input(format!("the parameter `{name}` has no value"))
                .with_help(format!("give it one: --param {name}=1"))
                .at(name.span())
                .within(&self.text)),
        }
    }

    #[doc(hidden)]
    pub fn expr(&self) -> &Expr {
        &self.expr
    }
}

impl Expr {
    /// The outermost part that keeps this from being a quotient of polynomials in the variable.
    pub fn first_irrational_part(&self) -> Option<&Expr> {
        self.find(&|node| match node {
            Node::Call(_, arguments) => arguments.iter().any(Expr::has_var),
            Node::Data(_, u) => u.has_var(),
            Node::Binary(Op::Min | Op::Max, u, v) => u.has_var() || v.has_var(),
            Node::Binary(Op::Pow, u, v) if u.has_var() => {
                !matches!(constant::exact(v), Ok(Some(n)) if n.is_integer())
            }
            Node::Binary(Op::Pow, _, v) => v.has_var(),
            _ => false,
        })
    }
}

fn check_count(params: usize) -> Result<()> {
    match params > limits::PARAMETERS {
        true => Err(Error::limit(format!("more than {} parameters", limits::PARAMETERS))),
        false => Ok(()),
    }
}
