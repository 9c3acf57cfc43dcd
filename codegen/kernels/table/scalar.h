/* (E, O) at z. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(halves)(const double *const *rows, FPINT_V z) {
  FPINT_V sum = FPINT_NAME(column)(rows, 7);
  FPINT_UNROLLED for (int n = 6; n >= 2; n--) sum = FPINT_FMA(sum, z, FPINT_NAME(column)(rows, n));
  return sum;
}

/* G(b) - G(a). The error at each end is a share of the mass of its piece, and the cell's
   clearance makes sure that the mass between is enough to bear it. */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(far)(const double *a, const double *b, const uint32_t *i,
                                               const uint32_t *j, double *out) {
  const double *first[] = {fpint_rows[FPINT_PIECE(*i)]}, *second[] = {fpint_rows[FPINT_PIECE(*j)]};
  FPINT_V p, q, s, z, at_a, at_b, low, high;
  p = FPINT_NAME(column)(first, 0), q = FPINT_NAME(column)(second, 0);
  s = FPINT_FMA(FPINT_NAME(pair_up)(a, b), FPINT_FIRSTS(p, q), FPINT_SECONDS(p, q));
  z = FPINT_MUL(s, s);
  at_a = FPINT_NAME(halves)(first, FPINT_FIRSTS(z, z));
  at_b = FPINT_NAME(halves)(second, FPINT_SECONDS(z, z));
  p = FPINT_NAME(column)(first, 1), q = FPINT_NAME(column)(second, 1);
  low = FPINT_FMA(FPINT_SECONDS(at_a, at_b), z, FPINT_FIRSTS(p, q));
  low = FPINT_FMA(FPINT_FIRSTS(at_a, at_b), s, low);
  high = FPINT_SECONDS(p, q);
  FPINT_NAME(totals)(FPINT_SUB(FPINT_SECONDS(low, high), FPINT_FIRSTS(low, high)), out);
}

/* The near route for one integral within one piece, with `extra` added to it. */
FPINT_TARGET FPINT_INLINE double FPINT_NAME(inside)(double a, double b, size_t k, double extra) {
  const double *row[] = {fpint_rows[k]};
  FPINT_V sums = FPINT_NAME(spans)(row, row, FPINT_ALL(fpint_least(a, b)),
                                   FPINT_ALL(fpint_most(a, b)), FPINT_ALL(extra), 1);
  return fpint_directed(FPINT_MEMBER(sums, 0), a, b);
}

/* The integral between x, on ordinary piece k, and the upper or the lower end of the domain; NaN if
   it is no plain number. */
FPINT_TARGET FPINT_INLINE double FPINT_NAME(up_to_end)(double x, size_t k, int upper) {
  const fpint_piece *piece = &fpint_pieces[k], *next = piece + 1;
  const fpint_segment *segment = &fpint_segments[piece->segment];
  const fpint_dd *from = !upper                  ? &fpint_pieces[segment->first].sum
                         : k + 1 == segment->end ? &segment->sum
                                                 : &next->sum;
  const fpint_dd *to = upper ? &segment->sum : &piece->sum;
  double whole = (to->hi - from->hi) + ((to->lo - from->lo) + segment->beyond[upper]);
  return FPINT_NAME(inside)(upper ? x : piece->start, upper ? next->start : x, k, whole);
}

/* Limits that are neither far nor near. One may be an end of the domain. A search may still find
   both on ordinary pieces, as on a narrow peak, or both in one zone. */
FPINT_ENTRY FPINT_OUTLINE double FPINT_NAME(rare)(double a, double b, uint32_t i, uint32_t j) {
  size_t m = FPINT_PIECE(i), n = FPINT_PIECE(j);
  const fpint_shortcut *s;
  const uint32_t cell = i & FPINT_RARE ? j : i;
  double out, x = i & FPINT_RARE ? b : a, end = i & FPINT_RARE ? a : b;
  const int upper = end == fpint_pieces[FPINT_PIECES].start;
  if ((i ^ j) & FPINT_RARE && (upper || end == fpint_pieces[0].start)) {
    out = FPINT_NAME(up_to_end)(x, FPINT_PIECE(cell), upper);
    if (fabs(out) <= 8e307) return fpint_directed(out, a, b);
  }
  if (i == FPINT_SEARCH || j == FPINT_SEARCH) {
    if (!(fpint_holds(a) && fpint_holds(b))) return FPINT_NAN;
    m = fpint_locate(a, i), n = fpint_locate(b, j);
    i = fpint_pieces[m].cell, j = fpint_pieces[n].cell;
    if (fpint_are_near(i, j)) {
      FPINT_NAME(near)(&a, &b, &i, &j, &out);
      return out;
    }
  }
  s = fpint_shortcut_at(a, i);
  if (s && fpint_serves(s, a, b)) {
    FPINT_NAME(ends) ends;
    FPINT_NAME(first_stage)(s, fpint_pair_new(fpint_least(a, b), fpint_most(a, b)), &ends);
    return FPINT_MEMBER(FPINT_NAME(second_stage)(s, &ends, &ends), 0) * copysign(1.0, b - a);
  }
  return fpint_tallied(a, b, m, n);
}

FPINT_ENTRY FPINT_OUTLINE double FPINT_NAME(value)(double a, double b) {
  uint32_t i = fpint_cell(a), j = fpint_cell(b);
  double out;
  if (FPINT_LIKELY(fpint_are_far(i, j))) FPINT_NAME(far)(&a, &b, &i, &j, &out);
  else if (!fpint_are_near(i, j)) return FPINT_NAME(rare)(a, b, i, j);
  else if (i == j) return FPINT_NAME(inside)(a, b, FPINT_PIECE(i), 0.0);
  else FPINT_NAME(near)(&a, &b, &i, &j, &out);
  return out;
}
