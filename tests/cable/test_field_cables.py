"""The library's cables for cars, factories and telephone lines, against what they were tuned to."""

import json

import numpy as np
import pytest
from harness import ROOT, config, slow, twistline
from numpy.testing import assert_allclose


def worst(losses, kind):
    return np.min([values for name, values in losses.items() if name.startswith(kind + "_")], 0)


def margins(results):
    assert "\nPASS" in results.stdout and not results.stderr
    return {kind: x["margin"] for kind, x in results.summary["limits"]["margins"].items()}


@slow
@pytest.mark.parametrize(
    ("name", "ohms"),
    [
        ("100base-t1", 100),
        ("1000base-t1", 100),
        ("can-120", 120),
        ("profinet-quad", 100),
        pytest.param("telephone-unit", 120, marks=pytest.mark.long),
    ],
)
def test_a_cable_has_its_nominal_impedance(name, ohms):
    shown = json.loads(twistline("rlcg", name, "--frequency=30MHz", "--json").stdout)
    assert_allclose([pair["impedance_ohm"] for pair in shown["mean_pairs"]], ohms, 0.05)


@pytest.mark.long
@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize(("name", "stop"), [("100base-t1", 200), ("1000base-t1", 600)])
def test_an_ethernet_pair_meets_its_limits_without_being_ideal(run, name, stop, seed):
    sweep = {"start": 1e6, "stop": stop * 1e6, "points": 600, "spacing": "linear"}
    found = margins(run(config(name, 15, sweep, limits=name, seed=seed), write="losses"))
    print(name, found)
    assert all(x > 0 for x in found.values()) and found["tcl"] < 15


@pytest.mark.long
def test_the_can_pair_is_balanced_but_not_ideal(run):
    sweep = {"start": 1e6, "stop": 3e7, "points": 100}
    losses = run(config("can-120", 15, sweep, terminations={"differential": 120})).table()
    print(worst(losses, "tcl").min())
    assert 40 < worst(losses, "tcl").min() < 60


@pytest.mark.long
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_profinet_quad_meets_cat5e_without_being_ideal(run, seed):
    sweep = {"start": 1e6, "stop": 1e8, "points": 501, "spacing": "linear"}
    results = run(config("profinet-quad", 100, sweep, limits="tia-cat5e", seed=seed))
    found, tcl = margins(results), worst(results.table(), "tcl").min()
    print(found, tcl)
    assert all(x > 0 for x in found.values())
    assert 3 < found["next"] < 15 and found["acrf"] < 20 and 35 < tcl < 55


@pytest.mark.long
def test_the_telephone_units_worst_crosstalk_is_near_the_ansi_curves(run):
    f = np.geomspace(1e6, 2e7, 24)
    case = config("telephone-unit", 100, f, terminations={"differential": 120})
    losses = run(case, write="losses").table()
    ansi = {"next": 8.536e-15 * f**1.5, "elfext": 7.74e-21 * 100 / 0.3048 * f**2}
    found = [np.min(worst(losses, kind) + 10 * np.log10(power)) for kind, power in ansi.items()]
    print(found, worst(losses, "tcl").min())
    assert all(0 < x < 15 for x in found) and 35 < worst(losses, "tcl").min() < 55


@slow
def test_the_ethernet_example_meets_its_limits(run):
    assert min(margins(run(ROOT / "configs/ethernet-pair.cfg", write="losses")).values()) > 0
