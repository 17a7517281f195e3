"""What a simulation, or the report on a network, comes to."""

import ctypes
import functools
import html
import json
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ._lazy import Lazy, part
from ._library import (
    HTML,
    JSON,
    TEXT,
    Complexes,
    Handle,
    Reals,
    call,
    library,
    listed,
    make_text,
    text_of,
    view,
)
from ._network import Network, SkrfNetwork, describe_sweep, network_of
from ._page import draw, framed
from ._table import Table, table_of

TABLES = (
    "losses losses-reverse stations rates mean median worst-1pct "
    "rates-mean rates-median rates-worst-1pct"
).split()
LISTED_CASES = 20


def _column(result: Handle, table: bytes, name: str) -> Reals:
    pairs = library.twl_result_pairs(result)
    by_pair = table.startswith(b"rates")
    values = np.empty(
        library.twl_network_ports(pairs) // 2 if by_pair else library.twl_network_points(pairs)
    )
    call(library.twl_result_values, result, table, name.encode(), values.ctypes.data)
    return values


class Result(Lazy):
    """One case: all that `twistline run` writes, in memory. `print` gives its summary.

    With several realisations, S and the plain tables are those of the first.

    Attributes:
        varied: Each key that `vary` changes, with its value here: in SI units, or else as text.
        warnings: Those of the config and of the case.
    """

    def __init__(
        self, handle: Handle, varied: dict[str, float | str], warnings: Iterable[str]
    ) -> None:
        self._handle, self.varied = handle, varied
        own = listed(library.twl_result_warning, handle)
        self.warnings = tuple(dict.fromkeys([*warnings, *own]))

    @part
    def frequencies(self) -> Reals:
        """In Hz."""
        pairs = library.twl_result_pairs(self._handle)
        points = library.twl_network_points(pairs)
        return view(library.twl_network_frequencies(pairs), (points,), float).copy()

    @property
    def s(self) -> Complexes:
        """The differential S: frequency × port × port, with the near ports first."""
        return self.pairs.s

    @part
    def pairs(self) -> Network:
        """The differential network, between the config's terminations."""
        made = network_of(library.twl_result_pairs(self._handle), "pairs")
        made.differential = True
        return made

    @part
    def wires(self) -> Network | None:
        """The single-ended network at 50 ohm, or None for a model without wires."""
        address = library.twl_result_wires(self._handle)
        if not address:
            return None
        made = network_of(address, "wires")
        made.differential = False
        return made

    @part
    def tables(self) -> dict[str, Table]:
        """Every table, by the name of its file: "losses-reverse", "mean", "worst-1pct", ..."""
        found = {}
        for table in TABLES:
            if names := listed(library.twl_result_column, self._handle, table.encode()):
                found[table] = Table(
                    names, functools.partial(_column, self._handle, table.encode())
                )
        return found

    @property
    def losses(self) -> Table:
        """The columns of losses.csv, such as "il_1_db" and "next_2_1_db"."""
        return self.tables["losses"]

    @property
    def stations(self) -> Table:
        """The columns of stations.csv. It is empty without stations."""
        return self.tables.get("stations", table_of({}))

    @property
    def rates(self) -> Table:
        """The columns of rates.csv, with a row for each pair. It is empty without `dsl`."""
        return self.tables.get("rates", table_of({}))

    @part
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        return dict(json.loads(make_text(library.twl_result_describe, self._handle, JSON)))

    @property
    def fits(self) -> dict[str, Any]:
        """The dual-slope fit, "overall" and for the "combinations". It is empty with one pair."""
        return self.summary["fits"] or {}

    @property
    def verdict(self) -> str | None:
        """Against the limits: "pass", "incomplete" or "fail". None without limits."""
        return str(self.summary["limits"]["verdict"]) if self.summary["limits"] else None

    @property
    def margins(self) -> dict[str, float]:
        """The worst margin of each quantity that has a limit. Below zero is beyond it."""
        found = self.summary["limits"]["margins"] if self.summary["limits"] else {}
        endless = {True: math.inf, False: -math.inf}  # JSON has null for these
        return {
            key: endless[one["passed"]] if one["margin"] is None else one["margin"]
            for key, one in found.items()
        }

    @part
    def _text(self) -> str:
        return make_text(library.twl_result_describe, self._handle, TEXT)

    @part
    def _undrawn(self) -> str:
        return make_text(library.twl_result_describe, self._handle, HTML)

    @property
    def page(self) -> str:
        """The content of report.html. Its plots need gnuplot."""
        return draw(self._undrawn)

    def to_skrf(self) -> SkrfNetwork:
        """The differential network for scikit-rf. `wires.to_skrf()` gives the single-ended one."""
        return self.pairs.to_skrf()

    def __str__(self) -> str:
        return self._text.rstrip()

    def __repr__(self) -> str:
        if "_handle" in vars(self):  # without a copy of S
            count = library.twl_network_ports(library.twl_result_pairs(self._handle)) // 2
        else:
            count = self.pairs.ports // 2
        pairs = "1 pair" if count == 1 else f"{count} pairs"
        return f"<twistline.Result: {pairs}, {describe_sweep(self.frequencies)}>"

    def _repr_html_(self) -> str:
        return framed(self.page)


class Batch(list[Result]):
    """The results of a config's cases, in the order of cases.csv."""

    def __repr__(self) -> str:
        keys = f", varying {', '.join(self[0].varied)}" if self and self[0].varied else ""
        return f"<twistline.Batch: {len(self)} case{'s' * (len(self) != 1)}{keys}>"

    def _repr_html_(self) -> str:
        rows: list[list[object]] = [["case", *(self[0].varied if self else ()), "verdict"]]
        for index, one in enumerate(self[:LISTED_CASES], 1):
            rows.append([index, *one.varied.values(), one.verdict or "no limits"])
        lines = ("".join(f"<td>{html.escape(str(cell)[:80])}</td>" for cell in row) for row in rows)
        table = "".join(f"<tr>{line}</tr>" for line in lines)
        return f"<p>{html.escape(repr(self))}</p><table>{table}</table>"


def varied_values(scenario: Handle, case: int) -> dict[str, float | str]:
    found: dict[str, float | str] = {}
    for key in listed(library.twl_scenario_varied, scenario):
        text, number = Handle("text"), ctypes.c_double()
        call(
            library.twl_scenario_value, scenario, case, key.encode(), text.out, ctypes.byref(number)
        )
        found[key] = text_of(text) if math.isnan(number.value) else number.value
    return found
