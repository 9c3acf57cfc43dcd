//! Numbers as people and programs write them.
//!
//! A field is read both with a decimal point and with a decimal comma, the other mark grouping
//! thousands. Mostly only one reading is well formed. Both are for `1.234` and `1,234`: these are
//! fractions if the file is known to use that mark, and are otherwise refused, never guessed.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::Role;
use crate::Limit;

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

/// What is known of a file's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// By the user, so the other mark groups thousands.
    Stated(Mark),
    /// From the numbers that can be read only one way.
    Seen(Mark),
    Unknown,
}

/// Why a field has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Empty,
    NotANumber,
    NotFinite,
    OutOfRange,
    Ambiguous,
    OtherMark,
}

impl Flaw {
    pub fn reason(self, role: Role) -> String {
        let [point, comma] = ["point", "comma"].map(|mark| role.option("decimal", mark));
        match self {
            Flaw::Empty => "empty".into(),
            Flaw::NotANumber => "not a number".into(),
            Flaw::NotFinite => "not a finite decimal or fraction".into(),
            Flaw::OutOfRange => "beyond the range of a double".into(),
            Flaw::Ambiguous => format!("a fraction or thousands? Give {point} or {comma}"),
            Flaw::OtherMark => {
                let option = point.split(' ').next().unwrap_or_default();
                format!("not a number with the mark that {option} gives")
            }
        }
    }
}

/// Longer than the exact decimal form of any double.
const LONGEST: usize = 1200;

impl Decimal {
    /// With no evidence a point is a decimal mark, except between semicolons, where it is as
    /// likely to group thousands.
    pub fn infer<'a>(fields: impl Iterator<Item = &'a [u8]>, separator: u8) -> Decimal {
        let mut seen = [false; 2];
        for text in fields.filter_map(normalised) {
            let [point, comma] = readings(&text).map(|reading| reading.is_some());
            seen = [seen[0] || (point && !comma), seen[1] || (comma && !point)];
        }
        match seen {
            [false, true] => Decimal::Seen(Mark::Comma),
            [true, false] => Decimal::Seen(Mark::Point),
            [false, false] if separator != b';' => Decimal::Seen(Mark::Point),
            _ => Decimal::Unknown,
        }
    }

    pub fn mark(self) -> Option<Mark> {
        match self {
            Decimal::Stated(mark) | Decimal::Seen(mark) => Some(mark),
            Decimal::Unknown => None,
        }
    }

    /// The value of a field that any program would read alike.
    pub fn read_plain(self, field: &[u8]) -> Option<f64> {
        if self.mark() != Some(Mark::Point) && field.contains(&b'.') {
            return None;
        }
        let text = str::from_utf8(field).ok()?;
        text.parse().ok().filter(|&value| is_in_range(text, value))
    }

    /// The double nearest the number in `field`.
    pub fn read(self, field: &[u8]) -> Result<f64, Flaw> {
        let text = normalised(field).ok_or(Flaw::NotANumber)?;
        let value = match (readings(&text), self) {
            _ if text.is_empty() => return Err(Flaw::Empty),
            ([None, None], _) => return constant(&text).ok_or(Flaw::NotANumber),
            ([point, _], Decimal::Stated(Mark::Point)) => point.ok_or(Flaw::OtherMark)?,
            ([_, comma], Decimal::Stated(Mark::Comma)) => comma.ok_or(Flaw::OtherMark)?,
            ([Some(value), None] | [None, Some(value)], _) => value,
            ([Some(point), _], Decimal::Seen(Mark::Point)) if !text.contains(',') => point,
            ([_, Some(comma)], _) if !text.contains(['.', ',']) => comma,
            ([_, Some(comma)], Decimal::Seen(Mark::Comma)) if text.contains(',') => comma,
            _ => return Err(Flaw::Ambiguous),
        };
        if is_in_range(&text, value) { Ok(value) } else { Err(Flaw::OutOfRange) }
    }

    /// The number in `field`, as it is written.
    pub fn read_exactly(self, field: &[u8]) -> Result<Rational, Flaw> {
        if self.read_plain(field).is_some() {
            return str::from_utf8(field).ok().and_then(exact_decimal).ok_or(Flaw::NotFinite);
        }
        let (value, text) = (self.read(field)?, normalised(field).unwrap_or_default());
        let is_meant = |plain: &String| plain.parse() == Ok(value);
        match spellings(&text).into_iter().flatten().find(is_meant) {
            Some(plain) => exact_decimal(&plain),
            None => text.trim_start_matches('+').parse().ok(),
        }
        .ok_or(Flaw::NotFinite)
    }
}

