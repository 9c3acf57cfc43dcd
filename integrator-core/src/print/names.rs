//! How each syntax spells symbols and functions.

use super::Syntax;
use crate::expr::Func;

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho \
    sigma tau upsilon phi chi psi omega pi Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega";

/// Short names and Greek letters to which `sympify` gives a meaning of its own.
const SYMPY_TAKEN: &str = "E E1 I N O Q S beta gamma zeta lambda pi Lambda";

const MAPLE_TAKEN: &str = "And D I Int O Or Pi RootOf gamma Catalan Chi Psi Zeta abs and arctan assuming \
    break by catch description do done elif else end error exp export false fi finally for from \
    global if implies in infinity int intersect ln local minus mod module next not od option \
    options or piecewise proc quit read return save sqrt stop subset sum then to true try \
    undefined union use uses while xor";

const MATLAB_TAKEN: &str = "NaN abs ans arrayfun atan break case catch classdef continue else \
    elseif end exp false for function global if int log otherwise parfor persistent pi return \
    roots spmd sqrt sum switch true try while";

const C_TAKEN: &str = "NAN auto break case cbrt char const continue default do double else enum erf \
    erfc exp extern fabs float floor fmax fmin for goto if inline int log long pow register \
    restrict return short signed sizeof sqrt static struct switch tgamma typedef union unsigned \
    void volatile while";

const FORTRAN_TAKEN: &str =
    "abs acos ans atan erf erfc exp gamma log max merge min modulo sign sqrt";

const RUST_TAKEN: &str = "Self abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield";

/// Stands for `_Z`, the unknown of Maple's `RootOf`. No user's name has brackets.
pub(super) const MAPLE_UNKNOWN: &str = "(_Z)";

fn listed(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|word| word == name)
}

/// `x_min` and `k0` as a stem and a subscript.
fn split_subscript(name: &str) -> (&str, &str) {
    let digits = name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let parts = name.split_once('_').filter(|(stem, _)| !stem.is_empty());
    parts.unwrap_or(name.split_at(digits))
}

/// A user's name, kept clear of the names that the other system reserves.
pub(super) fn symbol(name: &str, syntax: Syntax) -> String {
    let (stem, subscript) = split_subscript(name);
    let is_letter = stem.chars().count() == 1;
    match syntax {
        Syntax::Latex => {
            let escaped = |text: &str| text.replace('_', "\\_");
            let stem = match (is_letter, listed(GREEK, stem)) {
                (true, _) => escaped(stem),
                (_, true) => format!("\\{stem}"),
                _ => format!("\\mathit{{{}}}", escaped(stem)),
            };
            if subscript.is_empty() { stem } else { format!("{stem}_{{{}}}", escaped(subscript)) }
        }
        Syntax::Sympy => {
            // SymPy exports some 900 words, so only what cannot be one of them goes bare.
            let is_short = (is_letter || listed(GREEK, stem)) && subscript.len() <= 4;
            match is_short && !listed(SYMPY_TAKEN, name) {
                true => name.to_owned(),
                false => format!("Symbol('{name}')"),
            }
        }
        Syntax::Maple if name == MAPLE_UNKNOWN => "_Z".into(),
        Syntax::Maple => identifier(name, MAPLE_TAKEN, |_| true),
        Syntax::Matlab => identifier(name, MATLAB_TAKEN, |c| c.is_ascii()),
        Syntax::C => identifier(name, C_TAKEN, |c| c.is_ascii()),
        Syntax::Fortran if listed(FORTRAN_TAKEN, &name.to_lowercase()) => format!("{name}_"),
        Syntax::Fortran => identifier(name, "", |c| c.is_ascii()),
        Syntax::Rust => identifier(name, RUST_TAKEN, |_| true),
        Syntax::Text => name.to_owned(),
    }
}

/// `name` for a language that has `taken` some words, `allows` only some characters, and starts its
/// names with a letter. Whatever is changed ends in one more `_`, so different names stay different.
fn identifier(name: &str, taken: &str, allows: fn(char) -> bool) -> String {
    if name.starts_with('_') || !name.chars().all(allows) {
        let spell = |c: char| match c.is_ascii_alphanumeric() {
            true => c.to_string(),
            false => format!("_{:05x}", u32::from(c)),
        };
        return format!("u{}_", name.chars().map(spell).collect::<String>());
    }
    if listed(taken, name) || name.ends_with('_') { format!("{name}_") } else { name.to_owned() }
}

pub(super) fn function(func: Func, syntax: Syntax) -> String {
    let name = func.name();
    let inverse_of = name.strip_prefix('a').filter(|_| func != Func::Abs);
    match (syntax, func, inverse_of) {
        (Syntax::Sympy, Func::Abs, _) => "Abs".into(),
        (Syntax::Sympy, Func::Lgamma, _) => "loggamma".into(),
        (Syntax::Maple, Func::Lgamma, _) => "lnGAMMA".into(),
        (Syntax::Latex, Func::Lgamma, _) => "\\ln\\Gamma".into(),
        (Syntax::Maple, Func::Log, _) => "ln".into(),
        (Syntax::Maple, Func::Sign, _) => "signum".into(),
        (Syntax::Maple, Func::Gamma, _) => "GAMMA".into(),
        (Syntax::Maple, _, Some(direct)) => format!("arc{direct}"),
        (Syntax::Latex, Func::Gamma, _) => "\\Gamma".into(),
        (Syntax::Latex, Func::Asin | Func::Acos | Func::Atan, Some(direct)) => {
            format!("\\arc{direct}")
        }
        (Syntax::Latex, Func::Sign | Func::Erf | Func::Erfc, _) | (Syntax::Latex, _, Some(_)) => {
            format!("\\operatorname{{{name}}}")
        }
        (Syntax::Latex, ..) => format!("\\{name}"),
        _ => name.into(),
    }
}
