/* The arctangent and the logarithm of closed forms. They have one division and no branch, so a loop
   over them is vectorised, and call no libm, so they give the same bits everywhere. Counting
   roundings bounds the relative error of each by 8 u, with u = 2^-53. fpint's script
   fit_elementary.py makes the polynomials. */
#include "../base.h"

/* The angle of (x, y), for y >= 0. The point is first turned back by the nearest multiple of pi/4,
   whose cosine and sine, but for a common factor, are 0, 1 or -1. The polynomial is within 1.3 u for
   |z| <= tan(pi/8). */
FPINT_INLINE double fpint_angle(double x, double y) {
  const double right = 1.5707963267948966, tangent = 0.414213562373095;
  const double cosine = copysign(0.5 + copysign(0.5, fma(-tangent, y, fabs(x))), x);
  const double sine = 0.5 + copysign(0.5, fma(-tangent, fabs(x), y));
  const double z = fma(y, cosine, -(x * sine)) / fma(x, cosine, y * sine);
  const double z2 = z * z, z4 = z2 * z2;
  const double p0 = fma(0.19999999999898382, z2, -0.3333333333333325);
  const double p2 = fma(0.11111109636245158, z2, -0.14285714266092164);
  const double p4 = fma(0.07691054989450075, z2, -0.09090852547824972);
  const double p6 = fma(0.05736321222805488, z2, -0.0664961191062573);
  const double p8 = fma(0.02275003360256879, z2, -0.04483298567335964);
  const double series = fma(fma(fma(p8, z4, p6), z4, p4), z4 * z4, fma(p2, z4, p0));
  return fma(cosine, fma(sine, 0.5 * right, -right), right) + fma(z * z2, series, z);
}

/* log(1 + e/d), for e >= 0 and a normal d > 0. The bits give the power of two that is nearest to
   the ratio, which leaves 2 atanh(z). The polynomial is within 0.1 u for |z| <= 0.2. */
FPINT_INLINE double fpint_log1p_ratio(double e, double d) {
  const double n = d + e, whole = 4503599627370496.0;
  const uint64_t binades = (fpint_to_bits(n) - fpint_to_bits(d) + ((uint64_t)1 << 51)) >> 52;
  const double scaled = fpint_from_bits(fpint_to_bits(d) + (binades << 52));
  const double count = fpint_from_bits(binades | fpint_to_bits(whole)) - whole;
  const double z = (e + (d - scaled)) / (n + scaled), z2 = z * z, z4 = z2 * z2;
  const double p0 = fma(0.20000000000003904, z2, 0.3333333333333333);
  const double p2 = fma(0.11111111519113459, z2, 0.14285714283668338);
  const double p4 = fma(0.07694417999746736, z2, 0.09090869210855688);
  const double p6 = fma(0.06802108125855247, z2, 0.06605167215774153);
  const double series = fma(fma(p6, z4, p4), z4 * z4, fma(p2, z4, p0));
  return fma(count, 0.6931471805599453, 2 * fma(z * z2, series, z));
}

/* `yes` if the test is positive, else `no`; by a mask, as a branch would end the vectors. */
FPINT_INLINE double fpint_select(double test, double yes, double no) {
  const uint64_t mask = 0 - (uint64_t)(test > 0);
  return fpint_from_bits((fpint_to_bits(yes) & mask) | (fpint_to_bits(no) & ~mask));
}
