/* From a limit to its piece. The cells of the two limits decide among three routes: far, a
   difference of two values of the antiderivative; near, where that would cancel; and rare, for
   singular points, infinities, NaN and crowded cells. */
#include "../common.h"
#include "data.h"

#define FPINT_SEARCH 0xffffffffu
#define FPINT_RUN 0x7f0000u
#define FPINT_RARE 0x800000u
#define FPINT_PIECE(cell) ((cell) & 0xffffu)

FPINT_INLINE uint32_t fpint_cell(double x) {
  uint64_t bits = fpint_to_bits(x), binade = fpint_binades[bits >> 52];
  return fpint_cells[(bits >> (binade & 63)) + (binade >> 6) - 0x1000000];
}

/* The | of two clearances is at least the larger. */
FPINT_INLINE int fpint_are_far(uint32_t i, uint32_t j) {
  int32_t gap = (int32_t)FPINT_PIECE(i) - (int32_t)FPINT_PIECE(j);
  return ((gap < 0 ? -gap : gap) > (int32_t)((i | j) >> 24)) & (((i ^ j) & FPINT_RUN) == 0);
}

FPINT_INLINE int fpint_are_near(uint32_t i, uint32_t j) {
  return (((i ^ j) & FPINT_RUN) | ((i | j) & FPINT_RARE)) == 0;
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
