"""The options of a call, with its progress and its Ctrl-C."""

import contextlib
import ctypes
import threading
from collections.abc import Callable, Generator, Iterator

from ._errors import TwistlineError
from ._library import Handle, call, encode, library, make

Progress = Callable[[float], object]

# The library also passes its `user` pointer, which a function that takes less never sees.
CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_double)


def _answers(progress: Progress | None, caught: list[BaseException]) -> Generator[int, float, None]:
    """Answers each report of progress with 0 to go on, or with 1 once anything has been raised.

    Python runs its signal handlers as soon as it is called back. A function would not have reached
    its `try` by then, and ctypes would swallow the KeyboardInterrupt. A generator resumes in it.
    """
    try:
        fraction = yield 0
        while True:
            if progress:
                progress(fraction)
            fraction = yield 0
    except GeneratorExit:
        return
    except BaseException as raised:
        caught.append(raised)
    while True:
        yield 1


@contextlib.contextmanager
def options(progress: Progress | None = None, **flags: object) -> Iterator[Handle]:
    """Takes the flags of the command line, but for those that are None."""
    made = make("options", library.twl_options_new)
    for name, value in flags.items():
        if value is not None:
            text = str(value).lower() if isinstance(value, bool) else str(value)
            call(library.twl_options_set, made, encode(name.replace("_", "-")), encode(text))
    caught: list[BaseException] = []
    with contextlib.closing(_answers(progress, caught)) as answers:
        next(answers)
        callback = CALLBACK(answers.send)
        if progress or threading.current_thread() is threading.main_thread():
            library.twl_options_on_progress(made, callback, None)
        try:
            yield made
        except TwistlineError:
            if not caught:
                raise
    if caught:
        raise caught.pop() from None
