//! The range to which an evaluator's limits are confined, written `A..B`.

use fpint_core::{Error, Limit, Result};

/// Exact ends, `low < high`.
#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub low: Limit,
    pub high: Limit,
}

impl Domain {
    pub const WHOLE_LINE: Domain = Domain { low: Limit::NegInf, high: Limit::PosInf };

    pub fn parse(text: &str) -> Result<Domain> {
        let [low, high] = Limit::parse_range(text)?;
        if low.to_f64() < high.to_f64() {
            return Ok(Domain { low, high });
        }
        let text = text.escape_debug();
        Err(Error::input(format!("the domain `{text}` holds no interval of doubles"))
            .with_help("put the lower end first"))
    }

    /// The double nearest each end, which counts as inside.
    pub fn doubles(&self) -> [f64; 2] {
        [self.low.to_f64(), self.high.to_f64()]
    }
}

#[cfg(test)]
mod tests {
    use super::Domain;

    #[test]
    fn ends_are_constants_or_missing() {
        let doubles = |text| Domain::parse(text).unwrap().doubles();
        assert_eq!(doubles("-pi/2..1/3"), [-std::f64::consts::FRAC_PI_2, 1.0 / 3.0]);
        assert_eq!(doubles("0.5 ..= 1e3"), [0.5, 1000.0]);
        assert_eq!(doubles("0.."), [0.0, f64::INFINITY]);
        for text in ["", "0", "0,1", "1...5", "1..1", "inf..0", "0..x", "0..1..2"] {
            assert!(Domain::parse(text).is_err(), "{text}");
        }
    }
}
