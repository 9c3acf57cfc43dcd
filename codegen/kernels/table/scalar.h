/* The antiderivative at `count` pairs of points s, at most four, as low and high parts. Pair m has
   the rows 2m and 2m + 1, and `square` holds the square of each point twice. The steps take the
   pairs in turns, so that a processor which looks only a little way ahead still finds work while
   each multiplication is under way. */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(values)(int count, const double *const *rows,
                                                  const FPINT_V *s, const FPINT_V *square,
                                                  FPINT_V *low, FPINT_V *high) {
  FPINT_V p, q, sum[8];
  FPINT_UNROLLED for (int n = 6; n >= 2; n--) {
    FPINT_UNROLLED for (int k = 0; k < 2 * count; k++) {
      p = n == 6 ? FPINT_NAME(column)(rows + k, 7) : sum[k];
      sum[k] = FPINT_FMA(p, square[k], FPINT_NAME(column)(rows + k, n));
      FPINT_NOW(sum[k]);
    }
  }
  FPINT_UNROLLED for (int m = 0; m < count; m++) {
    p = FPINT_NAME(column)(rows + 2 * m, 1), q = FPINT_NAME(column)(rows + 2 * m + 1, 1);
    low[m] = FPINT_FMA(FPINT_SECONDS(sum[2 * m], sum[2 * m + 1]),
                       FPINT_FIRSTS(square[2 * m], square[2 * m + 1]), FPINT_FIRSTS(p, q));
    low[m] = FPINT_FMA(FPINT_FIRSTS(sum[2 * m], sum[2 * m + 1]), s[m], low[m]);
    high[m] = FPINT_SECONDS(p, q);
    FPINT_NOW(low[m]);
    FPINT_NOW(high[m]);
  }
}

/* G(b) - G(a). The error at each end is a share of the mass of its piece, and the cell's
   clearance makes sure that the mass between is enough to bear it. */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(far)(const double *a, const double *b, const uint32_t *i,
                                               const uint32_t *j, double *out) {
  const double *rows[] = {fpint_rows[FPINT_PIECE(*i)], fpint_rows[FPINT_PIECE(*j)]};
  const FPINT_V u = FPINT_FMA(FPINT_ALL(*a), FPINT_ALL(rows[0][0]), FPINT_ALL(rows[0][1]));
  const FPINT_V v = FPINT_FMA(FPINT_ALL(*b), FPINT_ALL(rows[1][0]), FPINT_ALL(rows[1][1]));
  FPINT_V s = FPINT_FIRSTS(u, v), square[] = {FPINT_MUL(u, u), FPINT_MUL(v, v)}, low, high;
  FPINT_NAME(values)(1, rows, &s, square, &low, &high);
  FPINT_NAME(totals)(FPINT_SUB(FPINT_SECONDS(low, high), FPINT_FIRSTS(low, high)), out);
}

/* The near route for one integral within one piece, with `extra` added to it. */
FPINT_TARGET FPINT_INLINE double FPINT_NAME(inside)(double a, double b, size_t k, double extra) {
  const double *row[] = {fpint_rows[k]};
  FPINT_V sums = FPINT_NAME(spans)(row, row, FPINT_ALL(fpint_least(a, b)),
                                   FPINT_ALL(fpint_most(a, b)), FPINT_ALL(extra), 1);
  return fpint_directed(FPINT_MEMBER(sums, 0), a, b);
}

/* The integral between x, on ordinary piece k, and the start of piece `stop`, with `extra` added to
   it. That is in the segment of x, or at its end. */
FPINT_TARGET FPINT_INLINE double FPINT_NAME(up_to)(double x, size_t k, size_t stop, double extra) {
  const fpint_segment *segment = &fpint_segments[fpint_pieces[k].segment];
  const int upper = stop > k;
  const size_t first = upper ? k + 1 : stop, end = upper ? stop : k;
  const fpint_dd *from = first == segment->end ? &segment->sum : &fpint_pieces[first].sum;
  const fpint_dd *to = end == segment->end ? &segment->sum : &fpint_pieces[end].sum;
  const double edge = fpint_pieces[k + (size_t)upper].start;
  const double whole = (to->hi - from->hi) + ((to->lo - from->lo) + extra);
  return FPINT_NAME(inside)(upper ? x : edge, upper ? edge : x, k, whole);
}

/* The integral between x, on ordinary piece k, and y, in a rare cell, if y is an end of the domain
   or a shortcut leads to it; else NaN. */
FPINT_ENTRY FPINT_OUTLINE double FPINT_NAME(outwards)(double x, size_t k, double y, uint32_t cell) {
  const fpint_segment *segment = &fpint_segments[fpint_pieces[k].segment];
  const int upper = y > x;
  size_t stop = upper ? segment->end : segment->first;
  double beyond = segment->beyond[upper], in_zone = 0.0;
  if (y != fpint_pieces[upper ? FPINT_PIECES : 0].start) {
    const fpint_shortcut *s = fpint_sides(cell);
    double edge;
    FPINT_V ends;
    stop = FPINT_PIECE(cell) + (size_t)!upper;
    if (!s || stop < segment->first || stop > segment->end) return FPINT_NAN;
    s += s->tail == upper, edge = fpint_pieces[stop].start;
    if (!fpint_serves_from(s, edge, y)) return FPINT_NAN;
    ends = fpint_pair_new(fpint_least(edge, y), fpint_most(edge, y));
    in_zone = FPINT_MEMBER(FPINT_NAME(through)(s, ends, ends, 1), 0), beyond = 0.0;
  }
  return FPINT_NAME(up_to)(x, k, stop, beyond) + in_zone;
}

/* Limits that are neither far nor near. One may be on an ordinary piece. A search may still find
   both on ordinary pieces, as on a narrow peak, or both in one zone. */
FPINT_ENTRY FPINT_OUTLINE double FPINT_NAME(rare)(double a, double b, uint32_t i, uint32_t j) {
  size_t m = FPINT_PIECE(i), n = FPINT_PIECE(j);
  const fpint_shortcut *s;
  double out;
  if ((i ^ j) & FPINT_RARE) {
    out = j & FPINT_RARE ? FPINT_NAME(outwards)(a, m, b, j) : FPINT_NAME(outwards)(b, n, a, i);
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
  s = fpint_shortcut_for(a, b, i);
  if (s) {
    const FPINT_V ends = fpint_pair_new(fpint_least(a, b), fpint_most(a, b));
    return FPINT_MEMBER(FPINT_NAME(through)(s, ends, ends, 1), 0) * copysign(1.0, b - a);
  }
  return fpint_summed(a, b, m, n);
}

FPINT_TARGET FPINT_OUTLINE double FPINT_NAME(value)(double a, double b) {
  uint32_t i = fpint_cell(a), j = fpint_cell(b);
  double out;
  if (FPINT_LIKELY(fpint_are_far(i, j))) FPINT_NAME(far)(&a, &b, &i, &j, &out);
  else if (!fpint_are_near(i, j)) return FPINT_NAME(rare)(a, b, i, j);
  else if (i == j) return FPINT_NAME(inside)(a, b, FPINT_PIECE(i), 0.0);
  else FPINT_NAME(near)(&a, &b, &i, &j, &out);
  return out;
}
