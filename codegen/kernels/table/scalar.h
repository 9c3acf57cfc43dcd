/* G(b) - G(a). The error at each end is a share of the mass of its piece, and the cell's
   clearance makes sure that the mass between is enough to bear it. */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(far)(const double *a, const double *b, const uint32_t *i,
                                               const uint32_t *j, double *out) {
  const double *rows[] = {fpint_rows[FPINT_PIECE(*i)], fpint_rows[FPINT_PIECE(*j)]};
  const FPINT_V u = FPINT_FMA(FPINT_ALL(*a), FPINT_ALL(rows[0][0]), FPINT_ALL(rows[0][1]));
  const FPINT_V v = FPINT_FMA(FPINT_ALL(*b), FPINT_ALL(rows[1][0]), FPINT_ALL(rows[1][1]));
  const FPINT_V squares[] = {FPINT_MUL(u, u), FPINT_MUL(v, v)};
  FPINT_V sums[2], p, q, low, high;
  FPINT_UNROLLED for (int n = 6; n >= 2; n--) {
    FPINT_UNROLLED for (int k = 0; k < 2; k++) {
      p = n == 6 ? FPINT_NAME(column)(rows + k, 7) : sums[k];
      sums[k] = FPINT_FMA(p, squares[k], FPINT_NAME(column)(rows + k, n));
      FPINT_NOW(sums[k]);
    }
  }
  p = FPINT_NAME(column)(rows, 1), q = FPINT_NAME(column)(rows + 1, 1);
  low = FPINT_FMA(FPINT_SECONDS(sums[0], sums[1]), FPINT_FIRSTS(squares[0], squares[1]),
                  FPINT_FIRSTS(p, q));
  low = FPINT_FMA(FPINT_FIRSTS(sums[0], sums[1]), FPINT_FIRSTS(u, v), low);
  high = FPINT_SECONDS(p, q);
  FPINT_NOW(low);
  FPINT_NOW(high);
  FPINT_NAME(totals)(FPINT_SUB(FPINT_SECONDS(low, high), FPINT_FIRSTS(low, high)), out);
}

