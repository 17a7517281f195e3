"""TCTL, ELTCTL and skew: their definitions, their statistics and their limits."""

import numpy as np
import pytest
from harness import config

FREQUENCIES = [1e6, 3e7, 2e8]
ONE_TONE = [1e6]


def decibels(x):
    return -20 * np.log10(abs(x))


def matched_pairs(*nanoseconds_per_metre):
    """Uncoupled lossless pairs of 100 ohm, one metre long."""
    return [
        {"cable": {"model": "matrix", "L": 100e-9 * t, "C": 1e-11 * t}, "length": 1, "on": [p + 1]}
        for p, t in enumerate(nanoseconds_per_metre)
    ]


def limit(quantity, value):
    return {"lines": [{"quantity": quantity, "start": 1e6, "stop": 1e6, "constant": value}]}


@pytest.mark.parametrize("name, driven", [("losses", 0), ("losses-reverse", 1)])
def test_tctl_is_the_common_mode_that_leaves_the_other_end(run, name, driven):
    ends = {"differential": 100, "common": 25}  # the modes of two wires at 50 ohm
    case = config("quad-dual-slope", 3, FREQUENCIES, terminations=ends)
    case["loop"].append({"tap": [{"cable": "quad-dual-slope", "length": 0.4}]})
    results = run(case)
    s, found = results.s("wires"), results.table(name)
    for pair in range(2):
        into, out = 4 * driven + 2 * pair, 4 * (1 - driven) + 2 * pair
        waves = s[:, out : out + 2, into : into + 2] @ [1, -1] / 2
        tctl, il = decibels(waves @ [1, 1]), decibels(waves @ [1, -1])
        assert np.isfinite(tctl).all()
        np.testing.assert_allclose(found[f"tctl_{pair + 1}_db"], tctl, 0, 1e-4)
        np.testing.assert_allclose(found[f"eltctl_{pair + 1}_db"], tctl - il, 0, 1e-4)


def test_later_columns_follow_those_of_the_first_release(run):
    names = list(run(config("twisted-quad", 1, ONE_TONE)).table())
    assert names[-6:] == "acrf_2_1_db tctl_1_db tctl_2_db eltctl_1_db eltctl_2_db skew_ns".split()
    assert list(run(config("awg26", 1, ONE_TONE)).table())[-1] == "psacrf_1_db"


def three_speeds(**more):
    case = config({"model": "binder", "pair": "t05u", "pairs": 3}, 1e-9, ONE_TONE, **more)
    case["loop"] += matched_pairs(5, 12, 4)
    return case


@pytest.mark.parametrize("name", ["losses", "losses-reverse"])
def test_skew_is_the_slowest_pair_less_the_fastest(run, name):
    np.testing.assert_allclose(run(three_speeds()).table(name)["skew_ns"], 12 - 4, 0, 1e-5)


@pytest.mark.parametrize("most, status", [("10 ns", 0), ("7 ns", 3)])
def test_more_skew_than_the_limit_fails(run, most, status):
    results = run(three_speeds(limits=limit("skew", most)), status=status)
    margin = results.summary["limits"]["margins"]["skew"]
    assert margin["column"] == "skew_ns"
    assert margin["margin"] == pytest.approx(float(most[:-3]) - 8, abs=1e-5)


def test_the_mean_of_skew_is_of_time_and_its_worst_is_the_largest(run):
    """Of two values, the median is the plain mean."""
    results = run(config("cat5e", 2, ONE_TONE, realisations=2))
    first, mean, median, worst = (
        results.table(name)["skew_ns"][0] for name in ("losses", "mean", "median", "worst-1pct")
    )
    spread = 2 * abs(first - median)
    assert spread > 1e-4
    assert mean == pytest.approx(median, abs=2e-6)
    assert worst == pytest.approx(median + 0.49 * spread, abs=5e-6)


@pytest.mark.parametrize("quantity", ["tctl", "eltctl"])
def test_less_conversion_loss_than_the_limit_fails(run, quantity):
    case = config("quad-dual-slope", 3, ONE_TONE, limits=limit(quantity, 300))
    results = run(case, status=3)
    least = min(
        results.table(name)[f"{quantity}_{pair}_db"][0]
        for name in ("losses", "losses-reverse")
        for pair in (1, 2)
    )
    margin = results.summary["limits"]["margins"][quantity]["margin"]
    assert margin == pytest.approx(least - 300, abs=1e-5)


@pytest.mark.parametrize(
    "cable, common, quantity, why",
    [
        ("awg26", 50, "tctl", "TCTL needs a model with wires"),
        ("awg26", 50, "eltctl", "ELTCTL needs a model with wires"),
        ("awg26", 50, "skew", "skew needs two pairs"),
        ("twisted-quad", "open", "tctl", "open or shorted"),
        ("twisted-quad", 0, "eltctl", "open or shorted"),
    ],
)
def test_a_limit_that_cannot_be_checked_says_why(run, cable, common, quantity, why):
    limits = {"lines": limit("il", 9)["lines"] + limit(quantity, 1)["lines"]}
    case = config(cable, 1, ONE_TONE, limits=limits, terminations={"common": common})
    results = run(case, status=3)
    assert results.summary["limits"]["verdict"] == "incomplete"
    assert why in results.stdout
