//! The result of tabulation: pieces whose numbers are doubles, but for the masses that get summed.

use rug::Float;

/// Masses below 2^this are dropped; the contract allows underflow far above it.
pub(super) const NEGLIGIBLE: f64 = -1032.0;
/// A piece whose mass is above 2^this overflows. Its least part is then above 1e290, as the
/// contract requires.
pub(super) const OVERFLOWING: f64 = 1020.0;
/// The precision of series and masses.
pub(super) const BITS: u32 = 128;

#[derive(Clone, Debug)]
pub struct Piece {
    pub start: f64,
    pub end: f64,
    /// The integral; its finite part if it diverges; zero if it overflows.
    pub mass: Float,
    /// The same for |f|.
    pub weight: Float,
    pub shape: Shape,
    /// The signs that f takes.
    pub signs: Signs,
    /// The signs with which the integral over the whole piece diverges, and overflows.
    pub diverges: Signs,
    pub overflows: Signs,
    pub principal_value: bool,
}

#[derive(Clone, Debug)]
pub enum Shape {
    /// Accurate relative to f at every point.
    Ordinary(Polynomial),
    /// Series about a point, and where f is smooth, a polynomial accurate relative to the weight.
    Zone(Box<Zone>, Option<Polynomial>),
    /// Far down an exponential tail.
    Steep(Steep),
    /// Only the whole has a value: no other double lies inside, or every part overflows.
    Whole,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Signs {
    pub positive: bool,
    pub negative: bool,
}

/// The integral from the centre, `c0 s + ... + c11 s^12`, in s = x * scale + offset.
#[derive(Clone, Debug)]
pub struct Polynomial {
    pub scale: f64,
    pub offset: f64,
    pub coefficients: [f64; 12],
    /// The integral from the start of the piece to the centre.
    pub before: Float,
    /// The largest |s| on the piece.
    pub reach: f64,
    /// A bound on the error before any rounding of the evaluation, in units of 2^-52.
    pub error: f64,
}

/// The antiderivative is `exp(q0 + q1 s + q2 s^2) (1 + p1 s + ... + p10 s^10)` in
/// s = x * scale + offset, with the sign of the scale. f has the sign of q1.
#[derive(Clone, Debug)]
pub struct Steep {
    pub scale: f64,
    pub offset: f64,
    /// q0 as a sum of two, then q1 and q2.
    pub exponent: [f64; 4],
    pub factor: [f64; 10],
    /// Its size at the two ends, before any rounding.
    pub ends: [Float; 2],
}

#[derive(Clone, Debug)]
pub struct Zone {
    pub anchor: [f64; 3],
    pub tail: bool,
    pub sides: [ZoneSide; 2],
    pub principal_value: bool,
}

#[derive(Clone, Debug, Default)]
pub struct ZoneSide {
    /// The series are in t = y / 2^unit, or in a tail in its reciprocal.
    pub unit: i32,
    pub terms: Vec<Term>,
    pub diverges: Signs,
}

/// `2^exponent * y^power * log(y)^logs * (lead + rest[0] t + ...)`, a term of the antiderivative.
#[derive(Clone, Debug)]
pub struct Term {
    pub power: [f64; 2],
    pub logs: u32,
    pub exponent: i32,
    pub lead: [f64; 2],
    pub rest: [f64; 12],
}

impl Signs {
    pub(super) fn of(value: &Float) -> Signs {
        Signs { positive: *value > 0, negative: *value < 0 }
    }

    /// Those of a divergence, where 0 stands for both.
    pub(super) fn of_divergence(sign: Option<i8>) -> Signs {
        sign.map_or(Signs::default(), |sign| Signs { positive: sign >= 0, negative: sign <= 0 })
    }

    #[must_use]
    pub fn or(self, other: Signs) -> Signs {
        Signs {
            positive: self.positive || other.positive,
            negative: self.negative || other.negative,
        }
    }

    pub fn any(self) -> bool {
        self.positive || self.negative
    }
}

impl Piece {
    /// A piece from the integrals over parts of it on which f keeps one sign.
    pub(super) fn new(start: f64, end: f64, parts: &[Float], shape: Shape) -> Piece {
        let (mut mass, mut weight) = (Float::new(BITS), Float::new(BITS));
        let (mut signs, mut overflows) = (Signs::default(), Signs::default());
        for part in parts {
            signs = signs.or(Signs::of(part));
            if part.get_exp().is_some_and(|exponent| f64::from(exponent) > OVERFLOWING + 1.0) {
                overflows = overflows.or(Signs::of(part));
            } else {
                mass += part;
                weight += &*part.as_abs();
            }
        }
        let diverges = Signs::default();
        Piece { start, end, mass, weight, shape, signs, diverges, overflows, principal_value: true }
    }

    pub(super) fn negligible(start: f64, end: f64) -> Piece {
        let (coefficients, before) = ([0.0; 12], Float::new(BITS));
        let zero =
            Polynomial { scale: 0.0, offset: 0.0, coefficients, before, reach: 0.0, error: 0.0 };
        Piece::new(start, end, &[], Shape::Ordinary(zero))
    }

    pub(super) fn overflowing(start: f64, end: f64, signs: Signs) -> Piece {
        Piece { signs, overflows: signs, ..Piece::new(start, end, &[], Shape::Whole) }
    }

    pub(super) fn is_negligible(&self) -> bool {
        matches!(&self.shape, Shape::Ordinary(polynomial) if polynomial.scale == 0.0)
    }
}
