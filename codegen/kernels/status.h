#ifndef FPINT_STATUS_1
#define FPINT_STATUS_1
/* What a checked call returns. Later versions may add to the list. */
enum fpint_status {
  FPINT_OK = 0,                 /* the value is within the error of the integral */
  FPINT_NAN_INPUT = 1,          /* a limit is NaN */
  FPINT_OUTSIDE_DOMAIN = 2,     /* a limit is outside the domain, or f is not real between them */
  FPINT_DIVERGES = 3,           /* the value is infinite where the sign is certain, else NaN */
  FPINT_NO_PRINCIPAL_VALUE = 4, /* not even the principal value exists */
  FPINT_BAD_PARAMETER = 5,      /* a parameter is not finite, or leaves the integrand undefined */
  FPINT_INACCURATE = 6,         /* the accuracy was not reached; the error tells what was */
  FPINT_OVERFLOW = 7            /* the integral, or a part of it, is beyond the range of a double */
};
#endif
#define FPINT_NO_DERIVATIVE 8 /* from a gradient: the integral is finite, but a derivative does not exist */
