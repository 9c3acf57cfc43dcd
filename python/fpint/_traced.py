"""What a traced function is given in the place of each float.

It records the operators and, through NumPy's dispatch, the functions that are applied to it. Whatever
would need its value is refused, and the refusal stands even if the function catches the exception.
"""

from __future__ import annotations

import linecache
import math
import re
import sys
import traceback
from collections.abc import Callable, Iterable
from types import FrameType
from typing import Any, NoReturn

import numpy as np

from . import _functions
from ._errors import InputError, TraceError
from ._graph import Node, apply, number

# An error is laid at the innermost line that is in none of these packages.
_LIBRARIES = {"fpint", "numpy", "scipy", "sympy", "mpmath", *sys.stdlib_module_names} - {"__main__"}

_ON_A_BRANCH = (
    "use np.where(condition, yes, no) for `if`; &, | and ~ for `and`, `or` and `not`; "
    "(a < x) & (x < b) for a < x < b; and np.minimum and np.maximum for min and max"
)
_ORDERINGS = ("less", "less_equal", "greater", "greater_equal", "minimum", "maximum")
_IN_SCIPY = {"erf": "erf", "erfc": "erfc", "gamma": "gamma", "lgamma": "gammaln"}
_IN_NUMPY = {"pow": "power", "atan2": "arctan2", "fsum": "sum"}


def blame(frames: Iterable[tuple[FrameType, int]], message: str) -> TraceError:
    """An error at the caller's line among `frames`, which start with the innermost."""
    for frame, line in frames:
        if str(frame.f_globals.get("__name__")).partition(".")[0] not in _LIBRARIES:
            code = frame.f_code
            source = linecache.getline(code.co_filename, line, frame.f_globals).strip()
            what, _, cure = message.partition("\n")
            place = f"{code.co_filename}, line {line}, in {code.co_name}"
            lines = [what, f"  {place}" + (f":\n  | {source}" if source else ""), cure]
            cures = _counterparts(source, code.co_names)
            return TraceError("\n".join(filter(None, lines)).replace("{counterparts}", cures))
    return TraceError(message.replace("{counterparts}", _counterparts("", ())))


def _counterparts(source: str, names: Iterable[str]) -> str:
    """What to write for the functions of `math` on a line, or else anywhere in its function."""

    def counterpart(name: str) -> str:
        if name in _IN_SCIPY:
            return f"scipy.special.{_IN_SCIPY[name]}"
        return "np." + _IN_NUMPY.get(name, re.sub(r"^a(?=sin|cos|tan)", "arc", name))

    called = (
        re.findall(r"(?<!np\.)(?<!numpy\.)(?<!special\.)\b(\w+)\(", source) if source else names
    )
    known = [name for name in dict.fromkeys(called) if callable(getattr(math, name, None))]
    known = [name for name in known if _functions.knows(counterpart(name).rpartition(".")[2])]
    return ", ".join(f"{counterpart(name)} for math.{name}" for name in known or ["exp"])


