//! The routines as C and as Rust. A step that is used once is written where it is used.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::graph::{Op, Step};
use super::routine::Routine;
use super::{ClosedGradient, ClosedJacobian, PartialFractions};
use crate::forms::program::spell::func_name;
use crate::targets::datum::Data;
use crate::targets::literal;

/// The operations that one statement may hold.
const LONGEST_STATEMENT: usize = 4;

/// The name and the purpose of each job, in order.
const JOBS: [(&str, &str); 4] = [
    ("finite", "The closed form, between finite limits."),
    ("endless", "The same, where a limit is infinite."),
    ("panel", "One Gauss panel."),
    ("step", "The length of a panel from the lower limit."),
];

/// How an operation is written.
enum Notation {
    Leaf,
    Infix(char),
    Minus,
    /// A function of the C library, or else one of the runtime.
    Function(&'static str, bool),
}

fn notation(op: Op) -> Notation {
    match op {
        Op::Const(_) | Op::Param(_) | Op::Limit(_) | Op::Slot(_) => Notation::Leaf,
        Op::Add => Notation::Infix('+'),
        Op::Sub => Notation::Infix('-'),
        Op::Mul => Notation::Infix('*'),
        Op::Div => Notation::Infix('/'),
        Op::Neg => Notation::Minus,
        Op::Abs => Notation::Function("fabs", true),
        Op::Sqrt => Notation::Function("sqrt", true),
        Op::Fma => Notation::Function("fma", true),
        Op::CopySign => Notation::Function("copysign", true),
        Op::Pow => Notation::Function("pow", true),
        Op::Least => Notation::Function("least", false),
        Op::Most => Notation::Function("most", false),
        Op::Select => Notation::Function("select", false),
        Op::Angle => Notation::Function("angle", false),
        Op::Log1p => Notation::Function("log1p_ratio", false),
        Op::Call(_) => Notation::Function("libm", false),
    }
}

/// A routine in which some steps have the names v0, v1 and so on.
struct Listing<'a> {
    routine: &'a Routine,
    names: Vec<Option<usize>>,
}

impl<'a> Listing<'a> {
    fn new(routine: &'a Routine) -> Self {
        let mut uses = vec![0; routine.steps.len()];
        let arguments = routine.steps.iter().flat_map(|step| &step.arguments);
        let ends = routine.requirements.iter().flatten().chain(&routine.results);
        arguments.chain(ends).for_each(|&i| uses[i] += 1);
        let (mut names, mut lengths, mut count) = (Vec::new(), Vec::<usize>::new(), 0..);
        for (step, uses) in routine.steps.iter().zip(uses) {
            let is_leaf = step.arguments.is_empty();
            let length =
                usize::from(!is_leaf) + step.arguments.iter().map(|&i| lengths[i]).sum::<usize>();
            let named = !is_leaf && (uses > 1 || 2 * length > LONGEST_STATEMENT);
            names.push(if named { count.next() } else { None });
            lengths.push(if named { 0 } else { length });
        }
        Listing { routine, names }
    }

    fn statements(&self) -> impl Iterator<Item = (usize, &Step)> {
        self.names.iter().zip(&self.routine.steps).filter_map(|(name, step)| Some(((*name)?, step)))
    }

    /// Whether a step, as an operand of an operator, needs brackets.
    fn is_compound(&self, index: usize) -> bool {
        let op = self.routine.steps[index].op;
        let negative = matches!(op, Op::Const(bits) if bits >> 63 == 1);
        negative
            || (self.names[index].is_none()
                && matches!(notation(op), Notation::Infix(_) | Notation::Minus))
    }

    fn c(&self, index: usize) -> String {
        self.names[index]
            .map_or_else(|| self.c_step(&self.routine.steps[index]), |name| format!("v{name}"))
    }

    fn c_step(&self, Step { op, arguments }: &Step) -> String {
        let operand = |k: usize| match self.is_compound(arguments[k]) {
            true => format!("({})", self.c(arguments[k])),
            false => self.c(arguments[k]),
        };
        let list = || arguments.iter().map(|&i| self.c(i)).collect::<Vec<_>>().join(", ");
        match (*op, notation(*op)) {
            (Op::Const(bits), _) => literal::c(f64::from_bits(bits)),
            (Op::Param(i), _) => format!("params[{i}]"),
            (Op::Slot(i), _) => format!("state[{i}]"),
            (Op::Call(func), _) => {
                format!("fpint_libm(FPINT_{}, {})", func_name(func).to_uppercase(), list())
            }
            (_, Notation::Leaf) => if *op == Op::Limit(0) { "a" } else { "b" }.into(),
            (_, Notation::Infix(sign)) => format!("{} {sign} {}", operand(0), operand(1)),
            (_, Notation::Minus) => format!("-{}", operand(0)),
            (_, Notation::Function(name, true)) => format!("{name}({})", list()),
            (_, Notation::Function(name, false)) => format!("fpint_{name}({})", list()),
        }
    }

