//! Lets one form's C stand inside another's file. A kernel reads its data by name, so that the
//! compiler can fold it in; a second copy therefore needs other names for its data and its code.

use std::collections::HashSet;

use super::{BASE, STATUS};
use crate::emit::CBody;

impl CBody {
    /// The same body with `prefix` in each name that is its own: `fpint_value` becomes
    /// `fpint_PREFIX_value`, and macros likewise. Names that its `kernels` use are shared, and stay.
    /// List those kernels in the outer body, which may repeat them, and paste this code before its own.
    pub fn nested(self, prefix: &str) -> CBody {
        let files = self.kernels.iter().copied().chain([BASE, STATUS]);
        let shared: HashSet<&str> = files.flat_map(words).collect();
        let renamed = |word: &str| match word.split_at_checked("fpint_".len()) {
            _ if shared.contains(word) => word.to_owned(),
            Some(("fpint_", rest)) => format!("fpint_{prefix}_{rest}"),
            Some(("FPINT_", rest)) => format!("FPINT_{}_{rest}", prefix.to_uppercase()),
            _ => word.to_owned(),
        };
        CBody { code: words(&self.code).map(renamed).collect(), kernels: self.kernels }
    }
}

/// All of `source`, cut into comments, runs of the characters of names, and single characters.
fn words(mut source: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = source.chars().next()?;
        let end = match source.starts_with("/*") {
            true => source.find("*/").map(|end| end + 2),
            false => source.find(|c: char| !c.is_ascii_alphanumeric() && c != '_'),
        };
        let word;
        (word, source) = source.split_at(end.unwrap_or(source.len()).max(first.len_utf8()));
        Some(word)
    })
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use crate::emit::CBody;
    use crate::{Builder, Form};

    #[test]
    fn forms_share_one_file_with_their_own_kind_and_others() {
        let builders = [
            ("square", Builder::new("2x").form(Form::Closed)),
            ("angle", Builder::new("1/(1+x^2)").domain("0..1")),
            ("log", Builder::new("1/x").domain("1..2")),
            ("cubic", Builder::new("1/(x^3+p)").params(["p"])),
            ("peak", Builder::new("1/(x^2+p)").params(["p"])),
            ("decay", Builder::new("exp(-p*x^2)*x").params(["p"])),
        ];
        let mut all = CBody { kernels: Vec::new(), code: String::new() };
        for (prefix, builder) in builders {
            let inner = builder.generate().unwrap().plan.form().c().nested(&format!("of_{prefix}"));
            all.kernels.extend(inner.kernels);
            all.code += &inner.code;
        }
        all.code += "int main(void) {
            const double zero = 0, one = 1;
            return !(fabs(fpint_of_square_value(0, 3, NULL) - 9)
                + fabs(fpint_of_angle_value(0, 1, NULL) - atan(1))
                + fabs(fpint_of_log_value(1, 2, NULL) - log(2))
                + fabs(fpint_of_cubic_value(1, 2, &zero) - 0.375)
                + fabs(fpint_of_peak_value(0, 1, &one) - atan(1))
                + fabs(fpint_of_decay_value(0, 1, &one) - (1 - exp(-1)) / 2) < 1e-12);
        }\n";
        let folder = tempfile::tempdir().unwrap();
        let source = [super::super::foundation(), super::super::pasted_body(all)].concat();
        std::fs::write(folder.path().join("all.c"), source).unwrap();
        let line = "cc -std=c99 -Wall -Wextra -pedantic -Werror all.c -lm -o all && ./all";
        let status = Command::new("sh").args(["-c", line]).current_dir(&folder).status();
        assert!(status.unwrap().success());
    }
}
