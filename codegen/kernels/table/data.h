/* The layout of a table. The data that follow are:
     lattices  one above 0, and one below;
     binades   by sign and exponent: a shift for the bits of x (6 bits), and what to add to the
               result, plus 2^24, to get its cell;
     cells     from the lowest bit: the piece (16 bits); its run (7), shared by pieces whose rows
               may be combined; whether the near route is barred (1); and how many pieces must lie
               beside it for the far route (8);
     rows      and pieces, one of each for a stretch of the domain, and a last piece for its end;
     segments, zones, terms and shortcuts. */
#include "series.h"

/* scale, offset, low, high, c0, ..., c11. With s = x * scale + offset, which is exact, the
   antiderivative is high + low + c0 s + ... + c11 s^12. */
typedef double fpint_row[16];

/* Consecutive pieces, each of all the doubles whose bits agree above FPINT_LATTICE_SHIFT. They are
   ordinary, s runs from -1 to 1 on each, and any two that are not neighbours may take the far
   route. `start` is the upper bits of the one nearest 0, and `piece` its index. */
typedef struct {
  uint32_t start, count, piece;
} fpint_lattice;
#define FPINT_LATTICE_SHIFT 47

/* For the inverse: where the row's polynomial is p, s is about g0 t + ... + g7 t^8 at t = p/c0. */
typedef float fpint_guess[8];

/* For the inverse: a piece at, or just before, the one at which the sums of a segment reach a
   value. The first half is for values nearer its start, the second for those nearer its end; each
   is indexed by the eighths of a binade by which that distance is below the whole. */
typedef uint16_t fpint_guide[512];

typedef struct {
  double start;
  fpint_dd sum;  /* the antiderivative at the start, from the anchor of the segment */
  double weight; /* the same for |f| */
  uint32_t cell;
  uint16_t segment;
  uint16_t zone; /* an index, or one of the next three */
} fpint_piece;
#define FPINT_ROW 0xffffu   /* parts of the piece come from its row */
#define FPINT_WHOLE 0xfffeu /* every part counts as the whole: there is no other, or all overflow */
#define FPINT_STEEP 0xfffdu /* its row holds an exponential times a polynomial */

/* Pieces whose sums share an anchor, placed so that no difference of them cancels too far. */
typedef struct {
  uint32_t first, end;
  fpint_dd sum; /* at the end, like the weight */
  double weight;
  double beyond[2]; /* the integral over all before it, and after it; NaN if that has a flag */
  uint32_t flags;   /* with any, it is one piece, and the sums give the finite part */
} fpint_segment;

/* A side of a zone, if its powers are integers. For x in the range, and t = (x - anchor) * scale,
   the antiderivative is log * log(t) + t^power * (lead + rest[0] t + ...); in a tail, the series is
   in 1/t. The power 0 marks a simple pole: it stands for 1, and the series is under an eighth of f. */
typedef struct {
  double range[2], anchor[3], scale;
  int tail;
  int32_t power;
  fpint_dd log, lead;
  double rest[12];
} fpint_shortcut;
