//! The tabulated function of a workload, for fpint and for GSL.

use fpint_core::{Data, Interpolation};

use super::Workload;

fn path(file: &str) -> String {
    format!("{}/../examples/data/{file}", env!("CARGO_MANIFEST_DIR"))
}

impl Workload {
    /// By name; there is one at most.
    pub(super) fn tabulated(&self) -> Vec<(&'static str, Data)> {
        let data = |(file, kind)| ("S", Data::file(path(file)).interpolate(kind));
        self.data.map(data).into_iter().collect()
    }

    /// C that defines it, from the first two columns of its file.
    pub(super) fn spline_in_c(&self) -> String {
        let Some((file, kind)) = self.data else { return String::new() };
        let text = std::fs::read_to_string(path(file)).expect("a file of data");
        let rows = text.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_digit()));
        let numbers: Vec<&str> = rows.flat_map(|row| row.split(',').take(2)).collect();
        format!(
            "#define ROWS {}\n#define KIND gsl_interp_{}\n#define LOGLOG {}\n{}",
            numbers.join(", "),
            if kind == Interpolation::Natural { "cspline" } else { "linear" },
            u8::from(kind == Interpolation::LogLog),
            include_str!("spline.c")
        )
    }
}
