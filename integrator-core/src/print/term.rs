//! The tree that formulas are printed from.
//!
//! Build a [`Term`] with the constructors and operators here, and use its variants only to match.
//! The constructors keep it tidy: sums and products are flat and have two members or more, no
//! summand is 0, no factor is 1, a product has at most one number and it comes first, and powers
//! of one base are joined. They keep the order given and neither expand nor collect like terms.

use std::ops;

use rug::Rational;
use rug::ops::Pow;

use crate::expr::{Expr, Family, Func, Node, Op};
use crate::limits;
use crate::number::{Decimal, split_power};

/// A node of a formula.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Term {
    Number(Rational),
    Decimal(Decimal),
    Symbol(String),
    Pi,
    ImaginaryUnit,
    NotANumber,
    Sum(Vec<Term>),
    Product(Vec<Term>),
    Power(Box<Term>, Box<Term>),
    Call(Func, Box<Term>),
    /// A function with its order, and then its argument.
    Ordered(Family, Box<Term>, Box<Term>),
    Min(Box<Term>, Box<Term>),
    Max(Box<Term>, Box<Term>),
    /// The sum of `body` as `var` runs over the roots of a polynomial, constant coefficient first.
    RootSum {
        var: String,
        coefficients: Vec<Term>,
        body: Box<Term>,
    },
    /// A real root of a polynomial, constant coefficient first, counted from the left and from 0.
    /// It is exact in SymPy and Maple; the others show `near`.
    RealRoot {
        coefficients: Vec<Term>,
        index: usize,
        near: Box<Term>,
    },
    /// An integral that is left unevaluated; with no `limits`, an indefinite one.
    Integral {
        var: String,
        limits: Vec<Term>,
        body: Box<Term>,
    },
    /// The remainder of a series.
    Order(Box<Term>),
}

impl Term {
    pub fn number(value: impl Into<Rational>) -> Term {
        Term::Number(value.into())
    }

    /// `value` rounded to `digits` significant digits. Trailing zeros are not shown, and a sum or
    /// product with another number is rounded to the same digits.
    pub fn decimal(value: &Rational, digits: usize) -> Term {
        Term::Decimal(Decimal::of_fraction(value, digits))
    }

    pub fn symbol(name: &str) -> Term {
        Term::Symbol(name.to_owned())
    }

