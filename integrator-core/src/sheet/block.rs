//! Tells the rows of a table from what stands between its blocks: comments, titles and headers.
//!
//! A row that names the limits is a header anywhere. Other words are a title or a header only after
//! a gap, and only if the rows below bear that out. What is in doubt counts as data, and so is
//! marked as a bad row rather than lost.

use crate::limits::ROW_BYTES;

use super::layout::Layout;
use super::number::is_number;
use super::row::{BLANKS, Row};

/// Rows that are looked at, below one that may start a block.
const LOOKAHEAD: usize = 50;

/// What stands between a row and the data above it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    Blank,
    Comment,
}

pub enum Line {
    Data,
    /// A comment or a title.
    Remark,
    /// A comment that could be a header with the limits in other columns.
    Doubtful,
    /// With the first rows of its block.
    Header(Row, Vec<Row>),
    /// In a table with no header, the first row of a block of another width.
    Reshaped,
}

impl Layout {
    /// What `row` is, which is not empty. `rest` is the text below it.
    pub fn classify(&self, row: &Row, rest: &[u8], gap: Gap) -> Line {
        if row.is_comment(self.separator, self.limits, self.width) {
            return self.classify_comment(row, rest);
        }
        let plainly = |&k: &usize| matches!(row.field(k), [b'0'..=b'9' | b'-', .., b'0'..=b'9']);
        if self.limits.iter().all(|k| plainly(k) || is_number(row.field(*k))) {
            let mut alike = self.below(rest).take_while(|next| self.is_content(next)).peekable();
            let reshaped = gap != Gap::None
                && self.header.is_none()
                && !self.fits(row)
                && (gap == Gap::Comment || alike.peek().is_some())
                && alike.all(|next| next.width() == row.width());
            return if reshaped { Line::Reshaped } else { Line::Data };
        }
        let header = row.uncommented(self.separator);
        let named = self.is_named_in(&header) && (is_words(&header) || self.is_akin(&header));
        if !named && gap == Gap::None {
            return Line::Data;
        }
        let block = self.block(rest);
        let leads = block.first().is_some_and(|next| next.width() == header.width());
        let is_other_header = || {
            let has_numbers = |next: &Row| next.fields().filter(|f| is_number(f)).count() >= 2;
            let titled = self.limits.iter().all(|&k| !header.field(k).is_empty());
            leads && titled && is_words(&header) && block.first().is_some_and(has_numbers)
        };
        let is_title = || {
            let is_prose = is_words(row) || (self.separator == BLANKS && !is_number(row.field(0)));
            let mut next = self.below(rest).filter(|next| self.is_content(next));
            is_prose
                && (self.separator != BLANKS || is_words(row) || row.width() != self.width)
                && next
                    .find(|next| self.is_named_in(next) || !is_words(next))
                    .is_some_and(|next| self.is_named_in(&next))
        };
        // Between blanks, a sentence such as "from a to b" names the limits too.
        let is_header = named && (self.separator != BLANKS || leads || self.is_same(&header));
        if gap != Gap::None && !self.is_same(&header) && is_title() {
            Line::Remark
        } else if is_header || (gap != Gap::None && is_other_header()) {
            Line::Header(header, block)
        } else {
            Line::Data
        }
    }

    /// A comment is a header only in a file whose first header was one.
    fn classify_comment(&self, row: &Row, rest: &[u8]) -> Line {
        let header = row.uncommented(self.separator);
        if !self.header_is_comment || row.is_metadata() || !self.is_named_in(&header) {
            return Line::Remark;
        }
        let block = self.block(rest);
        let is_nearest =
            self.below(rest).find(|row| !row.is_empty()).is_some_and(|row| self.is_content(&row));
        match block.first() {
            Some(next) if next.width() != header.width() => Line::Remark,
            _ if self.is_akin(&header) => Line::Header(header, block),
            _ if is_nearest => Line::Doubtful,
            _ => Line::Remark,
        }
    }

    fn below(&self, mut rest: &[u8]) -> impl Iterator<Item = Row> {
        let mut taken = 0;
        let next = move || {
            let mut row = Row::default();
            row.read((!rest.is_empty()).then_some(rest)?, self.separator);
            (rest, taken) = (&rest[row.bytes..], taken + row.bytes);
            (taken <= ROW_BYTES).then_some(row)
        };
        std::iter::from_fn(next).take(LOOKAHEAD)
    }

    /// The next rows, up to a gap.
    fn block(&self, rest: &[u8]) -> Vec<Row> {
        let rows = self.below(rest).skip_while(|row| !self.is_content(row));
        rows.take_while(|row| self.is_content(row)).collect()
    }

    fn is_content(&self, row: &Row) -> bool {
        !row.is_empty() && !row.is_comment(self.separator, self.limits, self.width)
    }

    /// Whether `header` only adds to the present one, or only takes from it, in any order.
    fn is_akin(&self, header: &Row) -> bool {
        let within = |few: &Row, many: &Row| few.fields().all(|f| many.fields().any(|g| f == g));
        self.header.as_ref().is_some_and(|old| within(old, header) || within(header, old))
    }

    pub fn is_same(&self, header: &Row) -> bool {
        self.header.as_ref().is_some_and(|old| {
            old.fields().take(old.filled()).eq(header.fields().take(header.filled()))
        })
    }
}

/// Whether `row` has no number, and is not one word over and over, such as `n/a`.
fn is_words(row: &Row) -> bool {
    !row.fields().any(is_number) && (row.filled() == 1 || row.fields().any(|f| f != row.field(0)))
}
