//! Conditions as formulas without negation: the opposite of a test of sign is another such test.
//! The constructors flatten, fold constants and join tests of the same product.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::BTreeSet;
use std::ops;

use super::Known;

/// The number of an irreducible polynomial in a [`Logic`](super::Logic).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Factor(pub(super) usize);

/// A set of signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Signs(u8);

impl Signs {
    pub const NONE: Signs = Signs(0);
    pub const NEGATIVE: Signs = Signs(1);
    pub const ZERO: Signs = Signs(2);
    pub const NONPOSITIVE: Signs = Signs(3);
    pub const POSITIVE: Signs = Signs(4);
    pub const NONZERO: Signs = Signs(5);
    pub const NONNEGATIVE: Signs = Signs(6);
    pub const ANY: Signs = Signs(7);

    pub fn of(sign: Ordering) -> Signs {
        Signs(1 << (sign as i8 + 1))
    }

    pub fn allows(self, sign: Ordering) -> bool {
        self.and(Signs::of(sign)) != Signs::NONE
    }

    pub fn members(self) -> impl Iterator<Item = Ordering> {
        [Greater, Less, Equal].into_iter().filter(move |&sign| self.allows(sign))
    }

    pub fn and(self, other: Signs) -> Signs {
        Signs(self.0 & other.0)
    }

    pub fn or(self, other: Signs) -> Signs {
        Signs(self.0 | other.0)
    }

    pub fn complement(self) -> Signs {
        Signs(self.0 ^ 7)
    }

    /// The signs of the negatives.
    pub fn mirrored(self) -> Signs {
        Signs((self.0 & 1) << 2 | self.0 & 2 | self.0 >> 2)
    }

    /// The signs of the products.
    pub fn times(self, other: Signs) -> Signs {
        let by = |sign, product| if other.allows(sign) { product } else { Signs::NONE };
        by(Greater, self).or(by(Less, self.mirrored())).or(by(Equal, Signs::ZERO))
    }
}

/// A condition on the symbols.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Condition {
    /// The product of distinct factors has one of these signs.
    Sign(Vec<Factor>, Signs),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

use Condition::{All, Any, Sign};

impl Condition {
    pub const TRUE: Condition = All(Vec::new());
    pub const FALSE: Condition = Any(Vec::new());

    pub fn is(factor: Factor, signs: Signs) -> Condition {
        Condition::sign(vec![factor], signs)
    }

    pub fn sign(mut factors: Vec<Factor>, signs: Signs) -> Condition {
        factors.sort();
        let each = |factor: &Factor| Sign(vec![*factor], signs);
        match (factors.len(), signs) {
            (0, _) | (_, Signs::NONE | Signs::ANY) => signs.allows(Greater).into(),
            (2.., Signs::ZERO) => Any(factors.iter().map(each).collect()),
            (2.., Signs::NONZERO) => All(factors.iter().map(each).collect()),
            _ => Sign(factors, signs),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Condition>) -> Condition {
        Condition::join(parts, true)
    }

    pub fn any(parts: impl IntoIterator<Item = Condition>) -> Condition {
        Condition::join(parts, false)
    }

    /// The conjunction if `all`, else the disjunction.
    pub(super) fn join(parts: impl IntoIterator<Item = Condition>, all: bool) -> Condition {
        let mut kept: Vec<Condition> = Vec::new();
        let mut pending: Vec<Condition> = parts.into_iter().collect();
        pending.reverse();
        while let Some(part) = pending.pop() {
            match (part, all) {
                (All(inner), true) | (Any(inner), false) => pending.extend(inner.into_iter().rev()),
                (All(inner) | Any(inner), _) if inner.is_empty() => return (!all).into(),
                (Sign(factors, signs), _) => {
                    let twin = kept.iter().enumerate().find_map(|(at, other)| match other {
                        Sign(same, more) if *same == factors => Some((at, *more)),
                        _ => None,
                    });
                    match twin {
                        None => kept.push(Sign(factors, signs)),
                        Some((at, more)) => {
                            kept.remove(at);
                            let signs = if all { signs.and(more) } else { signs.or(more) };
                            pending.push(Condition::sign(factors, signs));
                        }
                    }
                }
                (part, _) if kept.contains(&part) => {}
                (part, _) => kept.push(part),
            }
        }
        match (kept.len(), all) {
            (1, _) => kept.remove(0),
            (_, true) => All(kept),
            (_, false) => Any(kept),
        }
    }

    /// The parts of a conjunction, or else the condition itself.
    pub fn conjuncts(&self) -> &[Condition] {
        match self {
            All(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    /// The factor and its signs, if this tests a single one.
    pub fn as_unit(&self) -> Option<(Factor, Signs)> {
        match self {
            Sign(factors, signs) if factors.len() == 1 => Some((factors[0], *signs)),
            _ => None,
        }
    }

    /// How many times a factor is named.
    pub fn size(&self) -> usize {
        match self {
            Sign(factors, _) => factors.len(),
            All(parts) | Any(parts) => parts.iter().map(Condition::size).sum(),
        }
    }

    pub fn factors(&self) -> BTreeSet<Factor> {
        match self {
            Sign(factors, _) => factors.iter().copied().collect(),
            All(parts) | Any(parts) => parts.iter().flat_map(Condition::factors).collect(),
        }
    }

    /// What is left of this condition once some signs are known.
    pub(super) fn given(&self, known: &Known) -> Condition {
        match self {
            All(parts) => Condition::all(parts.iter().map(|part| part.given(known))),
            Any(parts) => Condition::any(parts.iter().map(|part| part.given(known))),
            Sign(factors, signs) => {
                let (mut open, mut wanted, mut reach) = (Vec::new(), *signs, Signs::POSITIVE);
                for factor in factors {
                    let possible = known.get(factor).copied().unwrap_or(Signs::ANY);
                    reach = reach.times(possible);
                    match possible {
                        Signs::POSITIVE => {}
                        Signs::NEGATIVE => wanted = wanted.mirrored(),
                        _ => open.push(*factor),
                    }
                }
                match reach.and(*signs) {
                    Signs::NONE => Condition::FALSE,
                    met if met == reach => Condition::TRUE,
                    _ => Condition::sign(open, wanted),
                }
            }
        }
    }
}

impl From<bool> for Condition {
    fn from(truth: bool) -> Condition {
        if truth { Condition::TRUE } else { Condition::FALSE }
    }
}

impl ops::Not for Condition {
    type Output = Condition;
    fn not(self) -> Condition {
        match self {
            Sign(factors, signs) => Sign(factors, signs.complement()),
            All(parts) => Any(parts.into_iter().map(Condition::not).collect()),
            Any(parts) => All(parts.into_iter().map(Condition::not).collect()),
        }
    }
}

impl ops::BitAnd for Condition {
    type Output = Condition;
    fn bitand(self, other: Condition) -> Condition {
        Condition::all([self, other])
    }
}

impl ops::BitOr for Condition {
    type Output = Condition;
    fn bitor(self, other: Condition) -> Condition {
        Condition::any([self, other])
    }
}
