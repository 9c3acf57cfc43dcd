/* Included ahead of an evaluator, this makes gcc take its AVX-512 path on a CPU that has only AVX2:
   the same source at the same width, with each wide instruction spelt out in narrower ones. */
#define target(features) target("avx2,fma,bmi,bmi2")
#define FPINT_CPU_PATH FPINT_PATH_AVX512

#define EIGHT(...) (__extension__(fpint_pairs4){__VA_ARGS__})
#define __builtin_ia32_pd512_256pd(x) x
#define __builtin_ia32_insertf64x4_mask(x, y, place, kept, mask) \
  EIGHT(x[0], x[1], x[2], x[3], y[0], y[1], y[2], y[3])
#define __builtin_ia32_unpcklpd512_mask(x, y, kept, mask) \
  EIGHT(x[0], y[0], x[2], y[2], x[4], y[4], x[6], y[6])
#define __builtin_ia32_unpckhpd512_mask(x, y, kept, mask) \
  EIGHT(x[1], y[1], x[3], y[3], x[5], y[5], x[7], y[7])
#define FUSED(n) fma(x[n], y[n], z[n])
#define __builtin_ia32_vfmaddpd512_mask(x, y, z, mask, rounding) \
  EIGHT(FUSED(0), FUSED(1), FUSED(2), FUSED(3), FUSED(4), FUSED(5), FUSED(6), FUSED(7))
