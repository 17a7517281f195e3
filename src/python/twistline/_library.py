"""The C library: loading it, calling it, and owning what it makes.

ctypes lets go of the GIL for the length of each call.
"""

import ctypes
import functools
import itertools
import math
import operator
import os
from collections.abc import Iterable
from ctypes import c_char_p, c_double, c_int, c_size_t, c_void_p
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, OutOfMemoryError, OutputError, SingularError, TwistlineError

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]

TEXT, JSON, HTML = 0, 1, 3  # twl_style
ERROR_BYTES = 1024
FAILURES = {1: InputError, 2: OutputError, 3: OutOfMemoryError, 4: SingularError}

# What each function returns, and then what it takes. A test holds this against the headers.
TYPES = {"-": None, "p": c_void_p, "s": c_char_p, "i": c_int, "z": c_size_t, "d": c_double}
SIGNATURES = {
    "version": "s",
    "parse_quantity": "i sipp",
    "text_save": "i ssp",
    "text_free": "- p",
    "options_new": "i pp",
    "options_free": "- p",
    "options_set": "i pssp",
    "options_on_progress": "- ppp",
    "options_give_network": "i pspp",
    "scenario_new": "i sspppp",
    "scenario_free": "- p",
    "scenario_warning": "s pz",
    "scenario_cases": "z p",
    "scenario_varied": "s pz",
    "scenario_value": "i pzsppp",
    "simulate": "i pzzppp",
    "simulate_cases": "i pzzppp",
    "analyse": "i pppp",
    "result_free": "- p",
    "result_warning": "s pz",
    "result_pairs": "p p",
    "result_wires": "p p",
    "result_column": "s psz",
    "result_values": "i psspp",
    "result_describe": "i pipp",
    "page_draw": "i spp",
    "run": "i psppp",
    "tune": "i psppp",
    "tdr": "i psppp",
    "tdr_network": "i psppp",
    "outcome_free": "- p",
    "outcome_text": "s p",
    "outcome_warning": "s pz",
    "outcome_column": "s pzpp",
    "outcome_page": "i ppp",
    "outcome_unfinished": "z p",
    "outcome_beyond_limits": "z p",
    "cable_new": "i sspppp",
    "cable_free": "- p",
    "cable_warning": "s pz",
    "cable_size": "i p",
    "cable_pairs": "i pp",
    "cable_rlcg": "i pddppppp",
    "cable_describe": "i pddipp",
    "extract": "i pddipppp",
    "network_new": "i izppippp",
    "network_free": "- p",
    "network_label": "i psipp",
    "network_traits": "i p",
    "network_ports": "i p",
    "network_points": "z p",
    "network_frequencies": "p p",
    "network_references": "p p",
    "network_s": "p p",
    "network_warning": "s pz",
    "network_reorder": "i pppp",
    "network_renormalise": "i pppp",
    "network_cascade": "i zpipp",
    "network_read": "i spp",
    "network_write": "i psiiip",
}


def _load() -> ctypes.CDLL:
    """Our OpenBLAS would start a thread for each core as it loads, and never use one.

    NumPy's has read the environment by now, and is another copy.
    """
    name = "OPENBLAS_NUM_THREADS"
    before = os.environ.get(name)
    os.environ[name] = "1"
    try:
        loaded = ctypes.CDLL(os.path.join(os.path.dirname(__file__), "libtwistline.so"))
    except OSError as cause:
        raise ImportError(
            f"cannot load Twistline's library; install it with pip: {cause}"
        ) from None
    finally:
        if before is None:
            del os.environ[name]
        else:
            os.environ[name] = before
    for short, letters in SIGNATURES.items():
        function = getattr(loaded, "twl_" + short)
        function.restype, *function_takes = (TYPES[c] for c in letters.replace(" ", ""))
        function.argtypes = function_takes
    return loaded


library = _load()


class Handle:
    """Owns one object of the library, from before the call that makes it.

    Its pointer may be one of an array that a call fills.
    """

    def __init__(
        self, kind: str, array: "ctypes.Array[c_void_p] | None" = None, at: int = 0
    ) -> None:
        self._as_parameter_ = (
            c_void_p()
            if array is None
            else c_void_p.from_buffer(array, at * ctypes.sizeof(c_void_p))
        )
        self.out = ctypes.byref(self._as_parameter_)
        self._free = functools.partial(getattr(library, f"twl_{kind}_free"), self._as_parameter_)

    # No Python code runs here, since a Ctrl-C that landed in it would be lost.
    __del__ = property(operator.attrgetter("_free"))

    def __reduce__(self) -> str:
        raise TypeError("an object of the C library cannot be copied")


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


def encode(text: str | os.PathLike[str]) -> bytes:
    """For C, which would take a zero for the end."""
    raw = text.encode(errors="surrogateescape") if isinstance(text, str) else os.fsencode(text)
    if b"\0" in raw:
        raise InputError(f"{raw[:60]!r} holds a zero byte; remove it")
    return raw


def call(function: Any, *arguments: object) -> None:
    """Calls a function that ends in a twl_error, and raises its failure."""
    error = ctypes.create_string_buffer(ERROR_BYTES)
    status = function(*arguments, error)
    if status:
        raise FAILURES.get(status, TwistlineError)(decode(error.value))


def make(kind: str, function: Any, *arguments: object) -> Handle:
    """The same for one that makes an object."""
    made = Handle(kind)
    call(function, *arguments, made.out)
    return made


def text_of(text: Handle) -> str:
    return decode(ctypes.string_at(text._as_parameter_))


def make_text(function: Any, *arguments: object) -> str:
    return text_of(make("text", function, *arguments))


def listed(function: Any, *arguments: object) -> list[str]:
    """What a function gives for the indices 0, 1, ... until NULL."""
    found = (function(*arguments, index) for index in itertools.count())
    return [decode(text) for text in itertools.takewhile(lambda text: text is not None, found)]


def strings(texts: Iterable[str]) -> "ctypes.Array[c_char_p]":
    """An array that ends in NULL."""
    encoded = [encode(text) for text in texts]
    return (c_char_p * (len(encoded) + 1))(*encoded)


def view(address: int | None, shape: tuple[int, ...], kind: type) -> NDArray[Any]:
    """Of the library's memory, so it must be copied while its owner lives."""
    size = math.prod(shape) * np.dtype(kind).itemsize
    memory = memoryview((ctypes.c_char * size).from_address(address or 0))
    return np.ndarray(shape, kind, memory)


def quantity(value: float | str, unit: str, name: str) -> float:
    """A number, or text with its unit, in "Hz", "m" or "ohm"."""
    if not isinstance(value, str):
        return float(value)
    found = c_double()
    try:
        kind = ("Hz", "m", "ohm").index(unit)
        call(library.twl_parse_quantity, encode(value), kind, ctypes.byref(found))
    except InputError as cause:
        raise InputError(f"{name}: {cause}") from None
    return found.value


def choice(value: str, words: tuple[str, ...], name: str) -> int:
    if str(value).lower() not in words:
        raise InputError(f"{name} is {value!r}, but takes {', '.join(words)}")
    return words.index(value.lower())
