//! Reads an assumption: comparisons of expressions, which may be chained as in `0 < k <= 1`, and
//! joined by `and`, a comma, or `or`, which binds last; brackets may group them.

use super::logic::{Condition, Signs};
use super::read::Reader;
use crate::algebra::multivariate::work;
use crate::syntax::{self, Scope};
use crate::{Error, Result, limits};

/// Longer spellings come before their prefixes.
const RELATIONS: [(&str, Signs); 12] = [
    ("<=", Signs::NONPOSITIVE),
    ("≤", Signs::NONPOSITIVE),
    (">=", Signs::NONNEGATIVE),
    ("≥", Signs::NONNEGATIVE),
    ("!=", Signs::NONZERO),
    ("<>", Signs::NONZERO),
    ("~=", Signs::NONZERO),
    ("≠", Signs::NONZERO),
    ("==", Signs::ZERO),
    ("=", Signs::ZERO),
    ("<", Signs::NEGATIVE),
    (">", Signs::POSITIVE),
];

impl Reader<'_> {
    /// Takes each of `texts` for granted. They may speak of the symbols `declared`.
    pub fn assume(&mut self, texts: &[String], declared: &[String]) -> Result<()> {
        let params: Vec<&str> = declared.iter().map(String::as_str).collect();
        for text in texts {
            let condition = self
                .assumption(text, &Scope { var: None, params: &params, data: &[], open: true })?;
            self.assumed = self.assumed.clone() & condition;
        }
        Ok(())
    }

    /// The condition in `text`, which implies that its own expressions are defined.
    pub fn assumption(&mut self, text: &str, scope: &Scope<'_>) -> Result<Condition> {
        let integral = std::mem::replace(&mut self.defined, Condition::TRUE);
        let condition = self.alternatives(text, scope, 0)?;
        self.defined = integral;
        Ok(condition)
    }

    fn alternatives(&mut self, text: &str, scope: &Scope<'_>, depth: usize) -> Result<Condition> {
        if depth > limits::NESTING || text.len() > limits::TEXT_BYTES {
            return Err(Error::limit("the assumption is too long, or its brackets too deep"));
        }
        let mut any = Condition::FALSE;
        for alternative in split(text, &["or", "||"]) {
            let mut all = Condition::TRUE;
            for part in split(alternative, &["and", "&&", "&", ","]).into_iter().map(str::trim) {
                let is_group = split(part, &RELATIONS.map(|(word, _)| word)).len() == 1;
                let condition = match part.strip_prefix('(').and_then(|s| s.strip_suffix(')')) {
                    Some(inner) if is_group => self.alternatives(inner, scope, depth + 1)?,
                    _ => self.chain(part, scope)?,
                };
                all = all & std::mem::replace(&mut self.defined, Condition::TRUE) & condition;
                work::spend(all.size() + any.size())?;
            }
            any = any | all;
        }
        Ok(any)
    }

    fn chain(&mut self, text: &str, scope: &Scope<'_>) -> Result<Condition> {
        let (mut sides, mut relations, mut rest) = (Vec::new(), Vec::new(), text);
        let relation_at = |rest: &str, at: usize| {
            RELATIONS.iter().find(|(word, _)| rest[at..].starts_with(word)).map(|found| (at, found))
        };
        while let Some((at, (word, signs))) =
            rest.char_indices().find_map(|(at, _)| relation_at(rest, at))
        {
            sides.push(rest[..at].trim());
            relations.push(*signs);
            rest = &rest[at + word.len()..];
        }
        sides.push(rest.trim());
        if relations.is_empty() || sides.contains(&"") {
            return Err(Error::input(format!("`{}` is not a comparison", text.escape_debug()))
                .with_help("write an assumption like 'k > 0', 'k != 1' or '0 < a <= b'"));
        }
        let mut values = Vec::new();
        for side in sides {
            values.push(self.read(&syntax::expression(side, scope)?).map_err(|e| e.within(side))?);
        }
        let tests = values.windows(2).zip(relations);
        let tests = tests.map(|(pair, signs)| self.logic.test(&pair[0].minus(&pair[1])?, signs));
        tests.collect::<Result<Vec<_>>>().map(Condition::all)
    }
}

/// The parts of `text` between those `separators` that stand outside brackets and names.
fn split<'t>(text: &'t str, separators: &[&str]) -> Vec<&'t str> {
    let in_name = |c: char| c.is_alphanumeric() || c == '_';
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
        let stands_here = |word: &&&str| {
            text[at..].strip_prefix(**word).is_some_and(|after| {
                !in_name(c) || !(text[..at].ends_with(in_name) || after.starts_with(in_name))
            })
        };
        if let Some(word) =
            separators.iter().find(stands_here).filter(|_| depth == 0 && at >= start)
        {
            parts.push(&text[start..at]);
            start = at + word.len();
        }
    }
    parts.push(&text[start..]);
    parts
}
