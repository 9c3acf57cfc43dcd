//! Runs the C compiler on an evaluator: into a static library for `build.rs`, or a shared object.
//!
//! The `cc` crate finds the compiler, so `CC` and `CFLAGS` work as usual. No shell is involved, and
//! for a shared object the compiler sees only fixed file names in a private folder.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use fpint_core::{Error, Result};

use crate::Evaluator;
use crate::build::file::{cannot_write, unique_name, write_files};

/// The platform that this crate was compiled for, which a shared object must suit.
const TARGET: &str = env!("FPINT_TARGET");

/// Lines of the compiler's complaint that an error repeats.
const QUOTED_LINES: usize = 20;

impl Evaluator {
    /// For `build.rs`: writes `NAME.c` and `NAME.h` to `OUT_DIR`, compiles them, and tells Cargo
    /// to link the result. The evaluator is optimised in every profile.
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
        if !build.try_get_compiler().map_err(compiler_failed)?.is_like_msvc() {
            build.flag("-ffp-contract=off").flag("-fno-math-errno");
        }
        build.try_compile(&format!("fpint_{}", self.name())).map_err(compiler_failed)?;
        if env::var_os("CARGO_CFG_UNIX").is_some() {
            println!("cargo:rustc-link-lib=m");
        }
        Ok(())
    }

    /// Compiles the evaluator into a shared object at `path`, with the descriptor that the loader
    /// reads. A program that has the old file loaded is not disturbed.
    ///
    /// # Errors
    /// If the name is reserved in C, the compiler is missing or fails, or `path` cannot be written.
    pub fn build_shared(&self, path: impl AsRef<Path>) -> Result<()> {
        write_files(&[(path.as_ref(), &self.shared_object()?)])
    }

    /// The bytes of the shared object.
    #[doc(hidden)]
    pub fn shared_object(&self) -> Result<Vec<u8>> {
        let source = self.c_source()?;
        let scratch = Scratch::new()?;
        let (input, object) = (scratch.0.join("evaluator.c"), scratch.0.join("evaluator.so"));
        fs::write(&input, source).map_err(|error| cannot_write(&input, &error))?;

        let mut build = cc::Build::new();
        build.target(TARGET).host(TARGET).opt_level(2).debug(false).warnings(false);
        build.cargo_metadata(false).cargo_warnings(false).out_dir(&scratch.0);
        let compiler = build.try_get_compiler().map_err(compiler_failed)?;
        let mut command = compiler.to_command();
        command.args(["-shared", "-fPIC", "-ffp-contract=off", "-fno-math-errno"]);
        command.arg("-DFPINT_SHARED").arg(&input).arg("-o").arg(&object).arg("-lm");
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
        fs::read(&object)
            .map_err(|error| Error::system(format!("`{program}` made no shared object: {error}")))
    }
}

fn compiler_failed(error: cc::Error) -> Error {
    Error::system(format!("cannot compile C: {error}"))
        .with_help("install gcc or clang, or set CC; Rust source needs no C compiler")
}

/// A new folder for the compiler's files, removed when dropped.
struct Scratch(PathBuf);

impl Scratch {
    fn new() -> Result<Scratch> {
        let create = || -> io::Result<Scratch> {
            let path = std::path::absolute(env::temp_dir().join(unique_name()))?;
            let mut folder = fs::DirBuilder::new();
            #[cfg(unix)]
            std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
            folder.create(&path).map(|()| Scratch(path))
        };
        create().map_err(|error| {
            Error::system(format!("cannot work in {}: {error}", env::temp_dir().display()))
                .with_help("set TMPDIR to a folder with room in it")
        })
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}
