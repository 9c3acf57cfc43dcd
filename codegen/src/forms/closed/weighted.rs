//! The closed form with parameters in the numerator. The integrand is multiplied out into fixed
//! rational functions, each with a product of parameters for its weight, and their partial
//! fractions are laid over one list of poles.

use std::collections::BTreeMap;

use fpint_core::expr::Expr;
use fpint_core::limits::PARAMETRIC_NUMBERS;
use fpint_core::rational::RationalFn;
use fpint_core::{Error, Result};
use fpint_runtime::Kernel;
use fpint_runtime::v1::ClosedPole;
use fpint_runtime::v1::params::{Op, Wide};
use fpint_runtime::v2::Weighted;
use quote::quote;

use super::{Fractions, check, emit, radius};
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::forms::program::laurent::{Atom, Atoms, Laurent, Monomial};
use crate::forms::program::{Assembler, enclosing, spell, too_large};
use crate::request::Request;
use crate::targets::datum::Data;
use crate::targets::literal;

const KERNEL: &str = include_str!("../../../kernels/closed/weighted.h");

/// Right bits of a coefficient, which is kept as two doubles.
const BITS: u32 = 112;

/// The arguments of [`Weighted::new`].
pub(crate) struct WeightedPlan {
    params: usize,
    domain: [f64; 2],
    degree: usize,
    poles: Vec<ClosedPole>,
    ops: Vec<Op>,
    constants: Vec<Wide>,
    weights: usize,
    /// The numbers of each fixed function.
    parts: Vec<Vec<Wide>>,
    room: usize,
}

/// The weights, and the functions that the first of them multiply. The rest of the weights are
/// there to be undefined where the integrand is, as it was typed.
fn separate(expr: &Expr) -> Result<(Vec<Expr>, Vec<Expr>)> {
    let mut atoms = Atoms::new(|part| !part.has_var() || !part.has_params());
    let sum = atoms.expand(expr, &Laurent::default()).ok_or_else(|| {
        Error::limit("the integrand divides by zero, or is too large to multiply out")
            .with_help("leave the form to `auto`")
    })?;
    let (mut varies, mut guards) = (Vec::new(), Vec::new());
    for (index, atom) in atoms.list.iter().enumerate() {
        let Atom::Typed(atom) = atom else {
            return Err(Error::input("the closed form takes parameters only in the numerator")
                .with_help("leave the form to `auto`, which has closed forms of its own"));
        };
        let divides = atoms.divisors.contains(&index);
        let guard = if divides { Expr::number(1) / atom.clone() } else { atom.clone() };
        varies.push(atom.has_params());
        if atom.has_params() {
            guards.push(guard);
        } else if divides {
            RationalFn::at_precision(&guard, 256)?;
        }
    }
    let mut parts: BTreeMap<Monomial, Laurent> = BTreeMap::new();
    for (monomial, coefficient) in sum.terms() {
        let (weight, fixed) = monomial.iter().partition(|(atom, _)| varies[**atom]);
        parts.entry(weight).or_default().add_term(fixed, coefficient.clone());
    }
    let weight = |monomial: &Monomial| atoms.expr(&Laurent::term(monomial.clone(), 1.into()));
    let mut weights: Vec<Expr> = parts.keys().map(weight).collect();
    guards.retain(|guard| !weights.contains(guard));
    weights.extend(guards);
    Ok((weights, parts.values().map(|part| atoms.expr(part)).collect()))
}

/// Whether two poles are one, as far as their numbers can tell.
fn is_same(x: &ClosedPole, y: &ClosedPole) -> bool {
    let gap = (x.re[0] - y.re[0]) + (x.re[1] - y.re[1]);
    x.im == y.im && gap.abs() <= 1e-18 * x.im + 1e-15 * x.re[1].abs() * f64::from(x.im == 0.0)
}

