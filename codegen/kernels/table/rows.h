/* The two formulas on ordinary pieces, for K integrals at once. A row's polynomial is
   P(s) = s E(s^2) + s^2 O(s^2). Neighbouring coefficients are one of E and one of O, so Horner's
   rule runs on both halves straight from memory. */

/* Pair n of each row. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(column)(const double *const *rows, int n) {
  fpint_pair pairs[FPINT_K];
  FPINT_UNROLLED for (int k = 0; k < FPINT_K; k++) pairs[k] = fpint_pair_at(rows[k] + 2 * n);
  return FPINT_NAME(join)(pairs);
}

FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(pair_up)(const double *first, const double *second) {
  fpint_pair pairs[FPINT_K];
  FPINT_UNROLLED for (int k = 0; k < FPINT_K; k++) pairs[k] = fpint_pair_new(first[k], second[k]);
  return FPINT_NAME(join)(pairs);
}

/* For H = (E, O): (H(v) - H(0)) / v, and the divided difference H[u, v]. The partial sums of
   Horner's rule at v are the quotient by (z - v), which a second rule evaluates at u. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(slopes)(const double *const *rows, FPINT_V u,
                                                     FPINT_V v, FPINT_V *slope) {
  FPINT_V sum = *slope = FPINT_NAME(column)(rows, 7);
  FPINT_UNROLLED for (int n = 6; n >= 3; n--) {
    sum = FPINT_FMA(sum, v, FPINT_NAME(column)(rows, n));
    *slope = FPINT_FMA(*slope, u, sum);
  }
  return sum;
}

/* The integrals from `from` to `to`, plus `extra`: the first of each pair in its first row, the
   second in its second. Each is a width times P[u, v], with c0 and c1 added last. `twice` says that
   the two are the same. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(spans)(const double *const *first,
                                                    const double *const *second, FPINT_V from,
                                                    FPINT_V to, FPINT_V extra, int twice) {
  FPINT_V p = FPINT_NAME(column)(first, 0), q = FPINT_NAME(column)(second, 0);
  FPINT_V scale = FPINT_FIRSTS(p, q), offset = FPINT_SECONDS(p, q);
  FPINT_V u = FPINT_FMA(from, scale, offset), v = FPINT_FMA(to, scale, offset);
  FPINT_V uu = FPINT_MUL(u, u), vv = FPINT_MUL(v, v), slope_p, slope_q, odd, mean;
  FPINT_V sum_p = FPINT_NAME(slopes)(first, FPINT_FIRSTS(uu, uu), FPINT_FIRSTS(vv, vv), &slope_p);
  FPINT_V sum_q =
      FPINT_NAME(slopes)(second, FPINT_SECONDS(uu, uu), FPINT_SECONDS(vv, vv), &slope_q);
  if (twice) sum_q = sum_p, slope_q = slope_p;
  p = FPINT_NAME(column)(first, 2), q = FPINT_NAME(column)(second, 2);
  odd = FPINT_FMA(uu, FPINT_SECONDS(slope_p, slope_q), FPINT_MUL(vv, FPINT_SECONDS(sum_p, sum_q)));
  odd = FPINT_ADD(FPINT_FMA(u, FPINT_FIRSTS(slope_p, slope_q), odd), FPINT_SECONDS(p, q));
  mean = FPINT_FMA(FPINT_ADD(u, v), odd, FPINT_MUL(vv, FPINT_FIRSTS(sum_p, sum_q)));
  mean = FPINT_ADD(mean, FPINT_FIRSTS(p, q));
  return FPINT_FMA(FPINT_MUL(FPINT_SUB(to, from), scale), mean, extra);
}

FPINT_TARGET FPINT_INLINE void FPINT_NAME(totals)(FPINT_V pairs, double *out) {
  FPINT_V sums = FPINT_ADD(pairs, FPINT_SECONDS(pairs, pairs));
  FPINT_UNROLLED for (int k = 0; k < FPINT_K; k++) out[k] = FPINT_MEMBER(sums, 2 * k);
}

/* From the lower limit to the end of its piece, the whole pieces between, and on to the upper
   limit. Within one piece the last two are empty. */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(near)(const double *a, const double *b, const uint32_t *i,
                                                const uint32_t *j, double *out) {
  const double *first[FPINT_K], *second[FPINT_K];
  double low[FPINT_K], leave[FPINT_K], enter[FPINT_K], high[FPINT_K], between[FPINT_K],
      none[FPINT_K];
  FPINT_UNROLLED for (int k = 0; k < FPINT_K; k++) {
    size_t p = FPINT_PIECE(i[k]), q = FPINT_PIECE(j[k]), m = p < q ? p : q, n = p + q - m;
    const fpint_piece *next = &fpint_pieces[m + (m < n)], *last = &fpint_pieces[n];
    first[k] = fpint_rows[m], second[k] = fpint_rows[n];
    low[k] = fpint_least(a[k], b[k]), high[k] = fpint_most(a[k], b[k]);
    leave[k] = fpint_least(high[k], fpint_pieces[m + 1].start);
    enter[k] = fpint_most(leave[k], last->start);
    between[k] = (last->sum.hi - next->sum.hi) + (last->sum.lo - next->sum.lo), none[k] = 0.0;
  }
  FPINT_V from = FPINT_NAME(pair_up)(low, enter), to = FPINT_NAME(pair_up)(leave, high);
  FPINT_V extra = FPINT_NAME(pair_up)(between, none);
  FPINT_NAME(totals)(FPINT_NAME(spans)(first, second, from, to, extra, 0), out);
  FPINT_UNROLLED for (int k = 0; k < FPINT_K; k++) out[k] = fpint_directed(out[k], a[k], b[k]);
}

/* The near route for 2K integrals that each lie within one piece. */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(within)(const double *a, const double *b,
                                                  const uint32_t *i, const uint32_t *j,
                                                  double *out) {
  const double *rows[2][FPINT_K];
  double low[2][FPINT_K], high[2][FPINT_K], none[FPINT_K];
  FPINT_V sums;
  FPINT_UNROLLED for (int n = 0; n < 2 * FPINT_K; n++) {
    rows[n % 2][n / 2] = fpint_rows[FPINT_PIECE(i[n])], none[n / 2] = 0.0;
    low[n % 2][n / 2] = fpint_least(a[n], b[n]), high[n % 2][n / 2] = fpint_most(a[n], b[n]);
  }
  sums =
      FPINT_NAME(spans)(rows[0], rows[1], FPINT_NAME(pair_up)(low[0], low[1]),
                        FPINT_NAME(pair_up)(high[0], high[1]), FPINT_NAME(pair_up)(none, none), 0);
  FPINT_UNROLLED for (int n = 0; n < 2 * FPINT_K; n++)
    out[n] = fpint_directed(FPINT_MEMBER(sums, n), a[n], b[n]);
  (void)j;
}
