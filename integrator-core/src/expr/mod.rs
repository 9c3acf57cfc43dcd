//! The expression that every stage reads.
//!
//! Clones share their nodes, so a part that is used twice is stored once, and the walks here visit
//! it once. Expressions compare and hash by what they say, whatever their spans.

mod data;
mod display;
mod func;

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops;
use std::sync::Arc;

use rug::Rational;

use crate::Span;
pub use data::{Lookup, Quantity};
pub use func::{Family, Func};

/// A node, and where it stands in the text.
#[derive(Clone, Debug)]
pub struct Expr {
    shared: Arc<Shared>,
    span: Span,
}

/// A node with what is often asked of all that lies beneath it.
#[derive(Debug)]
struct Shared {
    node: Node,
    hash: u64,
    has_var: bool,
    has_params: bool,
    size: usize,
    depth: usize,
}

/// The kinds of node. `e^u` is read as a call of `Exp`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Number(Rational),
    Pi,
    /// The variable of integration.
    Var,
    Param(String),
    Neg(Expr),
    Binary(Op, Expr, Expr),
    /// There are as many arguments as the function takes, and at least one.
    Call(Func, Vec<Expr>),
    /// Tabulated data, at an argument.
    Data(Lookup, Expr),
}

/// An operation on two values. `Pow` is real for a negative base only at integer exponents,
/// and `0^0` is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
}

impl Node {
    fn children(&self) -> impl Iterator<Item = &Expr> {
        let (first, others) = match self {
            Node::Number(_) | Node::Pi | Node::Var | Node::Param(_) => (None, &[][..]),
            Node::Neg(u) | Node::Data(_, u) => (Some(u), &[][..]),
            Node::Binary(_, u, v) => (Some(u), std::slice::from_ref(v)),
            Node::Call(_, arguments) => (None, &arguments[..]),
        };
        first.into_iter().chain(others)
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
            || (self.shared.hash == other.shared.hash && self.node() == other.node())
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.shared.hash);
    }
}

impl Expr {
    pub fn new(node: Node) -> Expr {
        let mut hasher = DefaultHasher::new();
        node.hash(&mut hasher);
        let has_var = node == Node::Var || node.children().any(Expr::has_var);
        let has_params = matches!(node, Node::Param(_)) || node.children().any(Expr::has_params);
        let size = node.children().map(Expr::size).fold(1, usize::saturating_add);
        let depth = 1 + node.children().map(Expr::depth).max().unwrap_or(0);
        let hash = hasher.finish();
        let shared = Arc::new(Shared { node, hash, has_var, has_params, size, depth });
        Expr { shared, span: Span::default() }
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

    /// The call of a function of one argument.
    pub fn call(func: Func, argument: Expr) -> Expr {
        let span = argument.span;
        Expr::new(Node::Call(func, vec![argument])).spanning(span)
    }

    /// `above` where `guard` is positive, and else `below`.
    pub fn select(guard: Expr, above: Expr, below: Expr) -> Expr {
        let span = guard.span.to(above.span).to(below.span);
        Expr::new(Node::Call(Func::Select, vec![guard, above, below])).spanning(span)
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
        &self.shared.node
    }

    /// Where this node stands in the source text; empty for a node that was computed.
    pub fn span(&self) -> Span {
        self.span
    }

    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        self.node().children()
    }

    /// The function and its argument, if this is a call with just one.
    pub fn as_call(&self) -> Option<(Func, &Expr)> {
        match self.node() {
            Node::Call(func, arguments) if arguments.len() == 1 => Some((*func, &arguments[0])),
            _ => None,
        }
    }

    pub fn has_var(&self) -> bool {
        self.shared.has_var
    }

    pub fn has_params(&self) -> bool {
        self.shared.has_params
    }

    /// The number of nodes, with a shared one counted at each use.
    pub fn size(&self) -> usize {
        self.shared.size
    }

    pub fn depth(&self) -> usize {
        self.shared.depth
    }

    /// Every distinct part, itself included, where it first stands: parents before children.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let (mut pending, mut seen) = (vec![self], HashSet::new());
        std::iter::from_fn(move || {
            let part = std::iter::from_fn(|| pending.pop()).find(|part| seen.insert(*part))?;
            let waiting = pending.len();
            pending.extend(part.children());
            pending[waiting..].reverse();
            Some(part)
        })
    }

    /// The first of the [`parts`](Self::parts) that passes `test`.
    pub fn find(&self, test: &impl Fn(&Node) -> bool) -> Option<&Expr> {
        self.parts().find(|part| test(part.node()))
    }

    /// The names of the parameters, in order of first use.
    pub fn params(&self) -> Vec<String> {
        let params = self.parts().filter(|part| matches!(part.node(), Node::Param(_)));
        params.map(Expr::to_string).collect()
    }

    /// The same operation on other `children`.
    #[must_use]
    pub fn with_children(&self, children: Vec<Expr>) -> Expr {
        let node = match self.node() {
            Node::Number(_) | Node::Pi | Node::Var | Node::Param(_) => return self.clone(),
            Node::Neg(_) => Node::Neg(children[0].clone()),
            Node::Binary(op, ..) => Node::Binary(*op, children[0].clone(), children[1].clone()),
            Node::Call(func, _) => Node::Call(*func, children),
            Node::Data(lookup, _) => Node::Data(lookup.clone(), children[0].clone()),
        };
        Expr::new(node).spanning(self.span)
    }

    /// Works upwards: `visit` is given each node with the results for its children. A node that is
    /// stored once is visited once.
    pub fn fold<T: Clone>(&self, mut visit: impl FnMut(&Expr, Vec<T>) -> T) -> T {
        self.fold_with(&|_| None, &mut visit, &mut HashMap::new())
    }

    fn fold_with<T: Clone>(
        &self,
        shortcut: &impl Fn(&Expr) -> Option<T>,
        visit: &mut impl FnMut(&Expr, Vec<T>) -> T,
        done: &mut HashMap<(*const Shared, usize, usize), T>,
    ) -> T {
        let key = (Arc::as_ptr(&self.shared), self.span.start, self.span.end);
        if let Some(result) = done.get(&key) {
            return result.clone();
        }
        let result = shortcut(self).unwrap_or_else(|| {
            let below = self.children().map(|c| c.fold_with(shortcut, visit, done)).collect();
            visit(self, below)
        });
        if Arc::strong_count(&self.shared) > 1 {
            done.insert(key, result.clone());
        }
        result
    }

    /// Puts `swap(node)` in the place of each node for which it gives one.
    #[must_use]
    pub fn replace(&self, swap: &impl Fn(&Expr) -> Option<Expr>) -> Expr {
        let swap = |part: &Expr| swap(part).map(|other| other.spanning(part.span));
        self.fold_with(&swap, &mut Expr::with_children, &mut HashMap::new())
    }

    /// This expression with `value` for the variable.
    #[must_use]
    pub fn at(&self, value: &Expr) -> Expr {
        self.replace(&|e| matches!(e.node(), Node::Var).then(|| value.clone()))
    }

    /// The same tree with no spans, for use inside an expression from another text.
    #[must_use]
    pub fn detached(&self) -> Expr {
        self.fold(|part, children| part.with_children(children).spanning(Span::default()))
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

        impl ops::$name<Expr> for i32 {
            type Output = Expr;
            fn $method(self, other: Expr) -> Expr {
                Expr::binary(Op::$name, Expr::number(self), other)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);
