//! The choice among the portable, AVX2 and AVX-512 paths, made once and kept in one byte.
//!
//! Without FMA enabled at compile time a fused multiply-add is a slow call, so even scalar kernels
//! are compiled twice. Every path gives the same bits. `codegen/kernels/base.h` holds the C twin.

use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// A set of instructions; each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Path {
    Portable = 1,
    /// `avx2,fma,bmi1,bmi2`.
    Avx2 = 2,
    /// `avx2,fma,bmi1,bmi2,avx512f,avx512dq,avx512vl`.
    Avx512 = 3,
}

/// A `Path` that this CPU has, or 0 before the first call.
static CHOSEN: AtomicU8 = AtomicU8::new(0);

/// The path to take. The CPU is sure to have it.
#[inline(always)]
pub fn path() -> Path {
    match CHOSEN.load(Relaxed) {
        3 => Path::Avx512,
        2 => Path::Avx2,
        1 => Path::Portable,
        _ => choose(),
    }
}

/// Whether the path is already known to include `avx2,fma,bmi1,bmi2`: one load and one comparison. It is
/// false until [`path`] has been called, so the slow branch of a scalar entry must call that.
#[inline(always)]
pub fn known_fma() -> bool {
    cfg!(target_arch = "x86_64") && CHOSEN.load(Relaxed) >= Path::Avx2 as u8
}

#[cold]
fn choose() -> Path {
    let best = best();
    CHOSEN.store(best as u8, Relaxed);
    best
}

/// The widest path of this CPU; without `std`, the widest that the build targets.
pub fn best() -> Path {
    macro_rules! has {
        ($($feature:tt),*) => {{
            #[cfg(all(target_arch = "x86_64", feature = "std"))]
            let found = $(std::arch::is_x86_feature_detected!($feature))&&*;
            #[cfg(not(all(target_arch = "x86_64", feature = "std")))]
            let found = cfg!(all(target_arch = "x86_64", $(target_feature = $feature),*));
            found
        }};
    }
    if !has!("avx2", "fma", "bmi1", "bmi2") {
        Path::Portable
    } else if has!("avx512f", "avx512dq", "avx512vl") {
        Path::Avx512
    } else {
        Path::Avx2
    }
}

/// Runs `work` compiled for AVX2 and FMA if the path has them. Mark the closure, and all that it
/// calls, `#[inline(always)]`: only what is inlined gets the instructions.
#[inline(always)]
pub fn with_fma<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
        fn fused<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        #[inline(never)]
        fn portable<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        if known_fma() || path() >= Path::Avx2 {
            // SAFETY: only a path that the CPU has is ever chosen.
            unsafe { fused(work) }
        } else {
            portable(work)
        }
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    work()
}

/// Runs `work`, which must be `#[inline(always)]`, compiled for the widest vectors of the path.
#[inline(always)]
pub(crate) fn with_vectors<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if path() == Path::Avx512 {
        #[target_feature(enable = "avx2,fma,avx512f,avx512dq,avx512vl")]
        fn widest<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: only a path that the CPU has is ever chosen.
        return unsafe { widest(work) };
    }
    with_fma(work)
}

/// Marks a branch as seldom taken. It also stays a branch, where the compiler might have selected
/// between two values and so waited for the test.
#[cold]
#[inline(always)]
pub(crate) fn seldom() {}

/// For tests and benchmarks: runs `work` once on each path that this CPU has, portable first.
/// The choice holds for the whole process, so callers take turns.
#[cfg(feature = "std")]
pub fn each_path(mut work: impl FnMut(Path)) {
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    for path in [Path::Portable, Path::Avx2, Path::Avx512] {
        if path <= best() {
            CHOSEN.store(path as u8, Relaxed);
            work(path);
        }
    }
}
