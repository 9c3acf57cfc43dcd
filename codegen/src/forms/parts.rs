//! The C of the kernels that take no parameters, cut down to the parts that one evaluator uses.
//!
//! A kernel marks a part by `#if FPINT_USES_NAME`, which is settled here and not by the compiler.
//! Code for several kinds of vector is written out once, as a macro that each kind expands.

use fpint_runtime::v1::table::{Term, Zone};

use crate::targets::c::pasted;

macro_rules! kernel {
    ($file:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/kernels/", $file))
    };
}
pub(super) use kernel;

/// The names of the parts in use.
pub(super) struct Parts(Vec<&'static str>);

impl Parts {
    /// Those that the `zones` need, and the `others` that are marked true.
    pub fn new(zones: &[Zone], terms: &[Term], others: &[(&'static str, bool)]) -> Parts {
        let is_plain = |term: &Term| match term.logs {
            0 => term.power.lo == 0.0 && term.power.hi.fract() == 0.0,
            logs => logs == 1 && term.power.hi == 0.0 && term.rest == [0.0; 12],
        };
        let has_flags = zones.iter().flat_map(|zone| &zone.sides).any(|side| side.flags != 0);
        let own =
            [("SERIES", has_flags || !terms.is_empty()), ("POWERS", !terms.iter().all(is_plain))];
        Parts(own.iter().chain(others).filter(|part| part.1).map(|part| part.0).collect())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains(&name)
    }

    /// A file, without its includes and the parts that are not in use.
    pub fn of(&self, file: &str) -> String {
        // For each open `#if`: whether its lines are kept, if it is one of these.
        let (mut open, mut text) = (Vec::<Option<bool>>::new(), String::new());
        for line in pasted(file).lines() {
            let part = line.strip_prefix("#if ").and_then(|test| test.split_once("FPINT_USES_"));
            if line.starts_with("#if") {
                open.push(part.map(|(not, name)| self.has(name) == not.is_empty()));
            }
            let is_settled = match (line, open.last_mut()) {
                ("#else", Some(Some(kept))) => {
                    *kept = !*kept;
                    true
                }
                ("#endif", _) => open.pop().flatten().is_some(),
                _ => part.is_some(),
            };
            if !is_settled && !open.contains(&Some(false)) {
                text.extend([line, "\n"]);
            }
        }
        text.replace("\n\n\n", "\n\n")
    }

    /// A file, if any of these parts is in use.
    pub fn for_any(&self, names: &[&str], file: &str) -> String {
        if names.iter().any(|name| self.has(name)) { self.of(file) } else { String::new() }
    }

    /// A file as the macro `FPINT_NAME_CODE`.
    pub fn as_macro(&self, name: &str, file: &str) -> String {
        let code = self.of(file);
        let lines = code.trim().lines().map(|line| format!(" \\\n{line}"));
        format!("#define FPINT_{name}_CODE{}\n", lines.collect::<String>())
    }
}

/// Expands macros of [`Parts::as_macro`] for the kind of vector `name`: `portable`, `sse` or `avx2`.
pub(super) fn expanded(name: &str, condition: &str, macros: &[&str]) -> String {
    let (pairs, vector) = if name == "avx2" { (2, "fpint_pairs2") } else { (1, "fpint_pair") };
    let [target, entry, folds] = match name {
        "portable" => ["", " FPINT_LAST_RESORT", "(!FPINT_X86)"],
        _ => [" FPINT_AVX2", " FPINT_AVX2", "1"],
    };
    let code: String = macros.iter().map(|name| format!("FPINT_{name}_CODE\n")).collect();
    let names = ["K", "V", "NAME", "TARGET", "ENTRY", "FOLDS"];
    format!(
        "#if {condition}\n#define FPINT_K {pairs}\n#define FPINT_V {vector}\n\
         #define FPINT_NAME(name) fpint_##name##_{name}\n#define FPINT_TARGET{target}\n\
         #define FPINT_ENTRY{entry}\n#define FPINT_FOLDS {folds}\n{code}{}#endif\n",
        names.map(|name| format!("#undef FPINT_{name}\n")).concat()
    )
}

/// The sections that are not empty, a line apart.
pub(super) fn joined(sections: impl IntoIterator<Item = String>) -> String {
    sections.into_iter().filter(|code| !code.is_empty()).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::Parts;

    #[test]
    fn only_the_conditions_of_parts_are_settled() {
        let file = "#if FPINT_USES_A\n#if X\na\n#else\nb\n#endif\n#else\nc\n#endif\n#if !FPINT_USES_B\nd\n#endif\n";
        assert_eq!(Parts(vec!["A", "B"]).of(file), "#if X\na\n#else\nb\n#endif\n");
        assert_eq!(Parts(Vec::new()).of(file), "c\nd\n");
    }
}
