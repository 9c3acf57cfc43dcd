//! The tokens whose meaning depends on the rest of the text.
//!
//! Each of them can also be read as a plain name or a space, as `and` can, or the `d0` of `1.d0`.
//! That reading stands wherever it makes sense.

use super::lexer::{self, Kind, Token};
use super::statements;
use crate::{Result, Span};

/// Words where the text has a comparison.
const LOGIC: [&str; 5] = ["and", "or", "not", "if", "else"];

/// The types that may follow a number in Rust and Fortran.
const SUFFIXES: [&str; 6] = ["f64", "f32", "dp", "wp", "real64", "dbl"];

/// Settles the words and the ends of lines; and the suffixes of numbers, if `is_foreign`.
pub(super) fn settle(
    text: &str,
    tokens: &[Token],
    declared: &[&str],
    is_foreign: bool,
) -> Result<Vec<Token>> {
    let mut names = declared.to_vec();
    names.extend(statements::heading(tokens).into_iter().flat_map(|(names, _)| names));
    names.extend(statements::defined_names(tokens));
    let is_relation = |token: &Token| matches!(token.kind, Kind::Symbol(c) if "<>≤≥≡≠".contains(c));
    let (compares, is_model) = (tokens.iter().any(is_relation), statements::is_model(tokens));
    let (mut settled, mut depth) = (Vec::<Token>::new(), 0);
    for token in tokens {
        let mut token = token.clone();
        let last = settled.last_mut();
        if last.as_ref().is_some_and(|last| token.span.start < last.span.end) {
            continue;
        }
        if let Kind::Name(name) = &token.kind
            && !names.contains(&name.as_str())
        {
            if let Some(last) = last.filter(|_| is_foreign)
                && let Some(number) = with_suffix(text, last, name, token.span)
            {
                *last = number?;
                continue;
            }
            let logic = LOGIC.into_iter().find(|word| compares && word == name);
            if let Some(word) = logic.or((is_model && name == "return").then_some("return")) {
                token.kind = Kind::Word(word);
            }
        }
        if let Some(last) = settled.last().filter(|_| is_model && depth == 0)
            && is_break(text, last, &token)
        {
            let span = Span { start: last.span.end, end: last.span.end };
            settled.push(Token { kind: Kind::Symbol(';'), span });
        }
        if let Kind::Symbol(c) = token.kind {
            depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        }
        settled.push(token);
    }
    Ok(settled)
}

/// `number` and the `name` that touches it as one token, as in `1.5d-3`, `2.0_f64` and `0.5f`.
fn with_suffix(text: &str, number: &Token, name: &str, span: Span) -> Option<Result<Token>> {
    if !matches!(number.kind, Kind::Number(_)) || number.span.end != span.start {
        return None;
    }
    let typed = &text[number.span.start..span.start];
    if SUFFIXES.contains(&name.trim_start_matches('_')) || (name == "f" && typed.contains('.')) {
        return Some(Ok(Token { kind: number.kind.clone(), span: number.span.to(span) }));
    }
    let signed = text[span.start..].strip_prefix(['d', 'D'])?;
    let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let rest = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    let runs_on = rest.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '.');
    if rest.len() == unsigned.len() || runs_on || typed.contains(['e', 'E', 'd', 'D', 'f']) {
        return None;
    }
    let span = Span { start: number.span.start, end: text.len() - rest.len() };
    let (kind, _) = lexer::number(&format!("{typed}e{}", &signed[..signed.len() - rest.len()]));
    Some(kind.map(|kind| Token { kind, span }).map_err(|error| error.at(span)))
}

/// Whether a line ends between two operands, and so ends a statement.
fn is_break(text: &str, last: &Token, next: &Token) -> bool {
    let is_operand = |kind: &Kind, symbols: &str| match kind {
        Kind::Symbol(c) => symbols.contains(*c),
        kind => matches!(kind, Kind::Number(_) | Kind::Name(_) | Kind::Superscript(_)),
    };
    is_operand(&last.kind, ")]}|")
        && (is_operand(&next.kind, "([{|√") || next.kind == Kind::Word("return"))
        && text[last.span.end..next.span.start]
            .split_once('\n')
            .is_some_and(|(line, _)| !line.trim_start().starts_with('\\'))
}

/// `text` with the same meaning on one line, and without its comments.
pub fn one_line(text: &str) -> String {
    let settled = lexer::tokens(text).and_then(|tokens| settle(text, &tokens, &[], false));
    let Ok(tokens) = settled else { return text.into() };
    let (mut line, mut end) = (String::new(), 0);
    for Token { kind, span } in tokens.iter().filter(|token| token.kind != Kind::End) {
        let gap = &text[end..span.start];
        match gap.trim_matches(' ') {
            "" => line.push_str(gap),
            _ if line.is_empty() => {}
            _ => line.push(' '),
        }
        line.push_str(if *kind == Kind::Symbol(';') { ";" } else { &text[span.start..span.end] });
        end = span.end;
    }
    line
}
