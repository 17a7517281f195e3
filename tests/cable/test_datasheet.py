"""A pair from the figures of a datasheet."""

import json
import re

import numpy as np
import pytest
from harness import config, settings, twistline
from numpy.testing import assert_allclose
from scipy.special import jve

LIGHT = 299792458
POINTS = [("1 MHz", "2.0 dB/100 m"), ("10 MHz", "6.0 dB/100 m"), ("100 MHz", "19.8 dB/100 m")]
BARE = {"model": "datasheet", "impedance": 100, "velocity": "69 %", "attenuation": POINTS}
SHEET = BARE | {"resistance": "18.8 ohm/100 m"}


@pytest.fixture
def rlcg(tmp_path):
    def rlcg(cable, f, status=0):
        (tmp_path / "c.cfg").write_text(settings(cable))
        done = twistline("rlcg", tmp_path / "c.cfg", "--frequency", f, "--json", status=status)
        found = {} if status else json.loads(done.stdout)
        return found | found.get("pairs", [{}])[0] | {"said": done.stderr}

    return rlcg


@pytest.mark.parametrize("cable", [SHEET, BARE])
def test_the_stated_figures_are_met(rlcg, cable):
    top = rlcg(cable, 1e8)
    assert top["said"] == ""
    assert_allclose([top["impedance_ohm"], top["velocity_m_per_s"]], [100, 0.69 * LIGHT], 1e-12)
    found = [100 * rlcg(cable, f)["attenuation_db_per_m"] for f in (1e6, 1e7, 1e8)]
    assert_allclose(found, [2, 6, 19.8], 0, 0.05)  # half of the last stated digit
    assert_allclose(rlcg(cable, 0)["R"], [[0.188]], 1e-12 if cable is SHEET else 0.2)


@pytest.mark.parametrize("loss", ["198 dB/km", "6.03504 dB/100 ft", "19,8 dB/100m", 0.198])
def test_a_lone_point_is_met_in_any_unit(rlcg, loss):
    found = rlcg(SHEET | {"attenuation": [("100 MHz", loss)]}, 1e8)
    assert_allclose(found["attenuation_db_per_m"], 0.198, 1e-9)


def test_three_points_of_two_round_wires_predict_their_bessel_loss_elsewhere(run):
    def gamma_and_impedance(f, radius=0.25e-3, sigma=5.8e7):
        k = np.sqrt(-2j * np.pi * f * 4e-7 * np.pi * sigma)
        wire = k / (2 * np.pi * radius * sigma) * jve(0, k * radius) / jve(1, k * radius)
        z, y = 2 * wire + 2j * np.pi * f * 500e-9, 2j * np.pi * f * 50e-12
        return np.sqrt(z * y), np.sqrt(z / y)

    listed = np.array([1e6, 1e7, 1e8])
    gamma, impedance = gamma_and_impedance(listed)
    cable = {
        "model": "datasheet",
        "impedance": abs(impedance[-1]),
        "velocity": 2e8 * np.pi / gamma[-1].imag / LIGHT,
        "resistance": 2 / (5.8e7 * np.pi * 0.25e-3**2),
        "attenuation": np.column_stack([listed, gamma.real * 20 / np.log(10)]),
    }
    f = np.array([1e3, 3e6, 3e7, 2e8])
    gamma, impedance = gamma_and_impedance(f)
    ratio = impedance / 100
    wanted = 2 / (2 * np.cosh(100 * gamma) + (ratio + 1 / ratio) * np.sinh(100 * gamma))
    assert_allclose(run(config(cable, 100, f)).s()[:, 1, 0], wanted, 0.01)


def test_nothing_arrives_before_the_wavefront_and_no_power_is_gained(run):
    lossy = SHEET | {"attenuation": [(1e6, 0.021), (1e7, 0.075), (1e8, 0.35)]}
    s = run(config(lossy, 100, np.arange(4001) * 2e5)).s()
    assert np.linalg.svd(s, compute_uv=False).max() <= 1 + 1e-12
    pulse = np.fft.irfft(s[:, 1, 0])
    time = np.arange(len(pulse)) / 1.6e9
    early = time < 0.96 * 100 / (0.69 * LIGHT)
    assert np.abs(pulse[early]).max() < 1e-3 * pulse.max()
    # The same loss with a plain delay for its phase does come early.
    acausal = np.fft.irfft(np.abs(s[:, 1, 0]) * np.exp(-2j * np.pi * np.arange(4001) * 0.0967))
    assert np.abs(acausal[early]).max() > 1e-2 * acausal.max()


def test_points_that_no_pair_can_meet_warn_with_the_true_miss(rlcg):
    cable = SHEET | {"attenuation": [(1e6, 0.02), (1e7, 0.03), (3e7, 0.11), (1e8, 0.2)]}
    found = rlcg(cable, 1e7)
    misses = {f: rlcg(cable, f)["attenuation_db_per_m"] / db - 1 for f, db in cable["attenuation"]}
    worst = max(misses, key=lambda f: abs(misses[f]))
    said = rf"c.cfg:4: .* most at {worst / 1e6:g} MHz: .* \((\S+)%\)"
    assert float(re.search(said, found["said"])[1]) == pytest.approx(100 * misses[worst], abs=0.051)
    assert found["R"][0][0] > 0 and found["G"][0][0] >= 0


def test_a_binder_can_be_made_of_it(run):
    found = run(config({"model": "binder", "pairs": 2, "pair": SHEET}, 100, [1e7])).table()
    assert_allclose(found["il_1_db"], 6, 0, 0.1)


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"velocity": 69}, ":3: velocity is 69 times"),
        ({"attenuation": []}, ":4: attenuation has 0 points"),
        ({"attenuation": POINTS[0]}, ":4: a point is a frequency and a loss"),
        ({"attenuation": POINTS[::-1]}, ":4: this point at 10 MHz follows"),
        ({"attenuation": [(1e6, "2 dB")]}, ':4: "2 dB" has the wrong unit'),
        ({"attenuation": [(1e6, 2)]}, ":4: no pair has"),
    ],
)
def test_a_bad_figure_is_refused_with_its_line(rlcg, change, cause):
    assert "c.cfg" + cause in rlcg(SHEET | change, 1e6, status=2)["said"]
