/* What every kernel stands on: IEEE arithmetic as written, and the choice of a path for the CPU. */
#ifndef FPINT_BASE_H
#define FPINT_BASE_H

#include <float.h>

/* The kernels recover rounding errors exactly, and rely on infinities and NaN. */
#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || \
    defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || defined(_M_FP_FAST)
#error "fpint evaluators need IEEE arithmetic: compile this file with -fno-fast-math"
#endif
#if FLT_RADIX != 2 || DBL_MANT_DIG != 53 || DBL_MAX_EXP != 1024
#error "fpint evaluators need a double that is IEEE binary64, and this compiler's is not"
#endif
/* This fails under -fsingle-precision-constant. */
typedef char fpint_constants_must_be_binary64[sizeof 0.1 == sizeof(double) ? 1 : -1];
#if (defined(__FLT_EVAL_METHOD__) && (__FLT_EVAL_METHOD__ == 2 || __FLT_EVAL_METHOD__ < 0)) || \
    (defined(_M_IX86_FP) && _M_IX86_FP < 2)
#error "fpint evaluators need doubles rounded as doubles: compile this file with -msse2 -mfpmath=sse"
#endif

/* Every fused multiply-add is written out; the compiler must add none of its own. */
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__GNUC__)
#pragma GCC optimize("fp-contract=off", "no-trapping-math") /* or it keeps branches in loops */
#elif defined(_MSC_VER)
#pragma fp_contract(off)
#else
#pragma STDC FP_CONTRACT OFF
#endif

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "status.h"

#if defined(__GNUC__)
#define FPINT_INLINE static inline __attribute__((always_inline, unused))
#define FPINT_OUTLINE static __attribute__((noinline, unused))
#define FPINT_COLD static __attribute__((noinline, unused, cold)) /* compiled for size */
#define FPINT_UNUSED __attribute__((unused))
#define FPINT_ALIGNED(bytes) __attribute__((aligned(bytes)))
#define FPINT_MAY_ALIAS __attribute__((may_alias))
#define FPINT_LIKELY(test) __builtin_expect(!!(test), 1)
#define FPINT_UNLIKELY(test) __builtin_expect(!!(test), 0)
#else
#define FPINT_INLINE static inline
#define FPINT_OUTLINE static
#define FPINT_COLD static
#define FPINT_UNUSED
#define FPINT_ALIGNED(bytes)
#define FPINT_MAY_ALIAS
#define FPINT_LIKELY(test) (test)
#define FPINT_UNLIKELY(test) (test)
#endif

#define FPINT_INF ((double)INFINITY)
/* Data need a constant, which NAN is not in the Windows SDK. */
#if defined(__GNUC__) || defined(__clang__)
#define FPINT_NAN __builtin_nan("")
#else
#define FPINT_NAN (-(FPINT_INF * 0.0))
#endif
/* Adding this rounds a double to an integer, which is then in its low bits. */
#define FPINT_ROUNDER 6755399441055744.0

FPINT_INLINE double fpint_least(double x, double y) { return x < y ? x : y; }
FPINT_INLINE double fpint_most(double x, double y) { return x > y ? x : y; }