    /// The body of a function that stores its results in the places that `place` names.
    fn c_body(&self, place: impl Fn(usize) -> String) -> String {
        let statements = self
            .statements()
            .map(|(name, step)| format!("  const double v{name} = {};\n", self.c_step(step)));
        let results = self.routine.results.iter().enumerate();
        let results = results.map(|(k, &i)| format!("  {} = {};\n", place(k), self.c(i)));
        let test = |&[x, y]: &[usize; 2]| format!("  holds &= {} <= {};\n", self.c(x), self.c(y));
        let lines: String =
            statements.chain(results).chain(self.routine.requirements.iter().map(test)).collect();
        format!("  int holds = 1;\n{lines}  return holds;\n")
    }

    fn rust(&self, index: usize) -> TokenStream {
        match self.names[index] {
            Some(name) => format_ident!("v{name}").into_token_stream(),
            None => self.rust_step(&self.routine.steps[index]),
        }
    }

    fn rust_step(&self, Step { op, arguments }: &Step) -> TokenStream {
        let list: Vec<TokenStream> = arguments.iter().map(|&i| self.rust(i)).collect();
        let operand = |k: usize| match (self.is_compound(arguments[k]), &list[k]) {
            (true, x) => quote!((#x)),
            (false, x) => x.clone(),
        };
        let element = |array: TokenStream, i: usize| {
            let i = i.datum();
            quote!(#array[#i])
        };
        match (*op, notation(*op)) {
            (Op::Const(bits), _) => f64::from_bits(bits).datum().into_token_stream(),
            (Op::Param(i), _) => element(quote!(params), i),
            (Op::Slot(i), _) => element(quote!(state), i),
            (Op::Call(func), _) => {
                let func = format_ident!("{}", func_name(func));
                quote!(form::Func::#func.of(#(#list),*))
            }
            (_, Notation::Leaf) => {
                if *op == Op::Limit(0) {
                    quote!(a)
                } else {
                    quote!(b)
                }
            }
            (_, Notation::Infix(sign)) => {
                let (x, y) = (operand(0), operand(1));
                let sign = proc_macro2::Punct::new(sign, proc_macro2::Spacing::Alone);
                quote!(#x #sign #y)
            }
            (_, Notation::Minus) => {
                let x = operand(0);
                quote!(-#x)
            }
            (_, Notation::Function(name, _)) => {
                let name = format_ident!("{name}");
                quote!(op::#name(#(#list),*))
            }
        }
    }

    /// The statements, the results, and whether the requirements hold.
    fn rust_body(&self) -> (TokenStream, Vec<TokenStream>, TokenStream) {
        let statements = self.statements().map(|(name, step)| {
            let (name, value) = (format_ident!("v{name}"), self.rust_step(step));
            quote!(let #name = #value;)
        });
        let tests = self.routine.requirements.iter().map(|pair| {
            let [x, y] = pair.map(|i| self.rust(i));
            quote!(let holds = holds & op::at_most(#x, #y);)
        });
        let results = self.routine.results.iter().map(|&i| self.rust(i)).collect();
        (quote!(#(#statements)* let holds = true; #(#tests)*), results, quote!(holds))
    }
}

impl PartialFractions {
    /// What `partial_fractions.h` calls.
    pub fn c(&self) -> String {
        let mut code = format!(
            "/* The closed form: what depends only on the parameters. Each of these routines returns 0 if its\n   \
             results are not to be used. */\nenum {{ FPINT_SLOTS = {} }};\n\n\
             FPINT_INLINE int fpint_prepare_body(const double *params, double *state) {{\n{}}}\n",
            self.slots(),
            Listing::new(&self.bind).c_body(|k| format!("state[{k}]")),
        );
        for ((name, about), routine) in JOBS.iter().zip(&self.jobs) {
            code += &format!(
                "\n/* {about} */\nFPINT_INLINE int fpint_{name}_job(const double *state, double a, double b, double *out) {{\n  \
                 (void)state, (void)a, (void)b;\n{}}}\n",
                Listing::new(routine).c_body(|k| format!("out[{k}]")),
            );
        }
        code
    }

    /// The type `Routines`, for a module in which `form` names the runtime's `params`.
    pub fn rust(&self) -> TokenStream {
        let (slots, (binding, state, holds)) =
            (self.slots().datum(), Listing::new(&self.bind).rust_body());
        // Unoptimised, each copy would only slow the build.
        let inline = quote!(#[cfg_attr(not(debug_assertions), inline(always))]);
        let names = JOBS.map(|(name, _)| format_ident!("{name}_job"));
        let jobs = JOBS.iter().zip(&names).zip(&self.jobs).map(|(((_, about), name), routine)| {
            let (statements, results, holds) = Listing::new(routine).rust_body();
            let about = format!(" {about}");
            quote! {
                #[doc = #about] #inline
                fn #name(state: &[f64; #slots], a: f64, b: f64) -> op::Outcome {
                    let _ = (state, a, b);
                    #statements
                    (#(#results,)* #holds)
                }
            }
        });
        let [finite, endless, panel, step] = &names;
        quote! {
            use self::rt::partial_fractions as op;

            #[derive(Clone, Copy)]
            struct Routines;

            impl op::Routines for Routines {
                type State = [f64; #slots];

                #inline
                fn bind(&self, params: &[f64]) -> (Self::State, bool) {
                    #binding
                    ([#(#state),*], #holds)
                }

                #[inline(always)]
                fn run(&self, job: op::Job, state: &Self::State, a: f64, b: f64) -> op::Outcome {
                    match job {
                        op::Job::Finite => #finite(state, a, b),
                        op::Job::Endless => #endless(state, a, b),
                        op::Job::Panel => #panel(state, a, b),
                        op::Job::Step => #step(state, a, b),
                    }
                }
            }

            #(#jobs)*
        }
    }
}

impl ClosedGradient {
    /// What `gradient/closed.h` calls.
    pub fn c(&self) -> String {
        format!(
            "/* The integral and each part of its gradient, with bounds on their errors. */\n\
             FPINT_INLINE int fpint_closed_gradient_job(const double *params, double a, double b, double *out) {{\n  \
             (void)params;\n{}}}\n",
            Listing::new(&self.0).c_body(|k| format!("out[{k}]"))
        )
    }

    /// The function `closed_gradient`, for the module that has the `Routines`.
    pub fn rust(&self) -> TokenStream {
        let (statements, results, holds) = Listing::new(&self.0).rust_body();
        quote! {
            /// The integral and each part of its gradient, with bounds on their errors.
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn closed_gradient(params: &[f64], a: f64, b: f64, out: &mut [f64]) -> bool {
                let _ = params;
                #statements
                out.copy_from_slice(&[#(#results),*]);
                #holds
            }
        }
    }
}

impl ClosedJacobian {
    /// What `gradient/jacobian.h` calls.
    pub fn c(&self) -> String {
        let each: String = (0..self.jobs[0].results.len()).map(|k| format!(" each({k})")).collect();
        let mut code = format!(
            "/* A bin and its derivatives: what depends only on the parameters, the closed form, and a panel. */\n\
             enum {{ FPINT_JACOBIAN_SLOTS = {} }};\n#define FPINT_EACH_FOUND(each){each}\n\n\
             FPINT_INLINE int fpint_jacobian_bind_job(const double *params, double *state) {{\n{}}}\n",
            self.bind.results.len(),
            Listing::new(&self.bind).c_body(|k| format!("state[{k}]")),
        );
        for (name, routine) in ["closed", "panel"].iter().zip(&self.jobs) {
            code += &format!(
                "\nFPINT_INLINE int fpint_jacobian_{name}_job(const double *state, double a, double b, double *out) {{\n  \
                 (void)state;\n{}}}\n",
                Listing::new(routine).c_body(|k| format!("out[{k}]")),
            );
        }
        code
    }

    /// The type `Jacobian`, for the module that has the `Routines`.
    pub fn rust(&self) -> TokenStream {
        let (slots, (binding, state, holds)) =
            (self.bind.results.len().datum(), Listing::new(&self.bind).rust_body());
        let [closed, panel] = self.jobs.each_ref().map(|routine| {
            let (statements, results, holds) = Listing::new(routine).rust_body();
            quote!(#statements out.copy_from_slice(&[#(#results),*]); #holds)
        });
        let inline = quote!(#[cfg_attr(not(debug_assertions), inline(always))]);
        quote! {
            #[derive(Clone, Copy)]
            struct Jacobian;

            impl rt::gradient::JacobianRoutines for Jacobian {
                type State = [f64; #slots];

                #inline
                fn bind(&self, params: &[f64]) -> (Self::State, bool) {
                    #binding
                    ([#(#state),*], #holds)
                }

                #inline
                fn run<const PANEL: bool>(&self, state: &Self::State, a: f64, b: f64, out: &mut [f64]) -> bool {
                    let _ = state;
                    if PANEL { #panel } else { #closed }
                }
            }
        }
    }
}
