//! What all subcommands share: minus signs, help, completions, and failures to print.

use std::path::Path;

use crate::{assert_failed, fpint, printed};

fn here(arguments: &[&str]) -> std::process::Command {
    fpint(Path::new("."), arguments)
}

#[test]
fn a_leading_minus_needs_no_escape() {
    assert_eq!(printed(&mut here(&["eval", "-x^-2", "-1", "-inf", "--digits", "3"])), "1.00\n");
    let misspelt = here(&["eval", "-x", "0", "1", "--digts", "3"]).output().unwrap();
    assert_failed(&misspelt, 2, "--digits");
}

#[test]
fn every_subcommand_has_examples_and_is_completed() {
    let (help, script) =
        (printed(&mut here(&["--help"])), printed(&mut here(&["completions", "bash"])));
    let listed =
        help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let names: Vec<&str> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(names.contains(&"build"));
    for name in names.into_iter().filter(|&name| name != "help") {
        assert!(printed(&mut here(&[name, "--help"])).contains("Examples:\n"), "{name}");
        assert!(script.contains(&format!("fpint,{name})")), "{name}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_device_is_reported() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let done = here(&["eval", "x", "0", "1"]).stdout(full).output().unwrap();
    assert_failed(&done, 1, "No space left");
}