    /// The value of a number or a decimal.
    pub fn value(&self) -> Option<Rational> {
        match self {
            Term::Number(value) => Some(value.clone()),
            Term::Decimal(decimal) => Some(decimal.value()),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.value().is_some_and(|value| value == 0)
    }

    pub fn is_one(&self) -> bool {
        self.value().is_some_and(|value| value == 1)
    }

    /// Whether this is a negative number, or a product that starts with one.
    pub fn has_minus(&self) -> bool {
        match self {
            Term::Product(factors) => factors[0].has_minus(),
            _ => self.value().is_some_and(|value| value < 0),
        }
    }

    /// Numbers are added together, in the place of the first.
    pub fn sum(terms: impl IntoIterator<Item = Term>) -> Term {
        let mut kept: Vec<Term> = Vec::new();
        let mut number = None;
        let flat = terms.into_iter().flat_map(|term| match term {
            Term::Sum(inner) => inner,
            other => vec![other],
        });
        for term in flat.filter(|term| !term.is_zero()) {
            match (term.value(), number) {
                (Some(_), Some(at)) => kept[at] = fold(&kept[at], &term, |a, b| a + b),
                (value, _) => {
                    number = number.or(value.map(|_| kept.len()));
                    kept.push(term);
                }
            }
        }
        kept.retain(|term| !term.is_zero());
        match kept.len() {
            0 => Term::number(0),
            1 => kept.remove(0),
            _ => Term::Sum(kept),
        }
    }

    /// A sum is multiplied out by -1 and by nothing else.
    pub fn product(factors: impl IntoIterator<Item = Term>) -> Term {
        let mut number = Term::number(1);
        let mut kept: Vec<Term> = Vec::new();
        let mut pending: Vec<Term> = factors.into_iter().collect();
        pending.reverse();
        while let Some(factor) = pending.pop() {
            match factor {
                Term::Product(inner) => pending.extend(inner.into_iter().rev()),
                Term::Number(_) | Term::Decimal(_) => number = fold(&number, &factor, |a, b| a * b),
                _ => {
                    let (base, exponent) = factor.as_power();
                    match kept.iter().position(|other| other.as_power().0 == base) {
                        Some(at) => {
                            let exponent = kept.remove(at).as_power().1 + exponent;
                            pending.push(base.clone().power(exponent));
                        }
                        None => kept.push(factor),
                    }
                }
            }
        }
        if kept.is_empty() || number.is_zero() {
            return number;
        }
        if let ([Term::Sum(terms)], true) = (&kept[..], number.value().is_some_and(|n| n == -1)) {
            return Term::sum(terms.iter().map(|term| -term.clone()));
        }
        if !number.is_one() {
            kept.insert(0, number);
        }
        if kept.len() == 1 { kept.remove(0) } else { Term::Product(kept) }
    }

    pub(super) fn as_power(&self) -> (&Term, Term) {
        match self {
            Term::Power(base, exponent) => (base, (**exponent).clone()),
            other => (other, Term::number(1)),
        }
    }

    /// Whole powers of numbers, powers and products are worked out, and so is the square part
    /// of a number under a square root.
    #[must_use]
    pub fn power(self, exponent: Term) -> Term {
        if exponent.is_zero() || self.is_one() {
            return Term::number(1);
        }
        let whole = exponent.value().filter(Rational::is_integer).and_then(|n| n.numer().to_i32());
        match (self, whole) {
            (base, Some(1)) => base,
            (Term::Number(base), Some(n)) if is_small_power(&base, n) => Term::Number(base.pow(n)),
            (Term::Number(base), None) if base >= 0 && exponent == Term::number((1, 2)) => {
                let (outside, inside) = split_power(&base, 2);
                let root = match inside == 1 {
                    true => Term::number(1),
                    false => Term::Power(Box::new(Term::number(inside)), Box::new(exponent)),
                };
                Term::Number(outside) * root
            }
            (Term::ImaginaryUnit, Some(n)) => {
                let sign = Term::number(if n.rem_euclid(4) < 2 { 1 } else { -1 });
                if n % 2 == 0 { sign } else { sign * Term::ImaginaryUnit }
            }
            (Term::Power(base, inner), Some(_)) => base.power(*inner * exponent),
            (Term::Product(factors), Some(n)) => {
                Term::product(factors.into_iter().map(|f| f.pow(n)))
            }
            (base, _) => Term::Power(Box::new(base), Box::new(exponent)),
        }
    }

    #[must_use]
    pub fn pow(self, exponent: impl Into<Rational>) -> Term {
        self.power(Term::number(exponent))
    }

    #[must_use]
    pub fn sqrt(self) -> Term {
        self.pow((1, 2))
    }

    /// Drops `log(1)`, `atan(0)` and what is idle under `abs`, and takes a minus out of `atan`.
    pub fn call(func: Func, argument: Term) -> Term {
        let leads_with_minus = match &argument {
            Term::Sum(terms) => terms[0].has_minus(),
            other => other.has_minus(),
        };
        match func {
            Func::Sqrt => argument.sqrt(),
            Func::Log if argument.is_one() => Term::number(0),
            Func::Exp if argument.is_zero() => Term::number(1),
            Func::Atan | Func::Atanh if argument.is_zero() => argument,
            Func::Atan | Func::Atanh if leads_with_minus => -Term::Call(func, Box::new(-argument)),
            Func::Abs if argument.value().is_some() && !leads_with_minus => argument,
            Func::Abs if argument.has_minus() => Term::call(func, -argument),
            Func::Abs if leads_with_minus => Term::Call(func, Box::new(-argument)),
            _ => Term::Call(func, Box::new(argument)),
        }
    }

    #[must_use]
    pub fn log(self) -> Term {
        Term::call(Func::Log, self)
    }

    #[must_use]
    pub fn abs(self) -> Term {
        Term::call(Func::Abs, self)
    }

    #[must_use]
    pub fn atan(self) -> Term {
        Term::call(Func::Atan, self)
    }

    /// Takes the constant coefficient first, and writes the highest power first.
    pub fn polynomial(coefficients: impl IntoIterator<Item = Term>, var: &Term) -> Term {
        let monomial = |(k, coefficient): (usize, Term)| coefficient * var.clone().pow(k);
        let monomials: Vec<Term> = coefficients.into_iter().enumerate().map(monomial).collect();
        Term::sum(monomials.into_iter().rev())
    }

    /// The sum of `body` over the roots `var` of a polynomial, constant coefficient first.
    pub fn root_sum(var: &str, coefficients: Vec<Term>, body: Term) -> Term {
        if body.is_zero() {
            return body;
        }
        Term::RootSum { var: var.to_owned(), coefficients, body: Box::new(body) }
    }

    pub fn integral(var: &str, limits: Vec<Term>, body: Term) -> Term {
        Term::Integral { var: var.to_owned(), limits, body: Box::new(body) }
    }

    pub fn order(remainder: Term) -> Term {
        Term::Order(Box::new(remainder))
    }

    /// An expression as typed, with `var` for the name of its variable.
    pub fn from_expr(expr: &Expr, var: &str) -> Term {
        let term = |child| Term::from_expr(child, var);
        match expr.node() {
            Node::Number(value) => Term::Number(value.clone()),
            Node::Pi => Term::Pi,
            Node::Var => Term::symbol(var),
            Node::Param(name) => Term::symbol(name),
            Node::Neg(u) => -term(u),
            Node::Call(Func::Erfcx, u) => {
                let growth = Expr::call(Func::Exp, u[0].clone().pow(Expr::number(2)));
                Term::from_expr(&(growth * Expr::call(Func::Erfc, u[0].clone())), var)
            }
            Node::Data(..) => Term::symbol(&expr.text(var)),
            Node::Call(func, u) => match func.family() {
                Some(family) => Term::Ordered(family, Box::new(term(&u[0])), Box::new(term(&u[1]))),
                None => Term::call(*func, term(&u[0])),
            },
            Node::Binary(op, u, v) => match op {
                Op::Add => term(u) + term(v),
                Op::Sub => term(u) - term(v),
                Op::Mul => term(u) * term(v),
                Op::Div => term(u) / term(v),
                Op::Pow => term(u).power(term(v)),
                Op::Min => Term::Min(Box::new(term(u)), Box::new(term(v))),
                Op::Max => Term::Max(Box::new(term(u)), Box::new(term(v))),
            },
        }
    }
}

/// Combines two numbers. The result is a decimal if either is, with the fewer digits.
fn fold(a: &Term, b: &Term, op: impl Fn(Rational, Rational) -> Rational) -> Term {
    let digits = |term: &Term| match term {
        Term::Decimal(decimal) => Some(decimal.significant()),
        _ => None,
    };
    let value = op(a.value().unwrap_or_default(), b.value().unwrap_or_default());
    match digits(a).into_iter().chain(digits(b)).min() {
        Some(digits) => Term::decimal(&value, digits),
        None => Term::Number(value),
    }
}

fn is_small_power(base: &Rational, exponent: i32) -> bool {
    let bits = base.numer().significant_bits().max(base.denom().significant_bits());
    let fits = u64::from(bits) * u64::from(exponent.unsigned_abs()) <= limits::NUMBER_BITS;
    (fits || exponent == -1) && (exponent > 0 || *base != 0)
}

impl ops::Neg for Term {
    type Output = Term;
    fn neg(self) -> Term {
        Term::number(-1) * self
    }
}

macro_rules! operators {
    ($($name:ident $method:ident |$a:ident, $b:ident| $body:expr;)*) => {$(
        impl ops::$name for Term {
            type Output = Term;
            fn $method(self, $b: Term) -> Term {
                let $a = self;
                $body
            }
        }
    )*};
}

operators! {
    Add add |a, b| Term::sum([a, b]);
    Sub sub |a, b| Term::sum([a, -b]);
    Mul mul |a, b| Term::product([a, b]);
    Div div |a, b| Term::product([a, b.pow(-1)]);
}
