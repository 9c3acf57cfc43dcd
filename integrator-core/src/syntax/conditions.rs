//! Conditions, and the choices that they make:
//!
//! ```text
//! choice     = any ["?" choice ":" choice | "if" any "else" choice]
//! any        = all {"or" all}
//! all        = negation {"and" negation}
//! negation   = "not" negation | comparison
//! comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}     a < b < c is a < b and b < c
//! ```
//!
//! A condition is a choice between 1 and 0, so it can be named, or multiply. Its second half is a
//! branch of its first, so that in `x > 0 and log(x) < 1` no logarithm is taken of a negative x.

use super::grammar::{Parser, within_limits};
use super::lexer::Kind;
use crate::expr::{Expr, Func, Node};
use crate::{Error, Result};

impl Parser<'_> {
    pub(super) fn choice(&mut self) -> Result<Expr> {
        let start = self.here();
        let first = self.any()?;
        let (condition, yes, mark) = if self.eat("?").is_some() {
            (first, self.nested(Self::choice)?, ":")
        } else if self.eat_word("if") {
            (self.any()?, first, "else")
        } else {
            return Ok(first);
        };
        if self.eat(mark).is_none() && !self.eat_word(mark) {
            return Err(self.unexpected(&format!("`{mark}` and the other value")));
        }
        let no = self.nested(Self::choice)?;
        within_limits(choose(&condition, yes, no)?.spanning(self.since(start)))
    }

    /// The rest of Rust's `if c { a } else { b }`.
    pub(super) fn braced_choice(&mut self) -> Result<Expr> {
        let outer = std::mem::replace(&mut self.setting.before_brace, true);
        let condition = self.any()?;
        self.setting.before_brace = outer;
        let yes = self.braces()?;
        if !self.eat_word("else") {
            return Err(self.unexpected("`else` and the other value"));
        }
        let no =
            if self.eat_word("if") { self.nested(Self::braced_choice)? } else { self.braces()? };
        within_limits(choose(&condition, yes, no)?)
    }

    fn braces(&mut self) -> Result<Expr> {
        match self.peek() {
            Kind::Symbol('{') => Ok(self.bracket(false)?.remove(0)),
            _ => Err(self.unexpected("`{`")),
        }
    }

    fn any(&mut self) -> Result<Expr> {
        let mut whole = self.all()?;
        while self.eat_word("or") || self.eat_bars() {
            let other = checked(self.all()?)?;
            let span = whole.span().to(other.span());
            whole = within_limits(choose(&whole, truth(true), other)?.spanning(span))?;
        }
        Ok(whole)
    }

    /// `|` or `||`, where a product has left it alone.
    fn eat_bars(&mut self) -> bool {
        let found = !self.setting.inside_bars && self.eat("|").is_some();
        if found && self.touches_last() {
            self.eat("|");
        }
        found
    }

    fn all(&mut self) -> Result<Expr> {
        let mut whole = self.negation()?;
        while self.eat_word("and") || self.eat("&").is_some() {
            whole = both(&whole, checked(self.negation()?)?)?;
        }
        Ok(whole)
    }

    fn negation(&mut self) -> Result<Expr> {
        let start = self.here();
        if self.eat("!").is_none() && !self.eat_word("not") {
            return self.comparison();
        }
        let inner = self.nested(Self::negation)?;
        within_limits(choose(&inner, truth(false), truth(true))?.spanning(self.since(start)))
    }

    fn comparison(&mut self) -> Result<Expr> {
        let (mut left, mut whole) = (self.sum()?, None);
        while let Some(relation) = self.eat("<>≤≥≡≠") {
            let outer = std::mem::replace(&mut self.setting.is_compared, true);
            let right = self.sum()?;
            self.setting.is_compared = outer;
            let link = compare(relation, &left, &right);
            whole = Some(whole.map_or(Ok(link.clone()), |whole| both(&whole, link))?);
            left = right;
        }
        whole.map_or(Ok(left), within_limits)
    }
}

fn truth(holds: bool) -> Expr {
    Expr::number(i32::from(holds))
}

fn both(first: &Expr, second: Expr) -> Result<Expr> {
    let span = first.span().to(second.span());
    within_limits(choose(first, second, truth(false))?.spanning(span))
}

fn compare(relation: char, u: &Expr, v: &Expr) -> Expr {
    let if_above = |u: &Expr, v: &Expr, holds: bool, otherwise: Expr| {
        let gap = if *v == Expr::number(0) { u.clone() } else { u.clone() - v.clone() };
        Expr::select(gap, truth(holds), otherwise)
    };
    let holds = matches!(relation, '<' | '>' | '≠');
    match relation {
        '>' | '≤' => if_above(u, v, holds, truth(!holds)),
        '<' | '≥' => if_above(v, u, holds, truth(!holds)),
        _ => if_above(u, v, holds, if_above(v, u, holds, truth(!holds))),
    }
    .spanning(u.span().to(v.span()))
}

pub(crate) fn is_condition(expr: &Expr) -> bool {
    let is_truth = |u: &Expr| *u == truth(true) || *u == truth(false) || is_condition(u);
    matches!(expr.node(), Node::Call(Func::Select, parts) if parts[1..].iter().all(is_truth))
}

fn checked(condition: Expr) -> Result<Expr> {
    if is_condition(&condition) {
        return Ok(condition);
    }
    Err(Error::input("expected a condition")
        .with_help("compare two values with <, <=, > or >=, and join conditions by `and` or `or`")
        .at(condition.span()))
}

/// `yes` where the condition holds, and `no` elsewhere.
pub(super) fn choose(condition: &Expr, yes: Expr, no: Expr) -> Result<Expr> {
    let condition = checked(condition.clone())?;
    let parts: Vec<&Expr> = condition.children().collect();
    Ok(match [parts[1], parts[2]] {
        pair if pair == [&truth(true), &truth(false)] => Expr::select(parts[0].clone(), yes, no),
        pair if pair == [&truth(false), &truth(true)] => Expr::select(parts[0].clone(), no, yes),
        // A guard that is never zero is never in doubt.
        _ => Expr::select(condition.clone() - Expr::number((1, 2)), yes, no),
    })
}
