"""`twistline tune` for the widest margin."""

import numpy as np
import pytest
from harness import config
from tuning import adjust, tune


def test_the_worst_of_two_margins_is_widest_where_they_are_equal(tmp_path):
    band = {"start": 1e6, "stop": 2e6}
    lines = [{"quantity": "il", "constant": 5, **band}, {"quantity": "rl", "constant": 12, **band}]
    loop = [{"cable": "awg26", "length": 0}, {"series": 90}, {"shunt": 200}]
    aim = {"adjust": adjust(("loop.1.series", 1, 100)), "maximise": "margin"}
    given = {"sweep": {"frequencies": [1e6, 2e6]}, "loop": loop, "limits": {"lines": lines}}
    found = tune(tmp_path, given | {"tune": aim})

    r = np.linspace(1, 100, 1000001)
    a, b, c, d = 1 + r / 200, r / 100, 0.5, 1  # the chain matrix, for 100 ohm
    total = a + b + c + d
    reflection = np.maximum(abs(a + b - c - d), abs(-a + b - c + d)) / total
    margin = np.minimum(5 - 20 * np.log10(total / 2), -20 * np.log10(reflection) - 12)
    assert 2 < r[margin.argmax()] < 99
    assert found.values[0] == pytest.approx(r[margin.argmax()], rel=1e-3)
    assert found.tuned["margin"] == pytest.approx(margin.max(), abs=1e-3)
    near = r[margin > margin.max() - 0.5]
    latitude = min(near[-1] - found.values[0], found.values[0] - near[0])
    assert found.uncertainties[0] == pytest.approx(latitude, rel=0.1)


def test_limits_that_no_value_meets_give_status_3(tmp_path):
    aim = {"adjust": adjust(("loop.0.length", 200, 300)), "maximise": "margin"}
    limits = {"lines": [{"quantity": "il", "start": 1e6, "stop": 1e7, "constant": 3}]}
    found = tune(tmp_path, config("awg26", 250, [1e6, 1e7], limits=limits, tune=aim), status=3)
    assert found.values == [200] and "out of reach" in found.stderr and "bound" in found.stderr


@pytest.mark.long
def test_from_four_equal_lays_it_finds_lays_that_pass_cat5e_on_unseen_seeds(tmp_path, run):
    keys = [f"loop.0.cable.groups.{pair}.lay" for pair in range(4)]

    def flags(lays):
        return [f"--set={key}={lay}" for key, lay in zip(keys, lays, strict=True)]

    def link(length, points, **more):
        sweep = {"start": 1e6, "stop": 1e8, "points": points, "spacing": "linear"}
        return config("cat5e-utp", length, sweep, limits="tia-cat5e", **more)

    equal = flags(["17 mm"] * 4)
    assert "FAIL" in run(link(100, 401), *equal, write="none", status=3).stdout
    aim = {"adjust": adjust(*((key, "12 mm", "25 mm") for key in keys)), "maximise": "margin"}
    loose = "--set", "loop.0.cable.tolerance=0.01"
    found = tune(tmp_path, link(10, 48, tune=aim), *equal, *loose)
    for seed in range(101, 107):
        assert "PASS:" in run(link(100, 501, seed=seed), *flags(found.values), write="none").stdout
