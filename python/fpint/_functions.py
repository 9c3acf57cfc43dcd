"""The functions of NumPy and of `scipy.special`, in fpint's grammar. SymPy's are read through them."""

import re
from collections.abc import Sequence

from ._errors import InputError
from ._graph import Node, apply

_SAME = """sqrt cbrt exp exp2 expm1 log log2 log10 log1p sin cos tan sinh cosh tanh sign floor ceil
    erf erfc erfcx gamma"""

_TRUNCATED = "sign({0}/{1})*floor(abs({0}/{1}))"
_LOG_BETA = "lgamma({0}) + lgamma({1}) - lgamma({0} + {1})"

TEMPLATES = {
    **{name: name + "({0})" for name in _SAME.split()},
    **{f"arc{name}": f"a{name}({{0}})" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "add": "{0} + {1}",
    "subtract": "{0} - {1}",
    "multiply": "{0}*{1}",
    "divide": "{0}/{1}",
    "negative": "-{0}",
    "positive": "1*{0}",
    "conjugate": "1*{0}",
    "power": "{0}^{1}",
    "float_power": "{0}^{1}",
    "square": "{0}^2",
    "reciprocal": "1/{0}",
    "absolute": "abs({0})",
    "fabs": "abs({0})",
    "copysign": "where({1} < 0, -abs({0}), abs({0}))",
    "trunc": "sign({0})*floor(abs({0}))",
    "floor_divide": "floor({0}/{1})",
    "remainder": "{0} - {1}*floor({0}/{1})",
    "fmod": "{0} - {1}*" + _TRUNCATED,
    "minimum": "min({0}, {1})",
    "maximum": "max({0}, {1})",
    "fmin": "min({0}, {1})",
    "fmax": "max({0}, {1})",
    "clip": "clip({0}, {1}, {2})",
    "heaviside": "heaviside({0}, {1})",
    "hypot": "hypot({0}, {1})",
    "arctan2": "atan2({0}, {1})",
    "deg2rad": "{0}*pi/180",
    "radians": "{0}*pi/180",
    "rad2deg": "{0}*180/pi",
    "degrees": "{0}*180/pi",
    "logaddexp": "log(exp({0}) + exp({1}))",
    "logaddexp2": "log2(2^{0} + 2^{1})",
    "sinc": "sin(pi*{0})/(pi*{0})",
    "less": "{0} < {1}",
    "less_equal": "{0} <= {1}",
    "greater": "{0} > {1}",
    "greater_equal": "{0} >= {1}",
    "equal": "{0} == {1}",
    "not_equal": "{0} != {1}",
    "logical_and": "{0} and {1}",
    "logical_or": "{0} or {1}",
    "logical_xor": "({0} or {1}) and not ({0} and {1})",
    "logical_not": "not {0}",
    "where": "where({0}, {1}, {2})",
    # scipy.special
    "exp10": "10^{0}",
    "exprel": "expm1({0})/{0}",
    "cosm1": "-2*sin({0}/2)^2",
    "powm1": "{0}^{1} - 1",
    "sindg": "sin({0}*pi/180)",
    "cosdg": "cos({0}*pi/180)",
    "tandg": "tan({0}*pi/180)",
    "expit": "1/(1 + exp(-{0}))",
    "log_expit": "-log1p(exp(-{0}))",
    "logit": "log({0}/(1 - {0}))",
    "xlogy": "{0}*log({1})",
    "xlog1py": "{0}*log1p({1})",
    "entr": "-{0}*log({0})",
    "rel_entr": "{0}*(log({0}) - log({1}))",
    "ndtr": "erfc(-{0}/sqrt(2))/2",
    "log_ndtr": "log(erfc(-{0}/sqrt(2))/2)",
    "gammaln": "lgamma({0})",
    # Unlike log|gamma|, it is not real below 0.
    "loggamma": "where({0} > 0, lgamma({0}), log({0}))",
    "rgamma": "1/gamma({0})",
    "beta": "gamma({0})*gamma({1})/gamma({0} + {1})",
    "betaln": _LOG_BETA,
    "poch": "gamma({0} + {1})/gamma({0})",
    "binom": "gamma({0} + 1)/(gamma({1} + 1)*gamma({0} - {1} + 1))",
    "expn": "expint({0}, {1})",
    "exp1": "expint(1, {0})",
    "yn": "bessely({0}, {1})",
    "kn": "besselk({0}, {1})",
}

for _kind, _scale in {"j": "", "y": "", "i": "exp(-abs({x}))*", "k": "exp({x})*"}.items():
    for _suffix, _order, _x in [("v", "{0}", "{1}"), ("0", "0", "{0}"), ("1", "1", "{0}")]:
        TEMPLATES[_kind + _suffix] = f"bessel{_kind}({_order}, {_x})"
        if _scale or _suffix == "v":
            TEMPLATES[f"{_kind}{_suffix}e"] = _scale.replace("{x}", _x) + TEMPLATES[_kind + _suffix]

# The values where the first argument is 0, and the formula has none. A single value of x does not
# count in an integral, but one of a parameter does.
_AT_ZERO = {"sinc": 1, "exprel": 1, "xlogy": 0, "xlog1py": 0, "entr": 0}

_BITWISE = {f"bitwise_{word}": f"logical_{word}" for word in ("and", "or", "xor")}
_BITWISE["invert"] = "logical_not"

# SciPy cuts the order of these down to a whole number.
_WHOLE_ORDER = ("expn", "yn", "kn")


def knows(function: str) -> bool:
    return function in TEMPLATES or function in _BITWISE


def condition(node: Node) -> Node:
    """A number as a condition: it holds unless the number is 0."""
    return node if node.is_condition else apply("{0} != 0", node)


def call(function: str, operands: Sequence[Node]) -> Node:
    """The function that NumPy or SciPy has under this name."""
    all_conditions = all(operand.is_condition for operand in operands)
    if function in _BITWISE and not all_conditions:
        raise InputError(
            "`&`, `|`, `^` and `~` take only conditions\n"
            "  help: put each comparison in brackets, as in (x > 0) & (x < 1); a power is x**2"
        )
    if function in ("add", "subtract") and all_conditions:
        raise InputError(
            "a sum of two conditions is a number in Python and a condition in NumPy\n"
            "  help: join them with `|`, or multiply one of them by 1.0"
        )
    if function in _WHOLE_ORDER and not re.fullmatch(r"-?\d+", operands[0].template):
        raise InputError(f"the order of `{function}` must be a whole number, and no parameter")
    if function == "multiply" and all_conditions:
        function = "logical_and"
    function = _BITWISE.get(function, function)
    if function.startswith("logical_"):
        operands = [condition(operand) for operand in operands]
    if function == "where":
        operands = [condition(operands[0]), *operands[1:]]
    node = apply(TEMPLATES[function], *operands)
    if function in _AT_ZERO and not operands[0].varies:
        return apply(f"where({{0}} == 0, {_AT_ZERO[function]}, {{1}})", operands[0], node)
    return node


def polynomial(coefficients: Sequence[Node], u: Node) -> Node:
    """By Horner's rule, from the highest coefficient."""
    total = coefficients[0]
    for coefficient in coefficients[1:]:
        total = apply("{0}*{1} + {2}", total, u, coefficient)
    return total
