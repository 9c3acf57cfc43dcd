//! Finds the table in the top of a file: its separator, its header and its limits.
//!
//! Each separator is tried with each row that could be the header, and the pair under which most
//! rows then hold two limits wins. So a title such as "from a to b" is not taken for a header.
//! Only if no row names the limits is the table sought without one.

use crate::limits::{ROW_BYTES, TITLE_ROWS};
use crate::{Error, Result};

use super::Role;
use super::columns::{Column, matches};
use super::number::is_number;
use super::row::{BLANKS, Row, shown};

/// In the order that settles a tie. The comma is last because it may be a decimal mark.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', BLANKS, b','];

/// Rows that are looked at to judge a layout.
const SAMPLE_ROWS: usize = 200;

pub struct Layout {
    pub separator: u8,
    pub header: Option<Row>,
    /// Whether the header starts with `#`.
    pub header_is_comment: bool,
    /// The columns of a and b: how they are known, and where they are in the present block.
    pub limit_columns: [Column; 2],
    pub limits: [usize; 2],
    /// The number of columns, and of fields that a row may have if the rest are empty.
    pub width: usize,
    padded_width: usize,
    /// The bytes and the lines above the first row of data.
    pub top: (usize, u64),
    /// Whether one of those lines might have been meant as data.
    pub skips_numbers: bool,
    /// The first rows of data.
    pub sample: Vec<Row>,
}

/// The top of a file, as one separator splits it.
struct Reading {
    separator: u8,
    rows: Vec<Row>,
}

/// A way to see a table in a reading.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    reading: &'a Reading,
    header: Option<usize>,
    first: usize,
    limits: [usize; 2],
    width: usize,
}

impl Layout {
    /// `wanted` holds the names or the numbers of the limits' columns, if the user gave them.
    pub fn find(
        text: &[u8],
        separator: Option<u8>,
        role: Role,
        wanted: Option<&[Column; 2]>,
    ) -> Result<Layout> {
        // Excel takes the separator from a first line such as `sep=;`.
        let separator = separator.or(match text {
            [b's', b'e', b'p', b'=', mark, b'\r' | b'\n', ..] => Some(*mark),
            _ => None,
        });
        let separators = separator.map_or(SEPARATORS.to_vec(), |separator| vec![separator]);
        let readings: Vec<Reading> = separators.iter().map(|&s| Reading::new(text, s)).collect();
        if readings[0].rows.iter().all(Row::is_empty) {
            return Err(Error::input("the input is empty"));
        }
        let names =
            wanted.map_or(["a", "b"].map(String::from), |w| w.each_ref().map(Column::to_string));
        let names = names.each_ref().map(String::as_str);
        let numbers = match wanted {
            Some(&[Column::Numbered(a), Column::Numbered(b)]) => Some([a, b]),
            _ => None,
        };
        let named = readings.iter().rev().flat_map(|reading| reading.with_header(names));
        let named = best(named.filter(|_| numbers.is_none())).map(|best| best.first_block(names));
        let limits = numbers.unwrap_or([0, 1]);
        let bare = || best(readings.iter().rev().filter_map(|reading| reading.bare(limits)));
        let by_name = |found: Candidate<'_>| found.layout(names.map(|n| Column::Named(n.into())));
        let by_place = |found: Candidate<'_>| found.layout(limits.map(Column::Numbered));
        let layout = match named {
            Some(named) if wanted.is_some() || !named.is_title() => by_name(named),
            Some(title) => {
                bare().and_then(Candidate::headless).map_or_else(|| by_name(title), by_place)
            }
            None => bare()
                .and_then(|bare| match wanted {
                    None => bare.headless(),
                    Some(_) => numbers.map(|_| bare),
                })
                .map(by_place)
                .ok_or_else(|| no_columns(&readings, bare(), role, names))?,
        };
        // Refuses a name that two columns have.
        for column in &layout.limit_columns {
            column.find(layout.header.as_ref(), layout.width)?;
        }
        match layout.limits {
            [a, b] if a == b && role != Role::Limits => {
                Err(Error::input("one column is chosen twice"))
            }
            [a, b] if a == b => Err(Error::input("both limits would come from one column")),
            _ => Ok(layout),
        }
    }

    /// Starts a block whose header, or first row, has `fields` fields, and which begins with `rows`.
    pub fn reshape(&mut self, fields: usize, rows: &[Row]) {
        let filled = rows.iter().chain(&self.header).map(Row::filled).max().unwrap_or(0);
        let numbered = self.limit_columns.iter().map(|column| match column {
            Column::Numbered(index) => index + 1,
            Column::Named(_) => 0,
        });
        self.width = numbered.fold(fields.min(filled), usize::max);
        self.padded_width = fields.max(rows.iter().map(Row::width).min().unwrap_or(0));
    }

