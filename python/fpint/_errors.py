"""The exceptions and the warning."""

import re

# The generator's advice names the options of the command.
_REWORDINGS = [
    (r"give it a value \(--param \S+\) or declare it \(--params \S+\)", "put it in `params`"),
    (r"--param (\w+)=(\w+)", r'params={"\1": \2}'),
    (r"--params (\w+)\b", r'params=["\1"]'),
    (r"--var (?!and\b)(\w+)", r'var="\1"'),
    (r"--domain[ =]'?([^\s',`]*\.\.[^\s',`]*)'?", r'domain="\1"'),
    (r"--series (\w+=\w+)", r'series="\1"'),
    (r"--pv\b", "pv=True"),
    (r"(?<![\w`-])--([a-z]{2,})-([a-z]+)\b", r"`\1_\2`"),
    (r"(?<![\w`-])--([a-z]{2,})\b", r"`\1`"),
    (r"`fpint eval`", "`fpint.integrate`"),
    (r"`fpint build` compiles", "`fpint.compile` compiles"),
]


def reworded(message: str) -> str:
    """A message with Python's arguments for the command's options. Quoted source is left alone."""
    lines = message.split("\n")
    for pattern, words in _REWORDINGS:
        lines = [s if s.startswith("  |") else re.sub(pattern, words, s) for s in lines]
    return "\n".join(lines)


class Error(ValueError):
    """Why fpint gave no answer."""

    def __init__(self, message: str) -> None:
        super().__init__(reworded(message))


class InputError(Error):
    """The integrand or an option is malformed, or is past one of the stated limits."""


class TraceError(InputError, TypeError):
    """A Python function does something that cannot be read as a formula."""


class DivergenceError(Error, ArithmeticError):
    """The integral diverges."""


class NotRealError(Error, ArithmeticError):
    """The integrand is not real on the range."""


class AccuracyError(Error, ArithmeticError):
    """The accuracy could not be reached."""


class InternalError(RuntimeError):
    """A fault in fpint itself, which is worth reporting."""


class IntegrationWarning(RuntimeWarning):
    """Some results of a call are NaN. `Evaluator.checked` gives the reason for each."""
