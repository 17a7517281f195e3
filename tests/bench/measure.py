"""Timing calls and whole processes, and printing tables."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build/twistline"
CONFIGS = Path(__file__).parent / "configs"


def best_time(call: Callable[[], object], seconds: float = 0.5, fewest: int = 3) -> float:
    times: list[float] = []
    while len(times) < fewest or sum(times) < seconds:
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


@dataclass
class Cost:
    seconds: float
    megabytes: float


def process(words: Sequence[object]) -> Cost:
    """GNU time reports the peak memory, since a child of Python would inherit Python's."""
    with tempfile.NamedTemporaryFile("r") as usage:
        command = ["time", "-f", "%M", "-o", usage.name, *map(str, words)]
        environment = {k: v for k, v in os.environ.items() if not k.endswith("_NUM_THREADS")}
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=environment)
        return Cost(time.perf_counter() - start, int(usage.read()) * 1024 / 1e6)


def fresh_run(program: Path, words: Sequence[object]) -> Cost:
    """`run` into a new folder, where there is nothing to resume."""
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as folder:
        return process([program, "run", "-o", folder, *words])


def runs(*variants: Sequence[object], repeats: int = 3) -> list[Cost]:
    """The best of several runs of each `twistline run`, in turns, each into a new folder."""
    costs: list[list[Cost]] = [[] for _ in variants]
    for _ in range(repeats):
        for found, words in zip(costs, variants, strict=True):
            found.append(fresh_run(PROGRAM, words))
    return [min(found, key=lambda cost: cost.seconds) for found in costs]


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{figure(seconds / size)} {unit}"
    return f"{figure(seconds * 1e9)} ns"


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def ratio(slow: float, fast: float) -> str:
    return f"{figure(slow / fast)}×"


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}\n")
    for row in chain((header, ["---"] * len(header)), rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
