/* The layout of a table. The data that follow are:
     lattice   see fpint_lattice;
     binades   by sign and exponent: a shift for the bits of x (6 bits), and what to add to the
               result, plus 2^24, to get its cell;
     cells     from the lowest bit: the piece (16 bits); its run (7), shared by pieces whose rows
               may be combined; whether the near route is barred (1); and how many pieces must lie
               beside it for the far route (8);
     rows      and pieces, one of each for a stretch of the domain, and a last piece for its end;
     segments, zones, terms and shortcuts. */
#include "../dd.h"

/* scale, offset, low, high, c0, ..., c11. With s = x * scale + offset, which is exact, the
   antiderivative is high + low + c0 s + ... + c11 s^12. */
typedef double fpint_row[16];

/* Consecutive pieces, each of all the doubles whose bits agree above FPINT_LATTICE_SHIFT. They are
   ordinary, s runs from -1 to 1 on each, and any two that are not neighbours may take the far
   route. `start` is the upper bits of the first, and `piece` its index. */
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
  uint16_t zone; /* an index, or one of the next two */
} fpint_piece;
#define FPINT_ROW 0xffffu   /* parts of the piece come from its row */
#define FPINT_WHOLE 0xfffeu /* every part counts as the whole: there is no other, or all overflow */

/* Pieces whose sums share an anchor, placed so that no difference of them cancels too far. */
typedef struct {
  uint32_t first, end;
  fpint_dd sum; /* at the end, like the weight */
  double weight;
  double beyond[2]; /* the integral over all before it, and after it; NaN if that has a flag */
  uint32_t flags;   /* with any, it is one piece, and the sums give the finite part */
} fpint_segment;
#define FPINT_DIVERGES_UP 1u
#define FPINT_DIVERGES_DOWN 2u
#define FPINT_NO_PV 4u
#define FPINT_OVERFLOWS_UP 8u
#define FPINT_OVERFLOWS_DOWN 16u

typedef struct {
  uint32_t first, end; /* its terms */
  int32_t unit;        /* the series are in t = y / 2^unit, or in a tail in its reciprocal */
  uint32_t flags;      /* of an integral that reaches the singular point */
} fpint_side;

/* The series about a zero, a singular point or infinity, in the distance y from the anchor. */
typedef struct {
  double anchor[3];
  int tail;
  fpint_side sides[2];
} fpint_zone;

/* 2^exponent * y^power * log(y)^logs * (lead + rest[0] t + rest[1] t^2 + ...) */
typedef struct {
  fpint_dd power;
  uint32_t logs;
  int32_t exponent;
  fpint_dd lead;
  double rest[12];
} fpint_term;

/* A side of a zone, if its powers are integers. For x in the range, and t = (x - anchor) * scale,
   the antiderivative is log * log(t) + t^power * (lead + rest[0] t + ...); in a tail, the series is
   in 1/t. */
typedef struct {
  double range[2], anchor[3], scale;
  int tail;
  int32_t power;
  fpint_dd log, lead;
  double rest[12];
} fpint_shortcut;
