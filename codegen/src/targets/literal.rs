//! Numbers as source text. A double's digits are the fewest that read back to the same bits.

/// Columns that a line of data may fill.
const WIDTH: usize = 100;

pub(crate) fn c(x: f64) -> String {
    spell(x, ["FPINT_NAN", "FPINT_INF", "-FPINT_INF"])
}

pub(crate) fn rust(x: f64) -> String {
    spell(x, ["f64::NAN", "f64::INFINITY", "f64::NEG_INFINITY"])
}

fn spell(x: f64, [nan, above, below]: [&str; 3]) -> String {
    match x {
        f64::INFINITY => above.into(),
        f64::NEG_INFINITY => below.into(),
        _ if x.is_nan() => nan.into(),
        _ => format!("{x:?}"),
    }
}

/// A byte string. The macro runs this unoptimised, hence the plain loop.
pub(crate) fn bytes(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    let mut text = br"\x00".repeat(bytes.len());
    let (spelt, mut n) = (text.as_mut_slice(), 0);
    while n < bytes.len() {
        spelt[4 * n + 2] = DIGITS[(bytes[n] >> 4) as usize];
        spelt[4 * n + 3] = DIGITS[(bytes[n] & 15) as usize];
        n += 1;
    }
    format!("b\"{}\"", str::from_utf8(&text).unwrap_or_default())
}

/// The inside of an array: `items`, each followed by a comma, filling indented lines.
pub(crate) fn lines(items: impl IntoIterator<Item = String>, indent: usize) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for item in items {
        if column > 0 && column + item.len() + 2 > WIDTH {
            text.push('\n');
            column = 0;
        }
        let gap = if column == 0 { indent } else { 1 };
        text.push_str(&" ".repeat(gap));
        text.push_str(&item);
        text.push(',');
        column += gap + item.len() + 1;
    }
    if column > 0 {
        text.push('\n');
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn doubles_are_never_spelt_as_integers() {
        let spelt = [3.0, -0.0, 1e22, 5e-324, f64::NEG_INFINITY].map(super::c);
        assert_eq!(spelt, ["3.0", "-0.0", "1e22", "5e-324", "-FPINT_INF"]);
    }
}
