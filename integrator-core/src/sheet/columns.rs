//! The columns that the user asks for, and how they are found in a header.

use crate::{Error, Result};

use super::row::Row;

/// How a column is known.
#[derive(Clone, Debug, PartialEq)]
pub enum Column {
    Named(String),
    /// From 0.
    Numbered(usize),
}

/// What `--columns` says.
#[derive(Debug, Default, PartialEq)]
pub struct Columns {
    /// Both by name, or both by number.
    pub limits: Option<[Column; 2]>,
    pub params: Vec<(String, Column)>,
}

impl Columns {
    /// Each list is of `COLUMN` and `NAME=COLUMN`, with commas between. A column in quotes is a name,
    /// whatever it holds.
    pub fn parse(lists: &[String]) -> Result<Columns> {
        let (mut limits, mut params) = (Vec::new(), Vec::new());
        for list in lists {
            let mut rest = Some(list.as_str());
            while let Some(item) = rest {
                let is_name = |(name, _): &(&str, &str)| {
                    !name.contains(',') && !name.trim_start().starts_with(['"', '\''])
                };
                let assigned = item.split_once('=').filter(is_name);
                let column;
                (column, rest) = first_column(assigned.map_or(item, |(_, column)| column))?;
                match assigned {
                    Some((name, _)) => params.push((name.trim().to_owned(), column)),
                    None => limits.push(column),
                }
            }
        }
        let limits = match &limits[..] {
            [] => None,
            [a @ Column::Numbered(_), b @ Column::Numbered(_)] => Some([a.clone(), b.clone()]),
            [a, b] => Some([a, b].map(|column| Column::Named(column.to_string()))),
            _ => {
                return Err(Error::input("--columns needs two columns for the limits").with_help(
                    "write --columns low,high, then NAME=COLUMN for any parameter; a name that \
                     holds a comma needs quotes, as in --columns '\"E, low\",\"E, high\"'",
                ));
            }
        };
        Ok(Columns { limits, params })
    }
}

/// The column with which `text` starts, and what follows its comma.
fn first_column(text: &str) -> Result<(Column, Option<&str>)> {
    let text = text.trim_start();
    if let Some(quote) = text.get(..1).filter(|first| matches!(*first, "\"" | "'")) {
        let inside = &text[1..];
        let mut quotes = inside.match_indices(quote).map(|(at, _)| at).peekable();
        while let Some(end) = quotes.next() {
            let after = inside[end + 1..].trim_start();
            let doubled = quotes.next_if_eq(&(end + 1)).is_some();
            if !doubled && (after.is_empty() || after.starts_with(',')) {
                let name = inside[..end].replace(&quote.repeat(2), quote);
                return Ok((Column::Named(name.trim().into()), after.get(1..)));
            }
        }
        if quote == "\"" {
            let text = text.escape_debug().to_string().replace("\\\"", "\"");
            return Err(Error::input(format!("in --columns, the quote of `{text}` is not closed")));
        }
    }
    let (name, rest) = text.split_once(',').map_or((text, None), |(name, rest)| (name, Some(rest)));
    let index = name.trim().parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    Ok((index.map_or_else(|| Column::Named(name.trim().into()), Column::Numbered), rest))
}

impl Column {
    /// Its index in a table of `width` columns, if it has one.
    pub fn find(&self, header: Option<&Row>, width: usize) -> Result<Option<usize>> {
        let name = match self {
            Column::Numbered(index) => return Ok(Some(*index).filter(|&index| index < width)),
            Column::Named(name) => name,
        };
        match header.map_or(Vec::new(), |header| matches(header, name))[..] {
            [] => Ok(None),
            [index] => Ok(Some(index)),
            [first, second, ..] => Err(Error::input(format!(
                "columns {} and {} of the input could both be `{name}`",
                first + 1,
                second + 1
            ))
            .with_help("rename one, or choose by number with --columns")),
        }
    }
}

impl std::fmt::Display for Column {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Column::Named(name) => f.write_str(name),
            Column::Numbered(index) => write!(f, "{}", index + 1),
        }
    }
}

/// The columns called `name`: those with exactly that name, or else those that differ from it in
/// case or by a unit in brackets.
pub(super) fn matches(header: &Row, name: &str) -> Vec<usize> {
    let having = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        let fits = |&index: &usize| test(String::from_utf8_lossy(header.field(index)).trim());
        (0..header.width()).filter(fits).collect()
    };
    let lower = name.to_lowercase();
    let stem = |title: &str| title.split(['(', '[']).next().unwrap_or("").trim_end().to_lowercase();
    let exact = having(&|title| title == name);
    if exact.is_empty() {
        having(&|t| stem(t) == lower || t.to_lowercase() == lower)
    } else {
        exact
    }
}
