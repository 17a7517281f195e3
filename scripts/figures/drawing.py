"""Runs twistline and gnuplot for the figures."""

import os
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / os.environ.get("TWISTLINE", "build/twistline")
Array = Any

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE)


def twistline(*words: object) -> None:
    subprocess.run([PROGRAM, *map(str, words)], check=True)


def table(path: Path) -> Array:
    return np.genfromtxt(path, delimiter=",", names=True)


def draw(path: Path, setup: str, curves: Sequence[tuple[Array, Array, str]]) -> None:
    """Writes path.svg and the script that draws it. A curve is x, y and its gnuplot style."""
    lines = [
        "set terminal svg size 760,460 dynamic font 'sans-serif,13' background 'white' noenhanced",
        f"set output '{path.name}.svg'",
        "set grid lc '#cccccc'",
        setup,
    ]
    for index, (xs, ys, _) in enumerate(curves):
        rows = (f"{x:.7g} {y:.7g}" for x, y in zip(xs, ys, strict=True) if np.isfinite(y))
        lines += [f"$c{index} << EOD", *rows, "EOD"]
    lines.append("plot " + ", ".join(f"$c{i} {style}" for i, (_, _, style) in enumerate(curves)))
    path.with_suffix(".gp").write_text("\n".join(lines) + "\n")
    subprocess.run(["gnuplot", f"{path.name}.gp"], cwd=path.parent, check=True)
    print(f"Drew {path}.svg")
