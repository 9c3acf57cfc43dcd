//! Recursive descent, with the precedence of mathematics:
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed | power}      a bare power multiplies
//! signed  = {"+" | "-"} power
//! power   = atom [superscript] ["^" signed]
//! atom    = number | name | function ["^" number] (arguments | signed) | bracket | "|" sum "|"
//! ```
//!
//! Every name that is not built in comes out as a parameter; the caller finds the variable.

use super::builtins;
use super::lexer::{Kind, Token};
use crate::expr::{Expr, Func, Node, Op};
use crate::{Error, Result, Span, limits};

pub(super) struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    /// Names that shadow built-in ones.
    declared: &'a [&'a str],
    next: usize,
    nesting: usize,
    inside_bars: bool,
}

impl<'a> Parser<'a> {
    pub fn parse(text: &'a str, tokens: &'a [Token], declared: &'a [&'a str]) -> Result<Expr> {
        let mut parser = Parser { text, tokens, declared, next: 0, nesting: 0, inside_bars: false };
        let expr = parser.sum()?;
        match parser.peek() {
            Kind::End => Ok(expr),
            _ => Err(parser.unexpected("an operator")),
        }
    }

    fn peek(&self) -> &'a Kind {
        &self.tokens[self.next].kind
    }

    fn here(&self) -> Span {
        self.tokens[self.next].span
    }

    /// From `start` to the end of the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.next.saturating_sub(1)].span)
    }

    fn source(&self, span: Span) -> &'a str {
        self.text.get(span.start..span.end).unwrap_or("")
    }

    fn eat(&mut self, symbols: &str) -> Option<char> {
        let &Kind::Symbol(symbol) = self.peek() else { return None };
        symbols.contains(symbol).then(|| {
            self.next += 1;
            symbol
        })
    }

    fn sum(&mut self) -> Result<Expr> {
        let mut terms = vec![(Op::Add, self.product()?)];
        while let Some(sign) = self.eat("+-") {
            terms.push((if sign == '+' { Op::Add } else { Op::Sub }, self.product()?));
        }
        within_limits(chain(&terms, Op::Add, Op::Sub))
    }

    fn product(&mut self) -> Result<Expr> {
        let start = self.here();
        let mut factors = vec![(Op::Mul, self.signed()?)];
        loop {
            if let Some(sign) = self.eat("*/") {
                factors.push((if sign == '*' { Op::Mul } else { Op::Div }, self.signed()?));
            } else if !self.at_bare_factor() {
                return within_limits(chain(&factors, Op::Mul, Op::Div));
            } else if let [.., (_, top), (Op::Div, bottom)] = &factors[..] {
                let (top, bottom) = (self.source(start.to(top.span())), self.source(bottom.span()));
                return Err(self.ambiguous(start, |rest| {
                    [format!("{top}/({bottom}*{rest})"), format!("({top}/{bottom})*{rest}")]
                }));
            } else {
                factors.push((Op::Mul, self.signed()?));
            }
        }
    }

    /// Whether a factor follows with no operator before it, as in `2x` and `3(x+1)`.
    fn at_bare_factor(&self) -> bool {
        matches!(self.peek(), Kind::Name(_) | Kind::Symbol('(' | '[' | '{' | '√'))
            || (*self.peek() == Kind::Symbol('|') && !self.inside_bars)
    }

    /// The error for a bare factor that may or may not belong to what stands before it.
    fn ambiguous(&mut self, start: Span, readings: impl Fn(&str) -> [String; 2]) -> Error {
        match self.signed() {
            Ok(factor) => {
                self.two_readings(self.since(start), readings(self.source(factor.span())))
            }
            Err(error) => error,
        }
    }

    fn two_readings(&self, span: Span, [first, second]: [String; 2]) -> Error {
        let typed = self.source(span);
        Error::input(format!("`{typed}` is ambiguous: it may mean `{first}` or `{second}`"))
            .with_help("write the one that you mean")
            .at(span)
    }

    fn signed(&mut self) -> Result<Expr> {
        let start = self.here();
        self.nesting += 1;
        if self.nesting > limits::NESTING {
            let limit = limits::NESTING;
            return Err(Error::limit(format!("nested more than {limit} levels deep")).at(start));
        }
        let expr = match self.eat("+-") {
            Some('-') => -self.signed()?,
            Some(_) => self.signed()?,
            None => self.power()?,
        };
        self.nesting -= 1;
        Ok(expr.spanning(self.since(start)))
    }

    fn power(&mut self) -> Result<Expr> {
        let start = self.here();
        let base = self.atom()?.spanning(self.since(start));
        let base = match self.superscript() {
            Some(exponent) => raise(base, exponent),
            None => base,
        };
        if self.eat("^").is_none() {
            return Ok(base);
        }
        let exponent = self.signed()?;
        let touching = self.here().start == exponent.span().end;
        let bracketed = self.source(exponent.span()).ends_with([')', ']', '}']);
        if touching && !bracketed && !base.has_params() && matches!(self.peek(), Kind::Name(_)) {
            let (base, exponent) = (self.source(base.span()), self.source(exponent.span()));
            return Err(self.ambiguous(start, |rest| {
                [format!("{base}^({exponent}*{rest})"), format!("({base}^{exponent})*{rest}")]
            }));
        }
        Ok(raise(base, exponent))
    }

    fn superscript(&mut self) -> Option<Expr> {
        let Kind::Superscript(n) = self.peek() else { return None };
        let exponent = Expr::number(n).spanning(self.here());
        self.next += 1;
        Some(exponent)
    }

    fn atom(&mut self) -> Result<Expr> {
        let start = self.here();
        match self.peek() {
            Kind::Number(value) => {
                self.next += 1;
                Ok(Expr::number(value))
            }
            Kind::Name(name) => {
                self.next += 1;
                self.named(name, start)
            }
            Kind::Symbol('√') => {
                self.next += 1;
                self.application("sqrt", start)
            }
            Kind::Symbol('|') => Ok(Expr::call(Func::Abs, self.bracket(false)?.remove(0))),
            Kind::Symbol('(' | '[' | '{') => Ok(self.bracket(false)?.remove(0)),
            _ => Err(self.unexpected("a number, a name or a bracket")),
        }
    }

    /// What stands between the opening bracket at hand and its partner: one item, or a `list`.
    fn bracket(&mut self, list: bool) -> Result<Vec<Expr>> {
        let start = self.here();
        let close = match self.eat("([{|") {
            Some('(') => ")",
            Some('[') => "]",
            Some('{') => "}",
            _ => "|",
        };
        let outer = std::mem::replace(&mut self.inside_bars, close == "|");
        let mut items = vec![self.sum()?];
        while list && self.eat(",").is_some() {
            items.push(self.sum()?);
        }
        self.inside_bars = outer;
        match (self.eat(close), self.peek()) {
            (Some(_), _) => Ok(items),
            (_, Kind::End) => {
                Err(Error::input(format!("this `{}` is never closed", self.source(start)))
                    .with_help(format!("add `{close}`"))
                    .at(start))
            }
            _ => Err(self.unexpected(&format!("an operator or `{close}`"))),
        }
    }

    fn named(&mut self, name: &str, span: Span) -> Result<Expr> {
        let param = Expr::new(Node::Param(name.into()));
        if self.declared.contains(&name) {
            return Ok(param);
        }
        if let Some(constant) = builtins::constant(name) {
            return Ok(constant);
        }
        if builtins::is_infinity(name) {
            return Err(Error::input("infinity can stand only as a whole limit").at(span));
        }
        let called = matches!(self.peek(), Kind::Symbol('(' | '['));
        match builtins::function(name) {
            // Without brackets, `gamma` is the Greek letter.
            Some("gamma") if !called => Ok(param),
            Some(function) => self.application(function, span),
            None if called && name.chars().filter(|c| c.is_alphabetic()).count() > 1 => {
                Err(Error::input(format!("unknown function `{name}`"))
                    .with_help(format!("for a product, write `{name}*(...)`"))
                    .at(span))
            }
            None => Ok(param),
        }
    }

    /// The rest of `sin(x)`, `sin x`, `sin^2(x)` or `max(x, 1)`.
    fn application(&mut self, name: &str, start: Span) -> Result<Expr> {
        let exponent = self.function_exponent(name, start)?;
        let arguments = if matches!(self.peek(), Kind::Symbol('(' | '[' | '{')) {
            self.bracket(builtins::arity(name) > 1)?
        } else if matches!(self.peek(), Kind::Number(_) | Kind::Name(_) | Kind::Symbol('|')) {
            let argument = self.signed()?;
            let function = matches!(self.peek(), Kind::Name(n) if builtins::function(n).is_some());
            if self.at_bare_factor() && !function {
                let first = self.source(argument.span());
                return Err(self.ambiguous(start, |rest| {
                    [format!("{name}({first}*{rest})"), format!("{name}({first})*{rest}")]
                }));
            }
            vec![argument]
        } else {
            return Err(Error::input(format!("the function `{name}` needs an argument"))
                .with_help(format!("write `{name}(...)`"))
                .at(start));
        };
        let span = self.since(start);
        if arguments.len() > limits::NESTING {
            return Err(Error::limit(format!("more than {} arguments", limits::NESTING)).at(span));
        }
        let call = builtins::call(name, arguments).ok_or_else(|| {
            let count = match builtins::arity(name) {
                2 => "two".into(),
                count => count.to_string(),
            };
            Error::input(format!("`{name}` takes {count} arguments")).at(span)
        })?;
        Ok(exponent.into_iter().fold(call.spanning(span), Expr::pow))
    }

    fn function_exponent(&mut self, name: &str, start: Span) -> Result<Option<Expr>> {
        let exponent = match self.eat("^") {
            Some(_) if self.eat("-").is_some() => Some(Expr::number(-1)),
            Some(_) if matches!(self.peek(), Kind::Number(_)) => Some(self.atom()?),
            Some(_) => return Err(self.unexpected("a number")),
            None => self.superscript(),
        };
        if matches!(exponent.as_ref().map(Expr::node), Some(Node::Number(n)) if *n < 0) {
            let readings = [format!("a{name}(...)"), format!("1/{name}(...)")];
            return Err(self.two_readings(self.since(start), readings));
        }
        Ok(exponent)
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let around = self.tokens.get(self.next.wrapping_sub(1)..self.next + 2).unwrap_or(&[]);
        if let [left, comma, right] = around
            && let (Kind::Number(_), Kind::Symbol(','), Kind::Number(_)) =
                (&left.kind, &comma.kind, &right.kind)
        {
            let (whole, rest) = (self.source(left.span), self.source(right.span));
            let readings = [format!("{whole}.{rest}"), format!("{whole}{rest}")];
            return self.two_readings(left.span.to(right.span), readings);
        }
        let message = match self.peek() {
            Kind::End if self.next == 0 => "the expression is empty".into(),
            Kind::End => format!("expected {wanted}, but the expression ends"),
            _ => format!("expected {wanted}, found `{}`", self.source(self.here())),
        };
        Error::input(message).at(self.here())
    }
}

