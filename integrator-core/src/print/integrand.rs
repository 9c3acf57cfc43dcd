//! An integrand in LaTeX, as it was typed: a [`Term`](super::Term) would tidy it, and holds no choices.

use rug::Rational;

use super::{Syntax, names};
use crate::Integrand;
use crate::expr::{Expr, Func, Node, Op};
use crate::syntax::is_condition;

/// Past so many operations, with every named value written out, a formula is too long to read.
const MOST_NODES: usize = 400;

impl Integrand {
    /// The integral from a to b, for math mode; `None` if it is too long to read. Numbers are shown
    /// as their nearest doubles.
    #[doc(hidden)]
    pub fn latex(&self) -> Option<String> {
        let is_taken = |name| self.var() == name || self.params().iter().any(|p| p == name);
        let printer = Printer { var: names::symbol(self.var(), Syntax::Latex) };
        let x = &printer.var;
        let [a, b] = match is_taken("a") || is_taken("b") {
            true => ["a", "b"].map(|end| format!("{{{x}}}_{{\\mathrm{{{end}}}}}")),
            false => ["a", "b"].map(String::from),
        };
        let body = (self.expr().size() <= MOST_NODES).then(|| printer.factor(self.expr()))?;
        Some(format!("\\int_{{{a}}}^{{{b}}} {body} \\, d{x}"))
    }
}

struct Printer {
    var: String,
}

impl Printer {
    fn text(&self, expr: &Expr) -> String {
        match expr.node() {
            Node::Number(value) => number(value),
            Node::Pi => "\\pi".into(),
            Node::Var => self.var.clone(),
            Node::Param(name) => names::symbol(name, Syntax::Latex),
            Node::Neg(u) => format!("-{}", self.factor(u)),
            Node::Binary(op, u, v) => self.binary(*op, u, v),
            Node::Data(lookup, u) => {
                self.apply(&names::symbol(&lookup.name(), Syntax::Latex), std::slice::from_ref(u))
            }
            Node::Call(..) if is_condition(expr) => format!("\\left[{}\\right]", self.test(expr)),
            Node::Call(func, arguments) => self.call(*func, arguments),
        }
    }

    fn factor(&self, expr: &Expr) -> String {
        let text = self.text(expr);
        let is_sum = matches!(expr.node(), Node::Binary(Op::Add | Op::Sub, ..));
        if is_sum || text.starts_with('-') { bracketed(&text) } else { text }
    }

    fn binary(&self, op: Op, u: &Expr, v: &Expr) -> String {
        match op {
            Op::Add => match self.text(v) {
                right if right.starts_with('-') => format!("{} - {}", self.text(u), &right[1..]),
                right => format!("{} + {right}", self.text(u)),
            },
            Op::Sub => format!("{} - {}", self.text(u), self.factor(v)),
            Op::Mul => {
                let is_sum = matches!(u.node(), Node::Binary(Op::Add | Op::Sub, ..));
                let (left, right) =
                    (if is_sum { self.factor(u) } else { self.text(u) }, self.factor(v));
                let is_numeral = right.trim_start_matches("\\frac{").starts_with(char::is_numeric);
                format!("{left} {}{right}", if is_numeral { "\\cdot " } else { "" })
            }
            Op::Div => format!("\\frac{{{}}}{{{}}}", self.text(u), self.text(v)),
            Op::Pow => {
                let base = self.text(u);
                let is_atom = matches!(u.node(), Node::Pi | Node::Var | Node::Param(_))
                    || base.chars().all(|c| c.is_ascii_digit() || c == '.');
                format!("{}^{{{}}}", if is_atom { base } else { bracketed(&base) }, self.text(v))
            }
            Op::Min => self.apply("\\min", &[u.clone(), v.clone()]),
            Op::Max => self.apply("\\max", &[u.clone(), v.clone()]),
        }
    }

    fn call(&self, func: Func, arguments: &[Expr]) -> String {
        let first = || self.text(&arguments[0]);
        match func {
            Func::Sqrt => format!("\\sqrt{{{}}}", first()),
            Func::Cbrt => format!("\\sqrt[3]{{{}}}", first()),
            Func::Abs => format!("\\left|{}\\right|", first()),
            Func::Floor => format!("\\left\\lfloor {} \\right\\rfloor", first()),
            Func::Exp if arguments[0] == Expr::number(1) => "e".into(),
            Func::Erfcx => self.apply("\\operatorname{erfcx}", arguments),
            Func::Select => format!(
                "\\begin{{cases}} {} & {} \\\\ {} & \\text{{otherwise}} \\end{{cases}}",
                self.text(&arguments[1]),
                self.positive(&arguments[0], true),
                self.text(&arguments[2]),
            ),
            _ => match func.family() {
                Some(family) => self.apply(&format!("{family:?}_{{{}}}", first()), &arguments[1..]),
                None => self.apply(&names::function(func, Syntax::Latex), arguments),
            },
        }
    }

    fn apply(&self, name: &str, arguments: &[Expr]) -> String {
        let arguments: Vec<String> = arguments.iter().map(|u| self.text(u)).collect();
        format!("{name}{}", bracketed(&arguments.join(", ")))
    }

    /// The statement that `gap` is above 0, or if not `holds` that it is not.
    fn positive(&self, gap: &Expr, holds: bool) -> String {
        let relation = if holds { ">" } else { "\\le" };
        match gap.node() {
            Node::Binary(Op::Sub, u, v) if is_condition(u) && *v == Expr::number((1, 2)) => {
                if holds { self.test(u) } else { format!("\\lnot {}", bracketed(&self.test(u))) }
            }
            Node::Binary(Op::Sub, u, v) => format!("{} {relation} {}", self.text(u), self.text(v)),
            _ => format!("{} {relation} 0", self.text(gap)),
        }
    }

    /// A condition, which is a choice between 1, 0 and other conditions.
    fn test(&self, condition: &Expr) -> String {
        let parts: Vec<&Expr> = condition.children().collect();
        let truth = |u: &Expr| (!is_condition(u)).then(|| *u == Expr::number(1));
        let join = |holds, word, other| {
            let halves = [self.positive(parts[0], holds), self.test(other)].map(|half| {
                let is_mixed = ["\\land", "\\lor"].iter().any(|w| *w != word && half.contains(w));
                if is_mixed { bracketed(&half) } else { half }
            });
            halves.join(&format!(" {word} "))
        };
        match (truth(parts[1]), truth(parts[2])) {
            (Some(yes), Some(no)) if yes != no => self.positive(parts[0], yes),
            (Some(true), None) => join(true, "\\lor", parts[2]),
            (Some(false), None) => join(false, "\\land", parts[2]),
            (None, Some(true)) => join(false, "\\lor", parts[1]),
            (None, Some(false)) => join(true, "\\land", parts[1]),
            _ => format!("{} = 1", self.call(Func::Select, &[0, 1, 2].map(|i| parts[i].clone()))),
        }
    }
}

fn bracketed(text: &str) -> String {
    format!("\\left({text}\\right)")
}

fn number(value: &Rational) -> String {
    let near = rug::Float::with_val(53, value);
    let text = match near.to_f64() {
        x if x.is_normal() || *value == 0 => format!("{x:?}"),
        _ => format!("{near:.16e}"),
    };
    match text.split_once('e') {
        Some((digits, exponent)) => format!("{digits} \\cdot 10^{{{exponent}}}"),
        None => text.strip_suffix(".0").unwrap_or(&text).into(),
    }
}
