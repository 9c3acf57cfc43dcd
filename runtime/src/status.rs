//! What a checked call returns. The numbers are those of `enum fpint_status` in generated C.

use core::fmt;

/// Whether a checked call succeeded, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The value is within the error of the integral.
    Ok = 0,
    /// A limit is NaN.
    NanInput = 1,
    /// A limit lies outside the evaluator's domain, or the integrand is not real between them.
    OutsideDomain = 2,
    /// The integral diverges. The value is infinite where the sign is certain, else NaN.
    Diverges = 3,
    /// Not even the principal value exists.
    NoPrincipalValue = 4,
    /// A parameter is not finite, or leaves the integrand undefined.
    BadParameter = 5,
    /// The evaluator could not reach its accuracy; the error tells what it did reach.
    Inaccurate = 6,
    /// The integral, or a part of it, is beyond the range of a double.
    Overflow = 7,
    /// The integral is finite, but one of its derivatives does not exist: a limit or a parameter is
    /// just on a jump, a corner or a singular point. Also what an evaluator that was made without
    /// a gradient says when it is asked for one.
    NoDerivative = 8,
}

impl Status {
    /// The number that `F_checked` returns in C.
    pub const fn code(self) -> i32 {
        self as i32
    }

    /// The status with this number, if this version knows one.
    pub const fn from_code(code: i32) -> Option<Status> {
        Some(match code {
            0 => Status::Ok,
            1 => Status::NanInput,
            2 => Status::OutsideDomain,
            3 => Status::Diverges,
            4 => Status::NoPrincipalValue,
            5 => Status::BadParameter,
            6 => Status::Inaccurate,
            7 => Status::Overflow,
            8 => Status::NoDerivative,
            _ => return None,
        })
    }

    /// A short name with no spaces, such as `ok` or `outside-domain`.
    pub const fn name(self) -> &'static str {
        match self {
            Status::Ok => "ok",
            Status::NanInput => "nan-input",
            Status::OutsideDomain => "outside-domain",
            Status::Diverges => "diverges",
            Status::NoPrincipalValue => "no-principal-value",
            Status::BadParameter => "bad-parameter",
            Status::Inaccurate => "inaccurate",
            Status::Overflow => "overflow",
            Status::NoDerivative => "no-derivative",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Status::Ok => "ok",
            Status::NanInput => "a limit is NaN",
            Status::OutsideDomain => "a limit is outside the domain, or the integrand is not real",
            Status::Diverges => "the integral diverges",
            Status::NoPrincipalValue => "the integral has no principal value",
            Status::BadParameter => "a parameter is not finite or leaves the integrand undefined",
            Status::Inaccurate => "the accuracy could not be reached",
            Status::Overflow => "the integral is beyond the range of a double",
            Status::NoDerivative => "a derivative of the integral does not exist",
        })
    }
}

impl core::error::Error for Status {}

/// An integral, a bound on its error, and a status.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Estimate {
    /// What the unchecked call returns.
    pub value: f64,
    /// A bound on the absolute error of `value`; infinite where there is none.
    pub error: f64,
    /// [`Status::Ok`], or why the value is not to be used.
    pub status: Status,
}

impl Estimate {
    /// The estimate if its status is [`Status::Ok`], for use with `?`.
    ///
    /// # Errors
    /// Any other status.
    pub fn ok(self) -> Result<Estimate, Status> {
        if self.status == Status::Ok { Ok(self) } else { Err(self.status) }
    }

    #[doc(hidden)]
    #[inline(always)]
    pub const fn new(value: f64, error: f64, status: Status) -> Estimate {
        Estimate { value, error, status }
    }

    /// A failure: `value` is NaN or infinite, and nothing bounds the error.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn failed(value: f64, status: Status) -> Estimate {
        Estimate { value, error: f64::INFINITY, status }
    }
}
