//! A function that is given by rows of exact numbers, and a rule for what lies between them.
//!
//! Its *knots* are the distinct abscissae, and a *piece* lies between each two. A repeated abscissa
//! is a jump.

mod spline;

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use rug::Rational;

use crate::number::Ball;
use crate::{Error, Result};

/// How tabulated data are continued between their rows.
///
/// Each stretch between two jumps has a spline of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interpolation {
    /// Straight lines, as `numpy.interp` draws them.
    #[default]
    Linear,
    /// Straight lines between the logarithms: a power law on each piece. Both columns must be
    /// positive.
    LogLog,
    /// The cubic spline with not-a-knot ends, which is the default of SciPy's `CubicSpline` and
    /// MATLAB's `spline`. Through three rows it is a parabola, and through two a line.
    Cubic,
    /// The natural cubic spline, whose second derivative is zero at the ends: GSL's `cspline`.
    Natural,
}

impl FromStr for Interpolation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Interpolation> {
        use Interpolation::{Cubic, Linear, LogLog, Natural};
        let name = text.trim().to_lowercase().replace('-', "");
        [Linear, LogLog, Cubic, Natural].into_iter().find(|k| k.to_string() == name).ok_or_else(
            || {
                Error::input(format!("there is no interpolation `{}`", text.escape_debug()))
                    .with_help("the kinds are `linear`, `loglog`, `cubic` and `natural`")
            },
        )
    }
}

impl fmt::Display for Interpolation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Interpolation::Linear => "linear",
            Interpolation::LogLog => "loglog",
            Interpolation::Cubic => "cubic",
            Interpolation::Natural => "natural",
        })
    }
}

/// An abscissa and its value.
pub type Point = [Rational; 2];

pub struct Interpolant {
    pub name: String,
    pub interpolation: Interpolation,
    rows: Vec<Point>,
    /// The row at which each piece starts. It ends at the next row.
    starts: Vec<usize>,
    hash: u64,
    /// A spline's slope at each row, at the highest precision that has been asked for.
    slopes: Mutex<Vec<Ball>>,
}

impl Interpolant {
    /// The abscissae must not fall, and must not all be the same.
    pub(crate) fn new(name: &str, interpolation: Interpolation, rows: Vec<Point>) -> Interpolant {
        let starts = (0..rows.len() - 1).filter(|&i| rows[i][0] < rows[i + 1][0]).collect();
        let mut hasher = DefaultHasher::new();
        (name, interpolation, &rows).hash(&mut hasher);
        let (name, hash) = (name.into(), hasher.finish());
        Interpolant { name, interpolation, rows, starts, hash, slopes: Mutex::default() }
    }

    pub fn rows(&self) -> &[Point] {
        &self.rows
    }

    /// The number of pieces, which is one less than that of the knots.
    pub fn pieces(&self) -> usize {
        self.starts.len()
    }

    /// The row at which a piece starts.
    pub fn start(&self, piece: usize) -> usize {
        self.starts[piece]
    }

    pub fn knot(&self, index: usize) -> &Rational {
        &self.rows[self.starts.get(index).copied().unwrap_or(self.rows.len() - 1)][0]
    }

    /// The number of knots that `passes`, which must be the first so many.
    pub(crate) fn count_knots(&self, mut passes: impl FnMut(&Rational) -> bool) -> usize {
        match self.starts.partition_point(|&row| passes(&self.rows[row][0])) {
            all if all == self.pieces() => all + usize::from(passes(self.knot(all))),
            count => count,
        }
    }

    /// The spline's slope at a row. As fractions these would have as many digits as there are rows.
    pub fn slope(&self, row: usize, prec: u32) -> Ball {
        let mut slopes = self.slopes.lock().unwrap_or_else(PoisonError::into_inner);
        if slopes.first().is_none_or(|slope| slope.prec() < prec + spline::GUARD_BITS) {
            let natural = self.interpolation == Interpolation::Natural;
            *slopes = spline::slopes(&self.rows, natural, prec + prec / 4 + spline::GUARD_BITS);
        }
        slopes[row].with_prec(prec)
    }

    /// Where it is defined, for messages.
    pub fn extent(&self) -> String {
        let [first, last] = [0, self.pieces()].map(|k| Ball::from_rational(self.knot(k), 53));
        format!("`{}` has data from {:?} to {:?}", self.name, first.to_f64(), last.to_f64())
    }
}

impl PartialEq for Interpolant {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || (self.hash == other.hash && self.rows == other.rows)
    }
}

impl Eq for Interpolant {}

impl Hash for Interpolant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl fmt::Debug for Interpolant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({} rows, {})", self.name, self.rows.len(), self.interpolation)
    }
}
