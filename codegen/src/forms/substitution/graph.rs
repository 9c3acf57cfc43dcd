//! The work that depends only on the parameters, as straight-line code on numbers with error
//! bounds. It is described once, here: printed as C and as Rust, and run as it stands in this
//! process.

use fpint_core::constant;
use fpint_core::expr::Func;
use fpint_runtime::cpu;
use fpint_runtime::v2::substitution::Enclosure;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use rug::{Float, Rational};

use super::algebra::{Coefficient, Symbol};
use crate::targets::datum::Data;
use crate::targets::literal;

/// The most steps. In this process their values lie on the stack.
pub(super) const STEPS: usize = 256;
/// Room for those of most graphs, which is quicker to clear.
pub(super) const FEW_STEPS: usize = 32;

/// Sets of parameters that are worked on together.
pub(super) const LANES: usize = 8;

/// The three parts of an [`Enclosure`], for each lane.
#[derive(Clone, Copy, Default)]
pub(super) struct Lanes([[f64; LANES]; 3]);

impl Lanes {
    #[inline(always)]
    fn get(&self, lane: usize) -> Enclosure {
        Enclosure::new(self.0[0][lane], self.0[1][lane], self.0[2][lane])
    }

    #[inline(always)]
    fn from_fn(value: impl Fn(usize) -> Enclosure) -> Lanes {
        let mut lanes = Lanes::default();
        for i in 0..LANES {
            [lanes.0[0][i], lanes.0[1][i], lanes.0[2][i]] = value(i).parts();
        }
        lanes
    }
}

/// The value of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Value(usize);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Param(usize),
    Constant([f64; 3]),
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
}

/// An operation is a method of [`Enclosure`], which C has as `fpint_e_NAME`.
macro_rules! operations {
    ($kind:ident($x:ident $(, $y:ident)?) -> $result:ty { $($variant:ident $method:ident),* }) => {
        operations!($kind($x $(, $y)?) ($x $(, $y)?) -> $result { $($variant $method),* });
    };
    ($kind:ident($($x:ident),*) $all:tt -> $result:ty { $($variant:ident $method:ident),* }) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(super) enum $kind { $($variant),* }

        impl $kind {
            fn name(self) -> &'static str {
                match self { $($kind::$variant => stringify!($method)),* }
            }

            #[inline(always)]
            fn apply(self, $($x: Enclosure),*) -> $result {
                match self { $($kind::$variant => Enclosure::$method $all),* }
            }
        }
    };
}

operations!(Unary(x) -> Enclosure { Neg neg, Abs abs, Recip recip, Sqrt sqrt, Exp exp, Log log });
operations!(Binary(x, y) -> Enclosure { Add add, Mul mul });
operations!(Test(x) -> bool { Positive is_positive, Nonzero is_nonzero });

/// Steps, each on the values of earlier ones, and the tests that those values must pass. So must
/// every parameter be finite.
#[derive(Default)]
pub(super) struct Graph {
    steps: Vec<Step>,
    tests: Vec<(Test, Value)>,
}

impl Graph {
    /// A step is taken once, however often it is asked for.
    fn step(&mut self, step: Step) -> Option<Value> {
        let known = self.steps.iter().position(|other| *other == step);
        let index = known.unwrap_or(self.steps.len());
        self.steps.extend(known.is_none().then_some(step));
        (index < STEPS).then_some(Value(index))
    }

    fn unary(&mut self, op: Unary, x: Value) -> Option<Value> {
        self.step(Step::Unary(op, x))
    }

    /// `None` if there are no values.
    fn join(&mut self, op: Binary, values: Vec<Value>) -> Option<Value> {
        let (first, rest) = values.split_first()?;
        rest.iter().try_fold(*first, |x, &y| self.step(Step::Binary(op, x, y)))
    }

    /// `None` if the test is of a constant, and fails.
    pub fn require(&mut self, test: Test, value: &Coefficient) -> Option<()> {
        if value.is_constant() {
            let [hi, lo, radius] = enclosed(value)?;
            return test.apply(Enclosure::new(hi, lo, radius)).then_some(());
        }
        let value = self.value(value)?;
        if !self.tests.contains(&(Test::Positive, value)) {
            self.tests.push((test, value));
        }
        Some(())
    }

