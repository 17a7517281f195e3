"""From a config or a network to results in memory."""

import ctypes
import operator
from collections.abc import Mapping
from typing import Any, SupportsIndex

from ._config import Config, Settings, Speller, load
from ._errors import InputError, warn
from ._library import Handle, call, library, listed, make
from ._network import AnyNetwork, FilePath, Ports, open_network
from ._options import Progress, options
from ._result import Batch, Result, varied_values

MOST_REALISATIONS = 1_000_000


def _index(number: SupportsIndex, count: int, name: str) -> int:
    if not 1 <= operator.index(number) <= count:
        raise InputError(f"there is no {name} {number}; they are numbered from 1 to {count}")
    return operator.index(number) - 1


def whole_cases(scenario: Handle, cases: range, chosen: Handle) -> list[Result]:
    addresses = (ctypes.c_void_p * len(cases))()
    handles = [Handle("result", addresses, index) for index in range(len(cases))]
    call(library.twl_simulate_cases, scenario, cases.start, len(cases), chosen, addresses)
    notes = listed(library.twl_scenario_warning, scenario)
    return [
        Result(handle, varied_values(scenario, case), notes)
        for handle, case in zip(handles, cases, strict=True)
    ]


def simulate(
    config: Config,
    set: Settings = None,
    *,
    case: SupportsIndex | None = None,
    realisation: SupportsIndex | None = None,
    threads: int | None = None,
    engine: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Simulates one case with all its realisations, as `twistline run` does, and writes nothing.

    Args:
        config: A path, or a dict with the keys of a config file.
        set: Values to change, by dotted key: `{"loop.0.length": "200 m"}`.
        case: Which one, from 1, if the config has `vary`. `batch` gives them all.
        realisation: This one alone, from 1, as a summary names it.
        threads: By default, every core.
        engine: "auto", "direct" or "lapack".
        progress: Called with the fraction that is done. What it raises ends the run.
    """
    scenario = load(config, set)
    cases = library.twl_scenario_cases(scenario)
    index = 0 if case is None else _index(case, cases, "case")
    with options(progress, threads=threads, engine=engine) as chosen:
        if realisation is None:
            (result,) = whole_cases(scenario, range(index, index + 1), chosen)
        else:
            draw = _index(realisation, MOST_REALISATIONS, "realisation")
            result = Result(
                make("result", library.twl_simulate, scenario, index, draw, chosen),
                varied_values(scenario, index),
                listed(library.twl_scenario_warning, scenario),
            )
    if case is None and cases > 1:
        result.warnings += (
            f"the config has {cases} cases, and this is the first; choose one with case=, or take "
            "all with twistline.batch",
        )
    warn(result.warnings)
    return result


def batch(
    config: Config,
    set: Settings = None,
    *,
    threads: int | None = None,
    engine: str | None = None,
    progress: Progress | None = None,
) -> Batch:
    """Simulates every case of a config, and writes nothing. The arguments are as for `simulate`.

    For a batch that is too large for memory, or that should be resumed, use `run`.
    """
    scenario = load(config, set)
    with options(progress, threads=threads, engine=engine) as chosen:
        results = Batch(whole_cases(scenario, range(library.twl_scenario_cases(scenario)), chosen))
    warn(note for result in results for note in result.warnings)
    return results


def report(
    network: AnyNetwork,
    *,
    near: Ports = None,
    far: Ports = None,
    differential: bool = False,
    limits: FilePath | Mapping[str, Any] | None = None,
    dsl: FilePath | Mapping[str, Any] | None = None,
    fit_start: float | str | None = None,
    fit_stop: float | str | None = None,
) -> Result:
    """Gives a network the result of a simulated cable, as `twistline report` does.

    Args:
        network: A network, or the path of a Touchstone file.
        near, far: The ports of each end, counted from 1.
        differential: Each port is a pair, and not a wire.
        limits: A name, a path or a dict of limit lines.
        dsl: A profile, or the dict of a config's `dsl`.
        fit_start, fit_stop: The band of the dual-slope fit.
    """
    opened, notes = open_network(network, near, far)
    given = {"limits": limits, "dsl": dsl, "fit_start": fit_start, "fit_stop": fit_stop}
    spelt = {key: Speller().value(value, key) for key, value in given.items() if value is not None}
    with options(None, differential=bool(differential), **spelt) as chosen:
        result = Result(make("result", library.twl_analyse, opened, chosen), {}, notes)
    warn(result.warnings)
    return result
