"""Configs from paths and dicts. A dict is spelt out as text, and the library reads that."""

import math
import numbers
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from ._cable import Cable
from ._errors import InputError
from ._library import Handle, call, encode, library, make, strings
from ._network import FilePath, handle_of, is_network
from ._options import options

Config: TypeAlias = FilePath | Mapping[str, Any]
Settings: TypeAlias = Mapping[str, Any] | None

DEEPEST = 32  # the limit of a config's brackets, and the end of a dict that holds itself
KEY = re.compile(r"[A-Za-z][\w-]*", re.ASCII)
DOTTED_KEY = re.compile(r"[\w.-]+", re.ASCII)

# What is syntax in a string, or what reading a file would tidy: odd spaces, dashes and quotes.
UNSAFE = re.compile('[\x00-\x1f"\\\\\x7f-\xa0\u2000-\u202f\u2212\u3000\ud800-\udfff\ufeff]')


def _quoted(text: str, key: str) -> str:
    if "\0" in text:
        raise InputError(f"{key}: the text holds a zero byte; remove it")
    escaped = UNSAFE.sub(lambda c: "".join(f"\\x{byte:02x}" for byte in encode(c[0])), text)
    return f'"{escaped}"'


def _number(value: Any, key: str) -> str:
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if not math.isfinite(value):
        raise InputError(f'{key}: {value} is not a finite number; for an open, write "open"')
    return repr(float(value))


class Speller:
    """Spells Python values in the syntax of a config, and collects the networks among them."""

    def __init__(self) -> None:
        self.networks: list[tuple[str, Handle]] = []

    def value(self, value: Any, key: str, depth: int = 0) -> str:
        if isinstance(value, (bool, np.bool_)):
            return "true" if value else "false"
        if isinstance(value, (float, numbers.Real)):
            return _number(value, key)
        if isinstance(value, (str, os.PathLike)):
            return _quoted(os.fsdecode(value), key)
        if depth > DEEPEST:
            raise InputError(f"{key}: it is nested too deeply; the limit is {DEEPEST}")
        if hasattr(value, "__array__") and not isinstance(value, np.generic):
            return self.value(np.asanyarray(value).tolist(), key, depth + 1)
        if isinstance(value, Mapping):
            return "{ " + self.group(value, key + ".", depth + 1) + " }"
        if isinstance(value, Sequence) and not isinstance(value, (bytes, bytearray)):
            items = (self.value(item, f"{key}.{i}", depth + 1) for i, item in enumerate(value))
            return "(" + ", ".join(items) + ")"
        if isinstance(value, Cable):
            return "{\n" + value.text + "\n}"
        if is_network(value):
            label = os.path.basename(getattr(value, "name", None) or "network")
            self.networks.append((f"<{len(self.networks) + 1}: {label}>", handle_of(value)))
            return _quoted(self.networks[-1][0], key)
        raise InputError(
            f"{key}: a config cannot hold a {type(value).__name__}; give a real number, a string, "
            "a list, an array, a dict, a Cable or a Network"
        )

    def group(self, group: Mapping[str, Any], prefix: str = "", depth: int = 0) -> str:
        """A key whose value is None is left out."""
        for key in group:
            if not isinstance(key, str) or not KEY.fullmatch(key):
                raise InputError(
                    f"{prefix.rstrip('.') or 'config'}: {key!r} is not a key; a key is one word, "
                    "and only those of `set` have dots"
                )
        return " ".join(
            f"{key} = {self.value(value, prefix + key, depth)};"
            for key, value in group.items()
            if value is not None
        )

    def settings(self, settings: Settings) -> list[str]:
        """As for --set."""
        if settings is None:
            return []
        if not isinstance(settings, Mapping):
            raise TypeError('set is a dict, such as {"loop.0.length": "50 m"}')
        for key in settings:
            if not isinstance(key, str) or not DOTTED_KEY.fullmatch(key):
                raise InputError(f"set: {key!r} is not a key; write one such as loop.0.length")
            if settings[key] is None:
                raise InputError(f"set: {key} is None, but set cannot remove a key")
        return [f"{key}={self.value(value, key)}" for key, value in settings.items()]

    def source(self, config: Config) -> tuple[bytes | None, bytes | None]:
        """The path and the text, for twl_scenario_new and twl_cable_new."""
        if isinstance(config, Mapping):
            return None, encode(self.group(config))
        if not isinstance(config, (str, os.PathLike)):
            raise TypeError(f"a config is a path or a dict, not a {type(config).__name__}")
        return encode(config), None


def load(config: Config, settings: Settings, purpose: str = "run") -> Handle:
    """Reads and checks every case, and gives the scenario."""
    speller = Speller()
    source, changes = speller.source(config), strings(speller.settings(settings))
    with options(None, **{"for": purpose}) as chosen:
        for name, network in speller.networks:
            call(library.twl_options_give_network, chosen, encode(name), network)
        return make("scenario", library.twl_scenario_new, *source, changes, chosen)
