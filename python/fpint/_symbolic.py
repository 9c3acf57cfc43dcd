"""A SymPy expression as a graph."""

import functools
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from . import _functions
from ._errors import InputError
from ._graph import Node, apply, number

_SAME = """exp sin cos tan cot sec csc asin acos atan acot asec acsc sinh cosh tanh coth sech csch
    asinh acosh atanh acoth asech acsch sign floor erf erfc gamma factorial log"""

_TEMPLATES = {
    **{name: name + "({0})" for name in _SAME.split()},
    **{name: name + "({0}, {1})" for name in ("atan2", "expint")},
    **{f"bessel{kind}": f"bessel{kind}({{0}}, {{1}})" for kind in "jyik"},
    "ceiling": "ceil({0})",
    "frac": "{0} - floor({0})",
    "sinc": "sin({0})/{0}",
    "jn": "sqrt(pi/(2*{1}))*besselj({0} + 1/2, {1})",
    "yn": "sqrt(pi/(2*{1}))*bessely({0} + 1/2, {1})",
    "Pi": "pi",
    "Exp1": "exp(1)",
    "GoldenRatio": "(1 + sqrt(5))/2",
    "BooleanTrue": "1 > 0",
    "BooleanFalse": "0 > 1",
    "ITE": "({0} and {1}) or (not {0} and {2})",
}

# Those that NumPy or SciPy has too, by their name there. The last five take any number of arguments.
_BY_NUMPY = {
    "Pow": "power",
    "Abs": "absolute",
    "Mod": "remainder",
    "Heaviside": "heaviside",
    "loggamma": "loggamma",
    "beta": "beta",
    "binomial": "binom",
    "RisingFactorial": "poch",
    "StrictLessThan": "less",
    "LessThan": "less_equal",
    "StrictGreaterThan": "greater",
    "GreaterThan": "greater_equal",
    "Equality": "equal",
    "Unequality": "not_equal",
    "Not": "logical_not",
}
_FOLDED = {
    "Add": "add",
    "Min": "minimum",
    "Max": "maximum",
    "And": "logical_and",
    "Or": "logical_or",
    "Xor": "logical_xor",
}


def free_names(expression: Any) -> list[str]:
    """The names of the free symbols, sorted."""
    names = sorted(str(symbol.name) for symbol in expression.free_symbols)
    for name in names:
        if names.count(name) > 1:
            raise InputError(
                f"two different symbols are called `{name}`\n"
                "  help: make the symbol once; other assumptions make another symbol"
            )
    return names


def graph(expression: Any, symbols: Mapping[str, Node], data: Mapping[str, Node]) -> Node:
    """`symbols` has a node for each free symbol, and `data` for each undefined function."""
    known: dict[tuple[type, Any], Node] = {}

    def read(part: Any) -> Node:
        if (type(part), part) not in known:
            known[type(part), part] = read_anew(part)
        return known[type(part), part]

    def joined(function: str, parts: Any) -> Node:
        nodes = [read(part) for part in parts]
        return functools.reduce(lambda u, v: _functions.call(function, [u, v]), nodes)

    def read_anew(part: Any) -> Node:
        kind = type(part).__name__
        if part.is_Symbol and part.name in symbols:
            return symbols[part.name]
        if part.is_Rational or part.is_Float:
            exact = sympy.Rational(part)
            value = Fraction(int(exact.p), int(exact.q))
            is_double = part.is_Float and abs(value) < 1e308 and float(value) == value
            return number(float(value) if is_double else int(value) if exact.q == 1 else value)
        if isinstance(part, AppliedUndef):
            if kind not in data or len(part.args) != 1:
                raise InputError(f"`{part}` has no definition\n  help: give its rows in `data`")
            return apply("{0}({1})", data[kind], read(part.args[0]))
        if not type(part).__module__.startswith("sympy."):
            kind = f"{type(part).__module__}.{kind}"
        if kind == "Mul":
            return product(part)
        if kind == "Piecewise":
            return piecewise(part)
        if kind in _FOLDED:
            return joined(_FOLDED[kind], part.args)
        if kind == "Pow" and part.exp == sympy.S.Half:
            return apply("sqrt({0})", read(part.base))
        if kind == "Pow" and part.exp.is_Rational and part.exp < 0:
            return apply("1/{0}", read(sympy.Pow(part.base, -part.exp, evaluate=part.exp == -1)))
        if kind == "log" and len(part.args) == 2:
            return apply("log({0})/log({1})", *map(read, part.args))
        if kind == "beta" and len(part.args) == 1:
            return _functions.call(kind, [read(part.args[0])] * 2)
        if kind in _BY_NUMPY:
            return _functions.call(_BY_NUMPY[kind], [read(u) for u in part.args])
        if kind in _TEMPLATES:
            return apply(_TEMPLATES[kind], *map(read, part.args))
        raise InputError(
            f"fpint has no counterpart of SymPy's {kind}, in `{part}`\n"
            "  help: rewrite it in real elementary functions, or evaluate a constant with `evalf`"
        )

    def product(part: Any) -> Node:
        below = [u for u in part.args if u.is_Pow and u.exp.is_Rational and u.exp < 0]
        above = joined("multiply", [u for u in part.args if u not in below] or [sympy.S.One])
        divisors = [sympy.Pow(u.base, -u.exp, evaluate=u.exp == -1) for u in below]
        return apply("{0}/{1}", above, joined("multiply", divisors)) if below else above

    def piecewise(part: Any) -> Node:
        *others, (last, always) = part.args
        if always is not sympy.true:
            raise InputError(
                f"`{part}` has no value where no condition holds\n  help: end it with (0, True)"
            )
        node = read(last)
        for value, condition in reversed(others):
            node = _functions.call("where", [read(condition), read(value), node])
        return node

    return read(expression)
