"""Tabulated data: pairs of arrays, files, and SciPy's interpolants."""

from __future__ import annotations

import os
import sys
import warnings
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._arrays import floats
from ._errors import InputError

# Two pieces meet at a knot if their values there differ by no more than this share of their terms.
_ROUNDING = 16 * sys.float_info.epsilon


class Rows(NamedTuple):
    """Doubles, or the exact decimals of a file, and what lies between them."""

    x: tuple[float, ...] | tuple[str, ...]
    y: tuple[float, ...] | tuple[str, ...]
    interpolation: str


def interpolant_classes() -> tuple[type, ...]:
    """SciPy's interpolants of one variable, if anyone can have made one."""
    module = sys.modules.get("scipy.interpolate")
    names = ("PPoly", "BPoly", "BSpline", "UnivariateSpline", "interp1d")
    return tuple(getattr(module, name) for name in names if hasattr(module, name))


def rows(name: str, given: Any, interpolation: str | None) -> Rows:
    """One entry of the argument `data`."""
    if isinstance(given, interpolant_classes()):
        if interpolation is not None:
            raise InputError(f"`{name}` is an interpolant already, so `interpolate` cannot apply")
        return Spline(given).rows()
    if isinstance(given, (str, os.PathLike)):
        x, y, notes = _native.read_rows(name, given, interpolation or "linear")
        for note in notes:
            warnings.warn(note, stacklevel=5)
        return Rows(tuple(x), tuple(y), interpolation or "linear")
    if not hasattr(given, "__len__") or len(given) != 2:
        raise InputError(
            f"the data for `{name}` must be a pair (x, y) of arrays, a file or a SciPy interpolant"
        )
    x, y = given
    return pair(x, y, interpolation or "linear")


def pair(x: Any, y: Any, interpolation: str) -> Rows:
    columns = floats(x), floats(y)
    if any(column.ndim != 1 for column in columns):
        shapes = " and ".join(str(column.shape) for column in columns)
        raise InputError(f"data must be two rows of numbers, but have the shapes {shapes}")
    return Rows(tuple(columns[0].tolist()), tuple(columns[1].tolist()), interpolation)


class Spline:
    """A SciPy interpolant as polynomial pieces, and what it does beyond its first and last knots.

    `outside` is "extend", "periodic", "hold", "nothing", or the pair of values below and above.
    """

    outside: str | tuple[float, float]

    def __init__(self, given: Any) -> None:
        from scipy import interpolate

        if isinstance(given, interpolate.interp1d):
            pieces = self._from_interp1d(given)
        elif isinstance(given, interpolate.UnivariateSpline):
            modes: list[str | tuple[float, float]] = ["extend", (0, 0), "nothing", "hold"]
            self.outside = modes[vars(given)["ext"]]
            knots, values = given.get_knots(), given.get_coeffs()
            degree = len(values) - len(knots) + 1
            pieces = _pieces(interpolate.BSpline(np.pad(knots, degree, "edge"), values, degree))
        else:
            mode = given.extrapolate
            self.outside = mode if mode == "periodic" else "extend" if mode else "nothing"
            pieces = _pieces(given)
        knots, coefficients = pieces
        is_wide = np.diff(knots) > 0
        if coefficients.ndim != 2 or len(coefficients) > 4 or (np.diff(knots) < 0).any():
            raise InputError(
                "an interpolant must have rising knots, one value at a point, and a degree up to 3"
            )
        self.knots = np.append(knots[:-1][is_wide], knots[-1])
        self.coefficients = floats(coefficients[:, is_wide])
        """A column for each piece, in powers of the distance from its knot, the highest first."""

    def _from_interp1d(self, given: Any) -> tuple[Any, Any]:
        fill = given.fill_value
        if isinstance(fill, str):
            self.outside = "extend"
        else:
            below, above = map(np.ravel, fill if isinstance(fill, tuple) else (fill, fill))
            self.outside = "nothing" if given.bounds_error else (below[0], above[0])
        x, y, kind = floats(given.x), floats(given.y), given._kind
        if kind == "spline":
            spline = given._spline
            return _pieces(type(spline)(spline.t, spline.c.squeeze(), spline.k))
        if y.ndim != 1 or kind not in ("linear", "previous", "next", "nearest", "nearest-up"):
            raise InputError("an interp1d must have one value at a point")
        if kind == "linear":
            wide = np.where(np.diff(x) > 0, np.diff(x), 1)
            return x, np.array([np.diff(y) / wide, y[:-1]])
        if self.outside == "extend" and kind in ("previous", "next"):
            self.outside = (np.nan, y[-1]) if kind == "previous" else (y[0], np.nan)
        if kind.startswith("nearest"):
            return np.concatenate([x[:1], x[:-1] / 2 + x[1:] / 2, x[-1:]]), y[None]
        return x, (y[:-1] if kind == "previous" else y[1:])[None]

    def rows(self) -> Rows:
        """Two or four rows on each piece. A repeated abscissa ends a spline, and those rows fix it."""
        left, right = self.knots[:-1], self.knots[1:]
        shares = np.linspace(0, 1, 2 if len(self.coefficients) <= 2 else 4)[:, None]
        x = np.where(shares < 1, left + shares * (right - left), right)
        y, size = np.zeros_like(x), np.zeros_like(x)
        for coefficient in self.coefficients:
            y, size = y * (x - left) + coefficient, size * (x - left) + abs(coefficient)
        # Rounding must make no jump, nor take a curve that ends at 0 below it.
        following = np.append(y[0, 1:], 0)
        meets = abs(y[-1] - following) <= _ROUNDING * size[-1]
        y[-1] = np.where(meets, following, y[-1])
        is_linear, is_needed = len(shares) == 2, np.ones(x.shape, dtype=bool)
        is_needed[-1, :-1] = ~(meets[:-1] & is_linear)
        return pair(x.T[is_needed.T], y.T[is_needed.T], "linear" if is_linear else "cubic")


def _pieces(spline: Any) -> tuple[Any, Any]:
    """The knots and the coefficients of a PPoly, a BPoly or a BSpline, on its own interval."""
    from scipy.interpolate import BPoly, BSpline, PPoly

    if isinstance(spline, BSpline) and spline.c.ndim == 1:
        degree, pieces = spline.k, PPoly.from_spline(spline.tck)
        inner = len(pieces.x) - degree
        return pieces.x[degree:inner], pieces.c[:, degree : inner - 1]
    if isinstance(spline, BSpline):
        return spline.t, spline.c[None, None]
    if isinstance(spline, BPoly):
        spline = PPoly.from_bernstein_basis(spline)
    return spline.x, spline.c
