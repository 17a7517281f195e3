"""The jobs that people wait for, beside another build of Twistline.

To build an earlier commit: git worktree add ../earlier COMMIT && make -C ../earlier
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from measure import CONFIGS, PROGRAM, ROOT, Cost, duration, fresh_run, ratio, show
from workloads import LOSSES

ROUNDS = 5
ENOUGH_SECONDS = 10  # a build that has spent this long on a job does not repeat it
QUICK_SECONDS = 2


def metres(size: int) -> str:
    return f"--set=loop.0.length={size}"


def realisations(size: int) -> str:
    return f"--set=realisations={size}"


def lengths(size: int) -> str:
    """Any number of them has the same mean, so the work is in proportion to that number."""
    values = ", ".join(str(110 - 5 * size + 10 * i) for i in range(size))
    return f'--set=vary=({{ key = "loop.0.length"; values = ({values}); }})'


@dataclass
class Job:
    title: str
    config: Path
    resize: Callable[[int], str]
    size: int
    shares: tuple[int, int] | None = None  # the sizes that a quick run gives the other build

    def words(self, size: int) -> list[object]:
        return [self.config, *LOSSES, self.resize(size)]


CAT5E, BINDER = CONFIGS / "cat5e.cfg", CONFIGS / "binder.cfg"
DUAL_SLOPE = ROOT / "configs/dual-slope.cfg"
JOBS = {
    "cat5e": Job("100 m of `cat5e`, 1,001 points to 500 MHz", CAT5E, metres, 100),
    "realisations": Job("20 realisations of it", CAT5E, realisations, 20, (2, 4)),
    "dual-slope": Job("`configs/dual-slope.cfg`", DUAL_SLOPE, realisations, 200, (4, 24)),
    "lengths": Job("20 lengths of `binder-25`, 10 to 200 m", BINDER, lengths, 20, (2, 4)),
    "binder": Job("300 m of `binder-25` on `gfast-106`", BINDER, metres, 300),
    "fifty-pairs": Job(
        "200 m of 50 pairs on `gfast-212`", CONFIGS / "fifty-pairs.cfg", metres, 200, (10, 50)
    ),
    "twenty-five-pairs": Job(
        "100 m of 25 pairs from geometry", CONFIGS / "twenty-five-pairs.cfg", metres, 100, (1, 6)
    ),
    "quad": Job("100 m of twisted quad", CONFIGS / "quad.cfg", metres, 100),
}


def best_costs(job: Job, entrants: Sequence[tuple[Path, int]], enough: float) -> list[Cost]:
    """Each entrant is a program and a size. They take turns."""
    costs: list[list[Cost]] = [[] for _ in entrants]
    for _ in range(ROUNDS):
        for found, (program, size) in zip(costs, entrants, strict=True):
            if sum(cost.seconds for cost in found) < enough:
                found.append(fresh_run(program, job.words(size)))
    return [min(found, key=lambda cost: cost.seconds) for found in costs]


def row(job: Job, other: Path | None, quick: bool) -> list[str]:
    shares = job.shares if quick else None
    entrants = [(PROGRAM, job.size)]
    entrants += [(other, size) for size in shares or [job.size]] if other else []
    ours, *theirs = best_costs(job, entrants, QUICK_SECONDS if quick else ENOUGH_SECONDS)
    cells = [job.title, duration(ours.seconds), f"{ours.megabytes:.0f} MB"]
    if not theirs:
        return cells
    seconds = theirs[-1].seconds
    if not shares:
        memory = ratio(ours.megabytes, theirs[-1].megabytes)
        return [*cells, duration(seconds), ratio(seconds, ours.seconds), memory]

    # A line through two sizes counts the set-up once. Memory does not scale so: a few cases run
    # one at a time, and many side by side.
    small, large = shares
    slope = (seconds - theirs[0].seconds) / (large - small)
    if slope <= 0:
        return [*cells, "too noisy to scale", "", ""]
    seconds += slope * (job.size - large)
    scaled = f"{duration(seconds)}, scaled from {small} and {large} {job.resize.__name__}"
    return [*cells, scaled, f"{ratio(seconds, ours.seconds)}, scaled", ""]


def against(other: Path | None, names: Sequence[str], quick: bool) -> None:
    header = ["Job", "This build", "Peak memory"]
    header += ["The other", "Ratio", "Memory over the other's"] if other else []
    rows = (row(JOBS[name], other, quick) for name in names or JOBS)
    show("Whole processes, set-up included" + (f", beside {other}" if other else ""), header, rows)
