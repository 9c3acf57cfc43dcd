//! An integrand as a list of steps on numbered registers, and those steps on balls.
//!
//! The same steps run in four arithmetics: on doubles with their errors (`sample`), on enclosures
//! in the complex plane (`enclose`), on series at an end (`series`), and on balls
//! (`precise`, and here for the parts that are free of x).

use super::ball::Ball;
use super::special::special_at;

/// The most registers that a program may use.
pub const REGISTERS: usize = 48;
/// The most steps that it may have of the kinds `Select` and `Floor`.
pub const SWITCHES: usize = 256;

/// What a step does with the registers u, v and w, and the slots a and b.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Code {
    /// a.
    Constant,
    /// a x + b.
    Line,
    /// The same, give or take whole turns.
    Phase,
    /// u a.
    Scale,
    /// u + a.
    Offset,
    Add,
    Sub,
    Mul,
    Square,
    Recip,
    Sqrt,
    /// u^a.
    Pow,
    Exp,
    Expm1,
    Log,
    Log1p,
    Sin,
    Cos,
    Atan,
    Erf,
    Erfc,
    /// What Stirling's formula leaves of log gamma(u), for u from 8 on.
    Binet,
    Floor,
    /// v where u > 0, and else w. The other need not be real.
    Select,
    /// Special functions, reduced, whose table starts at a. The last is K or the exponential integral.
    Besselj,
    Bessely,
    Besseli,
    Laplace,
}

/// Sets the register `out`, which is none of its operands. Register 0 is kept for the variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub(crate) code: Code,
    pub(crate) out: u16,
    pub(crate) u: u16,
    pub(crate) v: u16,
    pub(crate) w: u16,
    pub(crate) a: u16,
    pub(crate) b: u16,
}

/// An integrand. Its slots are the parameters, then the constants, then what `setup` makes of them;
/// the steps of `setup` have slots for registers. The last of `steps` gives the integrand.
#[derive(Clone, Copy, Debug)]
pub struct Program<'a> {
    pub(crate) constants: &'a [Ball],
    pub(crate) setup: &'a [Step],
    pub(crate) steps: &'a [Step],
    pub(crate) param_count: usize,
    pub(crate) constant_count: usize,
    pub(crate) setup_count: usize,
    pub(crate) step_count: usize,
    /// By this, printed C finds the straight-line code of these steps.
    #[allow(dead_code)]
    pub(crate) label: usize,
    pub(crate) has_switches: bool,
    /// The least and the greatest limit.
    pub(crate) first: f64,
    pub(crate) last: f64,
    pub(crate) tolerance: f64,
    pub(crate) tables: &'a [f64],
}

/// Whether the program has a step of either kind.
pub fn has_step(program: &Program, one: Code, other: Code) -> bool {
    let mut found = false;
    for i in 0..program.step_count {
        found = found || program.steps[i].code == one || program.steps[i].code == other;
    }
    found
}

/// Whether it has a step that oscillates.
pub fn has_waves(program: &Program) -> bool {
    has_step(program, Code::Sin, Code::Cos) || has_step(program, Code::Besselj, Code::Bessely)
}

#[inline(always)]
pub fn has_table(code: Code) -> bool {
    code == Code::Besselj || code == Code::Bessely || code == Code::Besseli || code == Code::Laplace
}

/// Whether a root, a logarithm or a quotient is taken of something that is zero at x, because a
/// line is. It is only a hint.
pub fn is_singular_at(program: &Program, slots: &[Ball], x: f64) -> bool {
    let mut vanishes = false;
    for i in 0..program.step_count {
        let step = &program.steps[i];
        vanishes = vanishes || (is_line(step.code) && is_zero_at(step, slots, x));
    }
    vanishes && follows_zero(program, slots, x)
}

#[inline(always)]
fn is_line(code: Code) -> bool {
    code == Code::Line || code == Code::Phase
}

#[inline(always)]
fn is_zero_at(line: &Step, slots: &[Ball], x: f64) -> bool {
    slots[line.a as usize].value() * x == -slots[line.b as usize].value()
}

