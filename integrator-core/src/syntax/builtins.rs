//! Built-in names under their usual spellings, and the functions defined in terms of others.

use crate::expr::{Expr, Func, Node, Op};

/// Functions beyond [`Func::ALL`].
const DERIVED: &str = "cot sec csc coth sech csch acot asec acsc acoth asech acsch \
                       log10 log2 log1p expm1 exp2 ceil min max pow";

/// The constant that `name` stands for.
pub(super) fn constant(name: &str) -> Option<Expr> {
    match name {
        "pi" | "Pi" | "PI" | "π" | "M_PI" => Some(Expr::new(Node::Pi)),
        "e" | "E" | "M_E" => Some(Expr::call(Func::Exp, Expr::number(1))),
        _ => None,
    }
}

pub(super) fn is_infinity(name: &str) -> bool {
    matches!(name.to_lowercase().as_str(), "inf" | "infinity" | "oo")
}

/// The standard name of the function spelled `name`.
pub(super) fn function(name: &str) -> Option<&'static str> {
    let lower = name.to_lowercase();
    if let Some(func) = Func::ALL.iter().find(|f| f.definition().aliases.contains(&lower.as_str()))
    {
        return Some(func.name());
    }
    let plain = match lower.as_str() {
        "ceiling" => "ceil".into(),
        "fmin" | "minimum" => "min".into(),
        "fmax" | "maximum" => "max".into(),
        "power" => "pow".into(),
        "arcoth" => "acoth".into(),
        _ => lower.replacen("arc", "a", 1),
    };
    Func::ALL.iter().map(|f| f.name()).chain(DERIVED.split_whitespace()).find(|n| *n == plain)
}

fn listed(name: &str) -> Option<Func> {
    Func::ALL.iter().copied().find(|func| func.name() == name)
}

/// How many arguments the function of this standard name takes; `min` and `max` take more too.
pub(super) fn arity(name: &str) -> usize {
    let derived = if matches!(name, "min" | "max" | "pow") { 2 } else { 1 };
    listed(name).map_or(derived, |func| func.definition().domains.len())
}

/// The call of a function by its standard name; `None` for a wrong number of arguments.
pub(super) fn call(name: &str, arguments: Vec<Expr>) -> Option<Expr> {
    if let Some(func) = listed(name) {
        return (arguments.len() == arity(name)).then(|| Expr::new(Node::Call(func, arguments)));
    }
    let fold = |op: Op| arguments.iter().cloned().reduce(|u, v| Expr::binary(op, u, v));
    match (name, &arguments[..]) {
        ("min", [_, _, ..]) => fold(Op::Min),
        ("max", [_, _, ..]) => fold(Op::Max),
        ("pow", [_, _]) => fold(Op::Pow),
        (_, [u]) => unary(name, u.clone()),
        _ => None,
    }
}

fn unary(name: &str, u: Expr) -> Option<Expr> {
    use Func::*;
    let (of, n) = (Expr::call, |n: i32| Expr::number(n));
    Some(match name {
        "cot" => of(Cos, u.clone()) / of(Sin, u),
        "sec" => n(1) / of(Cos, u),
        "csc" => n(1) / of(Sin, u),
        "coth" => n(1) / of(Tanh, u),
        "sech" => n(1) / of(Cosh, u),
        "csch" => n(1) / of(Sinh, u),
        "acot" => of(Atan, n(1) / u),
        "asec" => of(Acos, n(1) / u),
        "acsc" => of(Asin, n(1) / u),
        "acoth" => of(Atanh, n(1) / u),
        "asech" => of(Acosh, n(1) / u),
        "acsch" => of(Asinh, n(1) / u),
        "log10" => of(Log, u) / of(Log, n(10)),
        "log2" => of(Log, u) / of(Log, n(2)),
        "log1p" => of(Log, n(1) + u),
        "expm1" => of(Exp, u) - n(1),
        "exp2" => n(2).pow(u),
        "ceil" => -of(Floor, -u),
        _ => return None,
    })
}
