//! Recursive descent, with the precedence of mathematics:
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed | power}      a bare power multiplies
//! signed  = {"+" | "-"} power
//! power   = atom {"." function arguments} [superscript] ["^" signed]
//! atom    = number | name | function ["^" number] (arguments | signed) | bracket | "|" sum "|"
//! ```
//!
//! Above the sum come [`conditions`] and [`statements`].
//! Every name that is not built in comes out as a parameter; the caller finds the variable.

use std::collections::HashSet;
use std::sync::Arc;

use super::lexer::{Kind, Token};
use super::{builtins, conditions, spellings, statements};
use crate::expr::{Expr, Func, Lookup, Node, Op, Quantity};
use crate::interpolant::Interpolant;
use crate::{Error, Result, Span, limits};

pub(super) struct Parser<'a> {
    text: &'a str,
    pub tokens: &'a [Token],
    /// Names that shadow built-in ones.
    pub declared: Vec<&'a str>,
    /// Those of them that are tabulated functions.
    data: &'a [Arc<Interpolant>],
    /// The named values in scope, and the names that were met without one.
    pub values: Vec<(&'a str, Expr)>,
    pub free: HashSet<&'a str>,
    /// Whether `k1(x)` is a call, and not a product.
    is_foreign: bool,
    pub next: usize,
    nesting: usize,
    pub setting: Setting,
}

/// What holds within the innermost bracket.
#[derive(Clone, Copy, Default)]
pub(super) struct Setting {
    pub inside_bars: bool,
    /// To the right of a relation, `||` is `or`.
    pub is_compared: bool,
    /// In the condition of an `if`, `{` opens the branch.
    pub before_brace: bool,
}

impl<'a> Parser<'a> {
    pub fn parse(
        text: &'a str,
        tokens: &'a [Token],
        declared: &[&'a str],
        data: &'a [Arc<Interpolant>],
        is_foreign: bool,
    ) -> Result<Expr> {
        let (arguments, next) = statements::heading(tokens).unwrap_or_default();
        let mut parser = Parser {
            text,
            tokens,
            declared: [declared, &arguments].concat(),
            data,
            values: Vec::new(),
            free: HashSet::new(),
            is_foreign,
            next,
            nesting: 0,
            setting: Setting::default(),
        };
        let expr = parser.block()?;
        match parser.peek() {
            Kind::End => Ok(expr),
            _ => Err(parser.unexpected("an operator")),
        }
    }

    pub fn peek(&self) -> &'a Kind {
        &self.tokens[self.next].kind
    }

