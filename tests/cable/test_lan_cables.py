"""The library's four-pair cables are what they were tuned to be. Nothing here is a prediction."""

import json
import re

import numpy as np
import pytest
from harness import ROOT, slow, twistline
from numpy.testing import assert_allclose

CABLES = ["cat5e-utp", "cat5e-patch", "cat6-utp", "cat6a-futp", "cat7-sftp"]


def impedances(cable):
    shown = json.loads(twistline("rlcg", cable, "--frequency=100MHz", "--json").stdout)
    return [pair["impedance_ohm"] for pair in shown.get("mean_pairs", shown["pairs"])]


def columns(results, kind):
    """Every column of a kind, from both ends."""
    ends = (results.table(name) for name in ("losses", "losses-reverse"))
    return np.array([x for end in ends for name, x in end.items() if name.startswith(kind + "_")])


def megahertz(results):
    return results.table()["frequency_hz"] / 1e6


def passing(run, example):
    results = run(ROOT / f"configs/{example}.cfg", write="losses")
    assert "\nPASS: " in results.stdout and not results.stderr
    return results


@pytest.mark.parametrize("name", CABLES)
def test_a_straight_copy_has_100_ohm(tmp_path, name):
    text = (ROOT / f"cables/{name}.cfg").read_text()
    straight = re.sub(r'imperfections = .*|\blay = "[^"]*";', "", text)
    (tmp_path / "straight.cfg").write_text(straight + "tolerance = 1e-4;")
    assert_allclose(impedances(tmp_path / "straight.cfg"), [100] * 4, 0, 5)


@slow
@pytest.mark.long
@pytest.mark.parametrize("name", CABLES)
def test_the_twisted_cable_has_100_ohm(name):
    assert_allclose(impedances(name), [100] * 4, 0, 5)


@slow
@pytest.mark.long
@pytest.mark.parametrize(
    "example, next_limit, acrf_limit",
    [("cat5e", 35.3, 23.8), ("cat5e-patch", 35.3, 23.8), ("cat6", 44.3, 27.8)],
)
def test_unshielded_cable_passes_with_believable_margins(run, example, next_limit, acrf_limit):
    results = passing(run, example)
    decades = np.log10(megahertz(results) / 100)
    assert 3 < np.min(columns(results, "next") - next_limit + 15 * decades) < 15
    assert 5 < np.min(columns(results, "acrf") - acrf_limit + 20 * decades) < 20
    assert 5 < np.min(columns(results, "tcl") - 30 + 10 * decades) < 20


@slow
@pytest.mark.long
def test_cat6a_meets_its_limits(run):
    passing(run, "cat6a")


@slow
@pytest.mark.long
def test_cat7_meets_the_cat6a_limits_and_its_data_sheets_loss(run):
    results = passing(run, "cat7")
    f = megahertz(results)
    assert np.all(columns(results, "il") < 1.75 * f**0.5 + 0.01 * f + 0.2 / f**0.5)
