//! The table on its way out: each row as it came, then its integral, error and status.

use std::io::{self, Write};

use fpint_core::sheet::{BLANKS, Layout, Mark, Reader};

const ADDED: [&str; 3] = ["integral", "error", "status"];

/// Bytes that are gathered for one write.
const BLOCK: usize = 1 << 16;

pub(super) struct Writer<'a> {
    sink: &'a mut dyn Write,
    block: Vec<u8>,
    separator: u8,
    comma: bool,
    keep_format: bool,
}

impl<'a> Writer<'a> {
    /// Starts with the header, if the input has one.
    pub fn new(sink: &'a mut dyn Write, input: &Reader, keep_format: bool) -> Writer<'a> {
        let separator = if keep_format { input.layout.separator } else { b',' };
        let by_custom = if separator == b';' { Mark::Comma } else { Mark::Point };
        let comma = keep_format && input.decimal.mark().unwrap_or(by_custom) == Mark::Comma;
        let mut writer = Writer { sink, block: Vec::new(), separator, comma, keep_format };
        if keep_format && input.has_byte_order_mark {
            writer.block.extend("\u{feff}".bytes());
        }
        writer.header(&input.layout);
        writer
    }

    /// The header of a block, if it has one.
    pub fn header(&mut self, layout: &Layout) {
        let Some(header) = &layout.header else { return };
        (0..layout.width).for_each(|k| self.field(header.field(k)));
        // The input may be an earlier output.
        let taken = |name: &String| header.fields().any(|field| field == name.as_bytes());
        let suffixes = std::iter::once(String::new()).chain((2..).map(|n| format!("_{n}")));
        let mut names = suffixes.map(|suffix| ADDED.map(|name| format!("{name}{suffix}")));
        let free = names.find(|names| !names.iter().any(taken)).unwrap_or_default();
        free.iter().for_each(|name| self.field(name.as_bytes()));
        self.end_line();
    }

    /// The input's row, and an integral with its error if there is one.
    pub fn row(&mut self, input: &Reader, found: Option<[f64; 2]>, status: &str) -> io::Result<()> {
        let (row, width) = (&input.row, input.layout.width);
        for k in 0..width {
            match input.respelt.iter().find(|(column, _)| *column == k) {
                Some(&(_, value)) if !self.keep_format => {
                    self.number(zmij::Buffer::new().format(value).trim_end_matches(".0"));
                }
                // The surplus of a bad row stays in its last column.
                _ if k + 1 == width && row.filled() > width => {
                    let rest: Vec<&[u8]> = row.fields().skip(k).collect();
                    self.field(&rest.join(&input.layout.separator));
                }
                _ => self.field(row.field(k)),
            }
        }
        match found {
            Some([value, error]) => {
                self.number(zmij::Buffer::new().format(value));
                self.number(zmij::Buffer::new().format(rounded_up(error)));
            }
            None => [b""; 2].iter().for_each(|empty| self.field(*empty)),
        }
        self.field(status.as_bytes());
        self.end_line();
        if self.block.len() >= BLOCK { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.sink.write_all(&self.block)?;
        self.block.clear();
        self.sink.flush()
    }

    fn number(&mut self, text: &str) {
        match self.comma {
            true => self.field(text.replace('.', ",").as_bytes()),
            false => self.field(text.as_bytes()),
        }
    }

    fn field(&mut self, text: &[u8]) {
        let separator = self.separator;
        let special =
            |&byte: &u8| byte == separator || matches!(byte, b'"' | b'\n' | b'\r' | b'\t');
        if text.iter().any(special) || (text.is_empty() && separator == BLANKS) {
            self.block.push(b'"');
            for &byte in text {
                self.block.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == b'"')));
            }
            self.block.push(b'"');
        } else {
            self.block.extend_from_slice(text);
        }
        self.block.push(separator);
    }

    fn end_line(&mut self) {
        self.block.pop();
        self.block.push(b'\n');
    }
}

/// A bound with two significant digits that is no less than `bound`.
fn rounded_up(bound: f64) -> f64 {
    if !bound.is_normal() {
        return bound;
    }
    let log = bound.log10();
    let exponent = log.floor() as i32 - 1;
    // The margin covers the roundings of the logarithm and the power.
    let digits = (10f64.powf(log - f64::from(exponent)) * (1.0 + 1e-9)).ceil() as u32;
    let digit = |n: u32| b'0' + (n % 10) as u8;
    let (sign, size) = (if exponent < 0 { b'-' } else { b'+' }, exponent.unsigned_abs());
    let [m, e] = [digits, size].map(|n| [digit(n / 100), digit(n / 10), digit(n)]);
    let text = [m[0], m[1], m[2], b'e', sign, e[0], e[1], e[2]];
    str::from_utf8(&text).ok().and_then(|text| text.parse().ok()).unwrap_or(bound)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_bound_is_only_ever_raised() {
        let bounds = [1.21e-16, 9.91e-300, 1e5, 0.0, 5e-324, f64::INFINITY].map(super::rounded_up);
        assert_eq!(bounds, [1.3e-16, 1e-299, 1.1e5, 0.0, 5e-324, f64::INFINITY]);
    }
}
