//! The output languages. Each wraps what a form hands it in the interface that all forms share,
//! and holds no mathematics. Python and Fortran have no kernel: each is a thin module over the C.

pub(crate) mod array;
pub(crate) mod c;
pub(crate) mod datum;
pub(crate) mod fortran;
pub(crate) mod interface;
pub(crate) mod literal;
pub(crate) mod python;
pub(crate) mod rust;

/// `lines` as a comment whose lines start with `mark`.
fn comment(mark: char, lines: &[String]) -> String {
    lines.iter().map(|line| format!("{mark} {line}").trim_end().to_owned() + "\n").collect()
}
