//! The one grammar, for strings and macro tokens alike: text to [`Expr`].

mod builtins;
mod conditions;
mod context;
mod endpoint;
mod grammar;
mod integrand;
mod lexer;
mod spellings;
mod statements;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::expr::{Expr, Node};
use crate::interpolant::Interpolant;
use crate::{Error, Result, constant, limits};
pub(crate) use conditions::is_condition;
use context::one_line;
pub use endpoint::{Constant, Limit};
pub use integrand::Integrand;
pub use lexer::is_name;
use lexer::{Kind, Token};

/// What the names in a text may stand for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scope<'a> {
    /// The variable, if the text may hold one.
    pub var: Option<&'a str>,
    /// Declared parameters; they shadow built-in names.
    pub params: &'a [&'a str],
    /// Tabulated functions, which shadow them too.
    pub data: &'a [Arc<Interpolant>],
    /// Whether any other name becomes a parameter, or is an error.
    pub open: bool,
}

/// Reads `text`.
pub fn expression(text: &str, scope: &Scope<'_>) -> Result<Expr> {
    let declared: Vec<&str> = scope.params.iter().copied().chain(scope.var).collect();
    let read = |is_foreign| parse(text, &declared, scope.data, is_foreign);
    let expr = if scope.open { read(false).or_else(|_| read(true))? } else { read(true)? };
    let unknown = |node: &Node| matches!(node, Node::Param(n) if !declared.contains(&n.as_str()));
    if let Some(stray) = expr.find(&unknown).filter(|_| !scope.open) {
        let is_called = text.get(stray.span().end..).is_some_and(|rest| rest.starts_with('('));
        return Err(unknown_name(&stray.to_string(), is_called, scope)
            .at(stray.span())
            .within(text));
    }
    let is_var = |e: &Expr| matches!(e.node(), Node::Param(n) if Some(n.as_str()) == scope.var);
    Ok(constant::decided(&expr.replace(&|e| is_var(e).then(Expr::var))))
}

/// With `is_foreign`, `1.d0` is a number and `k1(x)` a call, unless `d0` or `k1` is declared.
/// Otherwise they are products, which is tried first wherever such a name could be free.
fn parse(text: &str, names: &[&str], data: &[Arc<Interpolant>], is_foreign: bool) -> Result<Expr> {
    let declared: Vec<&str> = names.iter().copied().chain(data.iter().map(|d| &*d.name)).collect();
    context::settle(text, &tokens(text)?, &declared, is_foreign)
        .and_then(|tokens| grammar::Parser::parse(text, &tokens, &declared, data, is_foreign))
        .map_err(|e| e.within(text))
}

/// The variable of `text`: the first name in its heading, else `x` if it is there and free, else
/// the only free name, else `None`.
/// `E` counts as a name only where there is no other, for it is also how Mathematica spells e.
pub(crate) fn variable(
    text: &str,
    params: &[&str],
    data: &[Arc<Interpolant>],
) -> Result<Option<String>> {
    let tokens = tokens(text)?;
    let (arguments, _) = statements::heading(&tokens).unwrap_or_default();
    if let Some(name) = arguments.into_iter().find(|name| !params.contains(name)) {
        return Ok(Some(name.into()));
    }
    let free = |is_foreign| free_name(text, &parse(text, params, data, is_foreign)?, params);
    let energy = !params.contains(&"E") && tokens.iter().any(|t| t.kind == Kind::Name("E".into()));
    Ok(free(false).or_else(|_| free(true))?.or(energy.then(|| "E".into())))
}

fn free_name(text: &str, expr: &Expr, params: &[&str]) -> Result<Option<String>> {
    let mut free: Vec<String> = Vec::new();
    let is_free = |name: &str| !params.contains(&name);
    if expr.find(&|node| matches!(node, Node::Param(n) if n == "x" && is_free(n))).is_some() {
        return Ok(Some("x".into()));
    }
    while let Some(found) =
        expr.find(&|node| matches!(node, Node::Param(n) if is_free(n) && !free.contains(n)))
    {
        if let [first] = &free[..] {
            return Err(Error::input(format!("cannot tell the variable: `{first}` or `{found}`?"))
                .with_help("name it with --var, and declare the other names as parameters")
                .at(found.span())
                .within(text));
        }
        free.push(found.to_string());
    }
    Ok(free.pop())
}

fn holds_name(text: &str, name: &str) -> bool {
    tokens(text)
        .is_ok_and(|tokens| tokens.iter().any(|token| token.kind == Kind::Name(name.into())))
}

/// `Some(true)` if `text` is plus infinity, `Some(false)` if it is minus infinity.
pub fn infinity(text: &str) -> Option<bool> {
    let kinds: Vec<Kind> = tokens(text).ok()?.into_iter().map(|t| t.kind).collect();
    let (positive, name) = match &kinds[..] {
        [Kind::Name(name), Kind::End] => (true, name),
        [Kind::Symbol(sign @ ('+' | '-')), Kind::Name(name), Kind::End] => (*sign == '+', name),
        _ => return None,
    };
    builtins::is_infinity(name).then_some(positive)
}

fn tokens(text: &str) -> Result<Vec<Token>> {
    if text.len() > limits::TEXT_BYTES {
        let (length, limit) = (text.len(), limits::TEXT_BYTES);
        return Err(Error::limit(format!(
            "the expression has {length} bytes; the limit is {limit}"
        )));
    }
    lexer::tokens(text).map_err(|e| e.within(text))
}

fn unknown_name(name: &str, is_called: bool, scope: &Scope<'_>) -> Error {
    let help = match scope.var {
        None if scope.params.is_empty() => {
            "only numbers, `pi`, `e` and functions of them can stand here".into()
        }
        None => format!("give it a value: --param {name}=1"),
        Some(var) => match name.strip_suffix(var).filter(|rest| !rest.is_empty()) {
            Some(rest) if builtins::function(rest).is_some() => format!("write `{rest}({var})`"),
            Some(rest) => format!("`{name}` is one name; for a product, write `{rest}*{var}`"),
            None => format!(
                "the variable is `{var}`; if `{name}` is a parameter, give it a value \
                 (--param {name}=1) or declare it (--params {name})"
            ),
        },
    };
    let help = match is_called && scope.var.is_some() {
        true => format!("{help}; if it is a tabulated function, give --data {name}=FILE"),
        false => help,
    };
    Error::input(format!("unknown name `{name}`")).with_help(help)
}
