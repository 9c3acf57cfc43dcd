/* The far route for all of a block. Horner's rule runs on the pairs of the scalar call, straight
   from each row; what comes before and after it has a limit in each lane of the whole vector. */

/* Pair n of every second row. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(alternate)(const double *const *rows, int n) {
  fpint_pair pairs[FPINT_K];
  FPINT_UNROLLED for (int k = 0; k < FPINT_K; k++) pairs[k] = fpint_pair_at(rows[2 * k] + 2 * n);
  return FPINT_NAME(join)(pairs);
}

/* s at the limits in x. On a lattice, it runs from -1 to 1 with their lower bits. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(local)(const double *const *rows, const double *x,
                                                    int lattice) {
  const double steps = fpint_two_to(53 - FPINT_LATTICE_SHIFT);
  FPINT_V s;
  memcpy(&s, x, sizeof s);
  if (!lattice) {
    const FPINT_V u = FPINT_NAME(alternate)(rows, 0), v = FPINT_NAME(alternate)(rows + 1, 0);
    return FPINT_FMA(s, FPINT_FIRSTS(u, v), FPINT_SECONDS(u, v));
  }
  FPINT_BITWISE(s, s, FPINT_ALL(steps), (p & (((uint64_t)1 << FPINT_LATTICE_SHIFT) - 1)) | q);
  return FPINT_SUB(s, FPINT_ALL(steps + 1.0));
}

/* The antiderivative at the points s, with squares z, as a low and a high part. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(levels)(const double *const *rows, FPINT_V s,
                                                     FPINT_V z, FPINT_V *high) {
  fpint_pair squares[2][FPINT_K], sums[2][FPINT_K];
  FPINT_V u = FPINT_FIRSTS(z, z), v = FPINT_SECONDS(z, z), p, q;
  FPINT_UNROLLED for (int k = 0; k < FPINT_K; k++) {
    squares[0][k] = FPINT_NAME(part)(u, k), squares[1][k] = FPINT_NAME(part)(v, k);
  }
  FPINT_UNROLLED for (int n = 6; n >= 2; n--) {
    FPINT_UNROLLED for (int k = 0; k < 2 * FPINT_K; k++) {
      fpint_pair sum = n == 6 ? fpint_pair_at(rows[k] + 14) : sums[k % 2][k / 2];
      sum = FPINT_SCALAR(fma)(sum, squares[k % 2][k / 2], fpint_pair_at(rows[k] + 2 * n));
      FPINT_NOW(sum);
      sums[k % 2][k / 2] = sum;
    }
  }
  u = FPINT_NAME(join)(sums[0]), v = FPINT_NAME(join)(sums[1]);
  p = FPINT_NAME(alternate)(rows, 1), q = FPINT_NAME(alternate)(rows + 1, 1);
  *high = FPINT_SECONDS(p, q);
  return FPINT_FMA(FPINT_FIRSTS(u, v), s, FPINT_FMA(FPINT_SECONDS(u, v), z, FPINT_FIRSTS(p, q)));
}

/* The rows lie so many bytes past the first: those of the lower limits, then those of the upper. */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(all_far)(const double *a, const double *b, int lattice,
                                                   const uint32_t *bytes, double *out) {
  for (size_t n = 0; n < 64; n += 2 * FPINT_K) {
    const double *rows[2][2 * FPINT_K];
    FPINT_V s[2], z[2], low[2], high[2], sums;
    FPINT_UNROLLED for (size_t end = 0; end < 2; end++) {
      FPINT_UNROLLED for (size_t k = 0; k < 2 * FPINT_K; k++) {
        rows[end][k] = (const double *)((const char *)fpint_rows + bytes[64 * end + n + k]);
        FPINT_IN_REGISTER(rows[end][k]);
      }
      s[end] = FPINT_NAME(local)(rows[end], (end ? b : a) + n, lattice);
      z[end] = FPINT_MUL(s[end], s[end]);
    }
    FPINT_UNROLLED for (size_t end = 0; end < 2; end++)
      low[end] = FPINT_NAME(levels)(rows[end], s[end], z[end], high + end);
    sums = FPINT_ADD(FPINT_SUB(low[1], low[0]), FPINT_SUB(high[1], high[0]));
    memcpy(out + n, &sums, sizeof sums);
  }
}

FPINT_TARGET FPINT_OUTLINE void FPINT_NAME(far_anywhere)(const double *a, const double *b,
                                                         const uint32_t *bytes, double *out) {
  FPINT_NAME(all_far)(a, b, 0, bytes, out);
}

/* The scalar call, for the places in a mask. */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(mend)(uint64_t mask, const double *a, const double *b,
                                                double *out) {
  for (; mask; mask &= mask - 1) {
    size_t n = fpint_low_bit(mask);
    out[n] = FPINT_SCALAR(value)(a[n], b[n]);
  }
}

#if FPINT_USES_LATTICE
/* If most of a block is far apart on the lattices, runs all of it there and then mends the rest. */
FPINT_TARGET FPINT_OUTLINE int FPINT_NAME(on_lattices)(const double *a, const double *b,
                                                       double *out) {
  uint32_t bytes[128];
  const uint64_t far = fpint_far_in_lattice(a, b, bytes);
  if (fpint_count_bits(far) < 54) return 0;
  FPINT_NAME(all_far)(a, b, 1, bytes, out);
  FPINT_NAME(mend)(~far, a, b, out);
  return 1;
}
#endif
