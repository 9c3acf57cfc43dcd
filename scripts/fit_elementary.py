#!/usr/bin/env python3
"""Fits the polynomials of runtime/src/parametric/elementary.rs and its C twin. Needs mpmath.

Each is the Chebyshev interpolant P of (g(z) - z) / z^3 in the variable z^2. The error that is
printed is that of z + z^3 P(z^2), with the coefficients rounded, in units of 2^-53 g(z).
"""

from collections.abc import Callable
from typing import Any

import mpmath as mp  # type: ignore[import-untyped, import-not-found, unused-ignore]


def fit(name: str, g: Callable[[Any], Any], reach: float, terms: int) -> None:
    """Print the coefficients, lowest first, for |z| up to `reach`."""
    exact = mp.chebyfit(lambda y: (g(mp.sqrt(y)) / mp.sqrt(y) - 1) / y, [0, reach**2], terms)
    rounded = [float(c) for c in exact]
    points = mp.linspace(reach / 2000, reach, 2000)
    worst = max(abs((z + z**3 * mp.polyval(rounded, z * z)) / g(z) - 1) for z in points)
    print(f"{name}, within {float(worst) * 2**53:.2f}:", ", ".join(map(repr, rounded[::-1])))


mp.mp.dps = 50
fit("atan", mp.atan, 0.41422, 10)
fit("atanh", mp.atanh, 0.20001, 8)
