//! Rows of limits and parameters from a file, one at a time, in constant memory.

use std::io::Read;

use fpint_core::limits::ROW_BYTES;
use fpint_core::{Error, Result};

use super::Format;
use super::layout::Layout;
use super::number::{Decimal, Flaw, is_number};
use super::row::{BLANKS, Row, shown};
use super::text::Text;

pub(super) struct Reader<'a> {
    text: Text<'a>,
    pub layout: Layout,
    pub has_byte_order_mark: bool,
    pub decimal: Decimal,
    /// The names and the columns of what is read from each row: the limits, then the parameters.
    wanted: Vec<(String, usize)>,
    pub row: Row,
    /// The line on which `row` starts, from 1.
    pub line: u64,
    /// The values in the wanted columns of `row`.
    pub values: Vec<f64>,
    /// Those of them that are not plainly written, with their columns.
    pub respelt: Vec<(usize, f64)>,
}

impl<'a> Reader<'a> {
    pub fn open(source: impl Read + 'a, format: &Format) -> Result<Reader<'a>> {
        let mut text = Text::open(source, format.encoding.as_deref())?;
        let layout = Layout::find(text.ahead()?, format.separator, format.limits()?)?;
        text.advance(layout.top.0);
        let mut reader = Reader {
            has_byte_order_mark: text.has_byte_order_mark,
            decimal: format.decimal.map_or(Decimal::Unknown, Decimal::Stated),
            wanted: Vec::new(),
            row: Row::default(),
            line: layout.top.1 + 1,
            values: Vec::new(),
            respelt: Vec::new(),
            text,
            layout,
        };
        let [a, b] = reader.layout.limits;
        reader.want([("a".into(), a), ("b".into(), b)]);
        Ok(reader)
    }

    /// Adds columns to read. Their first rows help to tell the decimal mark.
    pub fn want(&mut self, columns: impl IntoIterator<Item = (String, usize)>) {
        self.wanted.extend(columns);
        if !matches!(self.decimal, Decimal::Stated(_)) {
            let rows = self.layout.sample.iter();
            let fields = rows.flat_map(|row| self.wanted.iter().map(|&(_, k)| row.field(k)));
            self.decimal = Decimal::infer(fields, self.layout.separator);
        }
    }

    /// Moves to the next row that is neither empty nor a comment; false at the end.
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            self.line += self.row.lines;
            let ahead = self.text.ahead()?;
            if ahead.is_empty() {
                return Ok(false);
            }
            self.row.read(ahead, self.layout.separator);
            if self.row.bytes > ROW_BYTES {
                let line = self.line;
                return Err(Error::limit(format!("line {line} has more than {ROW_BYTES} bytes")));
            }
            self.text.advance(self.row.bytes);
            if !self.row.is_empty() && !self.is_comment() {
                return Ok(true);
            }
        }
    }

    /// A label such as `# 12` may start a row of data.
    fn is_comment(&self) -> bool {
        let Reader { row, layout, .. } = self;
        row.looks_like_comment()
            && (layout.separator == BLANKS
                || layout.limits.contains(&0)
                || !layout.limits.iter().any(|&k| is_number(row.field(k))))
    }

    /// Fills `values`, or says what is wrong with the row.
    pub fn read_values(&mut self) -> Result<(), String> {
        self.values.clear();
        self.respelt.clear();
        let Layout { separator, width, padded_width, .. } = self.layout;
        let fields = self.row.width();
        // Between blanks a missing field shifts the rest.
        if self.row.filled() > width
            || fields > padded_width
            || (separator == BLANKS && fields < width)
        {
            let cause = match separator {
                b',' => "; a number or a text with a comma needs quotes",
                BLANKS if fields > width => "; a text with a space needs quotes",
                _ => "",
            };
            return Err(format!("{fields} fields in a table of {width}{cause}"));
        }
        for (name, column) in &self.wanted {
            let field = self.row.field(*column);
            let value = match self.decimal.read_plain(field) {
                Some(value) => value,
                None => {
                    let value = self.decimal.read(field).map_err(|flaw| why(name, field, flaw))?;
                    self.respelt.push((*column, value));
                    value
                }
            };
            self.values.push(value);
        }
        Ok(())
    }
}

fn why(name: &str, field: &[u8], flaw: Flaw) -> String {
    let hint = if str::from_utf8(field).is_ok() { "" } else { " in UTF-8; try --encoding" };
    match flaw {
        Flaw::Empty => format!("{name} is empty"),
        _ => format!("{name} is {}: {}{hint}", shown(field), flaw.reason()),
    }
}
