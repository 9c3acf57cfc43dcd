//! Text to tokens. The spellings of other languages (`**`, `.^`, `np.`, `%pi`, `×`, `²`) are
//! reduced here, so the grammar sees one form of each.

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::{Error, Result, Span, limits};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Number(Rational),
    Name(String),
    /// A name with a dot before it, as in `x.exp()`.
    Method(String),
    /// `and`, `else` and the like.
    Word(&'static str),
    /// A run of superscript digits, with its sign.
    Superscript(Integer),
    /// One of `+ - * / ^ ( ) [ ] { } , | √ = ; : ? @ & !`, or a relation: `< > ≤ ≥ ≡ ≠`.
    Symbol(char),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const MODULES: &str = "np. numpy. math. Math. sympy. sp. scipy. special. mpmath. mp. jnp. std:: \
                       jax. torch. sc. sps. spc. TMath:: ROOT:: Math:: boost:: math:: core:: f64:: \
                       consts:: libm::";

/// Operators of several characters. Those of Fortran may be in either case.
#[rustfmt::skip]
const OPERATORS: [(&str, char); 18] = [
    ("**", '^'), (".^", '^'), (".*", '*'), ("./", '/'), ("&&", '&'), (".and.", '&'), (".not.", '!'),
    ("<=", '≤'), (">=", '≥'), ("==", '≡'), ("!=", '≠'), ("~=", '≠'),
    (".lt.", '<'), (".le.", '≤'), (".gt.", '>'), (".ge.", '≥'), (".eq.", '≡'), (".ne.", '≠'),
];

/// All tokens of `text`, closed by [`Kind::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut rest = skip_blanks(text, true);
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let (kind, length) = token(rest);
        let span = Span { start, end: start + length };
        tokens.push(Token { kind: kind.map_err(|e| e.at(span))?, span });
        rest = skip_blanks(&rest[length..], rest.starts_with(';'));
    }
    let end = tokens.last().map_or(0, |token| token.span.end);
    tokens.push(Token { kind: Kind::End, span: Span { start: end, end: end + 1 } });
    Ok(tokens)
}

/// What follows any spaces and comments. After an operand on its line, `//` starts no comment,
/// for it is Python's division.
fn skip_blanks(mut text: &str, mut is_apart: bool) -> &str {
    loop {
        let rest = text.trim_start();
        is_apart |= text[..text.len() - rest.len()].contains('\n');
        text = if rest.starts_with('#') || (is_apart && rest.starts_with("//")) {
            &rest[run(rest, |c| c != '\n')..]
        } else if let Some((_, after)) = rest.strip_prefix("/*").and_then(|r| r.split_once("*/")) {
            after
        } else if rest.starts_with("\\\n") || rest.starts_with("\\\r\n") {
            &rest[1..]
        } else {
            return rest;
        };
    }
}

/// The token at the head of `text`, and its length in bytes.
fn token(text: &str) -> (Result<Kind>, usize) {
    let opens = |word: &str| text.get(..word.len()).is_some_and(|t| t.eq_ignore_ascii_case(word));
    if let Some((spelling, symbol)) = OPERATORS.iter().find(|(spelling, _)| opens(spelling)) {
        return (Ok(Kind::Symbol(*symbol)), spelling.len());
    }
    if opens(".or.") {
        return (Ok(Kind::Word("or")), 4);
    }
    if opens("//") {
        let help = "write `floor(a/b)` for a whole quotient, or start a comment with `#`";
        return (Err(Error::input("`//` is no operator").with_help(help)), 2);
    }
    let first = text.chars().next().unwrap_or(' ');
    let kind = match first {
        '0'..='9' => return number(text),
        '.' if text[1..].starts_with(|c: char| c.is_ascii_digit()) => return number(text),
        '.' if text[1..].starts_with(starts_name) => {
            let end = 1 + run(&text[1..], continues_name);
            return (Ok(Kind::Method(text[1..end].into())), end);
        }
        '~' => Kind::Symbol('!'),
        '%' if text[1..].starts_with(starts_name) => return name(text, 1),
        'π' => Kind::Name("π".into()),
        '∞' => Kind::Name("inf".into()),
        '−' | '–' => Kind::Symbol('-'),
        '×' | '·' | '⋅' | '∗' => Kind::Symbol('*'),
        '÷' | '∕' | '⁄' => Kind::Symbol('/'),
        c if "+-*/^()[]{},|√=;:?@&!<>≤≥≠".contains(c) => Kind::Symbol(c),
        c if SUPERSCRIPTS.contains(c) || c == '⁻' => return superscript(text),
        c if starts_name(c) => return name(text, 0),
        c => {
            let error = Error::input(format!("unexpected character `{}`", c.escape_debug()));
            return (Err(error), c.len_utf8());
        }
    };
    (Ok(kind), first.len_utf8())
}

