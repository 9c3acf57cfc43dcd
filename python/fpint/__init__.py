"""Compile an integrand f(x) into a fast, accurate definite integral F(a, b).

>>> import fpint
>>> F = fpint.compile("exp(-((x-m)/s)^2/2)", params=["m", "s"])
>>> round(F(-1, 1, 0, 1), 12)
1.711248783784
>>> fpint.integrate("1/(x^5+x+3)", 0, "inf", digits=25)
Decimal('0.3864812089992566971746264')

This package is linked with GMP and MPFR, which are under the GNU Lesser General Public License. The
file NOTICE.txt among its licences says what that allows and asks.
"""

from ._errors import (
    AccuracyError,
    DivergenceError,
    Error,
    InputError,
    IntegrationWarning,
    InternalError,
    NotRealError,
    TraceError,
)
from ._evaluator import Evaluator, compile
from ._exact import formula, integrate
from ._native import VERSION as _VERSION
from ._results import Estimate, Formula, Gradient, Plot, Status

__version__ = _VERSION
__all__ = [
    "AccuracyError",
    "DivergenceError",
    "Error",
    "Estimate",
    "Evaluator",
    "Formula",
    "Gradient",
    "InputError",
    "IntegrationWarning",
    "InternalError",
    "NotRealError",
    "Plot",
    "Status",
    "TraceError",
    "compile",
    "formula",
    "integrate",
]

# Tracebacks and pickles name a class by its module, and the private ones may change.
for _name in __all__:
    globals()[_name].__module__ = __name__
