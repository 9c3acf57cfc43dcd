"""`compile`, and what an evaluator has beside its native calls."""

from __future__ import annotations

import dataclasses
import functools
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from . import _native
from ._recipe import Recipe, constant, prepare, range_text
from ._results import Plot


class Evaluator(_native.Compiled):
    """The integral F(a, b, *params) of one integrand from a to b, as `compile` makes it.

    Limits and parameters broadcast against one another, and numbers alone give a `float`.
    Parameters may also be passed by name, and `out=` takes an array of float64 for the result.
    Calls on arrays release the GIL, and any number of threads may share an evaluator.

    An integral that fails is NaN, and the call then gives one `IntegrationWarning`. `checked` gives
    a bound on the error and a status instead.
    """

    _recipe: Recipe

    def __init__(self, recipe: Recipe) -> None:
        self._recipe = recipe

    @property
    def integrand(self) -> str:
        """The integrand in fpint's grammar, however it was given."""
        return self._recipe.text

    @property
    def params(self) -> tuple[str, ...]:
        """The names of the parameters, in the order in which calls pass them."""
        return self._recipe.keywords

    @property
    def name(self) -> str:
        """The name of the function in generated source."""
        return self._recipe.name

    def plot(self, a: Any, b: Any, /, *params: Any, **named: Any) -> Plot:
        """Draw the integrand, its integral from `a` and the evaluator's error, between two limits."""
        rest = self.params[len(params) :]
        if len(params) > len(self.params) or set(named) != set(rest):
            raise TypeError(f"a plot needs the arguments ({', '.join(('a', 'b', *self.params))})")
        values = [constant(value) for value in (*params, *(named[key] for key in rest))]
        return Plot(_native.plot(self._recipe, (constant(a), constant(b)), values))

    def __repr__(self) -> str:
        text = textwrap.shorten(self.integrand, 200, placeholder=" ...")
        return f"<fpint.Evaluator ({', '.join(('a', 'b', *self.params))}) of {text}>"

    def _repr_latex_(self) -> str | None:
        latex = _native.latex(self._recipe)
        return latex and f"$\\displaystyle {latex}$"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._recipe,)

    def __copy__(self, *_: object) -> Evaluator:
        return self

    __deepcopy__ = __copy__


@functools.lru_cache(maxsize=64)
def _unpickled(recipe: Recipe) -> Evaluator:
    """A worker is sent the same evaluator with every task, and generates it only the first time."""
    return Evaluator(recipe)


def compile(
    f: Any,
    *,
    params: Sequence[Any] | None = None,
    var: Any = None,
    domain: str | Sequence[Any] | None = None,
    tolerance: float | None = None,
    gradient: bool = False,
    data: Mapping[Any, Any] | None = None,
    interpolate: str | Mapping[Any, str] | None = None,
    form: Literal["auto", "table", "closed"] = "auto",
    name: str = "integral",
) -> Evaluator:
    """Turn an integrand into its definite integral F(a, b, *params). This needs no compiler.

    Parameters
    ----------
    f : text, a SymPy expression or a function
        A function is called once, with traced values. It may use operators, NumPy's functions,
        `scipy.special` and SciPy's interpolants, but not `math`, nor `if` on its arguments.
    params : names or SymPy symbols
        The run-time parameters, in the order of the calls. Those of a function are by default its
        arguments after the first, less any that have a default.
    var : a name or a SymPy symbol
        The variable of integration. By default it is `x`, the only free name, or a function's
        first argument.
    domain : a pair, or text such as "0..pi/2"
        The range of all limits. By default it is the whole line.
    tolerance : float
        The error allowed, over the integral of |f|. For an integrand that has parameters and is not
        rational it is 1e-12 by default, and at least 1e-14. Others keep 4 or 256 eps.
    gradient : bool
        Generate the derivatives now, and put them in the C and the Rust. Otherwise the first call
        of `gradient` or `bins_gradient` generates them.
    data : a mapping from names
        Tabulated functions, each a pair (x, y) of arrays, a SciPy interpolant or the path of a
        table. Text calls them by name, and a function gets them as its arguments of those names.
    interpolate : text, or a mapping from the same names
        "linear", which is the default, "loglog", "cubic" or "natural".
    form : text
        "closed" makes a rational integrand small, and promises only the bound of `checked`.
    name : text
        The name of the function in generated C or Rust.

    Raises
    ------
    TraceError
        If a function cannot be traced. The message names the line, and what to write instead.
    Error
        If the integrand or an option is malformed, or no evaluator can keep the accuracy.

    Examples
    --------
    >>> import numpy as np
    >>> F = compile(lambda x, t: np.exp(-x / t) / t)
    >>> F(0, [1, 2, np.inf], t=2.0).round(6)
    array([0.393469, 0.632121, 1.      ])
    """
    recipe = dataclasses.replace(
        prepare(f, var, params, data, interpolate),
        name=name,
        domain=range_text(domain),
        form=form,
        gradient=bool(gradient),
        tolerance=None if tolerance is None else float(tolerance),
    )
    return Evaluator(recipe)
