//! Where each number stands in the table of a special function. Emitted source holds such tables.

/// The near zone ends at this power of two. Pieces are then cut by the leading bits of a double,
/// have the width 1 from the next edge on, and end at the last.
pub const NEAR_EDGE: usize = 0;
pub const UNIFORM_EDGE: usize = 1;
pub const FAR_EDGE: usize = 2;
/// The bits of a double that do not choose a piece, and the count of pieces that are so chosen.
pub const MANTISSA_SHIFT: usize = 3;
pub const GEOMETRIC_PIECES: usize = 4;
/// Where the polynomials of each zone start, and how many the near one has.
pub const NEAR_AT: usize = 5;
pub const PIECES_AT: usize = 6;
pub const FAR_AT: usize = 7;
pub const NEAR_PARTS: usize = 8;
/// For a function that falls, a bound on -x F'/F. For a wave, its order plus 1.
pub const STEEPNESS: usize = 9;
/// With x^-s for the decay, log2 of a bound on x^s |F|, if there is one, and of its limit.
pub const CEILING_BITS: usize = 10;
pub const HEIGHT_BITS: usize = 11;
/// A wave is far out a multiple of cos(u - φ). This is φ as two doubles and a radius.
pub const FAR_PHASE: usize = 12;
/// The power s, and then that of each near part. A power is a whole number; the rest, of the same
/// sign, as two doubles and a radius; and 1 if it goes with a logarithm.
pub const FAR_POWER: usize = 15;
pub const NEAR_POWERS: usize = 20;
pub const POWER_LENGTH: usize = 5;
/// The near zone comes next.
pub const HEADER_LENGTH: usize = 35;

/// A polynomial is in t = (u - centre) scale. Far out t is scale/u, and a wave has two in t^2.
pub const POLYNOMIAL_CENTRE: usize = 0;
pub const POLYNOMIAL_SCALE: usize = 1;
/// For |t| up to 1.01, these bound the error of its first 16 terms in doubles, and their slope.
pub const POLYNOMIAL_ERROR: usize = 2;
pub const POLYNOMIAL_SLOPE: usize = 3;
/// What follows all its terms, and each of ten derivatives of that, is bounded as this times the
/// next power is: for |t| up to 2, or far out for u beyond its edge over 1.01.
pub const POLYNOMIAL_TAIL: usize = 4;
/// The coefficients, and the second doubles of the first few.
pub const POLYNOMIAL_HEADS: usize = 5;
pub const POLYNOMIAL_TERMS: usize = 24;
pub const POLYNOMIAL_RESTS: usize = 29;
pub const DOUBLED_TERMS: usize = 12;
pub const POLYNOMIAL_LENGTH: usize = 41;
/// Beyond its rounding, a coefficient that is not zero is within this share of the error above.
pub const COEFFICIENT_SHARE: f64 = 1e-20;
