//! An expression as text that the parser reads back, with the fewest brackets.

use std::fmt;

use super::{Expr, Func, Node, Op};

const SUM: u8 = 0;
const PRODUCT: u8 = 1;
const POWER: u8 = 2;
const ATOM: u8 = 3;

impl Expr {
    /// The text of this expression with the variable called `var`; `Display` calls it `x`.
    pub fn text(&self, var: &str) -> String {
        let operand = |e: &Expr, least: u8| match e.precedence() < least {
            true => format!("({})", e.text(var)),
            false => e.text(var),
        };
        match self.node() {
            Node::Number(value) => value.to_string(),
            Node::Pi => "pi".into(),
            Node::Var => var.into(),
            Node::Param(name) => name.clone(),
            Node::Neg(u) => format!("-{}", operand(u, PRODUCT)),
            Node::Call(Func::Select, u) => {
                format!("where({} > 0, {}, {})", u[0].text(var), u[1].text(var), u[2].text(var))
            }
            Node::Call(func, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(|u| u.text(var)).collect();
                format!("{}({})", func.name(), arguments.join(", "))
            }
            Node::Data(lookup, u) => format!("{}({})", lookup.name(), u.text(var)),
            Node::Binary(op, u, v) => match op {
                Op::Add => format!("{} + {}", operand(u, SUM), operand(v, PRODUCT)),
                Op::Sub => format!("{} - {}", operand(u, SUM), operand(v, PRODUCT)),
                Op::Mul => format!("{}*{}", operand(u, PRODUCT), operand(v, POWER)),
                Op::Div => format!("{}/{}", operand(u, PRODUCT), operand(v, POWER)),
                Op::Pow => format!("{}^{}", operand(u, ATOM), operand(v, ATOM)),
                Op::Min => format!("min({}, {})", u.text(var), v.text(var)),
                Op::Max => format!("max({}, {})", u.text(var), v.text(var)),
            },
        }
    }

    fn precedence(&self) -> u8 {
        match self.node() {
            Node::Number(value) if *value < 0 => SUM,
            Node::Number(value) if !value.is_integer() => PRODUCT,
            Node::Neg(_) | Node::Binary(Op::Add | Op::Sub, ..) => SUM,
            Node::Binary(Op::Mul | Op::Div, ..) => PRODUCT,
            Node::Binary(Op::Pow, ..) => POWER,
            _ => ATOM,
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text("x"))
    }
}
