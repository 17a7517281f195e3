"""Twistline, the twisted-pair cable simulator.

    result = twistline.simulate("link.cfg", set={"loop.0.length": "200 m"})
    result.frequencies, result.s, result.losses["next_2_1_db"]

Keys, columns and the numbers of pairs and ports are those of config files and of the `twistline`
command. A quantity is a number in SI units, or a string with a unit.
"""

from ._cable import Cable, extract
from ._errors import (
    InputError,
    OutOfMemoryError,
    OutputError,
    SingularError,
    TwistlineError,
    TwistlineWarning,
)
from ._folders import Outcome, Tuning, run, tune
from ._library import library as _library_itself
from ._network import Network, cascade, read
from ._result import Batch, Result
from ._rlcg import Rlcg, rlcg
from ._simulate import batch, report, simulate
from ._table import Table
from ._tdr import Traces, tdr

__version__: str = _library_itself.twl_version().decode()

__all__ = [
    "Batch",
    "Cable",
    "InputError",
    "Network",
    "OutOfMemoryError",
    "Outcome",
    "OutputError",
    "Result",
    "Rlcg",
    "SingularError",
    "Table",
    "Traces",
    "Tuning",
    "TwistlineError",
    "TwistlineWarning",
    "batch",
    "cascade",
    "extract",
    "read",
    "report",
    "rlcg",
    "run",
    "simulate",
    "tdr",
    "tune",
]
