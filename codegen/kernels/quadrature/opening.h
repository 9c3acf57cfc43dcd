/* What follows is printed from the Rust kernel of fpint-runtime, and gives the same bits. Its loops
   over lanes are plain C with no branches, which the compiler turns into vector code. */
#include "../base.h"

#if defined(__GNUC__)
#pragma GCC diagnostic push
/* The steps that this integrand does not use are left out, and some names with them. */
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#define FPINT_Q_RESTRICT __restrict__
#else
#define FPINT_Q_RESTRICT
#endif

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-parameter"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC push_options
/* Both sides of a choice are computed, and must not be turned back into branches. */
#pragma GCC optimize("fp-contract=off", "no-trapping-math", "no-math-errno", "no-thread-jumps", \
                     "no-tree-dominator-opts", "no-tree-pre", "no-tree-sink", "no-tree-vrp")
#define FPINT_Q_LOOPS __attribute__((noinline, unused, optimize("tree-loop-vectorize", "vect-cost-model=unlimited")))
#define FPINT_Q_WIDEST __attribute__((target("avx2,avx512f,avx512dq,avx512vl,prefer-vector-width=512")))
#else
#define FPINT_Q_LOOPS __attribute__((noinline, unused))
#define FPINT_Q_WIDEST FPINT_AVX512
#endif

/* Defines `name` as `name##_body`, compiled for each width of vector. */
#if FPINT_X86
#define FPINT_Q_VECTORISED(name, parameters, arguments)                                        \
  FPINT_Q_WIDEST FPINT_Q_LOOPS static void name##_avx512 parameters { name##_body arguments; } \
  FPINT_AVX2 FPINT_Q_LOOPS static void name##_avx2 parameters { name##_body arguments; }       \
  FPINT_OUTLINE void name##_portable parameters { name##_body arguments; }                     \
  FPINT_INLINE void name parameters {                                                          \
    if (fpint_path == FPINT_PATH_AVX2) name##_avx2 arguments;                                  \
    else if (fpint_path == FPINT_PATH_AVX512) name##_avx512 arguments;                         \
    else name##_portable arguments;                                                            \
  }
#elif defined(__GNUC__)
#define FPINT_Q_VECTORISED(name, parameters, arguments) \
  FPINT_Q_LOOPS static void name parameters { name##_body arguments; }
#else
#define FPINT_Q_VECTORISED(name, parameters, arguments) \
  static void name parameters { name##_body arguments; }
#endif

FPINT_INLINE size_t fpint_q_min(size_t m, size_t n) { return m < n ? m : n; }
FPINT_INLINE size_t fpint_q_max(size_t m, size_t n) { return m > n ? m : n; }
FPINT_INLINE int fpint_q_is_nan(double x) { return x != x; }
FPINT_INLINE int fpint_q_is_finite(double x) { return fabs(x) <= DBL_MAX; }
