"""Runs the benchmarks named on the command line, or all of them."""

import argparse
import os
import shutil
from collections.abc import Callable
from pathlib import Path

# Peers' small matrices are fastest on one BLAS thread. This must precede importing NumPy.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import against  # noqa: E402
import batches  # noqa: E402
import extraction  # noqa: E402
import files  # noqa: E402
import kernels  # noqa: E402
import links  # noqa: E402
import numpy  # noqa: E402
import package  # noqa: E402
import rates  # noqa: E402
import skrf  # noqa: E402
import spice  # noqa: E402
import targets  # noqa: E402
import workloads  # noqa: E402

BENCHMARKS: dict[str, Callable[[], None]] = {
    "against": lambda: against.against(options.against, options.job, options.quick),
    "step": kernels.step,
    "products": kernels.products,
    "direct": kernels.direct,
    "touchstone": files.touchstone,
    "extract": extraction.extract,
    "spice": spice.spice,
    "fields": kernels.fields,
    "workloads": workloads.workloads,
    "constructions": workloads.constructions,
    "tap": links.tap,
    "rates": rates.rates,
    "tune": targets.tune,
    "python": package.package,
    "study": workloads.study,
    "scaling": workloads.scaling,
    "batches": batches.batches,
}


def program(text: str) -> Path:
    found = shutil.which(os.path.expanduser(text))
    if not found:
        raise argparse.ArgumentTypeError(f"{text} is not a program")
    return Path(found)


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="BENCHMARK", help=" ".join(BENCHMARKS))
    group = parser.add_argument_group("options of the benchmark `against`")
    group.add_argument("--against", type=program, metavar="PROGRAM", help="another build")
    group.add_argument(
        "--job", action="append", default=[], choices=against.JOBS, help="may be repeated"
    )
    group.add_argument(
        "--quick", action="store_true", help="time the other build on shares of long jobs and scale"
    )
    found = parser.parse_intermixed_args()
    unknown = set(found.names) - set(BENCHMARKS)
    if unknown:
        parser.error(f"no benchmark {', '.join(unknown)}; there are: {' '.join(BENCHMARKS)}")
    return found


if __name__ == "__main__":
    options: argparse.Namespace = read_options()
    print(f"NumPy {numpy.__version__}, scikit-rf {skrf.__version__}, {os.cpu_count()} cores.")
    print("A ratio is the other's time over Twistline's.")
    for name in options.names or BENCHMARKS:
        BENCHMARKS[name]()
