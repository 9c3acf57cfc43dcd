//! Splits text into rows of fields.
//!
//! This is RFC 4180 with the liberties that real files take, and that CSV libraries do not: runs
//! of blanks as a separator, blanks around fields and before quotes, and any line end. A quote
//! opens a field only if its partner closes one, so a stray quote cannot swallow the rows below.

use super::number::is_number;

/// As a separator, this stands for any run of spaces and tabs.
pub const BLANKS: u8 = b' ';

#[derive(Clone, Debug, Default)]
pub struct Row {
    text: Vec<u8>,
    /// Where each field ends in `text`.
    ends: Vec<usize>,
    /// The bytes and the lines that the row took up, with its line end.
    pub bytes: usize,
    pub lines: u64,
}

impl Row {
    /// Reads the row with which `input` starts.
    pub fn read(&mut self, input: &[u8], separator: u8) {
        self.text.clear();
        self.ends.clear();
        self.lines = 1;
        let is_separator = |byte: u8| byte == separator || (separator == BLANKS && byte == b'\t');
        let ends_field = |byte: u8| is_separator(byte) || byte == b'\n' || byte == b'\r';
        let is_blank = |byte: u8| byte == b' ' || (byte == b'\t' && separator != b'\t');
        let past_blanks = |at| at + input[at..].iter().take_while(|&&byte| is_blank(byte)).count();
        let mut at = 0;
        loop {
            at = past_blanks(at);
            let closes_field = |&end: &usize| {
                let next = if separator == BLANKS { end + 1 } else { past_blanks(end + 1) };
                input.get(next).is_none_or(|&byte| ends_field(byte))
            };
            if let Some(end) = closing_quote(input, at).filter(closes_field) {
                self.unquote(&input[at + 1..end]);
                at = end + 1;
            } else {
                let length = input[at..].iter().take_while(|&&byte| !ends_field(byte)).count();
                self.text.extend_from_slice(input[at..at + length].trim_ascii_end());
                at += length;
            }
            self.ends.push(self.text.len());
            at = past_blanks(at);
            self.bytes = match input[at..] {
                [] => at,
                [b'\r', b'\n', ..] => at + 2,
                [b'\r' | b'\n', ..] => at + 1,
                _ => {
                    at += usize::from(separator != BLANKS);
                    continue;
                }
            };
            return;
        }
    }

    fn unquote(&mut self, inside: &[u8]) {
        let mut bytes = inside.iter().copied().peekable();
        while let Some(byte) = bytes.next() {
            self.text.push(byte);
            match (byte, bytes.peek()) {
                (b'"', _) => drop(bytes.next()),
                (b'\r', Some(b'\n')) => {}
                (b'\r' | b'\n', _) => self.lines += 1,
                _ => {}
            }
        }
    }

    /// The number of fields.
    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// The same, without the empty ones at the end.
    pub fn filled(&self) -> usize {
        if self.text.is_empty() {
            0
        } else {
            1 + self.ends.partition_point(|&e| e < self.text.len())
        }
    }

    /// A field, which is empty if the row is too short to have it.
    pub fn field(&self, index: usize) -> &[u8] {
        let Some(&end) = self.ends.get(index) else { return b"" };
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    pub fn fields(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.width()).map(|index| self.field(index))
    }

    /// Whether there is nothing here, or only a code fence or the end-of-file mark of DOS.
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
            || self.text == b"\x1a"
            || (self.text.starts_with(b"```") && self.filled() == 1)
    }

    /// Whether this starts as a comment does, and not as `#12`, or as a spreadsheet's `#N/A`,
    /// `#REF!` or `####`.
    pub fn looks_like_comment(&self) -> bool {
        let Some(rest) = self.field(0).strip_prefix(b"#") else { return false };
        let is_error = rest == b"N/A"
            || matches!(rest, [b'A'..=b'Z', .., b'!' | b'?'] if !rest.iter().any(u8::is_ascii_lowercase));
        let is_overflow = rest.len() > 2
            && rest.iter().all(|&byte| byte == b'#')
            && self.fields().nth(1).is_some_and(is_number);
        !(rest.first().is_some_and(u8::is_ascii_digit) || is_error || is_overflow)
    }

    /// Whether this is a line such as `#: name: Table 2`, which is neither a header nor data.
    pub fn is_metadata(&self) -> bool {
        self.field(0).starts_with(b"#:")
    }

    /// The same as [`looks_like_comment`](Self::looks_like_comment), except that a label such as
    /// `# 12` or `#ff0000` may start a row of data, in a table of `width` columns.
    pub fn is_comment(&self, separator: u8, limits: [usize; 2], width: usize) -> bool {
        if !self.looks_like_comment() {
            return false;
        }
        let numbers = limits.iter().filter(|&&k| is_number(self.field(k))).count();
        let is_prose = matches!(self.field(0), [b'#', b' ' | b'\t', rest @ ..] if !is_number(rest));
        self.is_metadata()
            || separator == BLANKS
            || limits.contains(&0)
            || numbers == 0
            || (is_prose && (numbers == 1 || self.filled() > width))
    }

    pub fn looks_like_totals(&self) -> bool {
        let label = self.field(0).strip_suffix(b":").unwrap_or(self.field(0));
        ["total", "totals", "sum"].iter().any(|word| label.eq_ignore_ascii_case(word.as_bytes()))
    }

    pub fn is_utf8(&self) -> bool {
        self.text.is_ascii() || str::from_utf8(&self.text).is_ok()
    }

    /// Drops the `#` that NumPy and gnuplot put before a header.
    pub fn uncommented(&self, separator: u8) -> Row {
        let mut fields: Vec<&[u8]> = self.fields().collect();
        match fields[0].strip_prefix(b"#").map(<[u8]>::trim_ascii_start) {
            Some([]) if separator == BLANKS => drop(fields.remove(0)),
            Some(name @ [_, ..]) => fields[0] = name,
            _ => {}
        }
        let lengths = fields.iter().scan(0, |end, field| {
            *end += field.len();
            Some(*end)
        });
        Row { ends: lengths.collect(), text: fields.concat(), ..*self }
    }
}

/// If a quote stands at `start`, the next one that is not doubled.
fn closing_quote(input: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    if input.get(start) != Some(&b'"') {
        return None;
    }
    loop {
        at += input[at..].iter().position(|&byte| byte == b'"')?;
        if input.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// A field, short and printable, for a message.
pub fn shown(field: &[u8]) -> String {
    let text = String::from_utf8_lossy(field);
    let start = text.chars().take(40).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let more = if text.chars().nth(40).is_some() { "..." } else { "" };
    format!("`{}{more}`", start.collect::<String>())
}
