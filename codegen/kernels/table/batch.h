/* If most of a block lies in one side of a zone, as in a far tail, runs all of it through that
   shortcut and then mends the rest. */
FPINT_TARGET FPINT_INLINE int FPINT_NAME(sweep)(const fpint_shortcut *s, const double *a,
                                                const double *b, double *out) {
  uint64_t missed = 0;
  int served = 0;
  for (int n = 63; n >= 0; n--) {
    int serves = fpint_serves(s, a[n], b[n]);
    missed = 2 * missed + !serves, served += serves;
  }
  if (served < 32) return 0;
  for (size_t start = 0; start < 64; start += 2 * FPINT_K) {
    FPINT_NAME(ends) ends[2];
    FPINT_V sums;
    FPINT_UNROLLED for (size_t half = 0; half < 2; half++) {
      double low[FPINT_K], high[FPINT_K];
      FPINT_UNROLLED for (size_t k = 0, n = start + half; k < FPINT_K; k++)
          low[k] = fpint_least(a[n + 2 * k], b[n + 2 * k]),
          high[k] = fpint_most(a[n + 2 * k], b[n + 2 * k]);
      FPINT_NAME(first_stage)(s, FPINT_NAME(pair_up)(low, high), &ends[half]);
    }
    sums = FPINT_NAME(second_stage)(s, &ends[0], &ends[1]);
    FPINT_UNROLLED for (size_t n = 0; n < 2 * FPINT_K; n++)
      out[start + n] = FPINT_MEMBER(sums, n) * copysign(1.0, b[start + n] - a[start + n]);
  }
  for (; missed; missed &= missed - 1) {
    size_t n = fpint_low_bit(missed);
    out[n] = FPINT_SCALAR(value)(a[n], b[n]);
  }
  return 1;
}

/* Runs a route over the places in a mask, `width` at a time; the first fills any gap. */
#define FPINT_OVER(mask, route, width)                                      \
  while (mask) {                                                            \
    double from[width], to[width], sums[width];                             \
    uint32_t first[width], second[width];                                   \
    size_t at[width];                                                       \
    const uint64_t all = mask;                                              \
    FPINT_UNROLLED for (size_t k = 0; k < width; k++) {                     \
      size_t n = at[k] = fpint_low_bit(mask ? mask : all);                  \
      from[k] = a[n], to[k] = b[n], first[k] = i[n], second[k] = j[n];      \
      mask &= mask - 1;                                                     \
    }                                                                       \
    route(from, to, first, second, sums);                                   \
    FPINT_UNROLLED for (size_t k = 0; k < width; k++) out[at[k]] = sums[k]; \
  }

/* 64 integrals. They are first sorted by route, with no branch, into masks, so a mixture of short
   and long intervals costs no mispredictions. The far route is bound by loading its rows, so it
   keeps to one pair. Where each upper limit is the next lower one, it is looked up once. */
FPINT_TARGET FPINT_OUTLINE void FPINT_NAME(block)(const double *a, const double *b, double *out) {
  uint32_t i[64], j[64];
  uint64_t distant = 0, close = 0, same = 0, rare;
  const fpint_shortcut *s = fpint_shortcut_at(a[0], i[0] = fpint_cell(a[0]));
  if (s && FPINT_NAME(sweep)(s, a, b, out)) return;
  if (b == a + 1) {
    for (size_t n = 0; n < 64; n++) j[n] = fpint_cell(b[n]);
    memcpy(i + 1, j, 63 * sizeof *j);
  } else {
    for (size_t n = 0; n < 64; n++) i[n] = fpint_cell(a[n]), j[n] = fpint_cell(b[n]);
  }
#if FPINT_K > 1
  for (size_t n = 0; n < 64; n += 8) {
    typedef int32_t words __attribute__((vector_size(32)));
    typedef float signs __attribute__((vector_size(32)));
    words p, q, gap, least, run;
    memcpy(&p, i + n, sizeof p), memcpy(&q, j + n, sizeof q);
    gap = (p & 0xffff) - (q & 0xffff), least = (p | q) >> 24 & 0xff,
    run = ((p ^ q) & (int32_t)FPINT_RUN) == 0;
    distant |= (uint64_t)__builtin_ia32_movmskps256((signs)(run & ((gap > least) | (-gap > least))))
               << n;
    close |=
        (uint64_t)__builtin_ia32_movmskps256((signs)(run & (((p | q) & (int32_t)FPINT_RARE) == 0)))
        << n;
    same |= (uint64_t)__builtin_ia32_movmskps256((signs)(p == q)) << n;
  }
#else
  for (int n = 63; n >= 0; n--) {
    distant = 2 * distant + (uint64_t)fpint_are_far(i[n], j[n]);
    close = 2 * close + (uint64_t)fpint_are_near(i[n], j[n]), same = 2 * same + (i[n] == j[n]);
  }
#endif
  rare = ~(distant | close), same &= close, close &= ~(distant | same);
  FPINT_OVER(distant, FPINT_SCALAR(far), 1)
  FPINT_OVER(close, FPINT_NAME(near), FPINT_K)
  FPINT_OVER(same, FPINT_NAME(within), (2 * FPINT_K))
  for (; rare; rare &= rare - 1) {
    size_t n = fpint_low_bit(rare);
    out[n] = FPINT_SCALAR(rare)(a[n], b[n], i[n], j[n]);
  }
}

#undef FPINT_OVER
