/* If most of a block lies in one side of a zone, as in a far tail, runs all of it through that
   shortcut and then mends the rest. */
FPINT_TARGET FPINT_INLINE int FPINT_NAME(sweep)(const fpint_shortcut *s, const double *a,
                                                const double *b, double *out) {
  uint64_t missed = 0;
  for (int n = 63; n >= 0; n--) missed = 2 * missed + !fpint_serves(s, a[n], b[n]);
  if (fpint_count_bits(missed) > 32) return 0;
  for (size_t start = 0; start < 64; start += 2 * FPINT_K) {
    FPINT_V ends[2], sums;
    FPINT_UNROLLED for (size_t half = 0; half < 2; half++) {
      double low[FPINT_K], high[FPINT_K];
      FPINT_UNROLLED for (size_t k = 0, n = start + half; k < FPINT_K; k++)
          low[k] = fpint_least(a[n + 2 * k], b[n + 2 * k]),
          high[k] = fpint_most(a[n + 2 * k], b[n + 2 * k]);
      ends[half] = FPINT_NAME(pair_up)(low, high);
    }
    sums = FPINT_NAME(through)(s, ends[0], ends[1], 0);
    FPINT_UNROLLED for (size_t n = 0; n < 2 * FPINT_K; n++)
      out[start + n] = FPINT_MEMBER(sums, n) * copysign(1.0, b[start + n] - a[start + n]);
  }
  FPINT_SCALAR(mend)(missed, a, b, out);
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

/* 64 integrals. They are first sorted by route into masks, so a mixture of short and long intervals
   costs no mispredictions. Where most take the far route, all do, and the rest are then mended.
   Where each upper limit is the next lower one, it is looked up once. */
FPINT_TARGET FPINT_OUTLINE void FPINT_NAME(block)(const double *a, const double *b, double *out) {
  uint32_t i[64], j[64], bytes[128];
  uint64_t far, near, same, rare;
  fpint_routes routes;
  const fpint_shortcut *s;
  if (fpint_place(a[0]) < fpint_table_lattice.count && b != a + 1) {
    far = fpint_far_in_lattice(a, b, bytes);
    if (fpint_count_bits(far) >= 54) {
      FPINT_SCALAR(far_on_lattice)(a, b, bytes, out);
      FPINT_SCALAR(mend)(~far, a, b, out);
      return;
    }
  }
  s = fpint_shortcut_for(a[0], b[0], i[0] = fpint_cell(a[0]));
  if (s && FPINT_NAME(sweep)(s, a, b, out)) return;
  if (b == a + 1) {
    for (size_t n = 0; n < 64; n++) j[n] = fpint_cell(b[n]);
    memcpy(i + 1, j, 63 * sizeof *j);
  } else {
    for (size_t n = 0; n < 64; n += 4) {
      FPINT_UNROLLED for (size_t k = 0; k < 4; k++)
        i[n + k] = fpint_cell(a[n + k]), j[n + k] = fpint_cell(b[n + k]);
    }
  }
  routes = fpint_sort(i, j, bytes), far = routes.far;
  rare = ~(far | routes.near), same = routes.same & routes.near, near = routes.near & ~(far | same);
  if (fpint_count_bits(far) >= 36) {
    FPINT_SCALAR(far_anywhere)(a, b, bytes, out);
    far = 0, near |= same, same = 0;
  }
  FPINT_OVER(far, FPINT_SCALAR(far), 1)
  FPINT_OVER(near, FPINT_NAME(near), FPINT_K)
  FPINT_OVER(same, FPINT_NAME(within), (2 * FPINT_K))
  for (; rare; rare &= rare - 1) {
    size_t n = fpint_low_bit(rare);
    out[n] = FPINT_SCALAR(rare)(a[n], b[n], i[n], j[n]);
  }
}

#undef FPINT_OVER
