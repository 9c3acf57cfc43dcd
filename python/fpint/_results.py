"""What calls return, beside numbers and arrays."""

from __future__ import annotations

import enum
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from ._errors import Error, InputError


class Status(enum.IntEnum):
    """What a checked call reports. The numbers are those of generated C."""

    OK = 0
    NAN_INPUT = 1
    OUTSIDE_DOMAIN = 2
    DIVERGES = 3
    NO_PRINCIPAL_VALUE = 4
    BAD_PARAMETER = 5
    INACCURATE = 6
    OVERFLOW = 7
    NO_DERIVATIVE = 8


class Estimate(NamedTuple):
    """An integral, a bound on its absolute error and a `Status`; or an array of each.

    An integral that diverges is infinite where its sign is certain, and otherwise NaN.
    """

    value: Any
    error: Any
    status: Any


class Gradient(NamedTuple):
    """Integrals, their derivatives along a last axis, and a `Status` or an array of them.

    With `Status.OK` every derivative is within the tolerance. One that does not exist is NaN.
    """

    value: Any
    gradient: Any
    status: Any


_STATUSES = tuple(Status)


def estimate(value: Any, error: Any, status: Any) -> Estimate:
    """The result of a native checked call."""
    return Estimate(value, error, _STATUSES[status] if isinstance(status, int) else status)


def gradient(value: Any, derivatives: Any, status: Any) -> Gradient:
    """The result of a native call for derivatives."""
    return Gradient(value, derivatives, _STATUSES[status] if isinstance(status, int) else status)


class Formula(str):
    """The text of an antiderivative. A notebook shows it typeset."""

    __slots__ = ("_latex",)
    _latex: Callable[[], str]

    def _repr_latex_(self) -> str | None:
        try:
            return f"$\\displaystyle {self._latex()}$"
        except Error:
            return None


class Plot:
    """A picture of an integral. A notebook shows it, and `svg` is its text."""

    def __init__(self, svg: str) -> None:
        self.svg = svg

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it to a file, whose name must end in `.svg`."""
        if Path(path).suffix.lower() != ".svg":
            raise InputError(
                f"plots are SVG, but the file is {path}\n  help: end its name with .svg"
            )
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg
