//! A plan with data as C, as Rust, and as a kernel in this process.

use fpint_runtime::Kernel;
use fpint_runtime::quadrature::data::{Model, Reading, SOURCES, Source, Tabulated};
use fpint_runtime::quadrature::{Ball, Program};
use quote::quote;

use super::super::emit::{C_OPENING, c_kernel};
use super::{DataPlan, QuadraturePlan, ReadingPlan};
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::forms::program::spell::c_array;
use crate::targets::array::{Array, static_name};
use crate::targets::c::pasted;
use crate::targets::datum::Data;

const C_ENTRIES: &str = include_str!("../../../../kernels/quadrature/data.h");

impl DataPlan {
    fn arrays(&self) -> impl Iterator<Item = Array<'_>> {
        let tables = self.tables.iter().enumerate();
        tables.map(|(i, rows)| Array::long(&format!("rows{i}"), ["double", "f64"], &rows.numbers))
    }

    fn rust_body(&self, packed: bool) -> RustBody {
        let programs = self.programs.iter().map(QuadraturePlan::rust_program);
        let readings = self.readings.iter().map(|&ReadingPlan { argument, table, slot }| {
            let (name, rows) = (static_name(&format!("rows{table}")), &self.tables[table]);
            let [argument, terms, slot] = [argument, rows.terms, slot].map(|n| n.datum());
            let is_power = rows.is_power;
            quote!(form::Reading::new(&PROGRAMS[#argument], &#name, #terms, #is_power, #slot))
        });
        let arrays = self.arrays().map(|array| array.rust(packed));
        let unpack = packed.then(|| {
            quote!(
                use self::rt::table::unpack;
            )
        });
        let given = if self.has_spans { quote!(Some(&PROGRAMS[1])) } else { quote!(None) };
        let [params, fixed, slots] = [self.params, self.fixed, self.slots()].map(|n| n.datum());
        RustBody {
            items: quote! {
                use self::rt::quadrature as form;
                #unpack

                static PROGRAMS: &[form::Program<'static>] = &[#(#programs),*];
                #(#arrays)*
                static READINGS: &[form::Reading<'static>] = &[#(#readings),*];
                static MODEL: form::Model<'static> =
                    form::Model::new(#params, &PROGRAMS[0], #given, READINGS, #fixed);
            },
            kernel: quote!(form::BoundModel::<#params, #slots>::kernel(&MODEL, params)),
            bound: None,
        }
    }

    fn c_model(&self) -> String {
        let data = self.programs.iter().enumerate().map(|(i, plan)| plan.c_data(&format!("_{i}")));
        let (arrays, programs): (String, Vec<String>) = data.unzip();
        let readings = self.readings.iter().map(|&ReadingPlan { argument, table, slot }| {
            let rows = &self.tables[table];
            let (pieces, terms) = (rows.lookup.interpolant.pieces(), rows.terms);
            let is_power = u8::from(rows.is_power);
            format!("{{fpint_programs + {argument}, fpint_rows{table}, {pieces}, {terms}, {is_power}, {slot}}}")
        });
        let has_spans = u8::from(self.has_spans);
        format!(
            "/* The integrand, the arguments of its data, and the data. */\n\
             enum {{ FPINT_SLOTS = {} }};\n{arrays}{}{}{}\
             static const fpint_q_Model fpint_model = {{\n  \
             fpint_programs, fpint_programs + {has_spans}, fpint_readings, {}, {}, {}, {has_spans}\n}};\n",
            self.slots(),
            c_array("fpint_q_Program", "fpint_programs", programs, ""),
            self.arrays().map(|array| array.c()).collect::<String>(),
            c_array("fpint_q_Reading", "fpint_readings", readings.collect(), ""),
            self.readings.len(),
            self.fixed,
            self.params,
        )
    }
}

impl Emit for DataPlan {
    fn summary(&self) -> Summary {
        let programs = self.programs.iter().map(|plan| plan.summary().bytes);
        let rows = self.tables.iter().map(|rows| size_of_val(&rows.numbers[..]));
        Summary { bytes: programs.chain(rows).sum(), ..self.programs[0].summary() }
    }

    fn c(&self) -> CBody {
        let given = if self.has_spans { self.readings.len() - self.fixed } else { 1 };
        let kernel = c_kernel(
            &self.programs.iter().collect::<Vec<_>>(),
            SOURCES,
            &["estimate_model", "many_of_model"],
            &[("READINGS", given)],
        );
        let code = [pasted(C_OPENING), kernel, self.c_model(), pasted(C_ENTRIES)].join("\n");
        CBody { kernels: Vec::new(), code }
    }

    fn rust(&self) -> RustBody {
        self.rust_body(false)
    }

    fn packed_rust(&self) -> RustBody {
        self.rust_body(true)
    }

    fn kernel(&self, params: &[f64]) -> Box<dyn Kernel + '_> {
        let programs = self.programs.iter().map(QuadraturePlan::program).collect();
        Box::new(Tabulated(Bound { plan: self, programs, params: params.into() }))
    }

    fn c_state_doubles(&self) -> Option<usize> {
        Some(self.params)
    }
}

struct Bound<'a> {
    plan: &'a DataPlan,
    programs: Vec<Program<'a>>,
    params: Vec<f64>,
}

impl Source for Bound<'_> {
    fn with<T>(&self, work: impl FnOnce(&Model<'_>, &[f64], &mut [Ball]) -> T) -> T {
        let Bound { plan, programs, .. } = self;
        let reading = |reading: &ReadingPlan| {
            let rows = &plan.tables[reading.table];
            Reading::new(
                &programs[reading.argument],
                &rows.numbers,
                rows.terms,
                rows.is_power,
                reading.slot,
            )
        };
        let readings: Vec<Reading> = plan.readings.iter().map(reading).collect();
        let given = plan.has_spans.then(|| &programs[1]);
        let model = Model::new(plan.params, &programs[0], given, &readings, plan.fixed);
        let mut slots = vec![Ball::new(0.0, 0.0, 0.0, 0.0); plan.slots()];
        work(&model, &self.params, &mut slots)
    }
}
