"""Runs the benchmarks named on the command line, or all of them."""

import os
import sys

# Peers' small matrices are fastest on one BLAS thread. This must precede importing NumPy.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import batches  # noqa: E402
import files  # noqa: E402
import kernels  # noqa: E402
import links  # noqa: E402
import numpy  # noqa: E402
import skrf  # noqa: E402
import workloads  # noqa: E402

BENCHMARKS = {
    "step": kernels.step,
    "direct": kernels.direct,
    "touchstone": files.touchstone,
    "fields": kernels.fields,
    "workloads": workloads.workloads,
    "constructions": workloads.constructions,
    "tap": links.tap,
    "study": workloads.study,
    "scaling": workloads.scaling,
    "batches": batches.batches,
}

if __name__ == "__main__":
    unknown = set(sys.argv[1:]) - set(BENCHMARKS)
    if unknown:
        sys.exit(f"no benchmark {', '.join(unknown)}; there are: {' '.join(BENCHMARKS)}")
    print(f"NumPy {numpy.__version__}, scikit-rf {skrf.__version__}, {os.cpu_count()} cores.")
    print("A ratio is the other's time over Twistline's.")
    for name in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[name]()