fn follows_zero(program: &Program, slots: &[Ball], x: f64) -> bool {
    // A bit for each register that is zero.
    let mut zeros = 0u64;
    for i in 0..program.step_count {
        let step = program.steps[i];
        if zeros == 0 && !is_line(step.code) {
            continue;
        }
        let (first, second) = ((zeros >> step.u) & 1 == 1, (zeros >> step.v) & 1 == 1);
        let code = step.code;
        let mut zero = first && code != Code::Offset && code != Code::Exp && code != Code::Cos;
        if is_line(code) {
            zero = is_zero_at(&step, slots, x);
        } else if first && has_table(code) {
            zero = false;
            if code == Code::Bessely || code == Code::Laplace {
                return true;
            }
        } else if code == Code::Mul {
            zero = first || second;
        } else if code == Code::Add || code == Code::Sub || code == Code::Select {
            zero = first && second;
        } else if first
            && (code == Code::Recip || code == Code::Sqrt || code == Code::Pow || code == Code::Log)
        {
            return true;
        }
        zeros = if zero { zeros | (1 << step.out) } else { zeros & (zeros ^ (1 << step.out)) };
    }
    false
}

/// The value of a step that does not read the variable.
pub fn apply(code: Code, u: Ball, v: Ball, w: Ball, a: Ball) -> Ball {
    match code {
        Code::Constant | Code::Line | Code::Phase => a,
        Code::Scale => u * a,
        Code::Offset => u + a,
        Code::Add => u + v,
        Code::Sub => u - v,
        Code::Mul => u * v,
        Code::Square => u * u,
        Code::Recip => Ball::ONE / u,
        Code::Sqrt => u.sqrt(),
        Code::Pow => u.pow(a),
        Code::Exp => u.exp(),
        Code::Expm1 => u.expm1(),
        Code::Log => u.log(),
        Code::Log1p => u.log1p(),
        Code::Sin => u.wave(0.0),
        Code::Cos => u.wave(1.0),
        Code::Atan => u.atan(),
        Code::Erf => u.erf(),
        Code::Erfc => u.erfc(),
        Code::Binet => u.binet(),
        Code::Floor => u.floor(),
        Code::Select => select_ball(u, v, w),
        Code::Besselj | Code::Bessely | Code::Besseli | Code::Laplace => Ball::NAN,
    }
}

/// The same for any step of a program, which may need its tables.
#[inline(always)]
pub fn apply_within(program: &Program, code: Code, u: Ball, v: Ball, w: Ball, a: Ball) -> Ball {
    match code {
        Code::Besselj | Code::Bessely | Code::Besseli | Code::Laplace => {
            special_at(code, program.tables, a).ball(u)
        }
        _ => apply(code, u, v, w, a),
    }
}

fn select_ball(guard: Ball, above: Ball, below: Ball) -> Ball {
    if guard.hi.is_nan() {
        return guard;
    }
    if guard.sign() > 0.0 {
        return above;
    }
    if guard.sign() < 0.0 || guard.is_zero() {
        return below;
    }
    (above + below).widened(above - below).times(0.5)
}

/// Fills the slots. If the parameters leave the integrand undefined, the result is false.
pub fn fill_slots(program: &Program, params: &[f64], slots: &mut [Ball]) -> bool {
    let mut defined = true;
    for i in 0..program.param_count {
        slots[i] = Ball::exact(params[i]);
        defined = defined && params[i].is_finite();
    }
    run_setup(program, slots) && defined
}

/// Fills the slots that follow the parameters, with the same result.
#[inline(always)]
pub fn run_setup(program: &Program, slots: &mut [Ball]) -> bool {
    let mut defined = true;
    for i in 0..program.constant_count {
        slots[program.param_count + i] = program.constants[i];
    }
    for i in 0..program.setup_count {
        let step = program.setup[i];
        let (u, v) = (slots[step.u as usize], slots[step.v as usize]);
        let (w, a) = (slots[step.w as usize], slots[step.a as usize]);
        let unreal = u.hi.is_nan() || a.hi.is_nan();
        slots[step.out as usize] =
            if unreal { Ball::NAN } else { apply_within(program, step.code, u, v, w, a) };
    }
    for i in 0..program.step_count {
        defined = defined && !lacks_number(program.steps[i], slots);
    }
    defined || (program.has_switches && has_real_branch(program, slots))
}

/// Whether a slot of the step holds no number, so that the step is nowhere real.
#[inline(always)]
pub fn lacks_number(step: Step, slots: &[Ball]) -> bool {
    (slots[step.a as usize].hi + slots[step.b as usize].hi).is_nan()
}

/// Whether some choice of branches avoids all such steps.
fn has_real_branch(program: &Program, slots: &[Ball]) -> bool {
    let mut unreal = [false; REGISTERS];
    for i in 0..program.step_count {
        let step = program.steps[i];
        let (v, w) = (unreal[step.v as usize], unreal[step.w as usize]);
        let others = if step.code == Code::Select { v && w } else { v };
        unreal[step.out as usize] = lacks_number(step, slots) || unreal[step.u as usize] || others;
    }
    !unreal[program.steps[program.step_count - 1].out as usize]
}