/* The near route for one integral. */
FPINT_TARGET FPINT_OUTLINE double FPINT_NAME(apart)(double a, double b, uint32_t i, uint32_t j) {
  double out;
  FPINT_NAME(near)(&a, &b, &i, &j, &out);
  return out;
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

#if FPINT_USES_SHORTCUTS
/* The integral between limits that a shortcut serves. */
FPINT_TARGET FPINT_INLINE double FPINT_NAME(served)(const fpint_shortcut *s, double a, double b) {
  const FPINT_V ends = fpint_pair_new(fpint_least(a, b), fpint_most(a, b));
  return FPINT_MEMBER(FPINT_NAME(through)(s, ends, ends, 1), 0) * copysign(1.0, b - a);
}

FPINT_ENTRY FPINT_OUTLINE double FPINT_NAME(across)(const fpint_shortcut *s, double a, double b) {
  return FPINT_NAME(served)(s, a, b);
}
#endif

/* The integral between x, on ordinary piece k, and y, in a rare cell, if y is an end of the domain
   or a shortcut leads to it; else NaN. */
FPINT_ENTRY FPINT_OUTLINE double FPINT_NAME(outwards)(double x, size_t k, double y, uint32_t cell) {
  const fpint_segment *segment = &fpint_segments[fpint_pieces[k].segment];
  const int upper = y > x;
  size_t stop = upper ? segment->end : segment->first;
  double beyond = segment->beyond[upper], in_zone = 0.0;
  if (y != fpint_pieces[upper ? FPINT_PIECES : 0].start) {
#if FPINT_USES_SHORTCUTS
    const fpint_shortcut *s = fpint_sides(cell);
    double edge;
    stop = FPINT_PIECE(cell) + (size_t)!upper;
    if (!s || stop < segment->first || stop > segment->end) return FPINT_NAN;
    s += s->tail == upper, edge = fpint_pieces[stop].start;
    if (!fpint_serves_from(s, edge, y)) return FPINT_NAN;
    in_zone = FPINT_NAME(across)(s, fpint_least(edge, y), fpint_most(edge, y)), beyond = 0.0;
#else
    return (void)cell, FPINT_NAN;
#endif
  }
  return FPINT_NAME(up_to)(x, k, stop, beyond) + in_zone;
}

/* Limits that are neither far nor near. One may be on an ordinary piece. A search may still find
   both on ordinary pieces, as on a narrow peak, or both in one zone. */
FPINT_ENTRY FPINT_OUTLINE double FPINT_NAME(rare)(double a, double b, uint32_t i, uint32_t j) {
  size_t m = FPINT_PIECE(i), n = FPINT_PIECE(j);
  double out;
#if FPINT_USES_STEEP
  if (((i ^ j) & FPINT_RUN) == 0 && i != FPINT_SEARCH && fpint_pieces[m].zone == FPINT_STEEP) {
    const double from = fpint_steep_level(fpint_rows[m], a), to = fpint_steep_level(fpint_rows[n], b);
    if (fabs(to - from) > 3.0 * fpint_least(fabs(from), fabs(to))) return to - from;
  }
#endif
  if ((i ^ j) & FPINT_RARE) {
    out = j & FPINT_RARE ? FPINT_NAME(outwards)(a, m, b, j) : FPINT_NAME(outwards)(b, n, a, i);
    if (fabs(out) <= 8e307) return fpint_directed(out, a, b);
  }
  if (i == FPINT_SEARCH || j == FPINT_SEARCH) {
    if (!(fpint_holds(a) && fpint_holds(b))) return FPINT_NAN;
    m = fpint_locate(a, i), n = fpint_locate(b, j);
    i = fpint_pieces[m].cell, j = fpint_pieces[n].cell;
    if (fpint_are_near(i, j)) return FPINT_NAME(apart)(a, b, i, j);
  }
#if FPINT_USES_SHORTCUTS
  const fpint_shortcut *s = fpint_shortcut_for(a, b, i);
  if (s) return FPINT_NAME(across)(s, a, b);
#endif
  return fpint_summed(a, b, m, n);
}

/* Two limits in one rare cell. The tails are the first shortcut and the last; naming them lets the
   compiler fold their data in, and the work start before the cell is known. */
FPINT_ENTRY FPINT_OUTLINE double FPINT_NAME(together)(double a, double b, uint32_t cell) {
#if FPINT_USES_SHORTCUTS
  const fpint_shortcut *s = fpint_shortcuts + sizeof fpint_shortcuts / sizeof *s - 1;
  if (FPINT_FOLDS && s->tail && FPINT_PIECE(cell) == FPINT_PIECES - 1 && fpint_serves(s, a, b))
    return FPINT_NAME(served)(s, a, b);
  s = fpint_shortcuts;
  if (FPINT_FOLDS && s->tail && FPINT_PIECE(cell) == 0 && fpint_serves(s, a, b))
    return FPINT_NAME(served)(s, a, b);
  s = fpint_shortcut_for(a, b, cell);
#if FPINT_USES_POLES
  if (FPINT_FOLDS && s && s->power == 0) return FPINT_NAME(served)(s, a, b);
#endif
  if (s) return FPINT_NAME(across)(s, a, b);
#endif
  return FPINT_NAME(rare)(a, b, cell, cell);
}

FPINT_TARGET FPINT_OUTLINE double FPINT_NAME(value)(double a, double b) {
  uint32_t i = fpint_cell(a), j = fpint_cell(b);
  double out;
  if (FPINT_UNLIKELY(i == j)) {
    if (i & FPINT_RARE) return FPINT_NAME(together)(a, b, i);
    return FPINT_NAME(inside)(a, b, FPINT_PIECE(i), 0.0);
  }
  if (FPINT_UNLIKELY(!fpint_are_far(i, j)))
    return fpint_are_near(i, j) ? FPINT_NAME(apart)(a, b, i, j) : FPINT_NAME(rare)(a, b, i, j);
  FPINT_NAME(far)(&a, &b, &i, &j, &out);
  return out;
}
