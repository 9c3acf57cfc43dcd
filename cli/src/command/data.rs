//! `--data` and the options that go with it.

use fpint_core::{Data, Error, Result};

use super::output;

#[derive(clap::Args)]
#[group(id = "tabulated")]
pub struct Options {
    /// A file with the rows of a function, which the integrand calls as S(...); may be repeated
    #[arg(long, value_name = "S=FILE", help_heading = HEADING)]
    data: Vec<String>,
    /// linear, loglog, cubic (a spline with not-a-knot ends) or natural [default: linear]
    #[arg(long, value_name = "S=KIND", help_heading = HEADING)]
    interpolate: Vec<String>,
    /// The columns of the abscissae and the values, by name or number [default: 1,2]
    #[arg(long, value_name = "S=X,Y", help_heading = HEADING)]
    data_columns: Vec<String>,
    /// comma, semicolon, tab, space or bar [default: found from the file]
    #[arg(long, value_name = "S=WORD", help_heading = HEADING)]
    data_separator: Vec<String>,
    /// The decimal mark, point or comma [default: found from the file]
    #[arg(long, value_name = "S=WORD", help_heading = HEADING)]
    data_decimal: Vec<String>,
    /// A legacy code page, such as cp1252
    #[arg(long, value_name = "S=NAME", help_heading = HEADING)]
    data_encoding: Vec<String>,
}

const HEADING: &str = "Tabulated data";

impl Options {
    /// Reads each file, once.
    pub fn load(&self) -> Result<Vec<(String, Data)>> {
        let mut all = Vec::new();
        for (name, path) in named("data", &self.data)? {
            all.push((name.to_owned(), Data::file(path)));
        }
        for (option, texts) in [
            ("interpolate", &self.interpolate),
            ("data-columns", &self.data_columns),
            ("data-separator", &self.data_separator),
            ("data-decimal", &self.data_decimal),
            ("data-encoding", &self.data_encoding),
        ] {
            for (name, value) in named(option, texts)? {
                let (_, data) =
                    all.iter_mut().find(|(known, _)| known == name).ok_or_else(|| {
                        Error::input(format!("--{option} names `{name}`, which has no data"))
                            .with_help(format!("add --data {name}=FILE"))
                    })?;
                *data = data.clone().with(option.trim_start_matches("data-"), value)?;
            }
        }
        for (name, data) in &mut all {
            *data = data.load(name, &mut |note| output::note(format_args!("note: {note}")))?;
        }
        Ok(all)
    }
}

/// Each `NAME=VALUE` of an option.
fn named<'a>(option: &str, texts: &'a [String]) -> Result<Vec<(&'a str, &'a str)>> {
    let mut all: Vec<(&str, &str)> = Vec::new();
    for text in texts {
        let Some((name, value)) = text.split_once('=').filter(|(_, value)| !value.is_empty())
        else {
            let example = if text.contains('=') { "S=VALUE".into() } else { format!("S={text}") };
            return Err(Error::input(format!("--{option} needs a function's name and a value"))
                .with_help(format!("write --{option} {example}")));
        };
        if all.iter().any(|(known, _)| *known == name.trim()) {
            return Err(Error::input(format!("--{option} is given twice for `{name}`")));
        }
        all.push((name.trim(), value));
    }
    Ok(all)
}