    /// `None` if it has a function that cannot be bounded, or a constant beyond the range of a
    /// double.
    pub fn value(&mut self, of: &Coefficient) -> Option<Value> {
        let is_exp = |symbol: &Symbol| matches!(symbol, Symbol::Exp(_));
        let varies = of.product.keys().any(|symbol| is_exp(symbol) && !symbol.is_constant());
        let is_fixed = |symbol: &Symbol| symbol.is_constant() && !(varies && is_exp(symbol));
        let (mut factors, mut exponents) = (Vec::new(), Vec::new());
        for (symbol, exponent) in of.product.iter().filter(|(symbol, _)| !is_fixed(symbol)) {
            match symbol {
                // One exponential overflows less readily than its factors do.
                Symbol::Exp(product) => {
                    exponents.push(self.value(&Coefficient::of(product.clone()).times(exponent))?);
                }
                _ => {
                    let base = self.symbol(symbol)?;
                    factors.push(self.power(base, exponent)?);
                }
            }
        }
        if varies {
            let sum = self.join(Binary::Add, exponents)?;
            factors.push(self.unary(Unary::Exp, sum)?);
        }
        let fixed = of.factors(|symbol, _| is_fixed(symbol)).times(&of.number);
        if fixed.unsigned() != 1.into() || factors.is_empty() {
            factors.push(self.step(Step::Constant(enclosed(&fixed)?))?);
            return self.join(Binary::Mul, factors);
        }
        // A parameter or its negative stays exact, so that a limit can be seen to equal it.
        let size = self.join(Binary::Mul, factors)?;
        if of.number < 0 { self.unary(Unary::Neg, size) } else { Some(size) }
    }

    fn symbol(&mut self, symbol: &Symbol) -> Option<Value> {
        match symbol {
            Symbol::Param(index) => self.step(Step::Param(*index)),
            Symbol::Radicand(base) => self.value(base),
            Symbol::Sum(terms) => {
                let terms = terms.iter().map(|term| self.value(term)).collect::<Option<_>>()?;
                self.join(Binary::Add, terms)
            }
            Symbol::Call(func @ (Func::Abs | Func::Log), inner) => {
                let inner = self.value(inner)?;
                self.unary(if *func == Func::Abs { Unary::Abs } else { Unary::Log }, inner)
            }
            Symbol::Pi | Symbol::Exp(_) | Symbol::Call(..) => None,
        }
    }