FPINT_INLINE double fpint_from_bits(uint64_t bits) {
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

FPINT_INLINE uint64_t fpint_to_bits(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

FPINT_INLINE double fpint_two_to(int k) { return fpint_from_bits((uint64_t)(k + 1023) << 52); }

/* Clang has no macro for options such as -funsafe-math-optimizations, and no pragma undoes them
   all. They show in what its optimiser takes to be constant, and then this call is left in. */
#if defined(__clang__)
#if __has_attribute(error)
__attribute__((error("fpint evaluators need IEEE arithmetic: compile with -fno-fast-math")))
#endif
void fpint_needs_ieee_arithmetic(void);

__attribute__((used)) static void fpint_check_options(double x) {
  const uint64_t bits = fpint_to_bits(x), back = fpint_to_bits((x + 1e30) - 1e30);
  const uint64_t third = fpint_to_bits(x / 3.0), share = fpint_to_bits(x * (1.0 / 3.0));
  const int regrouped = back == bits, inverted = third == share;
  const int number = x == x, finite = fabs(x) != fpint_from_bits((uint64_t)0x7ff << 52);
  if (__builtin_constant_p(regrouped) || __builtin_constant_p(inverted) ||
      __builtin_constant_p(number) || __builtin_constant_p(finite))
    fpint_needs_ieee_arithmetic();
}
#endif

/* Every path gives the same bits. -DFPINT_MAX_PATH=0 or 1 leaves out the wider ones. */
#define FPINT_PATH_PORTABLE 0
#define FPINT_PATH_AVX2 1
#define FPINT_PATH_AVX512 2
#ifndef FPINT_MAX_PATH
#define FPINT_MAX_PATH FPINT_PATH_AVX512
#endif

#if defined(__x86_64__) && defined(__GNUC__) && FPINT_MAX_PATH >= FPINT_PATH_AVX2
#define FPINT_X86 1
#define FPINT_AVX2 __attribute__((target("avx2,fma,bmi,bmi2")))
#define FPINT_AVX512 __attribute__((target("avx2,fma,bmi,bmi2,avx512f,avx512dq,avx512vl")))

/* Written once, as the program or library is loaded; a call before that takes the portable path. */
static int fpint_path = FPINT_PATH_PORTABLE;

/* eax, ebx and ecx. __builtin_cpu_supports needs a library that not every linker is given. */
FPINT_INLINE void fpint_cpuid(uint32_t leaf, uint32_t *out) {
  __asm__ volatile("cpuid" : "=a"(out[0]), "=b"(out[1]), "=c"(out[2]) : "a"(leaf), "c"(0) : "edx");
}

/* The processor must have the instructions, and the system must save their registers. */
FPINT_INLINE int fpint_widest_path(void) {
  const uint32_t fma_xgetbv_avx = 1u << 12 | 1u << 27 | 1u << 28;
  const uint32_t bmi_avx2_bmi2 = 1u << 3 | 1u << 5 | 1u << 8;
  const uint32_t avx512_f_dq_vl = 1u << 16 | 1u << 17 | 1u << 31, ymm = 0x06, zmm = 0xe6;
  uint32_t leaves[3], basic[3], extended[3], saved;
  fpint_cpuid(0, leaves), fpint_cpuid(1, basic), fpint_cpuid(7, extended);
  if (leaves[0] < 7 || (~basic[2] & fma_xgetbv_avx) || (~extended[1] & bmi_avx2_bmi2))
    return FPINT_PATH_PORTABLE;
  __asm__ volatile("xgetbv" : "=a"(saved) : "c"(0) : "edx");
  if (~saved & ymm) return FPINT_PATH_PORTABLE;
  return (~saved & zmm) || (~extended[1] & avx512_f_dq_vl) ? FPINT_PATH_AVX2 : FPINT_PATH_AVX512;
}

/* A test may name the path itself. */
#ifndef FPINT_CPU_PATH
#define FPINT_CPU_PATH fpint_widest_path()
#endif

__attribute__((constructor)) static void fpint_choose_path(void) {
  const int widest = FPINT_CPU_PATH;
  fpint_path = widest < FPINT_MAX_PATH ? widest : FPINT_MAX_PATH;
}

/* Marks the portable copy of a function. It spends its time in calls of fma, so optimising it would
   only slow the build. */
#if defined(__clang__)
#define FPINT_LAST_RESORT __attribute__((cold))
#else
#define FPINT_LAST_RESORT __attribute__((optimize("O0", "fp-contract=off")))
#endif

/* Defines `type name parameters` as `body arguments`, compiled both with FMA instructions and
   without. `body` and all that it calls must be FPINT_INLINE; `type` cannot be void. */
#define FPINT_WITH_FMA(type, name, body, parameters, arguments)                    \
  FPINT_AVX2 FPINT_OUTLINE type name##_fused parameters { return body arguments; } \
  FPINT_LAST_RESORT FPINT_OUTLINE type name##_portable parameters {                \
    return body arguments;                                                         \
  }                                                                                \
  FPINT_INLINE type name parameters {                                              \
    return FPINT_LIKELY(fpint_path >= FPINT_PATH_AVX2) ? name##_fused arguments    \
                                                       : name##_portable arguments; \
  }
#else
#define FPINT_X86 0
#define FPINT_LAST_RESORT
#define FPINT_WITH_FMA(type, name, body, parameters, arguments)            \
  FPINT_OUTLINE type name##_portable parameters { return body arguments; } \
  FPINT_INLINE type name parameters { return name##_portable arguments; }
#endif

#include "fma.h"

#endif
