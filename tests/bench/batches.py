"""Many cases, many realisations, and MPI ranks."""

import shutil
import tempfile

from measure import CONFIGS, ROOT, duration, process, ratio, runs, show
from workloads import LOSSES, growth_row

SMALL = [CONFIGS / "small.cfg", *LOSSES]


def ranks_time(count: int) -> float:
    folder = tempfile.mkdtemp(dir=ROOT / "build")
    mpirun = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", count]
    mpirun += [
        "--mca",
        "btl",
        "self,vader",
        "--mca",
        "pml",
        "ob1",
        "--mca",
        "oob_tcp_if_include",
        "lo",
    ]
    job = [
        "run",
        CONFIGS / "quad.cfg",
        "-o",
        folder,
        *LOSSES,
        "--threads=1",
        "--set=realisations=120",
    ]
    seconds = process([*mpirun, ROOT / "build/mpi/twistline", *job]).seconds
    shutil.rmtree(folder)
    return seconds


def batches() -> None:
    def seeds(count: int) -> list[object]:
        return [*SMALL, f'--set=vary=({{ key = "seed"; start = 1; stop = {count}; step = 1; }})']

    realisations = ([*SMALL, f"--set=realisations={count}"] for count in (1000, 10000))
    rows = [
        growth_row("1,000 → 10,000 cases", *runs(seeds(1000), seeds(10000))),
        growth_row("1,000 → 10,000 realisations", *runs(*realisations)),
    ]
    show("Batches of a 5 m quad at 200 tones", ["Change", "Time", "Ratio", "Peak memory"], rows)
    one, two = (
        min(times)
        for times in zip(*([ranks_time(n) for n in (1, 2)] for _ in range(3)), strict=True)
    )
    show(
        "120 realisations of the quad on single-threaded MPI ranks",
        ["One rank", "Two ranks", "Ratio"],
        [[duration(one), duration(two), ratio(one, two)]],
    )
