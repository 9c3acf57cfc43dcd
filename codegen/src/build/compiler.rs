//! Runs the C compiler on an evaluator: into a static library for `build.rs`, or a shared object.
//!
//! The `cc` crate finds the compiler, so `CC` and `CFLAGS` work as usual. No shell is involved, and
//! a shared object is made in a private folder.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{env, fs};

use fpint_core::{Error, Result};

use crate::Evaluator;
use crate::build::file::{cannot_write, write_files};
use crate::build::temporary::Temporary;

/// The platform that this crate was compiled for.
const HOST: &str = env!("FPINT_TARGET");

const ARITHMETIC: [&str; 2] = ["-ffp-contract=off", "-fno-math-errno"];

/// For 32-bit x86, whose compilers otherwise keep doubles in the wider registers of the x87.
const SSE2: [&str; 2] = ["-msse2", "-mfpmath=sse"];

/// Lines of the compiler's complaint that an error repeats.
const QUOTED_LINES: usize = 20;

impl Evaluator {
    /// For `build.rs`: writes `NAME.c` and `NAME.h` to `OUT_DIR`, compiles them, and tells Cargo
    /// to link the result. The evaluator is optimised in every profile. Nothing is said about when
    /// to run the script again, so Cargo goes on watching the package's files.
    ///
    /// # Errors
    /// If the name is reserved in C, `OUT_DIR` is not set, or the compiler is missing or fails.
    pub fn compile(&self) -> Result<()> {
        let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or_else(|| {
            Error::input("`compile` is for build scripts, and OUT_DIR is not set")
                .with_help("elsewhere use `build_shared` or `write_c`")
        })?);
        self.write_c(&folder)?;
        let mut build = cc::Build::new();
        build.file(folder.join(self.name()).with_extension("c")).opt_level(2);
        // Whatever its options, `cc` would print a `rerun-if`, which ends Cargo's own watching.
        build.cargo_metadata(false);
        if !build.try_get_compiler().map_err(compiler_failed)?.is_like_msvc() {
            build.flags(arithmetic(&env::var("TARGET").unwrap_or_default()));
        }
        let library = format!("fpint_{}", self.name());
        build.try_compile(&library).map_err(compiler_failed)?;
        println!("cargo:rustc-link-lib=static={library}");
        println!("cargo:rustc-link-search=native={}", folder.display());
        if env::var_os("CARGO_CFG_UNIX").is_some() {
            println!("cargo:rustc-link-lib=m");
        }
        Ok(())
    }

    /// Compiles the evaluator into a shared object at `path`, with the descriptor that the loader
    /// reads. It is for the platform in `TARGET`, which Cargo sets for a build script, and otherwise
    /// for that of the compiler. A program that has the old file loaded is not disturbed.
    ///
    /// # Errors
    /// If the name is reserved in C, the compiler is missing or fails, or `path` cannot be written.
    pub fn build_shared(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        write_files(&[(path, &self.shared_object(path)?)])
    }

    /// The bytes of the shared object that is to be at `path`. Windows and macOS keep a library's
    /// name inside it, and programs that link it look for that name.
    #[doc(hidden)]
    pub fn shared_object(&self, path: &Path) -> Result<Vec<u8>> {
        let source = self.c_source()?;
        let scratch = scratch()?;
        let name = path.file_name().unwrap_or(OsStr::new(self.name()));
        let (input, output) = (scratch.path().join(self.name()), scratch.path().join("made.d"));
        let (input, object) = (input.with_extension("c"), output.join(name));
        fs::write(&input, source).map_err(|error| cannot_write(&input, &error))?;
        fs::create_dir(&output).map_err(|error| cannot_write(&output, &error))?;

        let compiler = compiler(scratch.path())?;
        let platform = platform(&compiler);
        let mut command = compiler.to_command();
        command.args(["-shared", "-fPIC", "-DFPINT_SHARED"]).args(arithmetic(&platform));
        if platform.contains("-apple-") {
            let install_name: OsString = [OsStr::new("@rpath/"), name].into_iter().collect();
            command.args(["-Xlinker", "-install_name", "-Xlinker"]).arg(install_name);
        }
        command.arg(&input).arg("-o").arg(&object).arg("-lm");
        let program = compiler.path().display();
        let done = command.output().map_err(|error| {
            Error::system(format!("cannot run the C compiler `{program}`: {error}"))
                .with_help("install gcc or clang, or set CC; `fpint emit` needs no compiler")
        })?;
        if !done.status.success() {
            let complaint = String::from_utf8_lossy(&done.stderr);
            let lines = complaint.lines().take(QUOTED_LINES).map(|line| format!("\n  {line}"));
            let lines: String = lines.collect();
            let message = format!("the C compiler `{program}` failed ({}){lines}", done.status);
            return Err(Error::system(message));
        }
        // MinGW adds an extension to a name that has none.
        fs::read(&object)
            .or_else(|_| fs::read(object.with_extension("exe")))
            .map_err(|error| Error::system(format!("`{program}` made no shared object: {error}")))
    }
}

/// The options that a kernel needs on a platform, which is named as Rust or a C compiler does.
fn arithmetic(platform: &str) -> impl Iterator<Item = &'static str> {
    // `-m32` does not change the name that a compiler gives its platform.
    let x86 =
        ["i386", "i486", "i586", "i686", "x86_64"].iter().any(|cpu| platform.starts_with(cpu));
    // Link-time optimisation by gcc would hand `fma` back to MinGW's library: see `kernels/fma.h`.
    let mingw = platform.contains("mingw") || platform.contains("windows-gnu");
    ARITHMETIC
        .into_iter()
        .chain(SSE2.into_iter().filter(move |_| x86))
        .chain(mingw.then_some("-fno-lto"))
}

/// The compiler for a shared object.
fn compiler(scratch: &Path) -> Result<cc::Tool> {
    let mut build = cc::Build::new();
    build.host(HOST).opt_level(2).debug(false).warnings(false);
    build.cargo_metadata(false).cargo_warnings(false).out_dir(scratch);
    if let Ok(target) = env::var("TARGET") {
        match build.target(&target).try_get_compiler() {
            Ok(compiler) => return Ok(compiler),
            Err(error) if env::var_os("CARGO_CFG_TARGET_ARCH").is_some() => {
                return Err(compiler_failed(error));
            }
            // Makefiles have their own uses for that name.
            Err(_) => {}
        }
    }
    // A compiler that is named may be for another platform, and refuse the options for this one.
    if env::var_os("CC").is_some() && cfg!(target_pointer_width = "64") {
        build.no_default_flags(true).flag("-O2");
    }
    build.target(HOST).try_get_compiler().map_err(compiler_failed)
}

/// What the compiler calls its platform, such as `x86_64-w64-mingw32`; empty if it does not say.
fn platform(compiler: &cc::Tool) -> String {
    let said = compiler.to_command().arg("-dumpmachine").output();
    said.map(|done| String::from_utf8_lossy(&done.stdout).into_owned()).unwrap_or_default()
}

fn compiler_failed(error: cc::Error) -> Error {
    Error::system(format!("cannot compile C: {error}"))
        .with_help("install gcc or clang, or set CC; Rust source needs no C compiler")
}

/// A new folder for the compiler's files, removed when dropped.
fn scratch() -> Result<Temporary<tempfile::TempDir>> {
    let mut folder = tempfile::Builder::new();
    #[cfg(unix)]
    folder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    Temporary::new(|| folder.prefix("fpint-").tempdir()).map_err(|error| {
        Error::system(format!("cannot work in {}: {error}", env::temp_dir().display()))
            .with_help("set TMPDIR to a folder with room in it")
    })
}
