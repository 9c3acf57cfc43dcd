/* Which shortcut, if any, serves two limits. */
#include "lookup.h"

/* The two shortcuts of a cell's zone, if it has one. */
FPINT_INLINE const fpint_shortcut *fpint_sides(uint32_t cell) {
  const size_t zone = cell == FPINT_SEARCH ? FPINT_WHOLE : fpint_pieces[FPINT_PIECE(cell)].zone;
  return zone >= FPINT_STEEP ? NULL : fpint_shortcuts + 2 * zone;
}

/* The limits must be 2^-40 of their distance from the anchor apart. */
FPINT_INLINE int fpint_are_apart(const fpint_shortcut *s, double a, double b) {
  return fabs(a - b) > fabs(fpint_most(a, b) - s->anchor[0]) * (1.0 / 1099511627776.0);
}

FPINT_INLINE int fpint_serves(const fpint_shortcut *s, double a, double b) {
  const double low = fpint_least(a, b), high = fpint_most(a, b);
  const int apart = fpint_are_apart(s, a, b);
  return (low >= s->range[0]) & (high <= s->range[1]) & apart;
}

/* The same for an integral from the outer edge of the side, which its range leaves out. */
FPINT_INLINE int fpint_serves_from(const fpint_shortcut *s, double edge, double y) {
  return y >= s->range[0] && y <= s->range[1] && fpint_are_apart(s, edge, y);
}

/* The shortcut, if any, that serves these limits, the first of which is in this cell. The two sides
   of a zone are tried in turn: a branch lets the work start before the choice is known. */
FPINT_INLINE const fpint_shortcut *fpint_shortcut_for(double a, double b, uint32_t cell) {
  const fpint_shortcut *left = fpint_sides(cell);
  if (!left) return NULL;
  if (FPINT_LIKELY(fpint_serves(left + 1, a, b))) return left + 1;
  return fpint_serves(left, a, b) ? left : NULL;
}

/* S in 2 atanh(q) = 2 q + q^3 S(q^2), within 0.01 eps for |q| <= 0.2. */
FPINT_UNUSED static const double fpint_atanh[] = {
    0.6666666666666666, 0.40000000000007807, 0.28571428567336676, 0.22222223038226918,
    0.18181738421711377, 0.15388835999493472, 0.13210334431548307, 0.13604216251710494};
