//! Loops over lanes, compiled once for each width of vector.

/// Defines functions that choose the widest version of their body that the processor has. Each
/// version takes the arguments itself, so the compiler knows that they do not overlap.
macro_rules! vectorised {
    ($($(#[$about:meta])* $seen:vis fn $name:ident($($arg:ident: $kind:ty),* $(,)?) $body:block)*) => {$(
        $(#[$about])*
        #[inline(always)]
        $seen fn $name($($arg: $kind),*) {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            {
                #[target_feature(enable = "avx2")]
                #[inline(never)]
                fn avx2($($arg: $kind),*) $body
                #[target_feature(enable = "avx2,avx512f,avx512dq,avx512vl")]
                #[inline(never)]
                fn avx512($($arg: $kind),*) $body
                match crate::cpu::path() {
                    // SAFETY: only a path that the CPU has is ever chosen.
                    crate::cpu::Path::Avx2 => return unsafe { avx2($($arg),*) },
                    // SAFETY: the same.
                    crate::cpu::Path::Avx512 => return unsafe { avx512($($arg),*) },
                    crate::cpu::Path::Portable => {}
                }
            }
            #[inline(never)]
            fn portable($($arg: $kind),*) $body
            portable($($arg),*);
        }
    )*};
}

pub(super) use vectorised;
