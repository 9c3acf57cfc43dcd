//! Matches the names in an integrand with the columns of a table.
//!
//! A column gives a parameter its value if the integrand cannot be read without it. So a column
//! that happens to be called `x`, `e` or `gamma` never changes the meaning of an integrand that is
//! complete as it stands.

use fpint_core::sheet::{Column, Layout};
use fpint_core::{Constant, Error, Integrand, Result};

use super::{Event, Job};

/// The parameters that come from the table, with their columns. Some are already `stated`.
pub(super) fn find(
    job: &Job,
    stated: Vec<(String, Column)>,
    layout: &Layout,
    tell: &mut dyn FnMut(Event),
) -> Result<Vec<(String, Column)>> {
    let place = |column: &Column| column.find(layout.header.as_ref(), layout.width);
    let named = |name: &str| place(&Column::Named(name.into()));
    for (_, column) in &stated {
        if place(column)?.is_none_or(|index| index >= layout.width) {
            let column = column.to_string();
            return Err(Error::input(format!(
                "the input has no column `{}`",
                column.escape_debug()
            )));
        }
    }
    let mut found = stated;
    let given = |found: &[(String, Column)]| -> Vec<String> {
        let fixed = job.fixed.iter().map(|(name, _)| name.to_string());
        fixed.chain(found.iter().map(|(name, _)| name.clone())).collect()
    };
    let parse = |names: Vec<String>| {
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        Integrand::parse_with_data(job.f, job.var, &names, job.data)
    };
    for (name, _) in job.fixed {
        if named(name).is_ok_and(|index| index.is_some_and(|k| !layout.limits.contains(&k))) {
            tell(Event::Note(format!("--param gives `{name}`, so its column is not read")));
        }
    }
    let complete = parse(given(&found)).is_ok();
    let text = Integrand::one_line(job.f);
    let mut words = words(&text);
    let mut own = Integrand::own_names(job.f);
    own.extend(job.data.iter().map(|(name, _)| name.clone()));
    words.retain(|(word, _)| !own.iter().any(|name| name == word));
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
        found.push((word.to_owned(), Column::Named(word.into())));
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