fn raise(base: Expr, exponent: Expr) -> Expr {
    let span = base.span().to(exponent.span());
    match base.node() {
        Node::Call(Func::Exp, one) if one[0] == Expr::number(1) => Expr::call(Func::Exp, exponent),
        _ => base.pow(exponent),
    }
    .spanning(span)
}

/// Joins `items` from the left, ignoring the first one's operator. A long chain is halved
/// instead, so that the depth of the tree is the logarithm of its length.
fn chain(items: &[(Op, Expr)], direct: Op, inverse: Op) -> Expr {
    const LONGEST: usize = 16;
    if items.len() <= LONGEST {
        let join = |left: Expr, (op, right): &(Op, Expr)| Expr::binary(*op, left, right.clone());
        return items[1..].iter().fold(items[0].1.clone(), join);
    }
    let (left, right) = items.split_at(items.len() / 2);
    let outer = right[0].0;
    let relative = |(op, e): &(Op, Expr)| (if *op == outer { direct } else { inverse }, e.clone());
    let right: Vec<(Op, Expr)> = right.iter().map(relative).collect();
    Expr::binary(outer, chain(left, direct, inverse), chain(&right, direct, inverse))
}

/// Later stages walk the tree recursively, shared nodes once for each use: bound both costs.
fn within_limits(expr: Expr) -> Result<Expr> {
    fn fits(expr: &Expr, depth: usize, nodes: &mut usize) -> bool {
        *nodes += 1;
        depth > 0 && *nodes <= limits::NODES && expr.children().all(|c| fits(c, depth - 1, nodes))
    }
    if fits(&expr, limits::DEPTH, &mut 0) {
        return Ok(expr);
    }
    let (depth, nodes) = (limits::DEPTH, limits::NODES);
    Err(Error::limit(format!(
        "the expression has over {nodes} operations, or is over {depth} deep"
    ))
    .at(expr.span()))
}
