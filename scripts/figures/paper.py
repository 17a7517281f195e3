"""Figures 1 and 2 of van den Brink's paper, and the error of each cascade against loss."""

import sys
from pathlib import Path

import numpy as np
from drawing import BLUE, COLOURS, ROOT, VERMILION, Array, draw, table, twistline

CONFIG = ROOT / "configs/paper-figures.cfg"
FLAGS = ("--engine=direct", "--write=losses,touchstone", "--quiet")


def draw_directions(path: Path, results: Path, title: str) -> None:
    forward, reverse = table(results / "losses.csv"), table(results / "losses-reverse.csv")
    megahertz = forward["frequency_hz"] / 1e6
    curves = []
    for column, name, colour in (
        ("il_1_db", "Transmission", BLUE),
        ("fext_2_1_db", "FEXT", VERMILION),
    ):
        style = f"with lines lc '{colour}'"
        curves.append((megahertz, forward[column], f"{style} lw 1.5 title '{name}, forward'"))
        curves.append(
            (megahertz, reverse[column], f"{style} lw 3 dt (1,6) title '{name}, reverse'")
        )
    setup = f"""set title '{title}'
        set logscale x; set xrange [0.1:300]; set xlabel 'Frequency (MHz)'
        set yrange [700:-400]; set ylabel 'Loss (dB)'; set key bottom left"""
    draw(path, setup, curves)


def reverse_transmission(path: Path) -> Array:
    """S13 of a four-port in real and imaginary parts, as twistline writes it."""
    words = " ".join(line for line in path.read_text().splitlines() if line[0] not in "!#").split()
    rows = np.array(words, float).reshape(-1, 33)
    return rows[:, 5] + 1j * rows[:, 6]


def draw_errors(folder: Path) -> None:
    twistline("run", CONFIG, "-o", folder / "half", "--set=loop.0.length=1250m", *FLAGS)
    whole, half = reverse_transmission(folder / "whole/pairs.s4p"), folder / "half/pairs.s4p"
    loss = -20 * np.log10(abs(whole))
    curves = []
    for method, colour, dash in zip("szyta", COLOURS, (1, 2, 3, 1, 2), strict=True):
        joined = folder / f"joined-{method}.s4p"
        twistline("cascade", half, half, "-o", joined, "--method", method)
        error = np.maximum(abs(reverse_transmission(joined) / whole - 1), 1e-16)
        style = f"with lines lw 2 dt {dash} lc '{colour}' title '{method.upper()}'"
        curves.append((loss, error, style))
    setup = """set title 'Two halves of 1250 m joined in each form, against the whole'
        set xrange [0:400]; set xlabel 'Insertion loss (dB)'; set key top left
        set logscale y; set yrange [1e-16:1e8]; set ytics 1e4; unset mytics
        set format y '%.0e'
        set ylabel 'Relative error of the reverse transmission'"""
    draw(folder / "cascade-error", setup, curves)


def main(folder: Path) -> None:
    twistline("run", CONFIG, "-o", folder / "whole", *FLAGS)
    draw_directions(folder / "figure-1", folder / "whole", "Two pairs, 2500 m, by Table 2")
    trip = folder / "round-trip.s4p"
    twistline("convert", folder / "whole/pairs.s4p", "-o", trip, "--via=t")
    twistline("report", trip, "-o", folder / "round-trip", "--differential", *FLAGS[1:])
    draw_directions(folder / "figure-2", folder / "round-trip", "The same after S → T → S")
    draw_errors(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
