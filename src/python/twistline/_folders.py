"""The jobs that write a folder: runs that can be resumed, and tuning."""

import csv
import json
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ._config import Config, Settings, load
from ._errors import warn
from ._library import Handle, decode, encode, library, listed, make
from ._network import FilePath
from ._options import Progress, options
from ._page import framed
from ._result import Result
from ._simulate import whole_cases
from ._table import Table, table_of


def _numbers_or_text(cells: Sequence[str]) -> Any:
    try:
        return np.array([cell or "nan" for cell in cells], float)
    except ValueError:
        return np.array(cells)


@dataclass(eq=False, repr=False)
class Outcome:
    """A finished run. `print` gives what the command line prints.

    Attributes:
        folder: Where its files are.
        unfinished: How many cases failed. Each has a warning.
        beyond_limits: How many miss their limits, or could not be checked against all of them.
    """

    folder: Path
    text: str
    warnings: tuple[str, ...]
    unfinished: int
    beyond_limits: int

    @property
    def summary(self) -> dict[str, Any]:
        """The content of the folder's summary.json."""
        return dict(json.loads((self.folder / "summary.json").read_bytes()))

    def table(self, name: str) -> Table:
        """Reads a table of the folder, such as "cases", "losses" or "case-002/worst-1pct"."""
        with open(self.folder / f"{name}.csv", encoding="utf-8", errors="replace") as file:
            columns = zip(*csv.reader(file), strict=True)
            return table_of({head: _numbers_or_text(cells) for head, *cells in columns})

    def __str__(self) -> str:
        return self.text.rstrip()

    def __repr__(self) -> str:
        counts = f"{self.unfinished} unfinished, {self.beyond_limits} beyond limits"
        return f"<twistline.Outcome in {self.folder.name}: {counts}>"

    def _repr_html_(self) -> str | None:
        page = self.folder / "report.html"
        return framed(decode(page.read_bytes())) if page.exists() else None


def _notes(scenario: Handle, outcome: Handle) -> tuple[str, ...]:
    own = listed(library.twl_outcome_warning, outcome)
    return warn(listed(library.twl_scenario_warning, scenario) + own)


def run(
    config: Config,
    folder: FilePath,
    set: Settings = None,
    *,
    write: str | Sequence[str] | None = None,
    shard: str | None = None,
    force: bool = False,
    threads: int | None = None,
    engine: str | None = None,
    progress: Progress | None = None,
) -> Outcome:
    """Runs every case into a folder, as `twistline run` does. The same call resumes it.

    Args:
        write: Of "losses", "touchstone", "mat", "report" and "channels"; by default not the last.
        shard: Such as "2/8", for one part of the job.
        force: Makes all results again, also replacing those of another config.

    The other arguments are as for `simulate`.
    """
    scenario = load(config, set)
    if write is not None and not isinstance(write, str):
        write = ",".join(write) or "none"
    with options(
        progress, write=write, shard=shard, force=bool(force), threads=threads, engine=engine
    ) as chosen:
        outcome = make("outcome", library.twl_run, scenario, encode(folder), chosen)
    return Outcome(
        Path(folder).absolute(),
        decode(library.twl_outcome_text(outcome)),
        _notes(scenario, outcome),
        library.twl_outcome_unfinished(outcome),
        library.twl_outcome_beyond_limits(outcome),
    )


@dataclass(eq=False, repr=False)
class Tuning:
    """What `tune` found. `print` gives what the command line prints.

    Attributes:
        summary: The content of tune.json.
        result: That of the tuned config.
    """

    summary: dict[str, Any]
    result: Result
    text: str
    warnings: tuple[str, ...]

    @property
    def values(self) -> dict[str, float]:
        """The best value of each key that was adjusted, in SI units."""
        return {key: found["value"] for key, found in self.summary["values"].items()}

    @property
    def met(self) -> bool:
        """False if the aim is out of reach, and then a warning says why."""
        return bool(self.summary["met"])

    def __str__(self) -> str:
        return self.text.rstrip()

    def __repr__(self) -> str:
        values = ", ".join(f"{value:.6g}" for value in list(self.values.values())[:4])
        more = ", ..." * (len(self.values) > 4)
        return f"<twistline.Tuning: {values}{more}; {'met' if self.met else 'out of reach'}>"

    def _repr_html_(self) -> str:
        return self.result._repr_html_()


def tune(
    config: Config,
    set: Settings = None,
    *,
    folder: FilePath | None = None,
    force: bool = False,
    threads: int | None = None,
    engine: str | None = None,
    progress: Progress | None = None,
) -> Tuning:
    """Adjusts the keys of the config's `tune` group, as `twistline tune` does.

    Args:
        folder: Gets tuned.cfg and the other files, also after Ctrl-C. By default, none are kept.
        force: Replaces the results of another config there.

    The other arguments are as for `simulate`.
    """
    scenario = load(config, set)
    write = "none" if folder is None else None
    with tempfile.TemporaryDirectory(prefix="twistline-") as spare:
        place = Path(spare if folder is None else folder)
        with options(
            progress, write=write, force=bool(force), threads=threads, engine=engine
        ) as chosen:
            outcome = make("outcome", library.twl_tune, scenario, encode(place), chosen)
        summary = json.loads((place / "tune.json").read_bytes())
        tuned = load(place / "tuned.cfg", None)
    with options(threads=threads, engine=engine) as chosen:
        (result,) = whole_cases(tuned, range(1), chosen)
    lines = decode(library.twl_outcome_text(outcome)).splitlines(keepends=True)
    text = "".join(line for line in lines if spare not in line)
    return Tuning(summary, result, text, _notes(scenario, outcome))
