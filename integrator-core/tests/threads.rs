//! A thread that has used the library leaves none of MPFR's memory behind. This is a program of
//! its own, because it counts all that GMP allocates.

use std::ffi::c_void;
use std::sync::atomic::{AtomicIsize, Ordering::SeqCst};

use fpint_core::{Integral, Integrand, Limit};

static BLOCKS: AtomicIsize = AtomicIsize::new(0);

unsafe extern "C" {
    fn malloc(size: usize) -> *mut c_void;
    fn free(block: *mut c_void);
    fn __gmp_set_memory_functions(
        allocate: unsafe extern "C" fn(usize) -> *mut c_void,
        reallocate: *const c_void,
        release: unsafe extern "C" fn(*mut c_void, usize),
    );
}

unsafe extern "C" fn allocate(size: usize) -> *mut c_void {
    BLOCKS.fetch_add(1, SeqCst);
    // SAFETY: any size may be asked for.
    unsafe { malloc(size) }
}

unsafe extern "C" fn release(block: *mut c_void, _: usize) {
    BLOCKS.fetch_sub(1, SeqCst);
    // SAFETY: GMP passes a block from `allocate`, or from its default, which is `realloc`.
    unsafe { free(block) }
}

#[test]
fn a_thread_frees_its_caches() {
    // SAFETY: nothing has been allocated yet, and a null pointer keeps the default.
    unsafe { __gmp_set_memory_functions(allocate, std::ptr::null(), release) };
    for text in ["1/(1 + x^2)", "sin(x)*exp(x)", "log(3)*pi"] {
        let work = move || {
            let (f, [a, b]) = (Integrand::parse(text).unwrap(), [0.0, 5.0].map(Limit::from_f64));
            Integral::new(&f, a.unwrap(), b.unwrap()).evaluate().unwrap();
            assert!(BLOCKS.load(SeqCst) > 0);
        };
        std::thread::spawn(work).join().unwrap();
        assert_eq!(BLOCKS.load(SeqCst), 0, "{text}");
    }
}