    /// Whether `header` has the limits: by their names, or else by their titles so far.
    pub fn is_named_in(&self, header: &Row) -> bool {
        self.limit_columns.iter().all(|column| match (column, &self.header) {
            (Column::Named(name), _) => !matches(header, name).is_empty(),
            (&Column::Numbered(k), Some(old)) => {
                !old.field(k).is_empty() && old.field(k) == header.field(k)
            }
            (Column::Numbered(_), None) => false,
        })
    }

    /// Whether `row` has the fields of this block. Between blanks a missing field shifts the rest.
    pub fn fits(&self, row: &Row) -> bool {
        row.filled() <= self.width
            && row.width() <= self.padded_width
            && (self.separator != BLANKS || row.width() >= self.width)
    }
}

/// Of equals, the last.
fn best<'a>(candidates: impl Iterator<Item = Candidate<'a>>) -> Option<Candidate<'a>> {
    candidates.max_by_key(|candidate| (candidate.score(), candidate.reading.separator != BLANKS))
}

impl Reading {
    fn new(mut text: &[u8], separator: u8) -> Reading {
        let (mut rows, mut taken) = (Vec::new(), 0);
        while !text.is_empty() && rows.len() < TITLE_ROWS + SAMPLE_ROWS && taken <= ROW_BYTES {
            let mut row = Row::default();
            row.read(text, separator);
            (text, taken) = (&text[row.bytes..], taken + row.bytes);
            rows.push(row);
        }
        // Past the window, the last row may have been cut short.
        if taken > ROW_BYTES && rows.len() > 1 {
            rows.pop();
        }
        Reading { separator, rows }
    }

    fn data(&self, first: usize) -> impl Iterator<Item = &Row> {
        let is_data = |row: &&Row| !row.is_empty() && !row.looks_like_comment();
        self.rows[first..].iter().filter(is_data).take(SAMPLE_ROWS)
    }

    fn with_header(&self, names: [&str; 2]) -> impl Iterator<Item = Candidate<'_>> {
        /// More than this many are repeats of the header, or a file with no table.
        const HEADERS: usize = 8;
        let candidate = move |(index, row): (usize, &Row)| {
            let header = Some(row).filter(|row| !row.is_metadata())?.uncommented(self.separator);
            let [a, b] = names.map(|name| matches(&header, name).first().copied());
            let (limits, width) = ([a?, b?], header.width());
            Some(Candidate { reading: self, header: Some(index), first: index + 1, limits, width })
        };
        self.rows.iter().take(TITLE_ROWS).enumerate().filter_map(candidate).take(HEADERS)
    }

    /// The table as the numbers in two columns show it. Words of its width above it are a header.
    fn bare(&self, limits: [usize; 2]) -> Option<Candidate<'_>> {
        let numbers = |row: &Row| match row.is_comment(self.separator, limits, row.width()) {
            true => 0,
            false => limits.iter().filter(|&&k| is_number(row.field(k))).count(),
        };
        let mut widths: Vec<usize> =
            self.rows.iter().filter(|row| numbers(row) == 2).map(Row::width).collect();
        widths.sort_unstable();
        let width = widths.chunk_by(|u, v| u == v).rev().max_by_key(|run| run.len())?[0];
        let starts = |row: &Row| numbers(row) == 2 || (numbers(row) == 1 && row.width() == width);
        let first = self.rows.iter().take(TITLE_ROWS).position(starts)?;
        let above =
            self.rows[..first].iter().rposition(|row| !row.is_empty() && !row.is_metadata());
        // The first block may be of another width than most of the file.
        let header = above.map(|index| (index, self.rows[index].uncommented(self.separator)));
        let header = header.filter(|(_, header)| {
            [width, self.rows[first].width()].contains(&header.width())
                && limits.iter().any(|&k| !header.field(k).is_empty())
        });
        let width = header.as_ref().map_or(width, |(_, header)| header.width());
        Some(Candidate { reading: self, header: header.map(|found| found.0), first, limits, width })
    }
}

