//! Every limit on what fpint accepts. Past one, the answer is an error of kind
//! [`Limit`](crate::ErrorKind::Limit). `docs/limits.md` lists the same figures.

use crate::Error;

/// Bytes in the text of one expression.
pub const TEXT_BYTES: usize = 200_000;

/// Levels of brackets, signs and powers inside one another.
pub const NESTING: usize = 100;

/// Depth of the expression tree; long sums and products add only their logarithm.
pub const DEPTH: usize = 250;

/// Operations in one expression.
pub const NODES: usize = 200_000;

/// Degree of a numerator or denominator, once expanded.
pub const DEGREE: usize = 5_000;

/// Size of the order of a Bessel function or an exponential integral.
pub const ORDER: usize = 1_000;

/// The same with run-time parameters. The table of J or Y grows as its square.
pub const PARAMETRIC_ORDER: usize = 100;

/// Bits in one exact number: about 30,000 decimal digits.
pub const NUMBER_BITS: u64 = 100_000;

/// Bits in all coefficients of one expanded polynomial together.
pub const POLYNOMIAL_BITS: u64 = 50_000_000;

/// Significant digits of a result.
pub const DIGITS: usize = 100_000;

/// The least tolerance of a formula is 10 to the minus this.
pub const TOLERANCE_DIGITS: usize = 300;

/// Bits in a whole exponent, in an integrand that is not rational.
pub const EXPONENT_BITS: u32 = 31;

/// Bits of working precision, however much an integral cancels.
pub const PRECISION_BITS: u32 = 1 << 21;

/// Work spent on separating the roots of one polynomial, in multiplications of machine words.
pub const ROOT_WORK: u64 = 40_000_000_000;

/// Parameters of one integrand.
pub const PARAMETERS: usize = 32;

/// With run-time parameters: degree of one factor of a rational integrand.
pub const PARAMETRIC_FACTOR_DEGREE: usize = 128;

/// With run-time parameters: degrees of numerator and denominator together.
pub const PARAMETRIC_DEGREE: usize = 256;

/// With run-time parameters: numbers that an evaluator holds at once, which bounds its stack.
pub const PARAMETRIC_NUMBERS: usize = 768;

/// With run-time parameters: operations in the integrand, once over a common denominator.
pub const PARAMETRIC_OPERATIONS: usize = 20_000;

/// Pieces in the table of one evaluator; each takes about 200 bytes.
pub const TABLE_PIECES: usize = 50_000;

/// With run-time parameters: different tables into which an integrand is substituted. Past this or
/// either of the next two it is left to quadrature; that is no error.
pub const SUBSTITUTION_TABLES: usize = 6;

/// Trial pieces on one side of 0 in such a table.
pub const SUBSTITUTION_PIECES: usize = 6_000;

/// Work on all those tables together, in the unit of [`GENERAL_WORK`].
pub const SUBSTITUTION_WORK: u64 = 20_000_000;

/// Bytes in one row of a file of limits or data. The file itself may be of any size.
pub const ROW_BYTES: usize = 1 << 20;

/// Rows at the top of such a file among which its header, or its first limits, must be.
pub const TITLE_ROWS: usize = 1_000;

/// Rows of one tabulated function.
pub const DATA_ROWS: usize = 250_000;

/// With run-time parameters: different calls of tabulated functions in one integrand.
pub const DATA_READINGS: usize = 64;

/// Times that the arguments of tabulated functions may meet a knot, beyond twice for each knot.
pub const DATA_CROSSINGS: usize = 20_000;

/// Intervals of each kind that `fpint check` may be asked to try.
pub const CHECK_INTERVALS: usize = 100_000;

/// Degree of a square-free polynomial to be factored over the rationals.
pub const FACTOR_DEGREE: usize = 600;

/// Its degree squared times the bits to which its modular factors are lifted.
pub const FACTOR_SIZE: u64 = 1_000_000_000;

/// Products of modular factors held at once when factoring: all of them, up to 40 factors.
pub const FACTOR_SUBSETS: usize = 1 << 20;

/// Work on the subresultants and the other exact algebra of one formula, in operations on words.
pub const EXACT_WORK: u64 = 2_000_000_000;

/// Work on one bound on the error of a formula, in operations on balls. Past it, a bound that is
/// finite is given as it stands.
pub const ERROR_WORK: u64 = 30_000_000;

/// Significant digits of an integral that is not rational.
pub const GENERAL_DIGITS: usize = 10_000;

/// Work on one integral or table that is not rational, in operations on balls, up to about 35 digits; it
/// grows in proportion to the digits beyond that. Past it, an integral's error is of kind
/// [`Accuracy`](crate::ErrorKind::Accuracy).
pub const GENERAL_WORK: u64 = 50_000_000;

/// Bits of working precision that cancellation within such an integrand may call for, with the
/// same error.
pub const CANCELLATION_BITS: u32 = 1 << 16;

/// Degree up to which a rational integrand that is too large to expand is integrated as it stands.
pub const GENERAL_DEGREE: u64 = 500_000;

/// Parts of its range that an integral may have waiting at once, with an error of kind
/// [`Accuracy`](crate::ErrorKind::Accuracy).
pub const GENERAL_PARTS: usize = 100_000;

/// Operations on terms spent on one formula with symbols, or on one table of cases.
pub const SYMBOLIC_WORK: u64 = 10_000_000;

/// Branches searched for a contradiction in one condition that is neither linear nor in one
/// symbol. Past it the condition is kept; this is no error.
pub const SEARCH_STEPS: usize = 400;

/// Rows in one table of cases, before those with equal results are joined.
pub const CASE_ROWS: usize = 1_000;

/// The order of a series that is printed.
pub const SERIES_ORDER: usize = 100;

/// Significant digits in the series of an integrand.
pub const SERIES_DIGITS: usize = 1_000;

pub(crate) fn check_function_order(order: f64) -> crate::Result<()> {
    match order.abs() > ORDER as f64 {
        true => Err(Error::limit(format!("this order is past the limit of {ORDER}"))),
        false => Ok(()),
    }
}

pub(crate) fn number_too_large() -> Error {
    Error::limit(format!("this number needs more than {NUMBER_BITS} bits (about 30,000 digits)"))
}

pub(crate) fn check_digits(digits: usize) -> crate::Result<()> {
    match digits {
        0 => Err(Error::input("the number of digits must be at least 1")),
        1..=DIGITS => Ok(()),
        _ => Err(Error::limit(format!("{digits} digits were asked for; the limit is {DIGITS}"))),
    }
}

pub(crate) fn check_order(order: usize) -> crate::Result<()> {
    match order {
        0..=SERIES_ORDER => Ok(()),
        _ => Err(Error::limit(format!("the order {order} is past the limit of {SERIES_ORDER}"))),
    }
}
