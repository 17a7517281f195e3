"""A cable's matrices per metre."""

import ctypes
import json
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._cable import Cable
from ._config import Config, Settings, Speller
from ._errors import warn
from ._lazy import Lazy, part
from ._library import (
    JSON,
    Handle,
    Reals,
    call,
    encode,
    library,
    listed,
    make,
    make_text,
    quantity,
    strings,
)
from ._options import options

FIGURES = "impedance_ohm", "velocity_m_per_s", "attenuation_db_per_m", "mutual_capacitance_f_per_m"


class Rlcg(Lazy):
    """Matrices per metre, such that Z = R + jωL and Y = G + jωC, and each pair's figures.

    Every array starts with the shape of `frequencies`, which is none for a single frequency. The
    figures are means along the cable.

    Attributes:
        R, L, G, C: By wire, or by pair for a model without wires.
        pairs: The two wires of each pair, counted from 1. None for a model without wires.
    """

    def __init__(self, cable: Handle, frequencies: Reals, at: float) -> None:
        self._cable, self._at, self._hertz = cable, at, frequencies
        self.frequencies = frequencies.copy()
        size = library.twl_cable_size(cable)
        matrices = np.empty((4, frequencies.size, size, size))
        for k, f in enumerate(frequencies.flat):
            call(library.twl_cable_rlcg, cable, f, at, *(m.ctypes.data for m in matrices[:, k]))
        shaped: Sequence[Reals] = list(matrices.reshape(4, *frequencies.shape, size, size))
        self.R, self.L, self.G, self.C = shaped
        wires = (ctypes.c_int * (2 * size))()
        self._count: int = library.twl_cable_pairs(cable, wires)
        paired = [(wires[2 * i] + 1, wires[2 * i + 1] + 1) for i in range(self._count)]
        self.pairs: list[tuple[int, int]] | None = None if wires[0] < 0 else paired
        self.warnings = warn(listed(library.twl_cable_warning, cable))

    @part
    def _figures(self) -> dict[str, Reals]:
        texts = (
            make_text(library.twl_cable_describe, self._cable, f, self._at, JSON)
            for f in self._hertz.flat
        )
        found = [pair for text in texts for pair in json.loads(text)["mean_pairs"]]
        shape = *self._hertz.shape, self._count
        return {
            key: np.array([pair[key] for pair in found], float).reshape(shape) for key in FIGURES
        }

    @property
    def impedance(self) -> Reals:
        """The magnitude of each pair's impedance, in ohms."""
        return self._figures["impedance_ohm"]

    @property
    def velocity(self) -> Reals:
        """Each pair's phase velocity, in m/s."""
        return self._figures["velocity_m_per_s"]

    @property
    def attenuation(self) -> Reals:
        """Each pair's attenuation, in dB/m."""
        return self._figures["attenuation_db_per_m"]

    @property
    def capacitance(self) -> Reals:
        """Each pair's mutual capacitance, in F/m."""
        return self._figures["mutual_capacitance_f_per_m"]

    def __repr__(self) -> str:
        return f"<twistline.Rlcg: R, L, G and C of shape {self.R.shape}>"


def rlcg(
    cable: Config | Cable, frequency: ArrayLike, set: Settings = None, *, at: float | str = 0
) -> Rlcg:
    """A cable's matrices per metre, as `twistline rlcg` gives them.

    Args:
        cable: A name from the library, a path, a dict with the keys of a cable, or a `Cable`.
        frequency: One, or an array of them.
        set: Values of the cable to change, by dotted key.
        at: The position along the cable.
    """
    given = np.array(frequency, object)
    hertz = np.array([quantity(f, "Hz", "frequency") for f in given.flat]).reshape(given.shape)
    position, speller = quantity(at, "m", "at"), Speller()
    source = (b"cable", encode(cable.text)) if isinstance(cable, Cable) else speller.source(cable)
    with options() as chosen:
        loaded = make(
            "cable", library.twl_cable_new, *source, strings(speller.settings(set)), chosen
        )
    return Rlcg(loaded, hertz, position)
