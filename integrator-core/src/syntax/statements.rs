//! A model: named values, and then the expression that uses them.
//!
//! ```text
//! model      = [heading] block
//! heading    = "lambda" names ":" | "def" name "(" names ")" ":" | name "(" names ")" "="
//!            | "@" "(" names ")" | name "->"
//! block      = {definition ";"} ["return"] choice [";"]
//! definition = {"let" | "const" | "double" | ...} name [":" type] "=" choice
//! ```
//!
//! Each use of a name shares the one node of its value.

use super::grammar::Parser;
use super::lexer::{Kind, Token};
use crate::expr::Expr;
use crate::{Error, Result, Span};

/// What other languages put before the name in a definition.
const DECLARATORS: [&str; 7] = ["let", "const", "double", "float", "auto", "var", "Double_t"];

/// The names in the heading, of which the first is the variable, and the number of its tokens.
pub(super) fn heading(tokens: &[Token]) -> Option<(Vec<&str>, usize)> {
    use Kind::{Name, Symbol};
    let head: Vec<&Kind> = tokens.iter().take(3).map(|token| &token.kind).collect();
    let (mut at, ending) = match head[..] {
        [Name(name), Symbol('-'), Symbol('>')] => return Some((vec![name], 3)),
        [Name(word), Name(_), Symbol('(')] if word == "def" => (3, "):"),
        [Name(word), Name(_), _] if word == "lambda" => (1, ":"),
        [Name(_), Symbol('('), _] => (2, ")="),
        [Symbol('@'), Symbol('('), _] => (2, ")"),
        _ => return None,
    };
    let mut names = Vec::new();
    loop {
        let Name(name) = &tokens[at].kind else { return None };
        names.push(name.as_str());
        if tokens[at + 1].kind != Symbol(',') {
            break;
        }
        at += 2;
    }
    let ends = ending.chars().zip(&tokens[at + 1..]).all(|(c, token)| token.kind == Symbol(c));
    ends.then_some((names, at + 1 + ending.len()))
}

pub(super) fn defined_names(tokens: &[Token]) -> impl Iterator<Item = &str> {
    let start = heading(tokens).map_or(0, |(_, length)| length);
    let is_type = |at: usize| at > 1 && definition(&tokens[at - 2..]).is_some_and(|(_, n)| n == 4);
    (start..tokens.len())
        .filter(move |&at| !is_type(at))
        .filter_map(|at| Some(definition(&tokens[at..])?.0))
}

/// The name in the definition that `tokens` start with, and their number as far as the `=`.
fn definition(tokens: &[Token]) -> Option<(&str, usize)> {
    use Kind::{Name, Symbol};
    let head: Vec<&Kind> = tokens.iter().take(4).map(|token| &token.kind).collect();
    match head[..] {
        [Name(name), Symbol('='), ..] => Some((name, 2)),
        [Name(name), Symbol(':'), Symbol('='), ..] => Some((name, 3)),
        [Name(name), Symbol(':'), Name(_), Symbol('=')] => Some((name, 4)),
        _ => None,
    }
}

/// Whether there are statements among `tokens`, and not just one expression.
pub(super) fn is_model(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| matches!(token.kind, Kind::Symbol('=' | ';' | ':')))
}

impl<'a> Parser<'a> {
    pub(super) fn block(&mut self) -> Result<Expr> {
        let outer = self.values.len();
        while self.eat(";").is_some() {}
        while let Some((name, span)) = self.defined_name() {
            let value = self.choice()?;
            if self.declared.contains(&name) || self.free.contains(name) {
                return Err(Error::input(format!("`{name}` is already in use"))
                    .with_help("a value needs a name of its own, given before its first use")
                    .at(span));
            }
            self.values.push((name, value));
            let mut is_ended = false;
            while self.eat(";").is_some() {
                is_ended = true;
            }
            if matches!(self.peek(), Kind::End | Kind::Symbol('}')) {
                return Err(Error::input(format!("nothing follows the definition of `{name}`"))
                    .with_help(format!(
                        "give the right-hand side alone, or end with `;` and an expression, \
                         as in `{name} = ...; {name}`"
                    ))
                    .at(span));
            }
            if !is_ended {
                return Err(self.unexpected("an operator or `;`"));
            }
        }
        self.eat_word("return");
        let result = self.choice()?;
        if self.eat(";").is_some() && !matches!(self.peek(), Kind::End | Kind::Symbol('}')) {
            return Err(Error::input("this expression is neither named nor the last")
                .with_help("name it, as in `z = ...`, or join it to the next by an operator")
                .at(result.span()));
        }
        self.values.truncate(outer);
        Ok(result)
    }

    /// Takes all up to the `=`, if a definition is at hand.
    fn defined_name(&mut self) -> Option<(&'a str, Span)> {
        use Kind::Name;
        let mut rest = &self.tokens[self.next..];
        while let [Token { kind: Name(word), .. }, Token { kind: Name(_), .. }, ..] = rest
            && DECLARATORS.contains(&word.as_str())
        {
            rest = &rest[1..];
        }
        let (name, length) = definition(rest)?;
        self.next = self.tokens.len() - rest.len() + length;
        Some((name, rest[0].span))
    }
}
