"""Runs the dual-slope study, draws it, and prints fitted against predicted values."""

import csv
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from drawing import COLOURS, ROOT, Array, draw, table, twistline

AXES = """set logscale x; set xrange [1:212]; set xlabel 'Frequency (MHz)'
    set yrange [100:0]; set ylabel 'EL-FEXT (dB)'; set key top left reverse Left"""


def study(name: str, folder: Path) -> list[dict[str, str]]:
    twistline("run", ROOT / f"configs/{name}.cfg", "-o", folder / name, "--force", "--quiet")
    with open(folder / name / "cases.csv") as file:
        return [row | {"path": str(folder / name / row["folder"])} for row in csv.DictReader(file)]


def curve(case: dict[str, str], style: str) -> tuple[Array, Array, str]:
    mean = Path(case["path"]) / "mean.csv"
    losses = table(mean if mean.exists() else mean.with_name("losses.csv"))
    return losses["frequency_hz"] / 1e6, losses["elfext_2_1_db"], f"with lines {style}"


def fit(case: dict[str, str]) -> Any:
    return json.loads((Path(case["path"]) / "summary.json").read_text())["fits"]["overall"]


def print_table(
    both: list[dict[str, str]], random: list[dict[str, str]], twist: list[dict[str, str]]
) -> None:
    print(
        "| Length | Random at 1 MHz | Its slope | Twist at 10 MHz | Its slope | Break, with both |"
    )
    print("|---|---|---|---|---|---|")
    for cases in zip(both, random, twist, strict=True):
        length = float(cases[0]["length_m"])
        whole, first, second = map(fit, cases)
        a, b = (np.pi * 113.5e-13) ** 2 * length, 10**-6.29 / 1e28 * (length / 100) ** 2
        cells = [
            f"{length:g} m",
            f"{-10 * np.log10(first['a'] * 1e12):.1f} ({-10 * np.log10(a * 1e12):.1f}) dB",
            f"{first['line_db_per_decade']:.1f} (20)",
            f"{-10 * np.log10(second['b'] * 1e28):.1f} ({-10 * np.log10(b * 1e28):.1f}) dB",
            f"{second['line_db_per_decade']:.1f} (40)",
            f"{whole['break_hz'] / 1e6:.1f} ({np.sqrt(a / b) / 1e6:.1f}) MHz",
        ]
        print("| " + " | ".join(cells) + " |")


def main(folder: Path) -> None:
    both, random, twist = (study(f"dual-slope{part}", folder) for part in ("", "-random", "-twist"))
    curves = [
        curve(case, f"lw 2 lc '{colour}' title '{case['loop.0.length']}'")
        for case, colour in zip(both, COLOURS, strict=True)
    ]
    curves.append(curve(random[2], "lw 1.5 dt 3 lc 'black' title '100 m, random unbalance alone'"))
    curves.append(curve(twist[2], "lw 1.5 dt 2 lc 'black' title '100 m, twist alone'"))
    breaks = np.array([float(case["break_hz"]) for case in both])
    levels = -10 * np.log10(2 * np.array([float(case["fit_a"]) for case in both]) * breaks**2)
    curves.append((breaks / 1e6, levels, "with points pt 6 lw 1.5 lc 'black' title 'fitted break'"))
    draw(
        folder / "dual-slope",
        f"set title 'A simulated star quad: mean power of 200 cables'\n{AXES}",
        curves,
    )

    curves = []
    for index, case in enumerate(study("dual-slope-geometry", folder)):
        lay, offset = (case[f"loop.0.cable.groups.0.{key}"] for key in ("lay", "centre.0"))
        style = f"lw 2 dt {1 + index // 3} lc '{COLOURS[index % 3]}'"
        curves.append(curve(case, f"{style} title 'lay {lay}, {offset} off the axis'"))
    draw(
        folder / "dual-slope-geometry",
        f"set title 'From the geometry of a quad alone'\n{AXES}",
        curves,
    )
    print_table(both, random, twist)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
