"""Step responses."""

import ctypes
import os
import re
from dataclasses import dataclass

from ._config import Config, Settings, load
from ._errors import InputError, warn
from ._library import Handle, Reals, decode, library, listed, make, make_text, view
from ._network import AnyNetwork, Ports, is_network, open_network
from ._options import Progress, options
from ._page import draw, framed
from ._table import Table, table_of

TOUCHSTONE_NAME = re.compile(r"\.(ts|snp|[a-z]\d+p)$", re.IGNORECASE)
SLOWEST_RISE = 0.01  # s


@dataclass(eq=False, repr=False)
class Traces:
    """Step responses. `print` lists the opens, shorts, taps and changes of impedance in them.

    Attributes:
        columns: Those of tdr.csv, such as "distance_m" and "z_1_ohm".
    """

    columns: Table
    text: str
    warnings: tuple[str, ...]
    _undrawn: str

    @property
    def page(self) -> str:
        """The content of tdr.html. Its plots need gnuplot."""
        return draw(self._undrawn)

    def __str__(self) -> str:
        return self.text.rstrip()

    def __repr__(self) -> str:
        times = self.columns["time_ns"]
        record = f"{len(times)} times to {times[-1]:.4g} ns"
        return f"<twistline.Traces: {len(self.columns)} columns, {record}>"

    def _repr_html_(self) -> str:
        return framed(self.page)


def _columns(outcome: Handle) -> Table:
    found: dict[str, Reals] = {}
    rows, values = ctypes.c_size_t(), ctypes.c_void_p()
    filled = ctypes.byref(rows), ctypes.byref(values)
    while name := library.twl_outcome_column(outcome, len(found), *filled):
        found[decode(name)] = view(values.value, (rows.value,), float).copy()
    return table_of(found)


def _rise_time(rise: float | str | None) -> str | None:
    if rise is None or isinstance(rise, str):
        return rise
    if rise > SLOWEST_RISE:
        raise InputError(f'rise is {rise} s; give seconds, or a unit, as in "2 ns"')
    return f"{rise * 1e9:.15g} ns"


def tdr(
    source: Config | AnyNetwork,
    set: Settings = None,
    *,
    rise: float | str | None = None,
    end: str = "near",
    near: Ports = None,
    far: Ports = None,
    differential: bool = False,
    velocity: float | str | None = None,
    length: float | str | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Traces:
    """Sends a step into each pair of a config or a network, as `twistline tdr` does.

    Args:
        source: A config, a network, or the path of either.
        set: For a config, as for `simulate`.
        rise: The 10% to 90% rise time, in seconds or with a unit. By default, to suit the source.
        end: Where the step goes in: "near" or "far".
        near, far: For a network, the ports of each end, counted from 1.
        differential: For a network: each port is a pair, and not a wire.
        velocity: For a network, as a share of light's.
        length: For a network, of its cable, which gives the velocity.
    """
    named = isinstance(source, (str, os.PathLike)) and TOUCHSTONE_NAME.search(os.fspath(source))
    if named or is_network(source):
        if set:
            raise InputError("set is for a config")
        opened, notes = open_network(source, near, far)
        function = library.twl_tdr_network
    else:
        if near is not None or far is not None or differential:
            raise InputError("near, far and differential are for a network")
        opened = load(source, set, "tdr")  # type: ignore[arg-type]
        function, notes = library.twl_tdr, listed(library.twl_scenario_warning, opened)
    flags = {"from": end, "velocity": velocity, "length": length, "threads": threads}
    with options(
        progress, rise=_rise_time(rise), differential=bool(differential), **flags
    ) as chosen:
        outcome = make("outcome", function, opened, None, chosen)
    return Traces(
        _columns(outcome),
        decode(library.twl_outcome_text(outcome)),
        warn(notes + listed(library.twl_outcome_warning, outcome)),
        make_text(library.twl_outcome_page, outcome),
    )