    fn power(&mut self, base: Value, exponent: &Rational) -> Option<Value> {
        if *exponent == 1 {
            Some(base)
        } else if *exponent.denom() == 2 || *exponent.denom() == 4 {
            let root = self.unary(Unary::Sqrt, base)?;
            self.power(root, &(exponent.clone() * 2))
        } else if !exponent.is_integer() {
            let factors = vec![self.unary(Unary::Log, base)?, self.value(&exponent.into())?];
            let log = self.join(Binary::Mul, factors)?;
            self.unary(Unary::Exp, log)
        } else if *exponent < 0 {
            let inverse = self.unary(Unary::Recip, base)?;
            self.power(inverse, &-exponent.clone())
        } else {
            let half = self.power(base, &(exponent.clone() / 2u8).floor())?;
            let odd = exponent.numer().is_odd().then_some(base);
            self.join(Binary::Mul, [half, half].into_iter().chain(odd).collect())
        }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// Gives `read` the value of each step, if all tests pass. `ROOM` is at least the length.
    #[inline(always)]
    pub fn run<const ROOM: usize, T>(
        &self,
        params: &[f64],
        read: impl FnOnce(&dyn Fn(Value) -> Enclosure) -> T,
    ) -> Option<T> {
        let mut values = [Enclosure::exact(0.0); ROOM];
        for (index, step) in self.steps.iter().enumerate() {
            values[index] = match *step {
                Step::Param(index) => Enclosure::exact(params[index]),
                Step::Constant([hi, lo, radius]) => Enclosure::new(hi, lo, radius),
                Step::Unary(op, x) => op.apply(values[x.0]),
                Step::Binary(op, x, y) => op.apply(values[x.0], values[y.0]),
            };
        }
        let passes = self.tests.iter().all(|(test, x)| test.apply(values[x.0]));
        (passes && params.iter().all(|p| p.is_finite())).then(|| read(&|x| values[x.0]))
    }

    /// Room for [`run_lanes`](Self::run_lanes), with the constants in their places.
    pub fn room(&self) -> Vec<Lanes> {
        let start = |step: &Step| match *step {
            Step::Constant(parts) => Lanes(parts.map(|part| [part; LANES])),
            _ => Lanes::default(),
        };
        self.steps.iter().map(start).collect()
    }

    /// As [`run`](Self::run), on a set of parameters in each lane. Gives those whose tests pass.
    pub fn run_lanes(&self, params: &[[f64; LANES]], room: &mut [Lanes]) -> [bool; LANES] {
        // A loop of its own for each operation, which the compiler can vectorise.
        macro_rules! each {
            ($op:expr, $kind:ident { $($variant:ident)* }, $arguments:tt) => {
                match $op { $($kind::$variant => each!($kind::$variant, $arguments),)* }
            };
            ($op:expr, ($($x:ident),*)) => {{
                $(let $x = &room[$x.0];)*
                Lanes::from_fn(#[inline(always)] |i| $op.apply($($x.get(i)),*))
            }};
        }
        cpu::with_fma(
            #[inline(always)]
            || {
                for (index, step) in self.steps.iter().enumerate() {
                    room[index] = match *step {
                        Step::Param(k) => Lanes([params[k], [0.0; LANES], [0.0; LANES]]),
                        Step::Constant(_) => continue,
                        Step::Unary(op, x) => each!(op, Unary { Neg Abs Recip Sqrt Exp Log }, (x)),
                        Step::Binary(op, x, y) => each!(op, Binary { Add Mul }, (x, y)),
                    };
                }
                let mut passes = [true; LANES];
                for (test, x) in &self.tests {
                    (0..LANES).for_each(|i| passes[i] &= test.apply(room[x.0].get(i)));
                }
                for lanes in params {
                    (0..LANES).for_each(|i| passes[i] &= lanes[i].is_finite());
                }
                passes
            },
        )
    }

    /// The statements, on `params`, and the expression that is true if all tests pass.
    pub fn c(&self, params: usize) -> (String, String) {
        let statement = |(index, step): (usize, &Step)| {
            let call = match step {
                Step::Param(index) => format!("exact(params[{index}])"),
                Step::Constant(parts) => format!("new({})", parts.map(literal::c).join(", ")),
                Step::Unary(op, x) => format!("{}({x})", op.name()),
                Step::Binary(op, x, y) => format!("{}({x}, {y})", op.name()),
            };
            format!("  const fpint_enclosure {} = fpint_e_{call};\n", Value(index))
        };
        let finite = (0..params).map(|index| format!("(fabs(params[{index}]) < FPINT_INF)"));
        let tests = self.tests.iter().map(|(test, x)| format!("fpint_e_{}({x})", test.name()));
        let tests: Vec<String> = finite.chain(tests).collect();
        (self.steps.iter().enumerate().map(statement).collect(), tests.join(" &&\n         "))
    }

    /// The same in Rust, where `Enclosure` is in scope.
    pub fn rust(&self, params: usize) -> (TokenStream, TokenStream) {
        let method = |name: &str| format_ident!("{name}");
        let statements = self.steps.iter().enumerate().map(|(index, step)| {
            let value = match *step {
                Step::Param(index) => {
                    let index = index.datum();
                    quote!(Enclosure::exact(params[#index]))
                }
                Step::Constant(parts) => {
                    let parts = parts.map(|part| part.datum());
                    quote!(Enclosure::new(#(#parts),*))
                }
                Step::Unary(op, x) => {
                    let (op, x) = (method(op.name()), x.ident());
                    quote!(#x.#op())
                }
                Step::Binary(op, x, y) => {
                    let (op, x, y) = (method(op.name()), x.ident(), y.ident());
                    quote!(#x.#op(#y))
                }
            };
            let name = Value(index).ident();
            quote!(let #name = #value;)
        });
        let finite = (0..params).map(|index| index.datum()).map(|i| quote!(params[#i].is_finite()));
        let tests = finite.chain(self.tests.iter().map(|(test, x)| {
            let (test, x) = (method(test.name()), x.ident());
            quote!(#x.#test())
        }));
        (quote!(#(#statements)*), quote!(#(#tests)&&*))
    }
}

impl Value {
    #[inline(always)]
    pub fn in_lane(self, room: &[Lanes], lane: usize) -> Enclosure {
        room[self.0].get(lane % LANES)
    }

    pub fn ident(self) -> Ident {
        format_ident!("v{}", self.0)
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "v{}", self.0)
    }
}

/// A constant as the parts of an [`Enclosure`], if doubles hold it sharply.
fn enclosed(value: &Coefficient) -> Option<[f64; 3]> {
    let ball = constant::enclose(&value.expr(&[]), 256).ok()?;
    let hi = ball.to_f64();
    let rest = Float::with_val(ball.prec(), ball.mid() - hi);
    let lo = rest.to_f64();
    let radius = (rest - lo).abs() + ball.radius();
    let radius = if radius == 0 { 0.0 } else { super::rounded_up(radius.to_f64().max(1e-300)) };
    (hi.is_finite() && radius <= hi.abs() * f64::EPSILON / 256.0).then_some([hi, lo, radius])
}
