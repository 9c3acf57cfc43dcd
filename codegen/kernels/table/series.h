/* The layout of zones, and the flags of what keeps an integral from being a plain number. */
#include "../dd.h"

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