/// A decimal such as `-1.5e-3`, if it is within the range of doubles.
pub fn exact_decimal(text: &str) -> Option<Rational> {
    let is_usable = |&x: &f64| x.is_finite() && is_in_range(text, x) && text.len() <= LONGEST;
    if text.parse().ok().filter(is_usable)? == 0.0 {
        return Some(Rational::new());
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: Integer = format!("{whole}{fraction}").parse().ok()?;
    let exponent = exponent.parse::<i32>().ok()? - fraction.len() as i32;
    Some(Rational::from(10).pow(exponent) * digits)
}

/// Whether `field` is a number under some convention.
pub(super) fn is_number(field: &[u8]) -> bool {
    let decimal = Decimal::Seen(Mark::Point);
    decimal.read_plain(field).is_some()
        || normalised(field).is_some_and(|text| {
            readings(&text) != [None, None] || is_constant(&text) || infinity(&text).is_some()
        })
}

/// False if a finite number has become infinite, or one that is not zero has become zero.
fn is_in_range(text: &str, value: f64) -> bool {
    let mut mantissa = text.bytes().take_while(|byte| !b"eE".contains(byte));
    !((value == 0.0 || value.is_infinite()) && mantissa.any(|byte| matches!(byte, b'1'..=b'9')))
}

/// In lower-case ASCII where it can be, with Fortran's `d` for an exponent as `e`.
fn normalised(field: &[u8]) -> Option<String> {
    let plain = |c: char| match c {
        '\u{2212}' | '\u{2013}' => '-',
        '\u{a0}' | '\u{2009}' | '\u{202f}' => ' ',
        '\u{2019}' => '\'',
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8).to_ascii_lowercase(),
        'd' | 'D' => 'e',
        c => c.to_ascii_lowercase(),
    };
    let text = str::from_utf8(field).ok().filter(|text| text.len() <= LONGEST)?;
    Some(text.trim_matches(|c: char| c.is_whitespace() || c == '\0').chars().map(plain).collect())
}

/// With a decimal point, and with a decimal comma.
fn readings(text: &str) -> [Option<f64>; 2] {
    spellings(text).map(|plain| plain?.parse().ok())
}

/// The same as text, with a point and no groups.
fn spellings(text: &str) -> [Option<String>; 2] {
    [('.', ','), (',', '.')].map(|(mark, other)| {
        let (sign, rest) = text.split_at(usize::from(text.starts_with(['+', '-'])));
        let (whole, rest) = rest.split_at(rest.find([mark, 'e']).unwrap_or(rest.len()));
        let groups: Vec<&str> = whole.split([other, ' ', '\'']).collect();
        let digits = |group: &&str| group.bytes().all(|byte| byte.is_ascii_digit());
        let grouped = (1..=3).contains(&groups[0].len())
            && !whole.starts_with('0')
            && !rest.contains('e')
            && groups[1..].iter().all(|group| group.len() == 3)
            && groups.iter().all(digits);
        if rest.contains(other) || !(groups.len() == 1 || grouped) {
            return None;
        }
        Some(format!("{sign}{}{}", groups.concat(), rest.replace(mark, ".")))
    })
}

fn infinity(text: &str) -> Option<f64> {
    match text.strip_prefix('+').unwrap_or(text) {
        "∞" | "oo" => Some(f64::INFINITY),
        _ => matches!(text, "-∞" | "-oo").then_some(f64::NEG_INFINITY),
    }
}

/// Fractions and multiples of pi. Wider arithmetic would give values to dates and ranges.
fn is_constant(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let whole = |text: &str| text.len() <= 18 && text.bytes().all(|byte| byte.is_ascii_digit());
    let (top, bottom) = unsigned.split_once('/').unwrap_or((unsigned, "1"));
    let factor = top.strip_suffix("pi").or(top.strip_suffix('π'));
    let factor = factor.map(|factor| factor.strip_suffix('*').unwrap_or(factor));
    !top.is_empty() && !bottom.is_empty() && whole(factor.unwrap_or(top)) && whole(bottom)
}

fn constant(text: &str) -> Option<f64> {
    infinity(text).or_else(|| Some(is_constant(text).then(|| Limit::parse(text))?.ok()?.to_f64()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const POINT: Decimal = Decimal::Seen(Mark::Point);
    const COMMA: Decimal = Decimal::Seen(Mark::Comma);

    #[test]
    fn one_reading_needs_no_convention() {
        let cases = [
            ("1D-3", 1e-3),
            ("−１.５", -1.5),
            ("0,125", 0.125),
            ("1,234E3", 1234.0),
            ("1.234,5", 1234.5),
            ("1,234,567", 1234567.0),
            ("1\u{a0}234,5", 1234.5),
            ("-Infinity", f64::NEG_INFINITY),
            ("+∞", f64::INFINITY),
            ("-pi/2", -std::f64::consts::FRAC_PI_2),
            ("1/3", 1.0 / 3.0),
        ];
        for decimal in [POINT, COMMA, Decimal::Unknown] {
            for (text, value) in cases {
                assert_eq!(decimal.read(text.as_bytes()), Ok(value), "{text}");
            }
        }
    }

    #[test]
    fn thousands_are_never_guessed() {
        assert_eq!([POINT.read(b"1.234"), COMMA.read(b"1,234")], [Ok(1.234); 2]);
        let doubtful =
            [POINT.read(b"1,234"), COMMA.read(b"1.234"), Decimal::Unknown.read(b"1.234")];
        assert_eq!(doubtful, [Err(Flaw::Ambiguous); 3]);
        assert_eq!(Decimal::Stated(Mark::Comma).read(b"1.234"), Ok(1234.0));
        assert_eq!(Decimal::Stated(Mark::Comma).read(b"1.5"), Err(Flaw::OtherMark));
    }

    #[test]
    fn near_misses_have_no_value() {
        for text in ["2024-01-02", "1/2/2024", "1.2.3", "(0.5)", "0.5-", "2e", "5%", "1 2", "1/0"] {
            assert_eq!(POINT.read(text.as_bytes()), Err(Flaw::NotANumber), "{text}");
        }
        for text in [&b"1e999"[..], b"1e-999"] {
            assert_eq!((POINT.read_plain(text), POINT.read(text)), (None, Err(Flaw::OutOfRange)));
        }
    }
}
