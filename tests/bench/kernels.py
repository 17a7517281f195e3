"""The Table 2 step and its products, the direct engine as a whole, and the field solver."""

import json
import os
import subprocess
from collections.abc import Sequence
from math import inf
from typing import Any

import peers
from measure import CONFIGS, ROOT, duration, ratio, runs, show

WIRES = (4, 8, 16, 48)
PRODUCT_WIRES = (8, 25)
ROUNDS = 4
STEP_MULTIPLY_ADDS = 4 * (10 + 1 / 3)  # times n³: eight products, one LU and two solves


def time_kernel(kernel: str, wires: Sequence[int] = WIRES) -> Any:
    """None if this CPU lacks it."""
    words = [str(ROOT / "build/bench/step"), *map(str, wires)]
    done = subprocess.run(words, env=os.environ | {"TWISTLINE_ISA": kernel}, capture_output=True)
    return None if done.returncode else json.loads(done.stdout)


def step() -> None:
    peers.check_peers_agree()
    numpy, scikit = dict.fromkeys(WIRES, inf), dict.fromkeys(WIRES, inf)
    rounds: dict[str, list[Any]] = {"avx512": [], "avx2": [], "baseline": []}
    for _ in range(ROUNDS):
        for n in WIRES:
            numpy[n] = min(numpy[n], peers.step_time(peers.numpy_call, n))
            scikit[n] = min(scikit[n], peers.step_time(peers.skrf_call, n))
        for kernel, found in rounds.items():
            found.append(time_kernel(kernel))
    rows = []
    for kernel, found in rounds.items():
        for n in WIRES if found[0] else ():
            each = [one["sizes"][str(n)] for one in found]
            times = {key: (max if key == "peak" else min)(t[key] for t in each) for key in each[0]}
            in_lanes = n <= found[0]["largest"]
            ours = times["lanes" if in_lanes else "matrix"]
            share = STEP_MULTIPLY_ADDS * n**3 / ours / times["peak"] if times["peak"] else None
            rows.append(
                [
                    kernel if in_lanes else f"{kernel} (OpenBLAS)",
                    n,
                    duration(ours),
                    *(ratio(peer, ours) for peer in (times["loop"], numpy[n], scikit[n])),
                    f"{share:.0%}" if share and in_lanes else "",
                    ratio(times["matrix"], times["lanes"]),
                ]
            )
    header = ["Kernel", "Wires", "Step", "LAPACK loop", "NumPy", "scikit-rf", "Of peak FMA"]
    show("One general Table 2 step, one thread", [*header, "Lanes over OpenBLAS"], rows)


def products() -> None:
    rows = []
    for kernel in ("avx512", "avx2"):
        found = [time_kernel(kernel, PRODUCT_WIRES) for _ in range(ROUNDS)]
        for n in PRODUCT_WIRES if found[0] else ():
            each = [one["sizes"][str(n)] for one in found]
            peak = max(times["peak"] for times in each)
            rows.append([kernel, str(n)])
            for key, multiply_adds in (("complex", 4 * n**3), ("real", n**3)):
                seconds = min(times[key] for times in each)
                rows[-1] += [duration(seconds), f"{multiply_adds / seconds / peak:.0%}"]
    header = ["Kernel", "Wires", "`multiply`", "Of peak FMA", "`add_real_product`", "Of peak FMA"]
    show("One matrix product in one lane, one thread, on the same operands each time", header, rows)


def direct() -> None:
    sections, tones = 20000, 2005
    words = [CONFIGS / "quad.cfg", "--set=sweep.profile=gfast-106", "--engine=direct"]
    one, two = runs(*([*words, "--write=losses", f"--threads={n}"] for n in (1, 2)))
    each = one.seconds / sections / tones
    numpy = min(peers.step_time(peers.numpy_call, 4) for _ in range(ROUNDS))
    show(
        "The direct engine on the quad (20,000 sections, gfast-106), as a whole process",
        ["Per section and tone", "NumPy's step alone", "Two threads", "Peak memory"],
        [
            [
                duration(each),
                ratio(numpy, each),
                ratio(one.seconds, two.seconds),
                f"{two.megabytes:.0f} MB",
            ]
        ],
    )


def fields() -> None:
    found = [json.loads(subprocess.check_output([ROOT / "build/bench/fields"])) for _ in range(3)]
    best = {key: min(each[key] for each in found) for key in found[0]}
    ours, fresh = best["prepare"] + best["sample"], best["fresh"] * best["sections"]
    swept = fresh + 1000 * best["further"] * best["sections"]
    show(
        f"RLCG along 100 m of Cat5e ({best['sections']:,} sections), one thread; fresh solves are "
        "timed on 200 sections and scaled",
        ["Set-up", "All sections", "Fresh, one frequency", "Fresh, 1,001 frequencies"],
        [
            [
                duration(best["prepare"]),
                duration(best["sample"]),
                ratio(fresh, ours),
                ratio(swept, ours),
            ]
        ],
    )
