//! Built-in names under their usual spellings, and the functions defined in terms of others.

use super::spellings;
use crate::expr::{Expr, Func, Node, Op};

const ELEMENTARY: &str = "sqrt cbrt exp log sin cos tan asin acos atan sinh cosh tanh asinh acosh \
                          atanh abs sign floor erf erfc gamma";

/// Functions beyond [`Func::ALL`]: the elementary ones, and the rest.
const DERIVED: &str = "cot sec csc coth sech csch acot asec acsc acoth asech acsch \
                       log10 log2 log1p expm1 exp2 ceil min max pow";
const FURTHER: &str = "heaviside atan2 hypot factorial clip square recip";

/// Short forms of the functions that have an order. An `e` takes out the exponential.
const ORDERED: &str = "j0 j1 y0 y1 i0 i1 k0 k1 i0e i1e k0e k1e ive kve exp1";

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

/// Whether `name` has a meaning even with no bracket after it.
pub(super) fn is_reserved(name: &str) -> bool {
    constant(name).is_some() || is_elementary(name)
}

pub(super) fn standard_names() -> impl Iterator<Item = &'static str> {
    let derived = DERIVED.split(' ').chain(FURTHER.split(' ')).chain(ORDERED.split(' '));
    Func::ALL.iter().map(|func| func.name()).chain(derived)
}

/// The standard name of the function spelled `name`.
pub(super) fn function(name: &str) -> Option<&'static str> {
    let lower = name.to_lowercase();
    // With a small letter, GSL means the spherical function.
    if name.strip_prefix("gsl_sf_bessel_").is_some_and(|rest| rest.starts_with(char::is_lowercase))
    {
        return None;
    }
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
        _ => spellings::standard(&lower).map_or_else(|| lower.replacen("arc", "a", 1), Into::into),
    };
    standard_names().find(|known| *known == plain)
}

/// Whether `name` is a function even with no bracket after it. This set never grows, since any
/// other name may be someone's variable or symbol.
pub(super) fn is_elementary(name: &str) -> bool {
    let mut elementary = ELEMENTARY.split(' ').chain(DERIVED.split(' '));
    spellings::standard(&name.to_lowercase()).is_none()
        && function(name).is_some_and(|name| elementary.any(|known| known == name))
}

fn listed(name: &str) -> Option<Func> {
    Func::ALL.iter().copied().find(|func| func.name() == name)
}

/// How many arguments the function of this standard name takes; `min`, `max` and `hypot` take
/// more too, and `heaviside` one fewer.
pub(super) fn arity(name: &str) -> usize {
    let derived = match name {
        "min" | "max" | "pow" | "atan2" | "hypot" | "heaviside" | "ive" | "kve" => 2,
        "clip" => 3,
        _ => 1,
    };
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
        ("hypot", [_, _, ..]) => Some(hypot(&arguments)),
        ("atan2", [y, x]) => Some(atan2(y, x)),
        ("heaviside", [u, at_zero]) => {
            Some(by_sign(u, Expr::number(0), at_zero.clone(), Expr::number(1)))
        }
        ("clip", [u, low, high]) => {
            Some(Expr::binary(Op::Min, Expr::binary(Op::Max, u.clone(), low.clone()), high.clone()))
        }
        ("ive" | "kve", [order, u]) => short_form(name, order.clone(), u),
        ("exp1", [u]) => call("expint", vec![Expr::number(1), u.clone()]),
        (_, [u]) if arity(name) == 1 && ORDERED.split(' ').any(|short| short == name) => {
            short_form(name, Expr::number(i32::from(name.contains('1'))), u)
        }
        (_, [u]) => unary(name, u.clone()),
        _ => None,
    }
}

/// The Bessel function of the first letter of `name`, scaled as SciPy does if the last is `e`.
fn short_form(name: &str, order: Expr, u: &Expr) -> Option<Expr> {
    let plain = call(&format!("bessel{}", &name[..1]), vec![order, u.clone()])?;
    let exponent =
        if name.starts_with('k') { u.clone() } else { -Expr::call(Func::Abs, u.clone()) };
    Some(if name.ends_with('e') { Expr::call(Func::Exp, exponent) * plain } else { plain })
}

fn by_sign(u: &Expr, negative: Expr, zero: Expr, positive: Expr) -> Expr {
    Expr::select(u.clone(), positive, Expr::select(-u.clone(), negative, zero))
}

fn hypot(sides: &[Expr]) -> Expr {
    let square = |u: &Expr| u.clone().pow(Expr::number(2));
    Expr::call(Func::Sqrt, sides[1..].iter().fold(square(&sides[0]), |sum, u| sum + square(u)))
}

/// By the tangent of half the angle from the nearer half of the x axis, which neither cancels nor
/// has a pole.
fn atan2(y: &Expr, x: &Expr) -> Expr {
    let (radius, pi) = (hypot(&[x.clone(), y.clone()]), Expr::new(Node::Pi));
    let angle = |bottom: Expr| 2 * Expr::call(Func::Atan, y.clone() / bottom);
    let half_turn = Expr::select(-y.clone(), -pi.clone(), pi.clone());
    let upright = Expr::call(Func::Sign, y.clone()) * pi / Expr::number(2);
    by_sign(x, half_turn - angle(radius.clone() - x.clone()), upright, angle(radius + x.clone()))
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
        "heaviside" => (n(1) + of(Sign, u)) / n(2),
        "factorial" => of(Gamma, u + n(1)),
        "square" => u.pow(n(2)),
        "recip" => n(1) / u,
        "ceil" => -of(Floor, -u),
        _ => return None,
    })
}
