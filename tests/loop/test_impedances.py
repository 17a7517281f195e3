"""Impedance expressions, as the end of a tap with no length."""

import numpy as np
import pytest
from harness import settings, twistline
from numpy.testing import assert_allclose

NOTHING = {"cable": "t05u", "length": 0}
RESONANCE = 1 / (2 * np.pi)  # of 1 H with 1 F


def tapped(end, frequencies=(1e6,), **more):
    return {"sweep": {"frequencies": frequencies}, "loop": [{"tap": [NOTHING], "end": end}], **more}


@pytest.mark.parametrize(
    "text, z",
    [
        ("1e+2 ohm+1 nF", lambda s: 100 + 1e9 / s),
        ("10 Ω + 20 ohm || 30 ohm", lambda s: 22 + 0 * s),
        ("(10 Ω + 20 ohm) || 30 ohm", lambda s: 15 + 0 * s),
        (
            "10 kohm || 30 pF || (80 uH + 2 ohm)",
            lambda s: 1 / (1e-4 + 3e-11 * s + 1 / (8e-5 * s + 2)),
        ),
        ("open || 3 µH + short", lambda s: 3e-6 * s),
    ],
)
def test_an_expression_has_the_value_of_its_circuit(run, text, z):
    f = np.geomspace(1e3, 1e8, 11)
    z = z(2j * np.pi * f)
    assert_allclose(run(tapped(text, f)).s()[:, 1, 0], z / (z + 50), 1e-10)


@pytest.mark.parametrize(
    "text, through",
    [
        ("1 F + 1 F", [1, None]),
        ("1 H || 1 H", [0, None]),
        ("1 H + 1 F", [1, 0]),
        ("1 H || 1 F", [0, 1]),
        ("(1 H + 1 F) || (1 H + 1 F)", [1, 0]),
        ("1 H || 1 F + 1 H || 1 F + open", [1, 1]),
        ("short || short || 0 H", [0, 0]),
    ],
)
def test_opens_shorts_and_resonances_are_exact(run, text, through):
    s = run(tapped(text, [0, RESONANCE])).s()[:, 1, 0]
    assert all(wanted in (None, got) for got, wanted in zip(s, through, strict=True))


@pytest.mark.parametrize("unit, size", [("pF", 1e-12), ("F", 1), ("uH", 1e-6)])
def test_a_range_of_farads_or_henries_keeps_its_unit(tmp_path, unit, size):
    f = 1e-4 if unit == "F" else 1e6
    axis = {"key": "loop.0.end", "start": f"40 {unit}", "stop": f"60 {unit}", "step": f"10 {unit}"}
    (tmp_path / "a.cfg").write_text(settings(tapped(1, [f], vary=[axis])))
    twistline("run", tmp_path / "a.cfg", "-o", tmp_path / "out")
    tables = sorted((tmp_path / "out").rglob("losses.csv"))
    losses = [np.genfromtxt(path, delimiter=",", names=True)["il_1_db"] for path in tables]
    z = (2j * np.pi * f * size * np.array([40, 50, 60])) ** (1 if "H" in unit else -1)
    assert_allclose(losses, 20 * np.log10(abs(1 + 50 / z)), 0, 1e-6)


@pytest.mark.parametrize(
    "case, cause",
    [
        (tapped(""), "needs a value"),
        (tapped("1 ohm +"), "needs a value"),
        (tapped("(1 ohm"), "needs +, || or )"),
        (tapped("1 ohm)"), "a matching ("),
        (tapped("1 ohm | 2 ohm"), 'needs + or || before "| 2 ohm"'),
        (tapped("10 + 20 pF"), '"10" needs a unit'),
        (tapped("1 ohm + 3 m"), "wrong unit"),
        (tapped("-1 pF"), "zero or more"),
        (tapped("1e31 H"), "at most 1e30"),
        (tapped("opne"), "not an impedance"),
        (tapped([1, 2]), "needs one impedance"),
        (tapped("+".join(["1 H"] * 33)), "the limit is 32"),
        (tapped("(" * 9 + "1 H" + ")" * 9), "the limit is 8"),
        (tapped("1 H" + " " * 998), "the limit is 1000"),
        (
            tapped(1, vary=[{"key": "loop.0.end", "start": 0, "stop": "5 pF", "points": 3}]),
            "start must be one value in F",
        ),
    ],
)
def test_a_bad_impedance_is_refused_with_its_place_and_cause(tmp_path, case, cause):
    (tmp_path / "a.cfg").write_text(settings(case))
    done = twistline("run", tmp_path / "a.cfg", "-o", tmp_path / "out", status=None)
    assert done.returncode > 0 and "a.cfg:" in done.stderr and cause in done.stderr, done.stderr


def test_an_impedance_at_all_its_limits_is_read(run):
    text = ("(" * 8 + "+".join(["1 ohm"] * 32) + ")" * 8).ljust(1000)
    assert_allclose(run(tapped(text)).s()[0, 1, 0], 32 / 82, 1e-12)
