//! The rows of a file of data. Unlike a table of limits it is one whole, so a bad row is an error.

use std::fs::File;
use std::path::Path;

use super::{Data, Row, too_long};
use crate::sheet::{Column, Columns, Reader, Role, shown};
use crate::{Error, Result, limits};

/// The titles that pandas and R give to a column of row numbers.
const ROW_NUMBERS: [&str; 3] = ["", "Unnamed: 0", "index"];

pub(super) fn read(
    data: &Data,
    name: &str,
    path: &Path,
    tell: &mut dyn FnMut(String),
) -> Result<Vec<Row>> {
    let columns = match data.columns.as_ref().map(|list| Columns::parse(std::slice::from_ref(list)))
    {
        None => [0, 1].map(Column::Numbered),
        Some(Ok(Columns { limits: Some(columns), params })) if params.is_empty() => columns,
        Some(_) => {
            return Err(Error::input(
                "two columns must be chosen, for the abscissae and the values",
            )
            .with_help(format!("give names or numbers, as in --data-columns {name}=1,3")));
        }
    };
    let file = File::open(path).map_err(|e| Error::system(format!("cannot read it: {e}")))?;
    let mut reader = Reader::open(file, &data.dialect, Role::Data(name), Some(&columns))?;
    if reader.layout.skips_numbers {
        tell(format!("the data start at line {}; what is above is left out", reader.line));
    }
    if data.columns.is_none() && reader.layout.width > 2 {
        let (width, header) = (reader.layout.width, reader.layout.header.as_ref());
        let titles = header.map(|header| [0, 1].map(|k| header.field(k)));
        let help =
            format!("to take others, give their names or numbers: --data-columns {name}=2,3");
        if titles.is_some_and(|[first, _]| ROW_NUMBERS.iter().any(|t| t.as_bytes() == first)) {
            return Err(Error::input("the first column seems to number the rows").with_help(help));
        }
        let [x, y] = titles.map_or(["1", "2"].map(String::from), |titles| titles.map(shown));
        tell(format!("of its {width} columns, {x} and {y} are read; {help}"));
    }
    let mut rows = Vec::new();
    while reader.advance(tell)? {
        let line = reader.line;
        if rows.len() == limits::DATA_ROWS {
            return Err(too_long());
        }
        let point = reader.read_exactly().map_err(|flaw| format!("line {line}: {flaw}"));
        rows.push((line, point.map_err(Error::input)?));
    }
    Ok(rows)
}
