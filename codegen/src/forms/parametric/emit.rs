//! A parametric plan as C, as Rust, and as a kernel in this process.

use fpint_core::limits::{PARAMETERS, PARAMETRIC_NUMBERS};
use fpint_runtime::Kernel;
use fpint_runtime::v1::params::{Factor, Formula, Grading, Lorentzian, Parametric};

use super::ParametricPlan;
use super::lorentzian::{Line, Monomial};
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::forms::program::spell;
use crate::targets::literal;

const C_FORMULA: &str = include_str!("../../../kernels/parametric/formula.h");
const C_PRODUCT: [&str; 10] = [
    include_str!("../../../kernels/complex.h"),
    include_str!("../../../kernels/parametric/roots.h"),
    include_str!("../../../kernels/parametric/aberth.h"),
    include_str!("../../../kernels/parametric/factor.h"),
    include_str!("../../../kernels/parametric/gauss.h"),
    include_str!("../../../kernels/parametric/panels.h"),
    include_str!("../../../kernels/parametric/grid.h"),
    include_str!("../../../kernels/parametric/local.h"),
    include_str!("../../../kernels/parametric/anchor.h"),
    include_str!("../../../kernels/parametric/expansions.h"),
];
const C_PARAMETRIC: &str = include_str!("../../../kernels/parametric/parametric.h");
const C_LORENTZIAN: &str = include_str!("../../../kernels/parametric/lorentzian.h");

impl Monomial {
    /// The same text in both languages.
    fn source(&self) -> String {
        let step =
            |&(i, up): &(usize, bool)| format!(" {} params[{i}]", if up { '*' } else { '/' });
        literal::c(self.constant) + &self.params.iter().map(step).collect::<String>()
    }
}

impl ParametricPlan {
    fn bound<const N: usize>(&self, values: &[f64]) -> Box<dyn Kernel + '_> {
        let ParametricPlan { factors, ops, constants, grading, domain, .. } = self;
        let formula = Formula { factors, ops, constants, grading: *grading, domain: *domain };
        let params: [f64; PARAMETERS] =
            std::array::from_fn(|i| values.get(i).copied().unwrap_or(0.0));
        match &self.line {
            None => Box::new(Parametric::<_, PARAMETERS, N>::new(formula, params)),
            Some(Line { gain, centre, square }) => {
                let (gain, centre, square) =
                    (gain.at(values), [centre.0.at(values), centre.1], square.at(values));
                Box::new(Lorentzian::<_, PARAMETERS, N>::new(formula, params, gain, centre, square))
            }
        }
    }

    /// The names and values of the grading's fields, which are all finite.
    fn grading_fields(&self) -> [(&'static str, String); 8] {
        let Grading { panels, cells, short, tail, finest, reach, lead, rounding } = self.grading;
        macro_rules! named {
            ($($field:ident),*) => { [$((stringify!($field), format!("{:?}", $field))),*] };
        }
        named!(panels, cells, short, tail, finest, reach, lead, rounding)
    }
}

impl Emit for ParametricPlan {
    fn summary(&self) -> Summary {
        let method = match self.line {
            Some(_) => "one arctangent",
            None => "Gauss-Legendre panels, graded by roots that are found at run time",
        };
        let accuracy = "256 eps times the integral of |f|, at any values of the parameters. Where f \
            as typed cancels more than 14 digits, only the bound of the checked call, or NaN.";
        Summary {
            form: "parametric",
            domain: self.domain,
            bytes: size_of_val(&self.ops[..]) + size_of_val(&self.constants[..]),
            notes: vec![("Method", method.into()), ("Accuracy", accuracy.into())],
        }
    }