class Trace:
    """One run of a function."""

    def __init__(self, functions: dict[Any, Callable[..., Any]]) -> None:
        self.functions = functions
        """What stands in for each of NumPy's functions that is not a ufunc."""
        self.refusal: TraceError | None = None
        self.data: list[tuple[Node, Any]] = []
        """The name and the rows of each tabulated function."""

    def refuse(self, message: str) -> NoReturn:
        error = blame(traceback.walk_stack(sys._getframe()), message)
        self.refusal = self.refusal or error
        raise error from None

    def node(self, value: Any) -> Node:
        """A traced value or a constant."""
        if type(value) is np.ndarray and value.ndim == 0:
            value = value[()]
        if type(value) is Traced:
            if value._trace is not self:
                self.refuse(
                    "a value from another traced function is in use here\n"
                    "  help: keep no traced value in a cache; one integral cannot hold another"
                )
            return value._node
        if isinstance(value, (bool, np.bool_)):
            return Node("1 > 0" if value else "0 > 1")
        try:
            return number(value)
        except (TypeError, InputError) as error:
            self.refuse(
                f"{error}\n  help: an integrand holds only finite real numbers, with no units"
            )

    def each(self, make: Callable[..., Node], *values: Any) -> Any:
        """`make` on the nodes of `values`; element by element, if any is an array."""

        def one(*values: Any) -> Traced:
            nodes = [self.node(value) for value in values]
            try:
                return Traced(self, make(*nodes))
            except InputError as error:
                self.refuse(str(error))

        if not any(type(value) in (np.ndarray, list, tuple) for value in values):
            return one(*values)
        arrays = np.broadcast_arrays(*map(self.array, values))
        result = np.empty(arrays[0].shape, dtype=object)
        for index in np.ndindex(result.shape):
            result[index] = one(*(array[index] for array in arrays))
        return result.view(TracedArray) if result.ndim else result[()]

    def array(self, value: Any) -> Any:
        """An array of objects, which keeps every digit of its numbers."""
        if isinstance(value, np.ndarray) and type(value) not in (np.ndarray, TracedArray):
            self.node(value)
        return np.array(value, dtype=object)

    def call(self, function: str, *values: Any) -> Any:
        is_infinite = [type(v) in (float, np.float64) and math.isinf(v) for v in values]
        if function in _ORDERINGS and sum(is_infinite) == 1:
            # Every real number compares with an infinity as 0 does.
            found = getattr(np, function)(*(v if i else 0 for v, i in zip(values, is_infinite)))
            other = values[is_infinite.index(False)]
            if type(found) is np.bool_:
                return self.each(lambda _: self.node(found), other)
            if found == 0:
                return other
        values = tuple(np.asarray(v) if type(v) is TracedArray else v for v in values)
        return self.each(lambda *nodes: _functions.call(function, nodes), *values)

    def ufunc(self, ufunc: np.ufunc, method: str, inputs: Any, options: dict[str, Any]) -> Any:
        name = ufunc.__name__
        owners = [np, sys.modules.get("scipy.special")]
        is_theirs = any(getattr(owner, name, None) is ufunc for owner in owners) or name == "clip"
        if not is_theirs or not _functions.knows(name):
            self.refuse(
                f"fpint has no function like `{name}`\n"
                "  help: write it with those that the manual lists, or tabulate it as data"
            )
        if method != "__call__" or options:
            option = next(iter(options), method)
            self.refuse(f"`{name}` cannot be traced with `{option}`\n  help: call it plainly")
        return self.call(name, *inputs)

    def function(self, function: Any, arguments: Any, options: Any) -> Any:
        if function not in self.functions:
            self.refuse(
                f"`{function.__module__}.{function.__name__}` cannot be traced\n"
                "  help: write the integrand for one float x, with the functions that the manual lists"
            )
        return self.functions[function](self, *arguments, **options)


def _operator(function: str, *, swapped: bool = False) -> Callable[..., Any]:
    def method(self: Traced, *others: Any) -> Any:
        if len(others) > 1:
            self._trace.refuse("`pow` cannot be traced with a modulus")
        return self._trace.call(function, *((*others, self) if swapped else (self, *others)))

    return method


def _refusal(what: str, cure: str) -> Callable[..., NoReturn]:
    def method(self: Traced, *_: Any) -> NoReturn:
        self._trace.refuse(f"{what}\n  help: {cure}")

    return method


