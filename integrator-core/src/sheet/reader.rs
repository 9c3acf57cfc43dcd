//! Rows of numbers from a file, one at a time, in constant memory.

use std::io::Read;

use rug::Rational;

use crate::limits::ROW_BYTES;
use crate::{Error, Result};

use super::block::{Gap, Line};
use super::columns::Column;
use super::layout::Layout;
use super::number::{Decimal, Flaw};
use super::row::{BLANKS, Row, shown};
use super::text::Text;
use super::{Dialect, Role};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub struct Reader<'a> {
    text: Text<'a>,
    role: Role<'a>,
    pub layout: Layout,
    pub has_byte_order_mark: bool,
    pub decimal: Decimal,
    /// What is read from each row: the limits, then the parameters.
    wanted: Vec<(String, Column)>,
    /// Their indices in the present block, or why it has none.
    places: Result<Vec<usize>, String>,
    /// Whether `row` is the first under a header that differs from the last.
    pub has_new_header: bool,
    pub row: Row,
    /// The line on which `row` starts, from 1.
    pub line: u64,
    /// The values in the wanted columns of `row`.
    pub values: Vec<f64>,
    /// Those of them that are not plainly written, with their columns.
    pub respelt: Vec<(usize, f64)>,
}

impl<'a> Reader<'a> {
    pub fn open(
        source: impl Read + 'a,
        format: &Dialect,
        role: Role<'a>,
        limits: Option<&[Column; 2]>,
    ) -> Result<Reader<'a>> {
        let mut text = Text::open(source, format.encoding.as_deref())?;
        let layout = Layout::find(text.ahead()?, format.separator, role, limits)?;
        text.advance(layout.top.0);
        let mut reader = Reader {
            has_byte_order_mark: text.has_byte_order_mark,
            decimal: format.decimal.map_or(Decimal::Unknown, Decimal::Stated),
            wanted: Vec::new(),
            places: Ok(Vec::new()),
            has_new_header: false,
            row: Row::default(),
            line: layout.top.1 + 1,
            values: Vec::new(),
            respelt: Vec::new(),
            text,
            role,
            layout,
        };
        let [a, b] = reader.layout.limit_columns.clone();
        let names = if role == Role::Limits { ["a", "b"] } else { ["the abscissa", "the value"] };
        reader.want(names.map(String::from).into_iter().zip([a, b]));
        Ok(reader)
    }

    /// Adds columns to read. Their first rows help to tell the decimal mark.
    pub fn want(&mut self, columns: impl IntoIterator<Item = (String, Column)>) {
        self.wanted.extend(columns);
        self.locate();
        if let Ok(places) = &self.places
            && !matches!(self.decimal, Decimal::Stated(_))
        {
            let rows = self.layout.sample.iter();
            let fields = rows.flat_map(|row| places.iter().map(|&k| row.field(k)));
            self.decimal = Decimal::infer(fields, self.layout.separator);
        }
    }

    /// Finds the wanted columns in the present block.
    fn locate(&mut self) {
        let place = |(_, column): &(String, Column)| {
            let found = column.find(self.layout.header.as_ref(), self.layout.width);
            let missing =
                || format!("this block has no column {}", shown(column.to_string().as_bytes()));
            found.map_err(|error| error.message().to_owned())?.ok_or_else(missing)
        };
        self.places = self.wanted.iter().map(place).collect();
        if let Ok([a, b, ..]) = self.places.as_deref() {
            self.layout.limits = [*a, *b];
        }
    }

    /// Moves to the next row of data; false at the end.
    pub fn advance(&mut self, tell: &mut dyn FnMut(String)) -> Result<bool> {
        // Right below a header there is no room for another block.
        let at_top = self.row.lines == 0;
        let mut under_header = at_top && self.layout.header.is_some();
        let mut gap = if at_top { Gap::Blank } else { Gap::None };
        loop {
            self.line += self.row.lines;
            let line = self.line;
            let mut ahead = self.text.ahead()?;
            // Files that were joined each keep their byte-order mark.
            let mark = if ahead.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
            ahead = &ahead[mark..];
            if ahead.is_empty() {
                return Ok(false);
            }
            self.row.read(ahead, self.layout.separator);
            if self.row.bytes > ROW_BYTES - mark {
                return Err(Error::limit(format!("line {line} has more than {ROW_BYTES} bytes")));
            }
            let (rest, above) =
                (&ahead[self.row.bytes..], if under_header { Gap::None } else { gap });
            let kind = (!self.row.is_empty()).then(|| self.layout.classify(&self.row, rest, above));
            self.text.advance(mark + self.row.bytes);
            match kind {
                Some(Line::Data) => return Ok(true),
                None => gap = gap.max(Gap::Blank),
                Some(Line::Remark) => gap = Gap::Comment,
                Some(Line::Doubtful) => {
                    tell(format!("line {line} names the limits, but is read as a comment"));
                    gap = Gap::Comment;
                }
                Some(Line::Header(header, rows)) => {
                    self.start_block(header, &rows, tell);
                    under_header = true;
                }
                Some(Line::Reshaped) => {
                    let width = self.row.width();
                    tell(format!("line {line} starts a block of {width} columns"));
                    self.layout.reshape(width, std::slice::from_ref(&self.row));
                    self.locate();
                    return Ok(true);
                }
            }
        }
    }

    fn start_block(&mut self, header: Row, rows: &[Row], tell: &mut dyn FnMut(String)) {
        let (line, old, width) = (self.line, self.layout.header.as_ref(), header.width());
        // A column that is known only by its number may hold something else from here on.
        let retitled = |(name, column): &(String, Column)| match *column {
            Column::Numbered(k) if old.is_none_or(|old| old.field(k) != header.field(k)) => {
                Some(format!("{name} is {}", shown(header.field(k))))
            }
            _ => None,
        };
        let changes: Vec<String> = self.wanted.iter().filter_map(retitled).collect();
        if !changes.is_empty() {
            tell(format!("line {line} starts a block in which {}", changes.join(", ")));
        }
        self.has_new_header |= !self.layout.is_same(&header);
        self.layout.header = Some(header);
        self.layout.reshape(width, rows);
        self.locate();
    }

    fn check_width(&self) -> Result<(), String> {
        let Layout { separator, width, .. } = self.layout;
        let fields = self.row.width();
        if !self.layout.fits(&self.row) {
            let cause = match separator {
                b',' => "; a number or a text with a comma needs quotes",
                BLANKS if fields > width => "; a text with a space needs quotes",
                _ => "",
            };
            return Err(format!("{fields} fields in a table of {width}{cause}"));
        }
        Ok(())
    }

    /// The two main columns as they are written, or what is wrong with the row.
    pub fn read_exactly(&self) -> Result<[Rational; 2], String> {
        self.check_width()?;
        let places = self.places.as_ref()?;
        let read = |k: usize| {
            let field = self.row.field(places[k]);
            self.decimal
                .read_exactly(field)
                .map_err(|f| why(self.role, &self.wanted[k].0, field, f))
        };
        Ok([read(0)?, read(1)?])
    }

    /// Fills `values`, or says what is wrong with the row.
    pub fn read_values(&mut self) -> Result<(), String> {
        self.values.clear();
        self.respelt.clear();
        self.check_width()?;
        for ((name, _), column) in self.wanted.iter().zip(self.places.as_ref()?) {
            let field = self.row.field(*column);
            let value = match self.decimal.read_plain(field) {
                Some(value) => value,
                None => {
                    let value = self
                        .decimal
                        .read(field)
                        .map_err(|flaw| why(self.role, name, field, flaw))?;
                    self.respelt.push((*column, value));
                    value
                }
            };
            self.values.push(value);
        }
        Ok(())
    }
}

fn why(role: Role, name: &str, field: &[u8], flaw: Flaw) -> String {
    let hint = if str::from_utf8(field).is_ok() {
        String::new()
    } else {
        format!(" in UTF-8; try {}", role.option("encoding", "NAME"))
    };
    match flaw {
        Flaw::Empty => format!("{name} is empty"),
        _ => format!("{name} is {}: {}{hint}", shown(field), flaw.reason(role)),
    }
}
