//! Every session in the manual prints what the manual shows.

use std::fs;
use std::path::Path;
use std::process::Command;

/// The commands of each `console` block, as a script, and the lines that stand below them.
fn sessions(page: &str) -> impl Iterator<Item = (String, String)> {
    page.split("```console\n").skip(1).map(|rest| {
        let (mut script, mut shown) = (String::new(), String::new());
        for line in rest.split("```").next().unwrap().split_inclusive('\n') {
            match line.strip_prefix("$ ") {
                Some(command) => script += command,
                None => shown += line,
            }
        }
        (script, shown)
    })
}

/// Whether `printed` is `shown`, in which `…` stands for the last digits of a double.
fn agrees(printed: &str, shown: &str) -> bool {
    let Some((start, rest)) = shown.split_once('…') else { return printed == shown };
    let is_digit = |c: char| c.is_ascii_digit();
    printed.strip_prefix(start).is_some_and(|left| agrees(left.trim_start_matches(is_digit), rest))
}

#[test]
fn the_manual_shows_what_is_printed() {
    let (folder, mut count) = (tempfile::tempdir().unwrap(), 0);
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs")).unwrap() {
        for (script, shown) in sessions(&fs::read_to_string(entry.unwrap().path()).unwrap()) {
            let whole = format!("exec 2>&1; fpint() {{ \"$0\" \"$@\"; }}\n{script}");
            let mut shell = Command::new("sh");
            shell.args(["-c", &whole, env!("CARGO_BIN_EXE_fpint")]).current_dir(&folder);
            let printed = shell.env("CFLAGS", "-O0").output().unwrap().stdout;
            let printed = String::from_utf8_lossy(&printed);
            assert!(agrees(&printed, &shown), "{script}prints\n{printed}and not\n{shown}");
            count += 1;
        }
    }
    assert!(count >= 10, "only {count} sessions were found");
}
