/* From a limit to its piece. The cells of the two limits decide among three routes: far, a
   difference of two values of the antiderivative; near, where that would cancel; and rare, for
   singular points, infinities, NaN and crowded cells. */
#include "data.h"

#define FPINT_SEARCH 0xffffffffu
#define FPINT_RUN 0x7f0000u
#define FPINT_RARE 0x800000u
#define FPINT_PIECE(cell) ((cell) & 0xffffu)

#define FPINT_LN_2_HI 0.6931471805599453
#define FPINT_LN_2_LO 2.3190468138462996e-17

/* The value for limits in order, and its negative for limits reversed. */
FPINT_INLINE double fpint_directed(double value, double a, double b) {
  return fpint_from_bits(fpint_to_bits(value) ^ ((uint64_t)(a > b) << 63));
}

FPINT_INLINE uint32_t fpint_cell(double x) {
  uint64_t bits = fpint_to_bits(x), binade = fpint_binades[bits >> 52];
  return fpint_cells[(bits >> (binade & 63)) + (binade >> 6) - 0x1000000];
}

/* The place of x in the lattice; fpint_table_lattice.count or more if it is outside. */
FPINT_INLINE uint32_t fpint_place(double x) {
  return (uint32_t)(fpint_to_bits(x) >> FPINT_LATTICE_SHIFT) - fpint_table_lattice.start;
}

/* The | of two clearances is at least the larger. */
FPINT_INLINE int fpint_are_far(uint32_t i, uint32_t j) {
  int32_t gap = (int32_t)FPINT_PIECE(i) - (int32_t)FPINT_PIECE(j);
  return ((gap < 0 ? -gap : gap) > (int32_t)((i | j) >> 24)) & (((i ^ j) & FPINT_RUN) == 0);
}

FPINT_INLINE int fpint_are_near(uint32_t i, uint32_t j) {
  return (((i ^ j) & FPINT_RUN) | ((i | j) & FPINT_RARE)) == 0;
}

FPINT_INLINE int fpint_holds(double x) {
  return fpint_pieces[0].start <= x && x <= fpint_pieces[FPINT_PIECES].start;
}

/* Moves `first` to the last of `count` pieces that passes `test`, a macro that holds up to a point.
   Three independent probes a round halve the number of loads that wait for one another. */
#define FPINT_LAST_WHERE(first, count, test)                                                     \
  do {                                                                                           \
    size_t remaining = count, passed = 0;                                                        \
    for (; remaining > 3; remaining -= remaining / 4 * 3) {                                      \
      const size_t step = remaining / 4;                                                         \
      first +=                                                                                   \
          step * (size_t)(test(first + step) + test(first + 2 * step) + test(first + 3 * step)); \
    }                                                                                            \
    for (size_t n = 1; n < remaining; n++) passed += test(first + n);                            \
    first += passed;                                                                             \
  } while (0)

/* A piece that holds x, perhaps at an end. */
FPINT_INLINE size_t fpint_locate(double x, uint32_t cell) {
  size_t first = 0;
  if (cell != FPINT_SEARCH) return FPINT_PIECE(cell);
  if (x == fpint_pieces[0].start) return 0;
  if (x == fpint_pieces[FPINT_PIECES].start) return FPINT_PIECES - 1;
#define FPINT_STARTED(k) (fpint_pieces[k].start <= x)
  FPINT_LAST_WHERE(first, FPINT_PIECES, FPINT_STARTED);
  return first;
}

/* The two shortcuts of a cell's zone, if it has one. */
FPINT_INLINE const fpint_shortcut *fpint_sides(uint32_t cell) {
  const size_t zone = cell == FPINT_SEARCH ? FPINT_WHOLE : fpint_pieces[FPINT_PIECE(cell)].zone;
  return zone >= FPINT_WHOLE ? NULL : fpint_shortcuts + 2 * zone;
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

/* The highest bit of n, which is not 0. */
FPINT_INLINE uint32_t fpint_top_bit(uint32_t n) {
#if defined(__GNUC__)
  return 0x80000000u >> __builtin_clz(n);
#else
  while (n & (n - 1)) n &= n - 1;
  return n;
#endif
}

/* The place of the lowest. */
FPINT_INLINE size_t fpint_low_bit(uint64_t n) {
#if defined(__GNUC__)
  return (unsigned)__builtin_ctzll(n);
#else
  size_t place = 0;
  while (!(n >> place & 1)) place++;
  return place;
#endif
}

FPINT_INLINE int fpint_count_bits(uint64_t n) {
#if defined(__GNUC__)
  return __builtin_popcountll(n);
#else
  int count = 0;
  for (; n; n &= n - 1) count++;
  return count;
#endif
}

/* The route that serves any two limits, on pieces m and n. It is defined further down. */
FPINT_OUTLINE double fpint_summed(double a, double b, size_t m, size_t n);

#if defined(__clang__)
#define FPINT_UNROLLED _Pragma("unroll")
#elif defined(__GNUC__) && __GNUC__ >= 8
#define FPINT_UNROLLED _Pragma("GCC unroll 16")
#else
#define FPINT_UNROLLED
#endif
