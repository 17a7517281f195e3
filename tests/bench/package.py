"""What a call from Python adds to the same work from C, and whether calls leave memory behind."""

import os
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import twistline
from measure import CONFIGS, ROOT, duration, show

TURNS = 100
SMALL_CALLS = 10_000
REST = 0.03  # s, for the other process's threads to stop spinning


def usual_call(config: Path) -> object:
    result = twistline.simulate(config)
    return result.frequencies, result.s, result.losses["il_1_db"]


def overhead(name: str, config: Path) -> list[str]:
    """In turns, since the machine's speed drifts by more than the difference."""
    words = [ROOT / "build/bench/call", config]
    theirs, ours = [], []
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as c:
        assert c.stdin and c.stdout
        for _ in range(TURNS):
            time.sleep(REST)
            c.stdin.write(b"\n")
            theirs.append(float(c.stdout.readline()))
            time.sleep(REST)
            start = time.perf_counter()
            usual_call(config)
            ours.append(time.perf_counter() - start)
    added = statistics.median(a / b for a, b in zip(ours, theirs, strict=True)) - 1
    medians = (duration(statistics.median(times)) for times in (theirs, ours))
    return [name, *medians, f"{added:+.1%}"]


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def growth(name: str, call: Callable[[int], object]) -> list[str]:
    """Each call has another length, so that nothing can be served from a cache."""
    for index in range(SMALL_CALLS // 10):
        call(index)
    before, start = resident_megabytes(), time.perf_counter()
    for index in range(SMALL_CALLS):
        call(SMALL_CALLS + index)
    each = duration((time.perf_counter() - start) / SMALL_CALLS)
    return [name, each, f"{before:.1f} → {resident_megabytes():.1f} MB"]


def small(index: int, *more: object) -> twistline.Result:
    loop = [{"cable": "awg26", "length": 10 + index / 1000}, *more]
    return twistline.simulate({"sweep": {"start": 1e6, "stop": 1e7, "points": 20}, "loop": loop})


def refused(index: int) -> None:
    try:
        small(index, {"series": "nothing"})
    except twistline.InputError:
        return
    raise AssertionError("it was not refused")


def package() -> None:
    show(
        f"`twistline.simulate`, S and a column beside `twl_simulate`: medians of {TURNS} turns",
        ["The quad", "From C", "From Python", "Added"],
        [
            overhead("4,053 tones", CONFIGS / "quad.cfg"),
            overhead("1,001 points", ROOT / "configs/twisted-quad.cfg"),
        ],
    )
    block = {"touchstone": small(0).pairs}
    show(
        f"{SMALL_CALLS:,} small calls",
        ["One pair at 20 frequencies", "Each", "Resident memory"],
        [
            growth("S and a column", lambda i: ((one := small(i)).s, one.losses["il_1_db"])),
            growth("With a network, and the summary", lambda i: small(i, block).summary),
            growth("Refused", refused),
        ],
    )
