//! Input past a limit is refused with status 2 and the reason.

use std::path::Path;

use crate::{assert_failed, fpint};

#[test]
fn runaway_text_is_refused_by_every_command() {
    let brackets = format!("{}x{}", "(".repeat(20_000), ")".repeat(20_000));
    for (text, reason) in [
        ("9^9^9^9", "100000 bits"),
        ("1e999999999999", "100000 bits"),
        ("x^99999999", "degree"),
        ("((x+1)^1000+1)^1000", "degree"),
        (&brackets, "100 levels"),
    ] {
        for arguments in
            [&["eval", text, "0", "1"][..], &["emit", text, "--lang", "c"], &["formula", text]]
        {
            assert_failed(&fpint(Path::new("."), arguments).output().unwrap(), 2, reason);
        }
    }
}

#[test]
fn a_table_that_is_too_large_is_refused() {
    let arguments = ["emit", "x*sin(x)", "--lang", "c", "--domain=0..1e6"];
    assert_failed(&fpint(Path::new("."), &arguments).output().unwrap(), 2, "would be too large");
}
