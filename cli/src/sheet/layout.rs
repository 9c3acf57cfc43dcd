//! Finds the table in the top of a file: its separator, its header and its limits.
//!
//! Each separator is tried with each row that could be the header, and the pair under which most
//! rows then hold two limits wins. So a title such as "from a to b" is not taken for a header.
//! Only if no row names the limits is the table sought without one.

use fpint_core::limits::{ROW_BYTES, TITLE_ROWS};
use fpint_core::{Error, Result};

use super::number::is_number;
use super::row::{BLANKS, Row, shown};

/// In the order that settles a tie. The comma is last because it may be a decimal mark.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', BLANKS, b','];

/// Rows that are looked at to judge a layout.
const SAMPLE_ROWS: usize = 200;

pub(super) struct Layout {
    pub separator: u8,
    pub header: Option<Row>,
    /// The columns of a and b.
    pub limits: [usize; 2],
    /// The number of columns, and of fields that a row may have if the rest are empty.
    pub width: usize,
    pub padded_width: usize,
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
    pub fn find(text: &[u8], separator: Option<u8>, wanted: Option<[&str; 2]>) -> Result<Layout> {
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
        let names = wanted.unwrap_or(["a", "b"]);
        let numbers = wanted.and_then(|[a, b]| Some([position(a)?, position(b)?]));
        let named = readings.iter().rev().flat_map(|reading| reading.with_header(names));
        let named = best(named.filter(|_| numbers.is_none()));
        let limits = numbers.unwrap_or([0, 1]);
        let bare = || best(readings.iter().rev().filter_map(|reading| reading.bare(limits)));
        let found = match named {
            Some(named) if wanted.is_some() || !named.is_title() => named,
            Some(title) => bare().filter(|bare| bare.header.is_none()).unwrap_or(title),
            None => bare()
                .filter(|bare| numbers.is_some() || (wanted.is_none() && bare.header.is_none()))
                .ok_or_else(|| no_columns(&readings, names))?,
        };
        let mut layout = found.layout();
        if let (Some(header), None) = (&layout.header, numbers) {
            layout.limits = [column(header, names[0])?, column(header, names[1])?]
                .map(|found| found.expect("the header was chosen for having both"));
        }
        match layout.limits {
            [a, b] if a == b => Err(Error::input("both limits would come from one column")),
            _ => Ok(layout),
        }
    }
}

/// Of equals, the last.
fn best<'a>(candidates: impl Iterator<Item = Candidate<'a>>) -> Option<Candidate<'a>> {
    candidates.max_by_key(|candidate| (candidate.score(), candidate.reading.separator != BLANKS))
}

/// The index of a column that is given by its number, from 1.
pub(super) fn position(text: &str) -> Option<usize> {
    text.parse::<usize>().ok()?.checked_sub(1)
}

/// The columns called `name`: those with exactly that name, or else those that differ from it in
/// case or by a unit in brackets.
fn matches(header: &Row, name: &str) -> Vec<usize> {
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

/// The one column called `name`, if there is any.
pub(super) fn column(header: &Row, name: &str) -> Result<Option<usize>> {
    match matches(header, name)[..] {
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
            let header = row.uncommented(self.separator);
            let [a, b] = names.map(|name| matches(&header, name).first().copied());
            let (limits, width) = ([a?, b?], header.width());
            Some(Candidate { reading: self, header: Some(index), first: index + 1, limits, width })
        };
        self.rows.iter().take(TITLE_ROWS).enumerate().filter_map(candidate).take(HEADERS)
    }

    /// The table as the numbers in two columns show it. Words of its width above it are a header.
    fn bare(&self, limits: [usize; 2]) -> Option<Candidate<'_>> {
        let numbers = |row: &Row| limits.iter().filter(|&&k| is_number(row.field(k))).count();
        let mut widths: Vec<usize> =
            self.rows.iter().filter(|row| numbers(row) == 2).map(Row::width).collect();
        widths.sort_unstable();
        let width = widths.chunk_by(|u, v| u == v).rev().max_by_key(|run| run.len())?[0];
        let starts = |row: &Row| numbers(row) == 2 || (numbers(row) == 1 && row.width() == width);
        let first = self.rows.iter().take(TITLE_ROWS).position(starts)?;
        let above = self.rows[..first].iter().rposition(|row| !row.is_empty());
        let header = above.filter(|&index| {
            let header = self.rows[index].uncommented(self.separator);
            header.width() == width && limits.iter().any(|&k| !header.field(k).is_empty())
        });
        Some(Candidate { reading: self, header, first, limits, width })
    }
}

impl Candidate<'_> {
    /// Rows with both limits, counted twice if they have the right width.
    fn score(&self) -> usize {
        let has_limits = |row: &&Row| self.limits.iter().all(|&k| is_number(row.field(k)));
        let rows = self.reading.data(self.first).filter(has_limits);
        rows.map(|row| 1 + usize::from(row.width() == self.width)).sum()
    }

    /// Whether this is a sentence that only mentions the limits.
    fn is_title(&self) -> bool {
        let fits = |row: &Row| row.width() == self.width;
        self.reading.separator == BLANKS && !self.reading.data(self.first).any(fits)
    }

    fn layout(&self) -> Layout {
        let Reading { separator, rows } = self.reading;
        let header = self.header.map(|index| rows[index].uncommented(*separator));
        let sample: Vec<Row> = self.reading.data(self.first).cloned().collect();
        let filled = sample.iter().chain(&header).map(Row::filled).max().unwrap_or(0);
        let narrowest = sample.iter().map(Row::width).min().unwrap_or(0);
        let has_number = |row: &Row| {
            row.width() == self.width && self.limits.iter().any(|&k| is_number(row.field(k)))
        };
        let above = &rows[..self.first];
        Layout {
            separator: *separator,
            limits: self.limits,
            width: self.width.min(filled).max(self.limits[0].max(self.limits[1]) + 1),
            padded_width: self.width.max(narrowest),
            top: above.iter().fold((0, 0), |top, row| (top.0 + row.bytes, top.1 + row.lines)),
            skips_numbers: match self.header {
                Some(index) => rows[..index].iter().any(has_number),
                None => above.iter().any(|row| !row.is_empty() && !row.looks_like_comment()),
            },
            header,
            sample,
        }
    }
}

/// Shows the row most like a header: the first of the widest, under the likeliest separator.
fn no_columns(readings: &[Reading], [a, b]: [&str; 2]) -> Error {
    let rows = readings.iter().flat_map(|reading| {
        reading.rows.iter().take(20).map(|row| (row, reading.separator != BLANKS))
    });
    let likeness = |&(row, marked): &(&Row, bool)| (row.filled() > 1, marked, row.filled());
    let fields: Vec<String> = match rows.rev().max_by_key(likeness) {
        Some((row, _)) => row.fields().take(12).map(shown).collect(),
        None => Vec::new(),
    };
    Error::input(format!(
        "the input has no columns `{a}` and `{b}` for the limits; it starts with {}",
        fields.join(", ")
    ))
    .with_help("give their names or numbers, as in --columns low,high or --columns 2,3")
}
