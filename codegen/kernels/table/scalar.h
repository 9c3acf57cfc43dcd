/* Limits that are neither far nor near. A search may still find both on ordinary pieces, as on a
   narrow peak, or both in one zone. */
FPINT_ENTRY FPINT_OUTLINE double FPINT_NAME(rare)(double a, double b, uint32_t i, uint32_t j) {
  size_t m = FPINT_PIECE(i), n = FPINT_PIECE(j);
  const fpint_shortcut *s;
  double out;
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
    FPINT_NAME(first_stage)(s, fpint_pair_new(fpint_lesser(a, b), fpint_greater(a, b)), &ends);
    return fpint_directed(FPINT_MEMBER(FPINT_NAME(second_stage)(s, &ends, &ends), 0), a, b);
  }
  return fpint_tallied(a, b, m, n);
}

FPINT_ENTRY FPINT_OUTLINE double FPINT_NAME(value)(double a, double b) {
  uint32_t i = fpint_cell(a), j = fpint_cell(b);
  double out;
  if (FPINT_LIKELY(fpint_are_far(i, j))) FPINT_NAME(far)(&a, &b, &i, &j, &out);
  else if (fpint_are_near(i, j)) FPINT_NAME(near)(&a, &b, &i, &j, &out);
  else return FPINT_NAME(rare)(a, b, i, j);
  return out;
}
