from collections.abc import Sequence
from os import PathLike
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray
from typing_extensions import Self, disjoint_base

from ._recipe import Recipe
from ._results import Estimate, Gradient

__all__ = [
    "VERSION",
    "Compiled",
    "formula",
    "integrate",
    "latex",
    "main",
    "note",
    "plot",
    "read_rows",
]

_Floats: TypeAlias = NDArray[np.float64]

VERSION: str

@disjoint_base
class Compiled:
    def __new__(cls, recipe: Recipe) -> Self: ...
    @overload
    def __call__(self, a: float, b: float, /, *params: float, **named: float) -> float: ...
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        /,
        *params: ArrayLike,
        out: _Floats | None = None,
        **named: ArrayLike,
    ) -> _Floats | Any: ...
    @overload
    def pv(self, a: float, b: float, /, *params: float, **named: float) -> float: ...
    @overload
    def pv(
        self,
        a: ArrayLike,
        b: ArrayLike,
        /,
        *params: ArrayLike,
        out: _Floats | None = None,
        **named: ArrayLike,
    ) -> _Floats | Any: ...
    def checked(
        self, a: ArrayLike, b: ArrayLike, /, *params: ArrayLike, **named: ArrayLike
    ) -> Estimate: ...
    def checked_pv(
        self, a: ArrayLike, b: ArrayLike, /, *params: ArrayLike, **named: ArrayLike
    ) -> Estimate: ...
    def bins(
        self,
        edges: ArrayLike,
        /,
        *params: ArrayLike,
        out: _Floats | None = None,
        **named: ArrayLike,
    ) -> _Floats: ...
    def gradient(
        self, a: ArrayLike, b: ArrayLike, /, *params: ArrayLike, **named: ArrayLike
    ) -> Gradient: ...
    def bins_gradient(
        self, edges: ArrayLike, /, *params: ArrayLike, **named: ArrayLike
    ) -> Gradient: ...
    @overload
    def inverse(self, a: float, y: float, /) -> float: ...
    @overload
    def inverse(
        self, a: ArrayLike, y: ArrayLike, /, *, out: _Floats | None = None
    ) -> _Floats | Any: ...
    @property
    def domain(self) -> tuple[float, float]: ...
    @property
    def form(self) -> str: ...
    @property
    def tolerance(self) -> float | None: ...
    def c_source(self) -> str: ...
    def c_header(self) -> str: ...
    def rust_source(self) -> str: ...
    def write_c(self, folder: str | PathLike[str]) -> None: ...
    def write_rust(self, folder: str | PathLike[str]) -> None: ...

def integrate(
    recipe: Recipe, limits: tuple[str, str], values: Sequence[str], digits: int, pv: bool
) -> str: ...
def note(recipe: Recipe) -> str | None: ...
def latex(recipe: Recipe) -> str | None: ...
def plot(recipe: Recipe, limits: tuple[str, str], values: Sequence[str]) -> str: ...
def formula(arguments: Sequence[str]) -> tuple[str, list[str]]: ...
def read_rows(name: str, path: str | PathLike[str], interpolation: str) -> list[list[str]]: ...
def main(words: Sequence[str]) -> int: ...
