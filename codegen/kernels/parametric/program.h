/* Programs for a stack of polynomials, which expand an expression, as it was typed, about any
   centre. Operands lie end to end, lowest coefficient first; each operation carries their lengths.
 */
#ifndef FPINT_PROGRAM_H
#define FPINT_PROGRAM_H
#include "wide.h"

enum {
  FPINT_SQRT, FPINT_CBRT, FPINT_EXP, FPINT_LOG, FPINT_SIN, FPINT_COS, FPINT_TAN, FPINT_ASIN,
  FPINT_ACOS, FPINT_ATAN, FPINT_SINH, FPINT_COSH, FPINT_TANH, FPINT_ASINH, FPINT_ACOSH,
  FPINT_ATANH, FPINT_ABS, FPINT_SIGN, FPINT_FLOOR, FPINT_ERF, FPINT_ERFC, FPINT_GAMMA
};

enum {
  FPINT_OP_END, FPINT_OP_VAR, FPINT_OP_PARAM, FPINT_OP_CONST, FPINT_OP_ZEROS, FPINT_OP_SHIFT,
  FPINT_OP_SNAP, FPINT_OP_DUP, FPINT_OP_NEG, FPINT_OP_ADD, FPINT_OP_MUL, FPINT_OP_DIV,
  FPINT_OP_POW, FPINT_OP_MIN, FPINT_OP_MAX, FPINT_OP_CALL
};

typedef struct {
  uint16_t code, m, n;
} fpint_op;

/* What a checked call returns. */
typedef struct {
  double value, error;
  int status;
} fpint_answer;

FPINT_INLINE fpint_answer fpint_answered(double value, double error, int status) {
  fpint_answer answer = {value, error, status};
  return answer;
}

FPINT_INLINE fpint_answer fpint_failed(double value, int status) {
  return fpint_answered(value, FPINT_INF, status);
}

/* Whether the limits and the parameters alone decide the answer. */
FPINT_INLINE int fpint_trivial(double a, double b, const double *domain, int undefined,
                               fpint_answer *answer) {
  const int outside = fpint_least(a, b) < domain[0] || fpint_most(a, b) > domain[1];
  const int status = isnan(a) || isnan(b) ? FPINT_NAN_INPUT
                     : undefined          ? FPINT_BAD_PARAMETER
                     : outside            ? FPINT_OUTSIDE_DOMAIN
                                          : FPINT_OK;
  *answer = status ? fpint_failed(FPINT_NAN, status) : fpint_answered(0, 0, FPINT_OK);
  return status || a == b;
}

FPINT_INLINE double fpint_sign(double x) { return x > 0 ? 1 : x < 0 ? -1 : x == 0 ? 0 : x; }
/* The lesser and the greater, or NaN. */
FPINT_INLINE double fpint_min(double x, double y) { return x < y || isnan(x) ? x : y; }
FPINT_INLINE double fpint_max(double x, double y) { return x > y || isnan(x) ? x : y; }

FPINT_OUTLINE double fpint_libm(int func, double x) {
  switch (func) {
    case FPINT_SQRT: return sqrt(x);
    case FPINT_CBRT: return cbrt(x);
    case FPINT_EXP: return exp(x);
    case FPINT_LOG: return log(x);
    case FPINT_SIN: return sin(x);
    case FPINT_COS: return cos(x);
    case FPINT_TAN: return tan(x);
    case FPINT_ASIN: return asin(x);
    case FPINT_ACOS: return acos(x);
    case FPINT_ATAN: return atan(x);
    case FPINT_SINH: return sinh(x);
    case FPINT_COSH: return cosh(x);
    case FPINT_TANH: return tanh(x);
    case FPINT_ASINH: return asinh(x);
    case FPINT_ACOSH: return acosh(x);
    case FPINT_ATANH: return atanh(x);
    case FPINT_ABS: return fabs(x);
    case FPINT_SIGN: return fpint_sign(x);
    case FPINT_FLOOR: return floor(x);
    case FPINT_ERF: return erf(x);
    case FPINT_ERFC: return erfc(x);
    default: return tgamma(x);
  }
}

/* A quotient, a power, the lesser or the greater. */
FPINT_OUTLINE fpint_wide fpint_w_binary(int code, fpint_wide x, fpint_wide y) {
  if (code == FPINT_OP_DIV) return fpint_w_div(x, y);
  if (isnan(x.hi) || isnan(y.hi)) return fpint_undefined;
  if (code == FPINT_OP_POW) return fpint_w_exact(pow(fpint_w_value(x), fpint_w_value(y)));
  return fpint_w_below(x, y) == (code == FPINT_OP_MIN) ? x : y;
}

/* A function of parameters alone counts as the double that libm returns. */
FPINT_INLINE fpint_wide fpint_w_call(int func, fpint_wide x) {
  if (func == FPINT_ABS) return fpint_w_abs(x);
  return fpint_w_exact(fpint_libm(func, fpint_w_vanishes(x) ? 0 : fpint_w_value(x)));
}

/* Taylor's shift, by repeated division by x - centre. */
FPINT_OUTLINE void fpint_shift(fpint_wide *c, int length, fpint_wide centre) {
  const fpint_wide middle = fpint_w_midpoint(centre);
  for (int done = 1; done < length; done++)
    for (int k = length - 1; k >= done; k--)
      c[k - 1] = fpint_w_add(c[k - 1], fpint_w_mul(c[k], middle));
  /* Taken through the loop, the radius of the centre would be blown up by every cancellation. */
  for (int k = length - 1; k > 0 && centre.rad > 0; k--) {
    const fpint_wide slip = fpint_w_make(fpint_dd_new(0, 0), k * centre.rad, centre.exp);
    c[k - 1] = fpint_w_add(c[k - 1], fpint_w_mul(c[k], slip));
  }
}

/* Runs a program, which leaves its results from `top` upwards. */
FPINT_OUTLINE void fpint_expand(const fpint_op *op, const fpint_wide *constants,
                                const double *params, fpint_wide centre, fpint_wide *top) {
  for (; op->code != FPINT_OP_END; op++) {
    const int m = op->m, n = op->n;
    fpint_wide *c;
    switch (op->code) {
      case FPINT_OP_VAR: *top++ = centre; break;
      case FPINT_OP_PARAM: *top++ = fpint_w_make(fpint_dd_new(params[m], 0), 0, 0); break;
      case FPINT_OP_CONST: *top++ = constants[m]; break;
      case FPINT_OP_ZEROS:
        for (int k = 0; k < m; k++) *top++ = fpint_zero;
        break;
      case FPINT_OP_SHIFT:
        if (!fpint_w_is_zero(centre)) fpint_shift(top - m, m, centre);
        break;
      case FPINT_OP_SNAP: /* so that a pole survives in a sum with terms 1e32 times as large */
        for (c = top - m; c < top && fpint_w_vanishes(*c); c++) *c = fpint_zero;
        break;
      case FPINT_OP_DUP:
        for (int k = 0; k < m; k++, top++) *top = top[-m];
        break;
      case FPINT_OP_NEG:
        for (c = top - m; c < top; c++) *c = fpint_w_neg(*c);
        break;
      case FPINT_OP_ADD:
        c = top - m - n;
        for (int k = 0; k < n; k++) c[k] = k < m ? fpint_w_add(c[k], c[m + k]) : c[m + k];
        top = c + (m > n ? m : n);
        break;
      case FPINT_OP_MUL:
        c = top - m - n;
        for (int k = 0; k < m + n - 1; k++) top[k] = fpint_zero;
        for (int i = 0; i < m; i++)
          for (int j = 0; j < n; j++)
            top[i + j] = fpint_w_add(top[i + j], fpint_w_mul(c[i], c[m + j]));
        for (int k = 0; k < m + n - 1; k++) c[k] = top[k];
        top--;
        break;
      case FPINT_OP_CALL: top[-1] = fpint_w_call(m, top[-1]); break;
      default: top--, top[-1] = fpint_w_binary(op->code, top[-1], top[0]);
    }
  }
}

#endif