impl WeightedPlan {
    pub fn new(request: &Request) -> Result<WeightedPlan> {
        let integrand = &request.integrand;
        check(integrand)?;
        let (weights, functions) = separate(integrand.expr())?;
        let mut assembler = Assembler::new(integrand.params());
        weights.iter().try_for_each(|weight| assembler.number(weight))?;

        let fractions =
            functions.into_iter().map(|f| Fractions::new(&integrand.with_fixed(f), BITS));
        let fractions: Vec<Fractions> = fractions.collect::<Result<_>>()?;
        let degree = fractions.iter().map(|part| part.polynomial.len()).max().unwrap_or(0);
        let mut poles: Vec<ClosedPole> = Vec::new();
        for (pole, _) in fractions.iter().flat_map(|part| &part.poles) {
            match poles.iter_mut().find(|known| is_same(known, pole)) {
                Some(known) => known.order = known.order.max(pole.order),
                None => poles.push(*pole),
            }
        }
        let length = degree + 2 * poles.iter().map(|pole| pole.order).sum::<usize>();
        if length >= PARAMETRIC_NUMBERS {
            return Err(too_large("the count of numbers held at once", PARAMETRIC_NUMBERS));
        }
        let numbers = |part: &Fractions| {
            let mut numbers = vec![Wide::new(0.0, 0.0, 0.0, 0.0); length];
            let mut put = |start: usize, balls: Vec<&_>| {
                numbers[start..]
                    .iter_mut()
                    .zip(balls)
                    .for_each(|(number, ball)| *number = enclosing(ball));
            };
            put(0, part.polynomial.iter().collect());
            for (pole, coefficients) in &part.poles {
                let before = poles.iter().take_while(|known| !is_same(known, pole));
                put(
                    degree + 2 * before.map(|pole| pole.order).sum::<usize>(),
                    coefficients.iter().flatten().collect(),
                );
            }
            numbers
        };
        Ok(WeightedPlan {
            params: integrand.params().len(),
            domain: request.domain().doubles(),
            degree,
            parts: fractions.iter().map(numbers).collect(),
            poles,
            ops: assembler.finish(),
            weights: weights.len(),
            room: assembler.room.max(length + 1),
            constants: assembler.constants,
        })
    }

    fn length(&self) -> usize {
        self.parts.first().map_or(0, Vec::len)
    }
}

impl Emit for WeightedPlan {
    fn summary(&self) -> Summary {
        let numbers = self.parts.len() * self.length() + self.constants.len() + self.poles.len();
        emit::summary(self.domain, numbers * size_of::<Wide>() + size_of_val(&self.ops[..]))
    }

    fn c(&self) -> CBody {
        let poles = self.poles.iter().map(|pole| pole.datum().c()).collect();
        let parts = self.parts.iter().flatten().map(spell::c_wide).collect();
        let data = format!(
            "enum {{ FPINT_PARAMS = {}, FPINT_ROOM = {}, FPINT_STATE_DOUBLES = {} }};\n\
             enum {{ FPINT_WEIGHTS = {}, FPINT_PARTS = {}, FPINT_LENGTH = {} }};\n\
             enum {{ FPINT_DEGREE = {}, FPINT_POLES = {} }};\n\n\
             static const double fpint_domain[2] = {}, fpint_radius = {};\n{}{}{}{}",
            self.params,
            self.room,
            self.c_state_doubles().unwrap_or_default(),
            self.weights,
            self.parts.len(),
            self.length(),
            self.degree,
            self.poles.len(),
            self.domain.datum().c(),
            literal::c(radius(&self.poles)),
            spell::c_array("fpint_pole", "fpint_poles", poles, "{{0, 0}, 0, 0}"),
            spell::c_array("fpint_wide", "fpint_parts", parts, "{0, 0, 0, 0}"),
            spell::c_ops("fpint_weights", &self.ops),
            spell::c_constants(&self.constants),
        );
        let kernels = [&emit::KERNELS[..], &spell::C_KERNELS].concat();
        CBody { kernels, code: spell::c_code(data, &[KERNEL]) }
    }

    fn rust(&self) -> RustBody {
        let (imports, ops) = (spell::rust_imports(), spell::rust_ops("OPS", &self.ops));
        let constants = spell::rust_constants(&self.constants);
        let (domain, radius) = (self.domain.datum(), radius(&self.poles).datum());
        let [degree, weights, room] = [self.degree, self.weights, self.room].map(|n| n.datum());
        let (poles, parts) = (self.poles.datum(), self.parts.concat().datum());
        let items = quote! {
            #imports #ops #constants
            const POLES: &[rt::ClosedPole] = &#poles;
            const PARTS: &[form::Wide] = &#parts;
            static WEIGHTED: rt::Weighted<'static> =
                rt::Weighted::new(#domain, #radius, #degree, POLES, (OPS, CONSTANTS, #weights), PARTS);
        };
        RustBody { items, kernel: quote!(self::WEIGHTED.bind::<#room>(&params)), bound: None }
    }

    fn kernel(&self, params: &[f64]) -> Box<dyn Kernel + '_> {
        let (program, parts) =
            ((&self.ops[..], &self.constants[..], self.weights), self.parts.concat());
        let form = Weighted::new(
            self.domain,
            radius(&self.poles),
            self.degree,
            &self.poles,
            program,
            &parts,
        );
        match self.room <= spell::SMALL_ROOM {
            true => Box::new(form.bind::<{ spell::SMALL_ROOM }>(params)),
            false => Box::new(form.bind::<PARAMETRIC_NUMBERS>(params)),
        }
    }

    /// `fpint_state`: tails and counts, the poles, and the numbers with their doubts; each with a spare.
    fn c_state_doubles(&self) -> Option<usize> {
        Some(4 + 4 * (self.poles.len() + 1) + 2 * (self.length() + 3))
    }
}
