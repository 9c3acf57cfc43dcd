//! Programs for a stack of polynomials, which expand an expression, as it was typed, about any
//! centre.
//!
//! (x - m)^2 + w^2 loses its narrow peak when it is multiplied out about 0, and nothing when it is
//! expanded about m. Operands lie end to end, lowest coefficient first; their lengths are known
//! when the program is made, so each operation carries them. The C twin is `program.h`.

use super::wide::Wide;
use crate::math;

/// A function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Func {
    Sqrt,
    Cbrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Abs,
    Sign,
    Floor,
    Erf,
    Erfc,
    Gamma,
}

impl Func {
    /// The double that the C library returns.
    #[inline]
    pub fn of(self, x: f64) -> f64 {
        match self {
            Func::Sqrt => math::sqrt(x),
            Func::Cbrt => math::cbrt(x),
            Func::Exp => math::exp(x),
            Func::Log => math::log(x),
            Func::Sin => math::sin(x),
            Func::Cos => math::cos(x),
            Func::Tan => math::tan(x),
            Func::Asin => math::asin(x),
            Func::Acos => math::acos(x),
            Func::Atan => math::atan(x),
            Func::Sinh => math::sinh(x),
            Func::Cosh => math::cosh(x),
            Func::Tanh => math::tanh(x),
            Func::Asinh => math::asinh(x),
            Func::Acosh => math::acosh(x),
            Func::Atanh => math::atanh(x),
            Func::Abs => x.abs(),
            Func::Sign if x == 0.0 => 0.0,
            Func::Sign => x.signum(),
            Func::Floor => math::floor(x),
            Func::Erf => math::erf(x),
            Func::Erfc => math::erfc(x),
            Func::Gamma => math::tgamma(x),
        }
    }
}

/// One operation. Those with no length act on numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Op {
    /// Pushes the centre.
    Var,
    Param(u16),
    Const(u16),
    /// Pushes so many zeros.
    Zeros(u16),
    /// Takes so many numbers as a polynomial in x, and rewrites it in powers of x - centre.
    Shift(u16),
    /// Makes exactly zero those leading coefficients of a divisor that cannot be told from zero.
    /// Its pole then survives in a sum with terms that are 1e32 times as large.
    Snap(u16),
    Dup(u16),
    Neg(u16),
    Add(u16, u16),
    Mul(u16, u16),
    Div,
    Pow,
    Min,
    Max,
    Call(Func),
}

/// What programs read.
#[derive(Clone, Copy)]
pub(crate) struct Inputs<'a> {
    pub ops: &'a [Op],
    pub constants: &'a [Wide],
    pub params: &'a [f64],
}

/// Runs a range of the operations, which leave their results at the bottom of `stack`.
pub(crate) fn expand(range: [usize; 2], inputs: Inputs, centre: Wide, stack: &mut [Wide]) {
    expand_inlined(range, inputs, centre, stack);
}

/// The same, for a caller whose centre is a constant.
#[inline(always)]
pub(super) fn expand_inlined(
    [first, end]: [usize; 2],
    inputs: Inputs,
    centre: Wide,
    stack: &mut [Wide],
) {
    let mut top = 0;
    for &op in &inputs.ops[first..end] {
        match op {
            Op::Var => (stack[top], top) = (centre, top + 1),
            Op::Param(i) => (stack[top], top) = (Wide::exact(inputs.params[i as usize]), top + 1),
            Op::Const(i) => (stack[top], top) = (inputs.constants[i as usize], top + 1),
            Op::Zeros(n) => {
                stack[top..top + n as usize].fill(Wide::ZERO);
                top += n as usize;
            }
            Op::Shift(_) if centre.is_zero() => {}
            Op::Shift(n) => shift(&mut stack[top - n as usize..top], centre),
            Op::Snap(n) => {
                let leading = stack[top - n as usize..top].iter_mut().take_while(|c| c.vanishes());
                leading.for_each(|c| *c = Wide::ZERO);
            }
            Op::Dup(n) => {
                stack.copy_within(top - n as usize..top, top);
                top += n as usize;
            }
            Op::Neg(n) => stack[top - n as usize..top].iter_mut().for_each(|c| *c = -*c),
            Op::Add(m, n) => {
                let (m, n) = (m as usize, n as usize);
                let start = top - m - n;
                for k in 0..n {
                    let term = stack[start + m + k];
                    stack[start + k] = if k < m { stack[start + k] + term } else { term };
                }
                top = start + m.max(n);
            }
            Op::Mul(m, n) => {
                let (m, n) = (m as usize, n as usize);
                let (start, length) = (top - m - n, m + n - 1);
                stack[top..top + length].fill(Wide::ZERO);
                for i in 0..m {
                    for j in 0..n {
                        stack[top + i + j] =
                            stack[top + i + j] + stack[start + i] * stack[start + m + j];
                    }
                }
                stack.copy_within(top..top + length, start);
                top = start + length;
            }
            Op::Call(func) => stack[top - 1] = call(func, stack[top - 1]),
            Op::Div | Op::Pow | Op::Min | Op::Max => {
                top -= 1;
                stack[top - 1] = binary(op, stack[top - 1], stack[top]);
            }
        }
    }
}

/// Taylor's shift, by repeated division by x - centre.
#[inline(never)]
fn shift(coefficients: &mut [Wide], centre: Wide) {
    let middle = centre.midpoint();
    for done in 1..coefficients.len() {
        for k in (done..coefficients.len()).rev() {
            coefficients[k - 1] = coefficients[k - 1] + coefficients[k] * middle;
        }
    }
    // Taken through the loop, the radius of the centre would be blown up by every cancellation.
    for k in (1..coefficients.len()).rev().filter(|_| centre.rad > 0.0) {
        let slip = Wide::make(0.0.into(), k as f64 * centre.rad, centre.exp);
        coefficients[k - 1] = coefficients[k - 1] + coefficients[k] * slip;
    }
}

/// A function of parameters alone counts as the double that libm returns.
fn call(func: Func, x: Wide) -> Wide {
    match func {
        Func::Abs => x.abs(),
        _ => Wide::exact(func.of(if x.vanishes() { 0.0 } else { x.to_f64() })),
    }
}

pub(crate) fn binary(op: Op, x: Wide, y: Wide) -> Wide {
    match op {
        Op::Div => x / y,
        _ if x.hi.is_nan() || y.hi.is_nan() => Wide::NAN,
        Op::Pow => Wide::exact(math::pow(x.to_f64(), y.to_f64())),
        _ if x.below(y) == (op == Op::Min) => x,
        _ => y,
    }
}
