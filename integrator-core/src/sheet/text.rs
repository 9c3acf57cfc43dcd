//! The bytes of a file, as a window that slides over it.
//!
//! UTF-16 is told by its byte-order mark or its zero bytes, and becomes UTF-8. A legacy code page
//! cannot be told from the bytes, and need not be: digits, quotes and separators are ASCII in all
//! of them. So unless one is named, other bytes pass through as they are.

use std::io::{self, Cursor, Read};

use crate::limits::ROW_BYTES;
use crate::{Error, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// How files that are not text begin.
const NOT_TEXT: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "a workbook or a zip archive"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook"),
    (b"\x1f\x8b", "compressed with gzip"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"\x89HDF", "an HDF5 file"),
    (b"PAR1\x15", "a Parquet file"),
    (b"\xff\xfe\0\0", "in UTF-32"),
    (b"\0\0\xfe\xff", "in UTF-32"),
];

pub(super) struct Text<'a> {
    source: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    start: usize,
    ended: bool,
    pub has_byte_order_mark: bool,
}

impl<'a> Text<'a> {
    pub fn open(mut source: impl Read + 'a, label: Option<&str>) -> Result<Text<'a>> {
        let mut head = Vec::new();
        source.by_ref().take(256).read_to_end(&mut head).map_err(unreadable)?;
        if let Some((_, kind)) = NOT_TEXT.iter().find(|(magic, _)| head.starts_with(magic)) {
            return Err(Error::input(format!("the input is {kind}"))
                .with_help("save or export it as CSV, in UTF-8"));
        }
        let encoding = label.map(named).transpose()?.or_else(|| unmarked_utf16(&head));
        let has_byte_order_mark = Encoding::for_bom(&head).is_some();
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder.encoding(encoding).bom_override(true).utf8_passthru(true).strip_bom(true);
        let source = Box::new(decoder.build(Cursor::new(head).chain(source)));
        Ok(Text { source, buffer: Vec::new(), start: 0, ended: false, has_byte_order_mark })
    }

    /// What lies ahead: all of it, or else more than any row may hold.
    pub fn ahead(&mut self) -> Result<&[u8]> {
        if !self.ended && self.buffer.len() - self.start <= ROW_BYTES + 2 {
            self.buffer.drain(..std::mem::take(&mut self.start));
            let wanted = 2 * ROW_BYTES;
            let mut part = self.source.by_ref().take(wanted as u64);
            self.ended = part.read_to_end(&mut self.buffer).map_err(unreadable)? < wanted;
        }
        Ok(&self.buffer[self.start..])
    }

    pub fn advance(&mut self, bytes: usize) {
        self.start += bytes;
    }
}

fn named(label: &str) -> Result<&'static Encoding> {
    // The standard's labels lack the numbers by which Windows knows its double-byte pages.
    let standard = match label.to_ascii_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        _ => label,
    };
    Encoding::for_label_no_replacement(standard.as_bytes()).ok_or_else(|| {
        Error::input(format!("there is no encoding `{}`", label.escape_debug()))
            .with_help("try one such as cp1252, cp1251, gbk, shift_jis, euc-kr or utf-16le")
    })
}

/// In UTF-16, the high byte of most characters of a table is zero.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let mostly = |test: fn(&[u8]) -> bool| head.chunks_exact(2).filter(|u| test(u)).count() * 4;
    if mostly(|unit| matches!(unit, [1..=255, 0])) > head.len() {
        return Some(UTF_16LE);
    }
    (mostly(|unit| matches!(unit, [0, 1..=255])) > head.len()).then_some(UTF_16BE)
}

fn unreadable(error: io::Error) -> Error {
    Error::system(format!("cannot read the input: {error}"))
}
