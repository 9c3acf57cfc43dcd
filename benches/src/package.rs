//! The Python package, which `package.py` times. It is installed in a folder of its own for that.

use std::path::Path;
use std::process::Command;

pub fn run() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let site = tempfile::tempdir().expect("a temporary folder can be made");
    let python = |arguments: &[&str]| {
        let mut command = Command::new("python3");
        command.args(arguments).current_dir(&root);
        command.env("PYTHONPATH", site.path()).env("PIP_TARGET", site.path());
        command.status().is_ok_and(|status| status.success())
    };
    let install = ["-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation", "."];
    if !(python(&install) && python(&["benches/src/package.py"])) {
        println!(
            "(the Python package could not be built and timed; scripts/bench installs what it needs)"
        );
    }
}