class Traced:
    """The variable, a parameter, or a value that is made from them."""

    __slots__ = ("_node", "_trace")
    ndim, size, shape, dtype, imag = 0, 1, (), np.dtype(np.float64), 0.0

    def __init__(self, trace: Trace, node: Node) -> None:
        self._trace, self._node = trace, node

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """A function that asks with `isinstance` takes the branch that it would under `quad`."""
        return bool if self._node.is_condition else float

    @property
    def real(self) -> Traced:
        return self

    def __repr__(self) -> str:
        return "<a traced value>"

    def __getattr__(self, name: str) -> Any:
        """On an array of objects, such as `np.asarray(x)` makes, `np.exp` calls `x.exp()`."""
        if type(vars(np).get(name)) is not np.ufunc:
            raise AttributeError(f"a traced value has no attribute `{name}`")
        return lambda *others: getattr(np, name)(self, *others)

    def astype(self, dtype: Any) -> Any:
        if np.dtype(dtype) != np.float64 and not self._node.is_condition:
            self._trace.refuse(
                f"a traced value cannot become {np.dtype(dtype)}\n  help: leave it a float"
            )
        return self if np.dtype(dtype) == bool else Traced(self._trace, apply("1*{0}", self._node))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return self._trace.ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, _: Any, arguments: Any, options: Any) -> Any:
        return self._trace.function(function, arguments, options)

    def __copy__(self, *_: Any) -> Traced:
        return self

    __deepcopy__ = __copy__

    __add__, __radd__ = _operator("add"), _operator("add", swapped=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", swapped=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", swapped=True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", swapped=True)
    __floordiv__, __rfloordiv__ = _operator("floor_divide"), _operator("floor_divide", swapped=True)
    __mod__, __rmod__ = _operator("remainder"), _operator("remainder", swapped=True)
    __pow__, __rpow__ = _operator("power"), _operator("power", swapped=True)
    __and__, __rand__ = _operator("bitwise_and"), _operator("bitwise_and", swapped=True)
    __or__, __ror__ = _operator("bitwise_or"), _operator("bitwise_or", swapped=True)
    __xor__, __rxor__ = _operator("bitwise_xor"), _operator("bitwise_xor", swapped=True)
    __lt__, __le__, __eq__ = _operator("less"), _operator("less_equal"), _operator("equal")
    __gt__, __ge__, __ne__ = (
        _operator("greater"),
        _operator("greater_equal"),
        _operator("not_equal"),
    )
    __neg__, __pos__, __abs__ = _operator("negative"), _operator("positive"), _operator("absolute")
    __floor__, __ceil__, __trunc__ = _operator("floor"), _operator("ceil"), _operator("trunc")
    __invert__ = _operator("invert")

    __bool__ = _refusal("a branch on the variable or a parameter cannot be traced", _ON_A_BRANCH)
    __float__ = __complex__ = _refusal(
        "this needs a plain number, and cannot be traced",
        "use NumPy's functions and scipy.special's, as in {counterparts}, and leave out any "
        "`float(x)` or `dtype=float`",
    )
    __int__ = __index__ = __round__ = _refusal(
        "this needs a whole number, and cannot be traced",
        "use np.floor to round, and np.interp or np.select to look a value up",
    )
    __setitem__ = _refusal(
        "an assignment to part of a value cannot be traced", "use np.where(condition, new, old)"
    )
    __hash__ = _refusal(
        "a traced value cannot be looked up in a set, a dict or a cache",
        "compare it inside np.where, and call the function without its cache",
    )


class TracedArray(np.ndarray):  # type: ignore[type-arg, unused-ignore]
    """Traced values side by side, as in the terms of `np.sum(weights * np.exp(-rates * x))`."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **options: Any) -> Any:
        plain = [np.asarray(value) if type(value) is TracedArray else value for value in inputs]
        traces = [value._trace for value in self.flat if type(value) is Traced]
        if traces and method == "__call__" and ufunc.signature is None and not options:
            return traces[0].ufunc(ufunc, method, plain, options)
        # NumPy's loops over objects use their operators.
        if "out" in options:
            options["out"] = tuple(np.asarray(value) for value in options["out"])
        result = getattr(ufunc, method)(*plain, **options)
        return result.view(TracedArray) if type(result) is np.ndarray else result
