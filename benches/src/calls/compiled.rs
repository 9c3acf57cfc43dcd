//! The C side of a workload: the emitted evaluator and the loops of `loops.c`, compiled as the
//! benchmark runs, so that building this crate needs no GSL.

use std::ffi::c_void;

use fpint_codegen::Builder;
use fpint_runtime::cpu::Path;
use libloading::Library;

use super::workloads::Workload;
use super::{Contender, Job, formula};
use crate::process::shared_library;

/// Appended to the evaluator, so that one compilation serves every path.
const SET_PATH: &str = "
void set_path(int path) {
#if FPINT_X86
  fpint_path = path;
#endif
}
";

/// The evaluator is compiled as a user would; the peers may use all that this CPU has. `-Ofast`
/// stays out of the link, where it would flush subnormals to zero for the whole process.
const STEPS: [&str; 4] = [
    "-O2 -fno-math-errno -c F.c",
    "-O2 -march=native -fno-math-errno -c loops.c",
    "-Ofast -march=native -DVECTORISED -c loops.c -o vectorised.o",
    "-shared -Wl,-Bsymbolic F.o loops.o vectorised.o -o loops.so -lgsl -lgslcblas -lm",
];

pub(super) struct Compiled {
    library: &'static Library,
    /// The form and the size of the evaluator.
    pub description: String,
}

impl Compiled {
    pub fn new(workload: &Workload) -> Compiled {
        let names = workload.params.iter().map(|(name, _)| *name);
        let builder = Builder::new(workload.f).name("F").params(names).domain(workload.domain);
        let builder = workload.tolerance.into_iter().fold(builder, Builder::tolerance);
        let evaluator = builder.generate().expect("an evaluator");
        let header = evaluator.c_header().expect("a free name");
        let files = [
            ("F.c", evaluator.c_source().expect("a free name") + SET_PATH),
            ("workload.h", definitions(workload, &header)),
            ("F.h", header),
            ("loops.c", include_str!("loops.c").into()),
        ];
        let kibibytes = evaluator.data_bytes() as f64 / 1024.0;
        let description = format!("{}, {kibibytes:.1} KiB", evaluator.form_name());
        Compiled { library: shared_library(&files, &STEPS), description }
    }

    pub fn evaluator(&self) -> Vec<Contender> {
        self.loops(&[
            ("scalar", "scalar", Job::Integrals),
            ("bound", "bound scalar", Job::Integrals),
            ("batch", "batch", Job::Integrals),
            ("bins", "bins", Job::Bins),
            ("inverse", "inverse", Job::Inverse),
            ("inverse_batch", "inverse batch", Job::Inverse),
        ])
    }

    pub fn peers(&self) -> Vec<Contender> {
        self.loops(&[
            ("libm", "G(b) - G(a), libm", Job::Integrals),
            ("libmvec", "G(b) - G(a), libmvec", Job::Integrals),
            ("qag", "GSL qag, 21 points, 1e-13", Job::Integrals),
        ])
    }

    /// Those of the loops that the workload has.
    fn loops(&self, loops: &[(&str, &'static str, Job)]) -> Vec<Contender> {
        type Loop = unsafe extern "C" fn(usize, *const f64, *const f64, *mut f64);
        let find = |&(symbol, name, job): &(&str, &'static str, Job)| {
            // SAFETY: every loop in loops.c has this type.
            let entry = *unsafe { self.library.get::<Loop>(symbol) }.ok()?;
            let run = move |a: &[f64], b: &[f64], out: &mut [f64]| {
                let n = out.len();
                assert!(a.len() == n + usize::from(job == Job::Bins) && b.len() == n);
                // SAFETY: the arrays have the lengths that the loop reads and writes.
                unsafe { entry(n, a.as_ptr(), b.as_ptr(), out.as_mut_ptr()) }
            };
            Some(Contender { name, job, run: Box::new(run) })
        };
        loops.iter().filter_map(find).collect()
    }

    /// `path` must be one that this CPU has.
    pub fn set_path(&self, path: Path) {
        // SAFETY: this is the type in `SET_PATH`.
        let set = unsafe { self.library.get::<extern "C" fn(i32)>("set_path") };
        set.expect("a symbol")(path as i32 - Path::Portable as i32);
    }

    pub fn integrand(&self, x: f64) -> f64 {
        // SAFETY: this is the type in loops.c, where the pointer is not read.
        let f = unsafe { self.library.get::<extern "C" fn(f64, *mut c_void) -> f64>("integrand") };
        f.expect("a symbol")(x, std::ptr::null_mut())
    }
}

/// The text of workload.h. Parameters are variables, so that no peer has them folded in.
fn definitions(workload: &Workload, header: &str) -> String {
    let mut text = String::new();
    let mut arguments = String::new();
    for (name, value) in workload.params {
        text +=
            &format!("__attribute__((weak, visibility(\"hidden\"))) double {name} = {value:?};\n");
        arguments += &format!(", {name}");
    }
    text += &format!("#define ARGS {arguments}\n");
    text += &format!("static inline double f(double x) {{ return {}; }}\n", workload.f_in_c);
    let f = workload.integrand();
    let derived = || (f.is_rational() && arguments.is_empty()).then(|| formula::antiderivative(&f));
    if let Some(g) = workload.g_in_c.map(String::from).or_else(derived) {
        text += "#define HAS_G\n__attribute__((always_inline))\n";
        text += &format!("static inline double G(double x) {{ return {g}; }}\n");
    }
    for (entry, flag) in [("F_bind(", "HAS_BIND"), ("F_inverse(", "HAS_INVERSE")] {
        if header.contains(entry) {
            text += &format!("#define {flag}\n");
        }
    }
    text
}
