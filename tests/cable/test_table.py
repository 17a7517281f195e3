"""A cable given as R, L, G and C at listed frequencies."""

import json

import numpy as np
import pytest
from harness import config, settings, twistline
from numpy.testing import assert_allclose

L = np.array([[320e-9, 70e-9], [70e-9, 300e-9]])
C = np.array([[80e-12, -18e-12], [-18e-12, 85e-12]])
R = np.array([[0.09, 0.01], [0.01, 0.08]])
RS = np.array([[2e-4, 3e-5], [3e-5, 1e-4]])


def laws(f):
    skin = RS / (2 * np.pi * np.sqrt(f))
    return {"R": R + RS * np.sqrt(f), "L": L + skin, "G": C * (1e3 + 0.01 * f), "C": C}


def tabled(frequencies, **more):
    return {"model": "table", "points": [{"frequency": f} | laws(f) for f in frequencies]} | more


def rlcg(tmp_path, cable, f, status=0):
    (tmp_path / "c.cfg").write_text(cable if isinstance(cable, str) else settings(cable))
    done = twistline("rlcg", tmp_path / "c.cfg", "--frequency", f, "--json", status=status)
    return done.stderr if status else json.loads(done.stdout)


@pytest.mark.parametrize("listed", [[1e5, 1e8], [1e5, 3e5, 2e7, 1e8]])
def test_root_and_linear_laws_hold_at_between_and_above_the_points(tmp_path, listed):
    for f in (1e5, 2e5, 4e6, 7e7, 1e8, 1e9):
        found = rlcg(tmp_path, tabled(listed), f)
        for key, wanted in laws(f).items():
            assert_allclose(found[key], wanted, 1e-11, err_msg=f"{key} at {f}")


def test_a_table_extends_to_dc_and_warns_far_outside_its_points(tmp_path, run):
    cable = tabled([1e6, 1e7, 1e8])
    found = rlcg(tmp_path, cable, 0)
    assert_allclose(found["R"], R, 1e-9)
    assert_allclose(found["G"], 1e3 * C, 1e-9)
    assert_allclose(found["L"], laws(1e6)["L"], 0.05)
    assert "outside the band" not in run(config(cable, 10, [1e6, 1e8])).stderr
    assert "(1 MHz to 100 MHz)" in run(config(cable, 10, [0, 1e8])).stderr


def test_a_differential_table_is_a_line_between_100_ohm_ends(run):
    point = {"R": "0.5 ohm/m", "L": "600 nH/m", "C": "45 pF/m"}
    points = [{"frequency": f} | point for f in (0, "1 GHz")]
    cable = {"model": "table", "differential": True, "points": points}
    f = np.array([1e4, 3e6, 2e8])
    z, y = 0.5 + 2j * np.pi * f * 600e-9, 2j * np.pi * f * 45e-12
    angle, ratio = 30 * np.sqrt(z * y), np.sqrt(z / y) / 100
    wanted = 2 / (2 * np.cosh(angle) + (ratio + 1 / ratio) * np.sinh(angle))
    assert_allclose(run(config(cable, 30, f)).s()[:, 1, 0], wanted, 1e-8)


def test_ragged_points_are_met_and_joined_without_gain_or_kinks(tmp_path):
    rows = [(0, 1, 5e-7), (1e6, 0, 9e-6), (1.1e6, 9, 5e-7), (1e7, 0.01, 5e-7), (2e7, 0, 6e-7)]
    points = [{"frequency": f, "R": r, "L": h, "C": 5e-11} for f, r, h in rows]

    def at(f):
        found = rlcg(tmp_path, {"model": "table", "points": points}, f)
        return np.array([found["R"][0][0], found["L"][0][0]])

    for f in (1e5, 8e5, 1.05e6, 2e6, 5e6, 1.3e7, 1.8e7, 1e12):
        assert at(f)[0] >= 0 and at(f)[1] > 0, f
    for f, *wanted in rows[1:4]:
        assert_allclose(at(f), wanted, 1e-12)
        bend = at(f * (1 + 1e-6)) - 2 * at(f) + at(f * (1 - 1e-6))
        assert np.all(np.abs(bend) < 1e-8 * np.array([9, 9e-6])), (f, bend)


@pytest.mark.parametrize(
    "second, cause",
    [
        ("frequency = 1e6; R = 1; L = 5e-7; C = 5e-11;", "rising frequency"),
        ("frequency = 2e6; R = -1; L = 5e-7; C = 5e-11;", "R has negative loss"),
        ("frequency = 2e6; R = 1; L = 5e-7; C = 0;", "C is not positive definite"),
        ("frequency = 2e6; L = 5e-7; C = 5e-11;", "only some points have R"),
        ("frequency = 2e6; R = 1; C = 5e-11;", 'no "L"'),
        ("R = 1; L = 5e-7; C = 5e-11;", 'no "frequency"'),
        ("frequency = 2e6; R = 1; L = ([1, 0], [0, 1]); C = 1;", "as in the first point"),
    ],
)
def test_a_bad_point_is_refused_with_its_line(tmp_path, second, cause):
    first = "frequency = 1e6; R = 1; L = 5e-7; C = 5e-11;"
    text = f'model = "table";\npoints = ( {{ {first} }},\n{{ {second} }} );'
    message = rlcg(tmp_path, text, 1e6, status=2)
    assert "c.cfg:3: " in message and cause in message
