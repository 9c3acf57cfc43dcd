//! What it costs to get an answer or an evaluator, and how that cost grows.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use fpint_codegen::Builder;

use crate::process::{best_time, finish, fpint, mebibytes, seconds};

/// Beside a root finder, beside the C compiler, and at ten times the size.
pub fn run() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    beside_mpsolve(folder.path());
    beside_the_compiler();
    growth(folder.path());
    beside_copying(folder.path());
}

fn eval(degree: usize, digits: usize) -> Command {
    fpint(&["eval", &format!("1/(x^{degree}+x-2)"), "0", "1/2", "--digits", &digits.to_string()])
}

fn beside_mpsolve(folder: &Path) {
    println!("1/(x^n+x-2) on [0, 1/2] to 40 digits, beside its roots alone: seconds a process\n");
    println!("{:>5}{:>12}{:>12}{:>8}", "n", "fpint eval", "mpsolve", "ratio");
    for n in [21, 144, 377] {
        let file = folder.join("roots.pol");
        let text = format!("Degree={n};\nMonomial;\nInteger;\nReal;\nSparse;\n{n} 1\n1 1\n0 -2\n");
        fs::write(&file, text).expect("room for a file");
        let ours = seconds(&mut eval(n, 40));
        let theirs = seconds(Command::new("mpsolve").args(["-Ga", "-o40"]).arg(&file));
        println!("{n:>5}{ours:>12.4}{theirs:>12.4}{:>8.2}", ours / theirs);
    }
    println!();
}

fn beside_the_compiler() {
    println!("Generating the C for 1/(x^n+x+3), beside compiling it: seconds\n");
    println!("{:>5}{:>12}{:>12}{:>8}", "n", "generate", "compile", "ratio");
    for n in [5, 20] {
        let generate = || Builder::new(format!("1/(x^{n}+x+3)")).generate().expect("an evaluator");
        let ours = best_time(|| drop(black_box(generate().c_source())));
        let evaluator = generate();
        let theirs =
            best_time(|| drop(evaluator.shared_object("libF.so".as_ref()).expect("a C compiler")));
        println!("{n:>5}{ours:>12.4}{theirs:>12.4}{:>8.2}", ours / theirs);
    }
    println!();
}

fn growth(folder: &Path) {
    println!("Ten times the size: seconds and peak MiB of a process\n");
    println!("{:<36}{:>8}{:>10}{:>8}{:>9}", "", "n", "seconds", "MiB", "growth");
    let series = |label: &str, sizes: &[usize], command: &dyn Fn(usize) -> Command| {
        let mut before = None;
        for &n in sizes {
            let mut command = command(n);
            let (time, memory) = (seconds(&mut command), mebibytes(&command));
            let growth = before.replace(time).map(|before| format!("{:.1}x", time / before));
            println!("{label:<36}{n:>8}{time:>10.4}{memory:>8.1}{:>9}", growth.unwrap_or_default());
        }
    };
    series("eval 1/(x^n+x-2), 40 digits", &[40, 400], &|n| eval(n, 40));
    series("eval 1/(x^21+x-2), n digits", &[100, 1000, 10_000], &|n| eval(21, n));
    series("eval x^3/(exp(x)-1), n digits", &[30, 300], &|n| {
        fpint(&["eval", "x^3/(exp(x)-1)", "0", "inf", "--digits", &n.to_string()])
    });
    series("emit 1/(x^n+x+3)", &[20, 200], &|n| {
        fpint(&["emit", &format!("1/(x^{n}+x+3)"), "--lang", "c"])
    });
    series("eval --input, n rows", &[100_000, 1_000_000, 10_000_000], &|n| table(folder, n));
    println!();
}

/// Writes `limits.csv` with so many rows, and gives the command that integrates over each.
fn table(folder: &Path, rows: usize) -> Command {
    let (path, mut random) = (folder.join("limits.csv"), fastrand::Rng::with_seed(2008));
    let block = (0..1000).map(|_| format!("{},{}\n", 10.0 * random.f64(), 10.0 * random.f64()));
    let text = "a,b\n".to_owned() + &block.collect::<String>().repeat(rows / 1000);
    fs::write(&path, text).expect("room for a file");
    let mut command = fpint(&["eval", "1/(x^5+x+3)", "--input"]);
    command.arg(path);
    command
}

/// The copy parses each row and prints it with two more numbers, by the standard library.
fn beside_copying(folder: &Path) {
    let ours = seconds(&mut table(folder, 1_000_000));
    let copy = || -> io::Result<()> {
        let mut out = BufWriter::new(io::sink());
        for line in BufReader::new(File::open(folder.join("limits.csv"))?).lines().skip(1) {
            let line = line?;
            let sum: f64 = line.split(',').filter_map(|field| field.parse::<f64>().ok()).sum();
            writeln!(black_box(&mut out), "{line},{sum},{:.1e},ok", sum * f64::EPSILON)?;
        }
        out.flush()
    };
    let theirs = best_time(|| copy().expect("a readable file"));
    println!("A million rows: seconds\n");
    println!("fpint eval --input        {ours:>8.3}\nreading and writing alone {theirs:>8.3}\n");
}

/// Rebuilds a user's crate with no use of the macro and with ten, of degrees 2 to 11. Its
/// dependencies are built first, and kept for the next run.
pub fn macro_uses() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the workspace");
    let folder = std::env::current_exe().expect("a path").with_file_name("macro-user");
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n\
         [dependencies]\nfpint = {{ path = {project:?} }}\n[workspace]\n"
    );
    fs::create_dir_all(folder.join("src"))
        .and_then(|()| fs::write(folder.join("Cargo.toml"), manifest))
        .and_then(|()| fs::copy(project.join("Cargo.lock"), folder.join("Cargo.lock")))
        .expect("room for a crate");
    let build = |uses: usize| {
        let call = |n| format!("dbg!(fpint::integrate!(|x| 1 / (x^{} + x + 3))(0.0, 1.0));", n + 2);
        let main = format!("fn main() {{ {} }}", (0..uses).map(call).collect::<String>());
        fs::write(folder.join("src/main.rs"), main).expect("room for a file");
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--offline", "--target-dir", "target"]).current_dir(&folder);
        finish(cargo.env("CARGO_INCREMENTAL", "0"));
    };
    println!("A debug build of a user's crate, not incremental: seconds\n");
    build(0);
    let [none, ten] = [0, 10].map(|uses| best_time(|| build(uses)));
    println!("no use of the macro {none:>8.2}\nten uses            {ten:>8.2}");
    println!("added               {:>8.2}\n", ten - none);
}
