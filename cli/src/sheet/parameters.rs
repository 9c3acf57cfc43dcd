//! Matches the names in an integrand with the columns of a table.
//!
//! A column gives a parameter its value if the integrand cannot be read without it. So a column
//! that happens to be called `x`, `e` or `gamma` never changes the meaning of an integrand that is
//! complete as it stands.

use fpint_core::{Constant, Error, Integrand, Result};

use super::layout::{Layout, column, position};
use super::{Event, Job};

/// The parameters that come from the table, with their columns.
pub(super) fn find(
    job: &Job,
    layout: &Layout,
    tell: &mut dyn FnMut(Event),
) -> Result<Vec<(String, usize)>> {
    let named = |name: &str| layout.header.as_ref().map_or(Ok(None), |row| column(row, name));
    let mut found = Vec::new();
    for (name, place) in job.format.columns.iter().filter_map(|text| text.split_once('=')) {
        let place = place.trim();
        let index = position(place).map_or_else(|| named(place), |index| Ok(Some(index)))?;
        let index = index.filter(|&index| index < layout.width).ok_or_else(|| {
            Error::input(format!("the input has no column `{}`", place.escape_debug()))
        })?;
        found.push((name.trim().to_owned(), index));
    }
    let given = |found: &[(String, usize)]| -> Vec<String> {
        let fixed = job.fixed.iter().map(|(name, _)| name.to_string());
        fixed.chain(found.iter().map(|(name, _)| name.clone())).collect()
    };
    let parse = |names: Vec<String>| {
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        Integrand::parse_with(job.f, job.var, &names)
    };
    for (name, _) in job.fixed {
        if named(name).is_ok_and(|index| index.is_some_and(|k| !layout.limits.contains(&k))) {
            tell(Event::Note(format!("--param gives `{name}`, so its column is not read")));
        }
    }
    let complete = parse(given(&found)).is_ok();
    let words = words(job.f);
    for &(word, is_called) in &words {
        let is_function = || is_called && Constant::parse(&format!("0*{word}(1/2)")).is_ok();
        if word == job.var.unwrap_or("x")
            || given(&found).iter().any(|n| n == word)
            || is_function()
        {
            continue;
        }
        let is_constant = Constant::parse(word).is_ok();
        let Some(index) = (if complete { named(word).unwrap_or(None) } else { named(word)? })
        else {
            continue;
        };
        let title = layout.header.as_ref().map_or(&b""[..], |header| header.field(index));
        if is_constant && title == word.as_bytes() {
            tell(Event::Note(format!(
                "`{word}` is the constant; to read it from its column, give --columns {word}={word}"
            )));
        }
        // Of `m` and `M`, only one can have the column `m`.
        let is_anothers = words.iter().any(|(w, _)| *w != word && w.as_bytes() == title);
        if complete || is_constant || is_anothers {
            continue;
        }
        if layout.limits.contains(&index) {
            return Err(Error::input(format!(
                "the column `{word}` is both a limit and a parameter"
            ))
            .with_help(format!(
                "give --param {word}=VALUE, or choose columns with --columns LOW,HIGH,{word}=COLUMN"
            )));
        }
        found.push((word.to_owned(), index));
    }
    match parse(given(&found)) {
        Err(error) if error.message().starts_with("unknown name") => {
            let help = "give a parameter a column of its name, or a value with --param NAME=VALUE";
            Err(error.with_help(help))
        }
        Ok(f) if !complete && job.var.is_none() && !f.expr().has_var() => {
            Err(Error::input("every name in the integrand has a column, so none is the variable")
                .with_help("name the variable with --var"))
        }
        parsed => parsed.map(|_| found),
    }
}

/// The names in `text`, once each, and whether a bracket follows every time.
fn words(text: &str) -> Vec<(&str, bool)> {
    let in_name = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_';
    let (mut words, mut rest): (Vec<(&str, bool)>, _) = (Vec::new(), text);
    while let Some(start) = rest.find(char::is_alphabetic) {
        let length = rest[start..].find(|c| !in_name(c)).unwrap_or(rest.len() - start);
        let (word, after) = rest[start..].split_at(length);
        let is_called = after.trim_start().starts_with(['(', '[']);
        match words.iter_mut().find(|(seen, _)| *seen == word) {
            Some((_, always)) => *always &= is_called,
            None => words.push((word, is_called)),
        }
        rest = after;
    }
    words
}