    fn c(&self) -> CBody {
        let (mut data, mut factors) = (String::new(), Vec::new());
        for (i, Factor { ops, length, power, divides }) in self.factors.iter().enumerate() {
            data += &spell::c_ops(&format!("fpint_factor_{i}"), &self.ops[ops[0]..ops[1]]);
            factors
                .push(format!("{{fpint_factor_{i}, {length}, {power}, {}}}", u8::from(*divides)));
        }
        let braced = |text: &str| text.replace('[', "{").replace(']', "}");
        let grading = self
            .grading_fields()
            .map(|(name, text)| format!("  {}, /* {name} */\n", braced(&text)));
        data = format!(
            "enum {{ FPINT_PARAMS = {}, FPINT_FACTORS = {}, FPINT_ROOM = {}, FPINT_STATE_DOUBLES = {} }};\n\
             enum {{ FPINT_NUMERATOR_DEGREE = {} }};\n\n\
             {data}{}{}static const double fpint_domain[2] = {{{}}};\n\
             static const fpint_panel_rules fpint_grading = {{\n{}}};\n",
            self.params,
            factors.len(),
            self.room,
            self.c_state_doubles().unwrap_or_default(),
            self.factors.iter().map(|f| f.power.max(0) as usize * (f.length - 1)).sum::<usize>(),
            spell::c_array("fpint_factor", "fpint_factors", factors, "{NULL, 0, 0, 0}"),
            spell::c_constants(&self.constants),
            self.domain.map(literal::c).join(", "),
            grading.concat(),
        );
        let mut kernels = C_PRODUCT.to_vec();
        if let Some(Line { gain, centre, square }) = &self.line {
            data += &format!(
                "\n/* The integrand is GAIN / ((x - CENTRE)^2 + SQUARE). */\n\
                 #define FPINT_GAIN(params) ({})\n#define FPINT_CENTRE(params) ({})\n\
                 #define FPINT_CENTRE_LO {}\n#define FPINT_SQUARE(params) ({})\n",
                gain.source(),
                centre.0.source(),
                literal::c(centre.1),
                square.source(),
            );
        }
        kernels.push(C_PARAMETRIC);
        kernels.extend(self.line.as_ref().map(|_| C_LORENTZIAN));
        CBody {
            kernels: [&spell::C_KERNELS[..], &[C_FORMULA]].concat(),
            code: spell::c_code(data, &kernels),
        }
    }

    fn rust(&self) -> RustBody {
        let factors: String =
            self.factors.iter().map(|factor| format!("        form::{factor:?},\n")).collect();
        let grading =
            self.grading_fields().map(|(name, text)| format!("        {name}: {text},\n"));
        let items = format!(
            "{}{}{}\nconst FORMULA: form::Formula<'static> = form::Formula {{\n    factors: &[\n{factors}    ],\n    \
             ops: OPS,\n    constants: CONSTANTS,\n    grading: form::Grading {{\n{}    }},\n    domain: [{}],\n}};\n",
            spell::RUST_IMPORTS,
            spell::rust_ops("OPS", &self.ops),
            spell::rust_constants(&self.constants),
            grading.concat(),
            self.domain.map(literal::rust).join(", "),
        );
        let start = format!("::<_, {}, {}>::new(&FORMULA, params", self.params, self.room);
        let Some(Line { gain, centre, square }) = &self.line else {
            let bound = Some(format!("form::Parametric{start})"));
            return RustBody { items, kernel: format!("form::Unbound{start})"), bound };
        };
        let kernel = format!(
            "form::Lorentzian{start}, {}, [{}, {}], {})",
            gain.source(),
            centre.0.source(),
            literal::rust(centre.1),
            square.source()
        );
        RustBody { items, kernel, bound: None }
    }

    fn kernel(&self, params: &[f64]) -> Box<dyn Kernel + '_> {
        match self.room <= spell::SMALL_ROOM {
            true => self.bound::<{ spell::SMALL_ROOM }>(params),
            false => self.bound::<PARAMETRIC_NUMBERS>(params),
        }
    }

    /// `fpint_state`: the parameters, then a line, or else a shape and its roots.
    fn c_state_doubles(&self) -> Option<usize> {
        Some(self.params + if self.line.is_some() { 5 } else { 5 + 4 * self.room })
    }
}