fn starts_name(c: char) -> bool {
    (c.is_alphabetic() || c == '_') && c != 'π'
}

fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit() || ('₀'..='₉').contains(&c)
}

/// Whether `text` is one name of the grammar.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn name(text: &str, mut start: usize) -> (Result<Kind>, usize) {
    while let Some(module) = MODULES.split(' ').find(|module| {
        text[start..].strip_prefix(module).is_some_and(|rest| rest.starts_with(starts_name))
    }) {
        start += module.len();
    }
    let end = start + run(&text[start..], continues_name);
    (Ok(Kind::Name(text[start..end].into())), end)
}

fn superscript(text: &str) -> (Result<Kind>, usize) {
    let body = text.strip_prefix('⁻').unwrap_or(text);
    let digits = &body[..run(body, |c| SUPERSCRIPTS.contains(c))];
    let length = text.len() - body.len() + digits.len();
    if digits.is_empty() {
        return (Err(Error::input("a superscript minus needs digits after it")), length);
    }
    let digit = |c: char| SUPERSCRIPTS.chars().position(|s| s == c).unwrap_or(0);
    let value = digits.chars().fold(Integer::new(), |n, c| n * 10u32 + digit(c));
    (Ok(Kind::Superscript(if body.len() < text.len() { -value } else { value })), length)
}

/// A decimal, read exactly. An `e` starts an exponent only where digits follow: `2e^x` is 2 e^x.
pub(super) fn number(text: &str) -> (Result<Kind>, usize) {
    let digits = |from: usize| match text[from..].starts_with('_') {
        true => from,
        false => from + run(&text[from..], |c| c.is_ascii_digit() || c == '_'),
    };
    let point = digits(0);
    let mantissa = if text[point..].starts_with('.') { digits(point + 1) } else { point };
    let (mut end, mut exponent) = (mantissa, Some(0i64));
    if let Some(signed) = text[mantissa..].strip_prefix(['e', 'E']) {
        let unsigned = signed.strip_prefix(['+', '-', '−']).unwrap_or(signed);
        let length = run(unsigned, |c| c.is_ascii_digit());
        if length > 0 {
            let sign = if signed.starts_with(['-', '−']) { -1 } else { 1 };
            exponent = unsigned[..length].parse::<i32>().ok().map(|n| sign * i64::from(n));
            end = text.len() - unsigned.len() + length;
        }
    }
    let figures: String = text[..mantissa].chars().filter(char::is_ascii_digit).collect();
    let decimals = text[point..mantissa].bytes().filter(u8::is_ascii_digit).count();
    let fits = |power: &i64| {
        let size = (figures.len() as i64 + power.max(&0)).max(-power);
        size as f64 * std::f64::consts::LOG2_10 <= limits::NUMBER_BITS as f64
    };
    let kind = exponent.map(|e| e - decimals as i64).filter(fits).map(|power| {
        let whole = Integer::from_str_radix(&figures, 10).unwrap_or_default();
        Kind::Number(Rational::from(10).pow(power as i32) * whole)
    });
    (kind.ok_or_else(limits::number_too_large), end)
}
