//! What the table builder needs to know about an integrand.

use rug::Float;
use rug::float::Round;

use crate::Result;
use crate::number::Mag;

pub(super) trait Source {
    /// The zeros, singular points, kinks and jumps, and the infinite ends, ascending. Any that lie
    /// outside the domain are harmless. One that is left out costs pieces, unless f diverges there.
    fn landmarks(&mut self) -> Result<Vec<Landmark>>;

    /// The Taylor series at `centre`, or `None` if f is not shown to be smooth within `radius`.
    fn expand(&mut self, centre: f64, radius: f64) -> Result<Option<Expansion>>;

    /// The same for log |f|, if the source can give it.
    fn expand_log(&mut self, _centre: f64, _radius: f64) -> Option<Expansion> {
        None
    }

    /// Bounds on log2 |f| between two finite points, below and above. They may be loose or
    /// infinite: they serve only to step over stretches that underflow or overflow.
    fn range(&mut self, from: f64, to: f64) -> Result<(f64, f64)>;

    /// The integral, to 64 bits or to within 2^-1100, between two doubles that have no other
    /// between them; one may be infinite. Where it diverges, its finite part if there is a
    /// principal value, else any finite number.
    fn mass(&mut self, from: f64, to: f64) -> Result<Float>;

    /// The complex zeros and poles, roughly, if all are known: real parts, then imaginary.
    fn roots(&self) -> Vec<[f64; 2]> {
        Vec::new()
    }

    /// The share that is left of its limit on work, if it has one.
    fn work_left(&self) -> f64 {
        1.0
    }
}

pub(super) struct Expansion {
    /// Of the powers of x - centre: about 20, at a precision of 100 bits or more.
    pub coefficients: Vec<Float>,
    /// A bound on the difference between f and their sum, within the radius.
    pub remainder: Mag,
}

pub(super) struct Landmark {
    pub place: Place,
    /// Left, then right. At infinity only the side that faces the line is read.
    pub sides: [Side; 2],
    /// Whether the two sides are one power series, as at a zero or a removable singularity.
    pub analytic: bool,
    /// Whether a divergent integral across the point has a principal value.
    pub principal_value: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Place {
    NegInf,
    /// Exact if it is a double; else right to 128 bits of its distance from the nearest one.
    At(Float),
    PosInf,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Side {
    /// `Some` if the integral up to the point diverges: the sign, or 0 if it has none.
    pub diverges: Option<i8>,
    /// With none, ordinary pieces are graded down to the last double.
    pub series: Option<Series>,
}

/// f as a function of y, the distance from the point, or |x| at infinity. With no terms it says
/// that f is negligible there (its integral is below 2^-1032), or is not real.
#[derive(Clone, Debug)]
pub(super) struct Series {
    pub terms: Vec<SeriesTerm>,
    /// The sum is within 2^-57 of f, relatively, for y up to this; at infinity, for y beyond it.
    pub radius: Mag,
}

/// `y^power * log(y)^logs` times a power series in y, or at infinity in 1/y.
#[derive(Clone, Debug)]
pub(super) struct SeriesTerm {
    /// Exact if it is an integer.
    pub power: Float,
    pub logs: u32,
    pub coefficients: Vec<Float>,
}

impl Place {
    /// The doubles at or next to the point, below and above.
    pub fn doubles(&self) -> [f64; 2] {
        match self {
            Place::NegInf => [f64::NEG_INFINITY; 2],
            Place::At(z) => [Round::Down, Round::Up].map(|round| z.to_f64_round(round)),
            Place::PosInf => [f64::INFINITY; 2],
        }
    }
}
