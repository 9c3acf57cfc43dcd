/* The far route for all of a block, on the pairs of the scalar call: it is bound by loading its
   rows, and wider vectors only add shuffles to that. */

/* On the lattice, s runs from -1 to 1 with the lower bits of x. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(on_lattice)(FPINT_V x) {
  const uint64_t lower = ((uint64_t)1 << FPINT_LATTICE_SHIFT) - 1;
  const double steps = fpint_two_to(53 - FPINT_LATTICE_SHIFT);
#if defined(__GNUC__)
  typedef uint64_t words __attribute__((vector_size(16)));
  x = (FPINT_V)(((words)x & lower) | fpint_to_bits(steps));
#else
  for (int n = 0; n < 2; n++)
    x.member[n] = fpint_from_bits((fpint_to_bits(x.member[n]) & lower) | fpint_to_bits(steps));
#endif
  return FPINT_SUB(x, FPINT_ALL(steps + 1.0));
}

/* The rows lie so many bytes past the first, or past that of the lattice: those of the lower
   limits, then those of the upper. */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(all_far)(const double *a, const double *b, int lattice,
                                                   const uint32_t *bytes, double *out) {
  const char *first = (const char *)(fpint_rows + (lattice ? fpint_table_lattice.piece : 0));
  for (size_t n = 0; n < 64; n += 4) {
    const double *rows[8];
    FPINT_V x, p, q, s[4], square[8], low[4], high[4];
    FPINT_UNROLLED for (size_t m = 0; m < 4; m++) {
      const size_t at = n + m / 2 * 2;
      FPINT_UNROLLED for (size_t k = 0; k < 2; k++)
        rows[2 * m + k] = (const double *)(first + bytes[m % 2 * 64 + at + k]);
      x = fpint_pair_at((m % 2 ? b : a) + at);
      p = fpint_pair_at(rows[2 * m]), q = fpint_pair_at(rows[2 * m + 1]);
      s[m] = lattice ? FPINT_NAME(on_lattice)(x)
                     : FPINT_FMA(x, FPINT_FIRSTS(p, q), FPINT_SECONDS(p, q));
      FPINT_NOW(s[m]);
    }
    FPINT_UNROLLED for (size_t m = 0; m < 4; m++) {
      x = FPINT_MUL(s[m], s[m]);
      square[2 * m] = FPINT_FIRSTS(x, x), square[2 * m + 1] = FPINT_SECONDS(x, x);
    }
    FPINT_NAME(values)(4, rows, s, square, low, high);
    FPINT_UNROLLED for (size_t m = 0; m < 4; m += 2) {
      x = FPINT_ADD(FPINT_SUB(low[m + 1], low[m]), FPINT_SUB(high[m + 1], high[m]));
      memcpy(out + n + m, &x, sizeof x);
    }
  }
}

FPINT_TARGET FPINT_OUTLINE void FPINT_NAME(far_anywhere)(const double *a, const double *b,
                                                         const uint32_t *bytes, double *out) {
  FPINT_NAME(all_far)(a, b, 0, bytes, out);
}

FPINT_TARGET FPINT_OUTLINE void FPINT_NAME(far_on_lattice)(const double *a, const double *b,
                                                           const uint32_t *bytes, double *out) {
  FPINT_NAME(all_far)(a, b, 1, bytes, out);
}

/* The scalar call, for the places in a mask. */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(mend)(uint64_t mask, const double *a, const double *b,
                                                double *out) {
  for (; mask; mask &= mask - 1) {
    size_t n = fpint_low_bit(mask);
    out[n] = FPINT_NAME(value)(a[n], b[n]);
  }
}
