"""The library's failures as exceptions, and its warnings as Python's."""

import inspect
import warnings
from collections.abc import Iterable


class TwistlineError(Exception):
    """Anything that Twistline could not do. The message is that of the command line."""


class InputError(TwistlineError, ValueError):
    """A bad config, file or argument."""


class OutputError(TwistlineError, OSError):
    """A file could not be written."""


class OutOfMemoryError(TwistlineError, MemoryError):
    """The job does not fit in memory."""


class SingularError(TwistlineError, ArithmeticError):
    """A matrix or a junction has no solution."""


class TwistlineWarning(UserWarning):
    """Something about the input or the result that deserves a look."""


def warn(messages: Iterable[str]) -> tuple[str, ...]:
    """Issues each message once, at the line that called the package, and gives them back."""
    distinct = tuple(dict.fromkeys(messages))
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in distinct:
        warnings.warn(message, TwistlineWarning, stacklevel=level)
    return distinct
