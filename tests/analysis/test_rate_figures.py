"""Whole links' rates, against what the manual holds them to."""

import numpy as np
import pytest
from harness import ROOT, slow, table, twistline


def both_ways(folder, name, condition):
    rates = table(folder / name)
    return np.mean(rates[f"down_{condition}_mbps"] + rates[f"up_{condition}_mbps"])


@pytest.mark.parametrize("length, aim", [(100, 500), (200, 200), (250, 150)])
def test_a_lone_line_lies_between_the_itu_aim_and_the_ceiling(run, length, aim):
    case = {"loop": [{"cable": "b05a", "length": length}], "dsl": {"profile": "gfast-106"}}
    assert aim < both_ways(run(case).folder, "rates.csv", "alone") < 1154.88


@slow
def test_vectoring_wins_back_what_the_second_slope_costs(tmp_path):
    found = {}
    for name, more in {"both": [], "first": ["--set=loop.0.cable.ripple=()"]}.items():
        words = ["--set=vary=()", "--set=realisations=4", "--write=losses", *more]
        twistline("run", ROOT / "configs/dual-slope-rates.cfg", "-o", tmp_path / name, *words)
        found[name] = [
            both_ways(tmp_path / name, "rates-mean.csv", c) for c in ("crosstalk", "vectored")
        ]
    assert found["both"][0] < 0.95 * found["first"][0]
    assert found["both"][1] == pytest.approx(found["first"][1], rel=0.01)
