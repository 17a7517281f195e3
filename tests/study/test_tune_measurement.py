"""`twistline tune` on measurements that are made from known lines, with noise."""

import numpy as np
import pytest
from harness import config, save_touchstone, slow
from tuning import LENGTH, adjust, tune

INSULATION = "loop.0.cable.wire.insulation.diameter"
L, C, R = 550e-9, 48e-12, 0.4
LINE = {"model": "matrix", "L": [[L]], "C": [[C]], "R": [[R]]}


def line_s(f, length, c=C):
    """The textbook line between 100 ohm ends."""
    z, y = R + 2j * np.pi * f * L, 2j * np.pi * f * c
    z0, angle = np.sqrt(z / y) / 100, np.sqrt(z * y) * length
    below = 2 * np.cosh(angle) + (z0 + 1 / z0) * np.sinh(angle)
    back, through = (z0 - 1 / z0) * np.sinh(angle) / below, 2 / below
    return np.moveaxis([[back, through], [through, back]], 2, 0)


def noisy(s, size, seed=1):
    return s + size * np.random.default_rng(seed).normal(size=(*s.shape, 2)) @ [1, 1j] / np.sqrt(2)


def fitted(folder, f, s, keys, loop=None, ohms=100, sweep=None, **options):
    name = save_touchstone(folder / f"measured.s{s.shape[1]}p", f, s, ohms).name
    given = {"loop": loop or [{"cable": LINE, "length": 20}], "measurement": {"touchstone": name}}
    given |= {"tune": {"adjust": adjust(*keys)}} | ({"sweep": sweep} if sweep else {})
    return tune(folder, given, **options)


def screened_pair(insulation):
    wire = {"diameter": "24 AWG", "insulation": {"diameter": insulation, "permittivity": 2.3}}
    groups = [{"type": "pair"}]
    return {"model": "geometry", "wire": wire, "shield": {"diameter": "4 mm"}, "groups": groups}


def test_a_hidden_insulation_diameter_and_length_are_recovered(tmp_path, run):
    f = np.linspace(1e6, 3e8, 300)
    s = noisy(run(config(screened_pair(0.937e-3), 31.7, f)).s("wires"), 1e-3)
    keys = (INSULATION, "0.7 mm", "1.4 mm"), (LENGTH, "10 m", "60 m")
    found = fitted(tmp_path, f, s, keys, [{"cable": screened_pair(1.2e-3), "length": 20}], ohms=50)
    np.testing.assert_allclose(found.values, [0.937e-3, 31.7], rtol=0.005)
    assert np.all(abs(np.subtract(found.values, [0.937e-3, 31.7])) < 4 * np.r_[found.uncertainties])
    assert found.tuned["residual_rms"] == pytest.approx(1e-3, rel=0.05) and not found.stderr


SWEEPS = {
    "from low": np.linspace(1e5, 5e8, 801),
    "from high": np.linspace(9e8, 1e9, 201),
    "log": np.geomspace(1e4, 1e9, 101),
    "a turn and more for each step": np.linspace(1e6, 2e8, 41),
}


@pytest.mark.parametrize("length", [3.3, 19.8, 47.13, 96.5])
@pytest.mark.parametrize("f", SWEEPS.values(), ids=SWEEPS)
def test_the_length_is_never_a_whole_turn_of_phase_off(tmp_path, f, length):
    s = noisy(line_s(f, length, 51e-12), 1e-3)
    found = fitted(tmp_path, f, s, [(LENGTH, 1, 100), ("loop.0.cable.C.0.0", 40e-12, 60e-12)])
    np.testing.assert_allclose(found.values, [length, 51e-12], rtol=2e-3)
    assert found.tuned["residual_rms"] < 1.2e-3


def test_the_length_of_a_tap_is_found_among_its_notches(tmp_path, run):
    def loop(before, tap):
        stub = {"tap": [{"cable": "awg26", "length": tap}]}
        return [{"cable": "awg26", "length": before}, stub, {"cable": "awg26", "length": 30}]

    f = np.linspace(1e5, 3e7, 300)
    s = noisy(run({"sweep": {"frequencies": f}, "loop": loop(83, 27.4)}).s(), 1e-3)
    keys = (LENGTH, 10, 200), ("loop.1.tap.0.length", 1, 60)
    found = fitted(tmp_path, f, s, keys, loop(30, 5))
    np.testing.assert_allclose(found.values, [83, 27.4], rtol=1e-3)


@slow
@pytest.mark.parametrize("shared", [False, True], ids=["independent", "shared by both directions"])
@pytest.mark.parametrize("draws", [50, pytest.param(400, marks=pytest.mark.long)])
def test_the_uncertainties_cover_the_truth_as_often_as_they_claim(tmp_path, draws, shared):
    f, truth, errors = np.linspace(1e6, 1e8, 100), [20.2, 49e-12], []
    for seed in range(draws):
        s = noisy(line_s(f, *truth), 0.003, seed)
        if shared:
            s[:, 0, 1], s[:, 1, 1] = s[:, 1, 0], s[:, 0, 0]
        keys = (LENGTH, 15, 25), ("loop.0.cable.C.0.0", 40e-12, 60e-12)
        found = fitted(tmp_path, f, s, keys, write="none")
        errors.append(np.subtract(found.values, truth) / found.uncertainties)
    for width, claim in ((1, 0.683), (2, 0.954)):
        chance = 3 * np.sqrt(claim * (1 - claim) / draws)
        np.testing.assert_allclose(np.mean(np.abs(errors) < width, axis=0), claim, atol=chance)


def test_two_pieces_of_one_cable_cannot_be_told_apart_but_their_sum_is_found(tmp_path):
    f = np.linspace(1e6, 1e8, 100)
    loop = [{"cable": LINE, "length": 10}, {"cable": LINE, "length": 15}]
    keys = (LENGTH, 5, 30), ("loop.1.length", 5, 25)
    found = fitted(tmp_path, f, noisy(line_s(f, 33), 1e-3), keys, loop)
    assert sum(found.values) == pytest.approx(33, rel=1e-4) and min(found.uncertainties) > 2
    assert "cannot tell loop.0.length and loop.1.length apart" in found.stderr


def test_only_the_band_of_the_sweep_is_fitted(tmp_path):
    f = np.linspace(1e6, 1e8, 100)
    s = np.where((f <= 5e7)[:, None, None], line_s(f, 22), line_s(f, 40))
    found = fitted(
        tmp_path, f, s, [(LENGTH, 5, 50)], sweep={"start": 1e6, "stop": 5e7, "points": 7}
    )
    assert found.values[0] == pytest.approx(22, rel=1e-7) and not found.stderr


def test_a_model_that_lacks_something_is_said_to_and_one_far_off_gives_status_3(tmp_path):
    f = np.linspace(1e6, 1e8, 100)
    found = fitted(tmp_path, f, line_s(f, 22, 52e-12), [(LENGTH, 5, 50)])
    assert "is not noise" in found.stderr
    found = fitted(tmp_path, f, line_s(f, 70), [(LENGTH, 5, 50)], status=3)
    assert "out of reach" in found.stderr
