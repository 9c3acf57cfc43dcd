/* Gauss-Legendre rules of 4, 8 and 16 points on [-1, 1]. */
#include "wide.h"

#define FPINT_MIRRORED(sign, a, b, c, d) a, b, c, d, sign a, sign b, sign c, sign d
#define FPINT_MIRRORED_8(sign, a, b, c, d, e, f, g, h) \
  a, b, c, d, e, f, g, h, sign a, sign b, sign c, sign d, sign e, sign f, sign g, sign h

static const double fpint_cell_x[4] = {0.33998104358485626, 0.8611363115940526,
                                       -0.33998104358485626, -0.8611363115940526};
static const double fpint_cell_w[2] = {0.6521451548625461, 0.34785484513745385};
static const double fpint_short_x[8] = {FPINT_MIRRORED(
    -, 0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363)};
static const double fpint_short_w[8] = {FPINT_MIRRORED(
    +, 0.362683783378362, 0.31370664587788727, 0.22238103445337448, 0.10122853629037626)};
static const double fpint_long_x[16] = {FPINT_MIRRORED_8(
    -, 0.09501250983763744, 0.2816035507792589, 0.45801677765722737, 0.6178762444026438,
    0.755404408355003, 0.8656312023878318, 0.9445750230732326, 0.9894009349916499)};
static const double fpint_long_w[16] = {FPINT_MIRRORED_8(
    +, 0.1894506104550685, 0.18260341504492358, 0.16915651939500254, 0.14959598881657674,
    0.12462897125553388, 0.09515851168249279, 0.062253523938647894, 0.027152459411754096)};

/* A vector of four doubles where the compiler has them, else one double. No function takes one by
   value, so no calling convention is involved. */
#if defined(__GNUC__)
typedef double fpint_lanes __attribute__((vector_size(32), aligned(8), may_alias));
#define FPINT_FOR(i, count) _Pragma("GCC unroll 4") for (int i = 0; i < (count); i++)
enum { FPINT_LANES = 4 };
#else
typedef double fpint_lanes;
#define FPINT_FOR(i, count) for (int i = 0; i < (count); i++)
enum { FPINT_LANES = 1 };
#endif

/* x in every lane. */
static const fpint_lanes fpint_no_lanes = {0};
#define FPINT_BROADCAST(x) ((x) - fpint_no_lanes)

/* The sum of 8 or 16 terms, in an order that suits vectors of any width. */
FPINT_INLINE double fpint_total(int n, const fpint_lanes *terms) {
  enum { stride = 4 / FPINT_LANES };
  fpint_lanes four[stride];
  double x[4];
  FPINT_FOR(i, stride) {
    if (n == 8) four[i] = terms[i] + terms[i + stride];
    else four[i] = (terms[i] + terms[i + 2 * stride]) + (terms[i + stride] + terms[i + 3 * stride]);
  }
  memcpy(x, four, sizeof x);
  return (x[0] + x[2]) + (x[1] + x[3]);
}

/* The sum of their sizes. */
FPINT_INLINE double fpint_total_size(int n, const fpint_lanes *terms) {
  double sizes[16];
  memcpy(sizes, terms, (size_t)n * sizeof(double));
  for (int i = 0; i < n; i++) sizes[i] = fabs(sizes[i]);
  return fpint_total(n, (const fpint_lanes *)sizes);
}