    pub fn here(&self) -> Span {
        self.tokens[self.next].span
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.next.saturating_sub(1)].span)
    }

    fn source(&self, span: Span) -> &'a str {
        self.text.get(span.start..span.end).unwrap_or("")
    }

    pub fn eat(&mut self, symbols: &str) -> Option<char> {
        let &Kind::Symbol(symbol) = self.peek() else { return None };
        symbols.contains(symbol).then(|| {
            self.next += 1;
            symbol
        })
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = matches!(self.peek(), Kind::Word(here) if *here == word);
        self.next += usize::from(found);
        found
    }

    fn at_pair(&self, first: char, second: char) -> bool {
        *self.peek() == Kind::Symbol(first)
            && self.tokens[self.next + 1].kind == Kind::Symbol(second)
    }

    fn eat_pair(&mut self, first: char, second: char) -> bool {
        let found = self.at_pair(first, second);
        self.next += 2 * usize::from(found);
        found
    }

    /// Whether nothing parts the token at hand from the last one taken.
    pub fn touches_last(&self) -> bool {
        self.tokens[self.next - 1].span.end == self.here().start
    }

    pub fn sum(&mut self) -> Result<Expr> {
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
            } else if !self.at_bare_factor() || self.at_or(&factors[factors.len() - 1].1) {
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
        match self.peek() {
            Kind::Name(_) | Kind::Symbol('(' | '[' | '√') => true,
            Kind::Symbol('{') => !self.setting.before_brace,
            Kind::Symbol('|') => !self.setting.inside_bars,
            _ => false,
        }
    }

    /// Whether a bar that follows the factor `last` means `or`.
    fn at_or(&self, last: &Expr) -> bool {
        *self.peek() == Kind::Symbol('|')
            && (conditions::is_condition(last)
                || (self.setting.is_compared && self.at_pair('|', '|')))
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

    /// Reads one level further in.
    pub fn nested(&mut self, read: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        self.nesting += 1;
        if self.nesting > limits::NESTING {
            let message = format!("nested more than {} levels deep", limits::NESTING);
            return Err(Error::limit(message).at(self.here()));
        }
        let expr = read(self)?;
        self.nesting -= 1;
        Ok(expr)
    }

    fn signed(&mut self) -> Result<Expr> {
        let start = self.here();
        let expr = self.nested(|parser| match parser.eat("+-") {
            Some('-') => Ok(-parser.signed()?),
            Some(_) => parser.signed(),
            None => parser.power(),
        })?;
        Ok(expr.spanning(self.since(start)))
    }

    fn power(&mut self) -> Result<Expr> {
        let start = self.here();
        let mut base = self.atom()?.spanning(self.since(start));
        while let Kind::Method(name) = self.peek() {
            base = self.method(base, name, start)?;
        }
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
            Kind::Word("if") => {
                self.next += 1;
                self.braced_choice()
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
    pub fn bracket(&mut self, list: bool) -> Result<Vec<Expr>> {
        let start = self.here();
        let close = match self.eat("([{|") {
            Some('(') => ")",
            Some('[') => "]",
            Some('{') => "}",
            _ => "|",
        };
        let inner = Setting { inside_bars: close == "|", ..Setting::default() };
        let outer = std::mem::replace(&mut self.setting, inner);
        let mut items = vec![if close == "}" { self.block()? } else { self.choice()? }];
        while list && self.eat(",").is_some() {
            items.push(self.choice()?);
        }
        self.setting = outer;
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

    fn named(&mut self, name: &'a str, span: Span) -> Result<Expr> {
        if let Some((_, value)) = self.values.iter().rfind(|(known, _)| *known == name) {
            return Ok(value.clone());
        }
        if let Some(interpolant) = self.data.iter().find(|data| data.name == name) {
            return self.tabulated(interpolant, span);
        }
        let param = Expr::new(Node::Param(name.into()));
        if self.declared.contains(&name) {
            return Ok(param);
        }
        if let Some(constant) = builtins::constant(name) {
            self.eat_pair('(', ')');
            return Ok(constant);
        }
        if builtins::is_infinity(name) {
            return Err(Error::input("infinity can stand only as a whole limit").at(span));
        }
        let called = matches!(self.peek(), Kind::Symbol('(' | '['));
        let is_word = name.chars().filter(|c| c.is_alphabetic()).count() > 1;
        match builtins::function(name) {
            // SymPy's are the spherical functions.
            _ if called && matches!(self.source(span), "sympy.jn" | "sympy.yn") => {
                Err(spellings::unknown_function(self.source(span)).at(span))
            }
            // Without brackets, `gamma` is the Greek letter.
            Some(function) if builtins::is_elementary(name) && function != "gamma" => {
                self.application(function, span)
            }
            Some(function) if called && (is_word || self.is_foreign) => {
                self.application(function, span)
            }
            None if called && name.eq_ignore_ascii_case("sinc") => {
                let u = self.bracket(false)?.remove(0);
                let u = match self.source(u.span()) {
                    u if super::is_name(u) => u.to_owned(),
                    u => format!("({u})"),
                };
                let readings = [format!("sin({u})/{u}"), format!("sin(pi*{u})/(pi*{u})")];
                let help = "write the one that you mean: NumPy and MATLAB have the second";
                Err(self.two_readings(self.since(span), readings).with_help(help))
            }
            None if called && is_word => Err(spellings::unknown_function(name).at(span)),
            _ => {
                self.free.insert(name);
                Ok(param)
            }
        }
    }

    /// The rest of `S(x)`.
    fn tabulated(&mut self, interpolant: &Arc<Interpolant>, start: Span) -> Result<Expr> {
        if !matches!(self.peek(), Kind::Symbol('(' | '[')) {
            let name = &interpolant.name;
            return Err(Error::input(format!("the tabulated function `{name}` needs an argument"))
                .with_help(format!("write `{name}(...)`"))
                .at(start));
        }
        let lookup = Lookup { interpolant: interpolant.clone(), quantity: Quantity::Derivative(0) };
        within_limits(Expr::data(&lookup, &self.bracket(false)?.remove(0)))
    }

    /// The call of a method on `receiver`, which began at `start`.
    fn method(&mut self, receiver: Expr, name: &str, start: Span) -> Result<Expr> {
        let span = self.here();
        self.next += 1;
        if *self.peek() != Kind::Symbol('(') {
            let message = format!("`.{name}` is no call, and what precedes it no known module");
            return Err(Error::input(message).at(span));
        }
        let function =
            builtins::function(name).ok_or_else(|| spellings::unknown_function(name).at(span))?;
        let mut arguments = vec![receiver];
        if !self.eat_pair('(', ')') {
            arguments.extend(self.bracket(true)?);
        }
        let span = self.since(start);
        let log = |u: &Expr| Expr::call(Func::Log, u.clone());
        within_limits(match &arguments[..] {
            [u, base] if name == "log" => (log(u) / log(base)).spanning(span),
            _ => call(function, arguments, span)?,
        })
    }

    /// The rest of `sin(x)`, `sin x`, `sin^2(x)` or `max(x, 1)`.
    fn application(&mut self, name: &str, start: Span) -> Result<Expr> {
        let exponent = self.function_exponent(name, start)?;
        let arguments = if matches!(self.peek(), Kind::Symbol('(' | '[' | '{')) {
            self.bracket(builtins::arity(name) > 1)?
        } else if matches!(self.peek(), Kind::Number(_) | Kind::Name(_) | Kind::Symbol('|')) {
            let argument = self.signed()?;
            let function = matches!(self.peek(), Kind::Name(name) if builtins::is_elementary(name));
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
        Ok(exponent.into_iter().fold(call(name, arguments, self.since(start))?, Expr::pow))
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

    pub fn unexpected(&self, wanted: &str) -> Error {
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
            _ if self.source(self.here()).is_empty() => {
                let last = self.tokens[self.next - 1].span;
                return Error::input(format!("expected {wanted}, but the line ends")).at(last);
            }
            _ => format!("expected {wanted}, found `{}`", self.source(self.here())),
        };
        let error = Error::input(message).at(self.here());
        match self.source(self.here()) {
            "!" => error.with_help("write n! as factorial(n)"),
            "=" => error.with_help("a value is named as in `z = x - 1; z^2`, and compared by `==`"),
            _ => error,
        }
    }
}

/// The call of a function by its standard name.
fn call(name: &str, mut arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    if arguments.len() > limits::NESTING {
        return Err(Error::limit(format!("more than {} arguments", limits::NESTING)).at(span));
    }
    if name == Func::Select.name() && arguments.len() == 3 {
        let (no, yes) = (arguments.remove(2), arguments.remove(1));
        return Ok(conditions::choose(&arguments[0], yes, no)?.spanning(span));
    }
    let call = builtins::call(name, arguments).ok_or_else(|| {
        let count = match builtins::arity(name) {
            1 => "one argument".into(),
            2 => "two arguments".into(),
            count => format!("{count} arguments"),
        };
        Error::input(format!("`{name}` takes {count}")).at(span)
    })?;
    Ok(call.spanning(span))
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
pub(super) fn within_limits(expr: Expr) -> Result<Expr> {
    if expr.depth() <= limits::DEPTH && expr.size() <= limits::NODES {
        return Ok(expr);
    }
    let (depth, nodes) = (limits::DEPTH, limits::NODES);
    Err(Error::limit(format!(
        "the expression has over {nodes} operations, or is over {depth} deep"
    ))
    .at(expr.span()))
}
