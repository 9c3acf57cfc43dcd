//! The expression tree that every stage reads.

mod display;
mod func;

use std::ops;
use std::sync::Arc;

use rug::Rational;

use crate::Span;
pub use func::Func;

/// A node of an expression. Clones share their children; equality ignores spans.
#[derive(Clone, Debug)]
pub struct Expr {
    node: Arc<Node>,
    span: Span,
}

/// The kinds of node. `e^u` is read as `Call(Exp, u)`.
#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Number(Rational),
    Pi,
    /// The variable of integration.
    Var,
    Param(String),
    Neg(Expr),
    Binary(Op, Expr, Expr),
    Call(Func, Expr),
}

/// An operation on two values. `Pow` is real for a negative base only at integer exponents,
/// and `0^0` is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.node, &other.node) || self.node == other.node
    }
}

impl Expr {
    pub fn new(node: Node) -> Expr {
        Expr { node: Arc::new(node), span: Span::default() }
    }

    pub fn number(value: impl Into<Rational>) -> Expr {
        Expr::new(Node::Number(value.into()))
    }

    pub fn var() -> Expr {
        Expr::new(Node::Var)
    }

    pub fn binary(op: Op, left: Expr, right: Expr) -> Expr {
        let span = left.span.to(right.span);
        Expr::new(Node::Binary(op, left, right)).spanning(span)
    }

    pub fn call(func: Func, argument: Expr) -> Expr {
        let span = argument.span;
        Expr::new(Node::Call(func, argument)).spanning(span)
    }

    #[must_use]
    pub fn pow(self, exponent: Expr) -> Expr {
        Expr::binary(Op::Pow, self, exponent)
    }

    #[must_use]
    pub fn spanning(mut self, span: Span) -> Expr {
        self.span = span;
        self
    }

    pub fn node(&self) -> &Node {
        &self.node
    }

    /// Where this node stands in the source text; empty for a node that was computed.
    pub fn span(&self) -> Span {
        self.span
    }

    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        let (first, second) = match self.node() {
            Node::Neg(u) | Node::Call(_, u) => (Some(u), None),
            Node::Binary(_, u, v) => (Some(u), Some(v)),
            _ => (None, None),
        };
        first.into_iter().chain(second)
    }

    /// The first node, parents before children, that passes `test`.
    pub fn find(&self, test: &impl Fn(&Node) -> bool) -> Option<&Expr> {
        if test(self.node()) {
            return Some(self);
        }
        self.children().find_map(|child| child.find(test))
    }

    pub fn has_var(&self) -> bool {
        self.find(&|node| matches!(node, Node::Var)).is_some()
    }

    pub fn has_params(&self) -> bool {
        self.find(&|node| matches!(node, Node::Param(_))).is_some()
    }

    /// The names of the parameters, in order of first use.
    pub fn params(&self) -> Vec<String> {
        fn collect(expr: &Expr, names: &mut Vec<String>) {
            match expr.node() {
                Node::Param(name) if !names.contains(name) => names.push(name.clone()),
                _ => expr.children().for_each(|child| collect(child, names)),
            }
        }
        let mut names = Vec::new();
        collect(self, &mut names);
        names
    }

    /// Puts `swap(node)` in the place of each node for which it gives one.
    #[must_use]
    pub fn replace(&self, swap: &impl Fn(&Expr) -> Option<Expr>) -> Expr {
        if let Some(other) = swap(self) {
            return other.spanning(self.span);
        }
        let node = match self.node() {
            Node::Neg(u) => Node::Neg(u.replace(swap)),
            Node::Call(func, u) => Node::Call(*func, u.replace(swap)),
            Node::Binary(op, u, v) => Node::Binary(*op, u.replace(swap), v.replace(swap)),
            _ => return self.clone(),
        };
        Expr::new(node).spanning(self.span)
    }

    /// This expression with `value` for the variable.
    #[must_use]
    pub fn at(&self, value: &Expr) -> Expr {
        self.replace(&|e| matches!(e.node(), Node::Var).then(|| value.clone()))
    }

    /// The same tree with no spans, for use inside an expression from another text.
    #[must_use]
    pub fn detached(&self) -> Expr {
        Expr::new(match self.node() {
            Node::Neg(u) => Node::Neg(u.detached()),
            Node::Call(func, u) => Node::Call(*func, u.detached()),
            Node::Binary(op, u, v) => Node::Binary(*op, u.detached(), v.detached()),
            leaf => leaf.clone(),
        })
    }
}

impl ops::Neg for Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        let span = self.span;
        Expr::new(Node::Neg(self)).spanning(span)
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl ops::$name for Expr {
            type Output = Expr;
            fn $method(self, other: Expr) -> Expr {
                Expr::binary(Op::$name, self, other)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);
