//! Any text is read or refused, with no panic and in good time; an error points into its text, and
//! what was read prints as text that reads again.
//!
//! ```sh
//! cargo fuzz run --sanitizer none expression -- -dict=fuzz/expression.dict -timeout=5 -max_total_time=60
//! ```
#![no_main]

use fpint_core::{Error, ErrorKind, Integrand, Limit};

fn check_refusal(error: &Error) {
    assert!(!error.to_string().is_empty());
    if let (Some(text), Some(span)) = (error.text(), error.span()) {
        // One past the end stands for "the text stops here".
        assert!(text.is_char_boundary(span.start) && span.end <= text.len() + 1, "{error}");
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(error) = Limit::parse(text) {
        check_refusal(&error);
    }
    match Integrand::parse_symbolic(text, None) {
        Err(error) => check_refusal(&error),
        Ok(f) => {
            let printed = f.expr().to_string();
            let params: Vec<&str> = f.params().iter().map(String::as_str).collect();
            if let Err(error) = Integrand::parse_symbolic(&printed, Some("x")) {
                let excused = error.kind() == ErrorKind::Limit || params.contains(&"x");
                assert!(excused, "`{text}` prints as `{printed}`: {error}");
            }
        }
    }
});
