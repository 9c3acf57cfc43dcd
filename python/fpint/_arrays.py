"""Arguments that are not yet arrays of doubles."""

import numbers
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray


def floats(given: object) -> NDArray[np.float64]:
    """Contiguous, aligned doubles. Masked entries are NaN; text, complex numbers and units are errors."""
    if isinstance(given, np.ma.MaskedArray):
        return floats(np.where(np.ma.getmaskarray(given), np.nan, floats(given.data)))
    for attribute in ("unit", "units"):
        unit = getattr(given, attribute) if hasattr(type(given), attribute) else None
        if unit is not None and str(unit) not in ("", "dimensionless"):
            raise TypeError(
                f"an argument has the unit {unit}: pass its value in the integrand's unit"
            )
    array = np.asarray(given)
    is_real = array.dtype.kind in "biuf" or (
        array.dtype == object and all(isinstance(x, (numbers.Real, Decimal)) for x in array.flat)
    )
    if not is_real:
        kind = array.dtype if isinstance(given, np.ndarray) else type(array.flat[0]).__name__
        raise TypeError(f"expected real numbers, but got {kind}")
    return np.require(array, np.float64, ["C_CONTIGUOUS", "ALIGNED"])
