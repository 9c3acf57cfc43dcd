#if FPINT_USES_SHORTCUTS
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
  FPINT_NAME(mend)(missed, a, b, out);
  return 1;
}
#endif

/* 64 integrals. They are first sorted by route into masks, so a mixture of short and long intervals
   costs no mispredictions. Where most take the far route, all do, and the rest are then mended.
   Where each upper limit is the next lower one, it is looked up once. */
FPINT_TARGET FPINT_OUTLINE void FPINT_NAME(block)(const double *a, const double *b, double *out) {
  uint32_t i[64], j[64], bytes[128];
  uint64_t far, near, same, rare;
  fpint_routes routes;
#if FPINT_USES_SHORTCUTS
  const fpint_shortcut *s = fpint_shortcut_for(a[0], b[0], fpint_cell(a[0]));
  if (s && FPINT_NAME(sweep)(s, a, b, out)) return;
#endif
  if (b == a + 1) {
    for (size_t n = 0; n < 64; n++) j[n] = fpint_cell(b[n]);
    i[0] = fpint_cell(a[0]), memcpy(i + 1, j, 63 * sizeof *j);
#if FPINT_USES_LATTICE
  } else if (fpint_place(a[0]) != FPINT_SEARCH || fpint_place(b[0]) != FPINT_SEARCH) {
    fpint_cells_by_lattice(a, i), fpint_cells_by_lattice(b, j);
#endif
  } else {
    /* Each is stored as it comes: packing them into vectors first costs more. */
    volatile uint32_t *first = i, *second = j;
    for (size_t n = 0; n < 64; n += 4) {
      FPINT_UNROLLED for (size_t k = 0; k < 4; k++)
        first[n + k] = fpint_cell(a[n + k]), second[n + k] = fpint_cell(b[n + k]);
    }
  }
  routes = fpint_sort(i, j, bytes), far = routes.far;
  rare = ~(far | routes.near), same = routes.same & routes.near, near = routes.near & ~(far | same);
  if (fpint_count_bits(far) >= 36) {
    FPINT_NAME(far_anywhere)(a, b, bytes, out);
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

/* All the whole blocks, and how many integrals that is. Once the lattices have failed a block, the
   next few do not try them. */
FPINT_TARGET FPINT_OUTLINE size_t FPINT_NAME(blocks)(size_t n, const double *a, const double *b,
                                                     double *out) {
  size_t i = 0;
#if FPINT_USES_LATTICE
  size_t resume = b == a + 1 ? n : 0;
#endif
  for (; n - i >= 64; i += 64) {
#if FPINT_USES_LATTICE
    if (i >= resume && fpint_place(a[i]) != FPINT_SEARCH) {
      if (FPINT_NAME(on_lattices)(a + i, b + i, out + i)) continue;
      resume = i + 16 * 64;
    }
#endif
    FPINT_NAME(block)(a + i, b + i, out + i);
  }
  return i;
}
