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
