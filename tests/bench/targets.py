"""Hitting an impedance, beside the `rlcg` calls that a root finder of one's own would make."""

import tempfile

from measure import CONFIGS, PROGRAM, ROOT, duration, figure, process, show

MOST_CALLS = 12


def tune() -> None:
    ask = [PROGRAM, "rlcg", "cat5e-utp", "--frequency=100MHz"]
    calls, tunings = [], []
    for _ in range(3):
        calls.append(process(ask).seconds)
        with tempfile.TemporaryDirectory(dir=ROOT / "build") as folder:
            tunings.append(process([PROGRAM, "tune", CONFIGS / "tune.cfg", "-o", folder]).seconds)
    call, tuning = min(calls), min(tunings)
    show(
        "Tuning the insulation of Cat5e to 85 ohm, with the run and the page of 10 m",
        ["`tune`", "One `rlcg`", "In `rlcg` calls", "At most"],
        [[duration(tuning), duration(call), figure(tuning / call), MOST_CALLS]],
    )
