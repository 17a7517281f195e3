"""Fitting a cable to a file, beside reading that file."""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from measure import PROGRAM, ROOT, duration, ratio, show

SAMPLE = """
sweep = { start = "1 MHz"; stop = "500 MHz"; points = 6400; };
loop = ( { length = "30 m"; cable = {
  model = "geometry";
  wire = { diameter = "0.5 mm"; insulation = { diameter = "1 mm"; permittivity = 2.3; }; };
  groups = ( { type = "pair"; } );
  shield = { diameter = "3 mm"; };
}; } );
"""


def extract() -> None:
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as name:
        config, out, noisy = (Path(name) / part for part in ("sample.cfg", "out", "noisy.s4p"))
        config.write_text(SAMPLE)
        subprocess.run(
            [PROGRAM, "run", config, "-o", out, "--write", "touchstone", "--quiet"], check=True
        )
        lines = (out / "wires.s4p").read_text().splitlines()
        words = " ".join(line for line in lines if not line.startswith(("!", "#"))).split()
        rows = np.array(words, float).reshape(-1, 33)
        rows[:, 1:] += 0.001 * np.random.default_rng(1).normal(size=(len(rows), 32))
        np.savetxt(noisy, rows, fmt="%.9e", header="Hz S RI R 50")
        found = json.loads(subprocess.check_output([ROOT / "build/bench/extract", noisy, "30m"]))
    show(
        "`extract` on 4 ports at 6,400 points with noise of 0.001, by CPU time",
        ["Reading", "Fitting", "Both over reading (aim: at most 10×)"],
        [
            [
                duration(found["read"]),
                duration(found["extract"]),
                ratio(found["read"] + found["extract"], found["read"]),
            ]
        ],
    )