impl Candidate<'_> {
    /// Rows with both limits, counted twice if they have the right width.
    fn score(&self) -> usize {
        let rows = self.reading.data(self.first).filter(|row| self.has_limits(row));
        rows.map(|row| 1 + usize::from(row.width() == self.width)).sum()
    }

    /// The header with these names that is nearest above the first block, for a later one may be
    /// longer.
    fn first_block(self, names: [&str; 2]) -> Self {
        let below = |found: &Self| self.reading.data(found.first).next();
        let leads = |found: &Self| {
            below(found).is_some_and(|row| row.width() == found.width && found.has_limits(row))
        };
        let mut leading = self.reading.with_header(names).filter(leads);
        let Some(first) = leading.next().filter(|first| first.first < self.first) else {
            return self;
        };
        let start = |found: &Self| below(found).map(std::ptr::from_ref);
        if start(&first) == start(&self) {
            return self;
        }
        leading.take_while(|found| start(found) == start(&first)).last().unwrap_or(first)
    }

    fn has_limits(&self, row: &Row) -> bool {
        self.limits.iter().all(|&k| is_number(row.field(k)))
    }

    /// The table, if it has no header. A comment is none, unless it may name more than two columns.
    fn headless(self) -> Option<Self> {
        let Reading { separator, rows } = self.reading;
        let is_header = |row: &Row| {
            let is_name = |title: &[u8]| {
                let stem = title.split(|byte| b"([".contains(byte)).next().unwrap_or(title);
                !is_number(title)
                    && stem.trim_ascii().iter().filter(|&&byte| byte == b' ').count() < 2
            };
            !row.looks_like_comment()
                || (self.width > 2 && row.uncommented(*separator).fields().all(is_name))
        };
        let header = self.header.filter(|&index| is_header(&rows[index]));
        header.is_none().then_some(Candidate { header, ..self })
    }

    /// Whether this is a sentence that only mentions the limits.
    fn is_title(&self) -> bool {
        let fits = |row: &Row| row.width() == self.width;
        self.reading.separator == BLANKS && !self.reading.data(self.first).any(fits)
    }

    fn layout(&self, limit_columns: [Column; 2]) -> Layout {
        let Reading { separator, rows } = self.reading;
        let header = self.header.map(|index| rows[index].uncommented(*separator));
        let sample: Vec<Row> = self.reading.data(self.first).cloned().collect();
        let has_number = |row: &Row| {
            let many = row.fields().filter(|field| is_number(field)).count() > 1;
            let fits =
                row.width() == self.width && self.limits.iter().any(|&k| is_number(row.field(k)));
            (fits || many) && !row.is_comment(*separator, self.limits, self.width)
        };
        let above = &rows[..self.first];
        let mut layout = Layout {
            separator: *separator,
            header_is_comment: self
                .header
                .is_some_and(|index| rows[index].field(0).starts_with(b"#")),
            limit_columns,
            limits: self.limits,
            width: 0,
            padded_width: 0,
            top: above.iter().fold((0, 0), |top, row| (top.0 + row.bytes, top.1 + row.lines)),
            skips_numbers: match self.header {
                Some(index) => rows[..index].iter().any(has_number),
                None => above.iter().any(|row| !row.is_empty() && !row.looks_like_comment()),
            },
            header,
            sample: Vec::new(),
        };
        let in_block = sample.iter().take_while(|row| !layout.is_named_in(row)).count();
        layout.reshape(self.width, &sample[..in_block]);
        Layout { sample, ..layout }
    }
}

/// Shows the header of the table that the numbers make, or else the row most like a header: the
/// first of the widest, under the likeliest separator. It is never a comment.
fn no_columns(
    readings: &[Reading],
    bare: Option<Candidate>,
    role: Role,
    [a, b]: [&str; 2],
) -> Error {
    let header = bare.and_then(|bare| Some(&bare.reading.rows[bare.header?]));
    let rows = readings
        .iter()
        .flat_map(|reading| reading.data(0).take(20).map(|row| (row, reading.separator != BLANKS)));
    let likeness = |&(row, marked): &(&Row, bool)| (row.filled() > 1, marked, row.filled());
    let likeliest =
        || rows.collect::<Vec<_>>().into_iter().rev().max_by_key(likeness).map(|found| found.0);
    let listed = |row: &Row| row.fields().take(12).map(shown).collect::<Vec<_>>().join(", ");
    let start = match header.filter(|row| !row.looks_like_comment()).or_else(likeliest) {
        None => "it has only comments".into(),
        Some(row) if header.is_some_and(Row::looks_like_comment) => {
            format!("it starts with {}, below a comment that may name its columns", listed(row))
        }
        Some(row) => format!("it starts with {}", listed(row)),
    };
    let (purpose, names) = match role {
        Role::Limits => ("for the limits", "low,high"),
        Role::Data(_) => ("of numbers", "x,y"),
    };
    let [named, numbered] = [names, "2,3"].map(|columns| role.option("columns", columns));
    Error::input(format!("the input has no columns `{a}` and `{b}` {purpose}; {start}"))
        .with_help(format!("give their names or numbers, as in {named} or {numbered}"))
}
