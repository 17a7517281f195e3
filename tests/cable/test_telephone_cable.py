"""The 25-pair telephone cable beside the ANSI curves. Its level of crosstalk is tuned."""

from itertools import combinations

import numpy as np
import pytest
from harness import ROOT, config
from numpy.testing import assert_allclose

F = np.array([1e6, 2e6, 5e6, 1e7])
ANSI = {"NEXT": 8.536e-15 * F**1.5, "EL-FEXT": 7.74e-21 * 100 / 0.3048 * F**2}


def reported(label):
    lines = (ROOT / "docs/validation.md").read_text().splitlines()
    (row,) = (line for line in lines if line.startswith(f"| {label} |"))
    return np.array(row.split("|")[2:-1], float)


@pytest.mark.long
def test_the_worst_percent_of_25_pairs_is_near_the_ansi_curves_as_the_manual_reports(run):
    losses = run(config("telephone-25", 100, F), write="losses").table()
    for kind, power in ANSI.items():
        column, curve = kind.lower().replace("-", ""), -10 * np.log10(power)
        each = [losses[f"{column}_{b}_{a}_db"] for a, b in combinations(range(1, 26), 2)]
        worst = np.percentile(each, 1, axis=0)
        assert np.all((worst > curve) & (worst < curve + 15)), (kind, worst - curve)
        assert_allclose(reported(f"{kind}, ANSI"), curve, 0, 0.05)
        assert_allclose(reported(f"{kind}, `telephone-25`"), worst, 0, 0.1)  # rounding and sections
