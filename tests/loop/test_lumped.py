"""Series, shunt and splice against closed forms, and what they refuse."""

import numpy as np
import pytest
from harness import settings, twistline
from numpy.testing import assert_allclose

PAIR = {"model": "matrix", "L": [[500e-9]], "C": [[50e-12]]}  # 100 ohm, 5 ns/m
WIRES = {"model": "matrix", "L": np.eye(2) * 250e-9, "C": np.eye(2) * 100e-12}  # the same


def loop(*elements):
    return {"sweep": {"frequencies": [0, 1e5, 3e7, 1e8]}, "loop": elements}


def line(cable, length, **more):
    return {"cable": cable, "length": length, **more}


@pytest.mark.parametrize(
    "element, through",
    [({"series": 40}, 200 / 240), ({"shunt": "50 ohm"}, 0.5), ({"series": 40, "wire": 2}, 6 / 7)],
)
def test_a_resistor_alone_is_a_divider(run, element, through):
    assert_allclose(run(loop(element)).s()[:, 1, 0], through, 1e-12)


@pytest.mark.parametrize("value, ohms", [("100", 100), ("100 ohm", 100), ("1 kohm || 1 kohm", 500)])
def test_set_gives_an_impedance(run, value, ohms):
    s = run(loop({"series": "1 uH"}), "--set", f"loop.0.series={value}").s()
    assert_allclose(s[:, 1, 0], 200 / (200 + ohms), 1e-12)


@pytest.mark.parametrize("cable, splice", [(PAIR, [-1]), (WIRES, [2, 1])])
def test_a_reversed_pair_changes_sign_and_keeps_its_delay(run, cable, splice):
    results = run(loop(line(cable, 30), {"splice": splice}, line(cable, 12)))
    assert_allclose(results.s()[0, 1, 0], -1, 1e-12)
    assert_allclose(results.table()["delay_1_ns"], 210, 1e-6)


def test_a_delay_follows_its_signal_through_crossed_pairs(run):
    lines = line(PAIR, 10, on=[1, 2]), {"splice": [2, -1]}, line(PAIR, 90, on=[2])
    delays = run(loop(*lines, {"splice": [2, 1], "on": [2, 1]})).table()
    assert_allclose(delays["delay_1_ns"], 500, 1e-6)
    assert_allclose(delays["delay_2_ns"], 50, 1e-6)


@pytest.mark.parametrize(
    "cable, element, cause",
    [
        (WIRES, {"splice": [1]}, "is on 2 wires"),
        (WIRES, {"splice": [1, 1]}, "wire 1 twice"),
        (WIRES, {"splice": [-2, 1]}, "swap its two"),
        (PAIR, {"splice": [0]}, "no pair 0"),
        (PAIR, {"splice": [1] * 257}, "the limit is 256"),
        (PAIR, {"splice": 1}, "must be a list"),
        (WIRES, {"series": 1, "wire": 3}, "from 1 to 2"),
        (WIRES, {"shunt": -1}, "zero or more"),
    ],
)
def test_a_bad_element_is_refused_with_its_place_and_cause(tmp_path, cable, element, cause):
    (tmp_path / "a.cfg").write_text(settings(loop(line(cable, 1), element)))
    done = twistline("run", tmp_path / "a.cfg", "-o", tmp_path / "out", status=None)
    assert done.returncode > 0 and "a.cfg:" in done.stderr and cause in done.stderr, done.stderr
