"""`extract`: a short, noisy sample predicts a long cable."""

import re

import numpy as np
import pytest
from harness import Results, config, save_touchstone, settings, twistline

SWEEP = np.linspace(1e6, 200e6, 400)
CHECKED = np.geomspace(1e6, 200e6, 12)
NOISE = 0.001
PAIR = {
    "model": "geometry",
    "wire": {
        "diameter": "0.5 mm",
        "insulation": {"diameter": "1 mm", "permittivity": 2.3, "loss_tangent": 1e-3},
    },
    "groups": [{"type": "pair"}],
    "shield": {"diameter": "3 mm"},
}
# Two unlike pairs, whose resistance couples modes that their L and C do not.
QUAD = {
    "model": "matrix",
    "L": 1e-9
    * np.array([[400, 100, 62, 55], [100, 405, 56, 60], [62, 56, 420, 110], [55, 60, 110, 418]]),
    "C": 1e-12
    * np.array([[70, -15, -7, -6], [-15, 71, -6, -7], [-7, -6, 68, -16], [-6, -7, -16, 67]]),
    "R": np.diag([0.09, 0.09, 0.1, 0.11]),
    "Rs": 1e-4 * (np.diag([1.0, 1.1, 1.3, 1.2]) + 0.2),
}


def simulate(folder, cable, length, f, kind="pairs"):
    (folder / "run.cfg").write_text(settings(config(cable, length, f)))
    out = folder / f"out{len(list(folder.iterdir()))}"
    twistline("run", folder / "run.cfg", "-o", out, "--write", "touchstone")
    return Results(out).s(kind)


def noisy(s, level=NOISE):
    draws = np.random.default_rng(1).normal(size=(2, *s.shape))
    return s + level * (draws[0] + 1j * draws[1])


def extract(folder, f, s, *flags, length=30, ohms=100, name="sample", status=0):
    path = save_touchstone(folder / f"{name}.s{s.shape[1]}p", f, s, ohms)
    output = folder / "fitted.cfg"
    return output, twistline(
        "extract", path, "--length", length, "-o", output, *flags, status=status
    )


def loss(s):
    n = s.shape[1] // 2
    return -20 * np.log10(abs(np.diagonal(s[:, n:, :n], axis1=1, axis2=2)))


def chain(f, length, ohms=110):
    """A line with skin effect and a constant loss angle, from the telegrapher's equations."""
    s = 2j * np.pi * f
    z = 0.1 + 1.5e-4 * np.sqrt(s) + s * 5e-9 * ohms
    y = s * 5e-9 / ohms * (s / 1e9) ** -1e-3
    gamma, z0 = np.sqrt(z) * np.sqrt(y) * length, np.sqrt(z / y)
    return np.array(
        [[np.cosh(gamma), z0 * np.sinh(gamma)], [np.sinh(gamma) / z0, np.cosh(gamma)]]
    ).transpose(2, 0, 1)


def lumped(series=0, shunt=0):
    return (
        np.eye(2)
        + np.multiply.outer(series, [[0, 1], [0, 0]])
        + np.multiply.outer(shunt, [[0, 0], [1, 0]])
    )


def scattering(chains):
    a, b, c, d = chains[:, 0, 0], chains[:, 0, 1] / 100, chains[:, 1, 0] * 100, chains[:, 1, 1]
    two = np.full_like(a, 2)
    return (np.array([[a + b - c - d, two], [two, d + b - c - a]]) / (a + b + c + d)).transpose(
        2, 0, 1
    )


def assert_predicts_the_line(folder, cable, f, ohms=110):
    found, true = simulate(folder, cable, 200, f), scattering(chain(f, 200, ohms))
    np.testing.assert_allclose(loss(found), loss(true), rtol=0.02)
    # One turn too many in the sample would be 6.7 here.
    assert np.max(abs(np.angle(found[:, 1, 0] / true[:, 1, 0]))) < 0.3
    assert np.max(abs(found[:, 0, 0] - true[:, 0, 0])) < 0.01


@pytest.mark.parametrize("cable", ["cat5", "t05u", "b05a", "awg26", "cad55", "cat5-khm"])
def test_30_m_of_a_pair_model_predicts_the_loss_of_200_m(tmp_path, cable):
    fitted, _ = extract(tmp_path, SWEEP, noisy(simulate(tmp_path, cable, 30, SWEEP)))
    found, true = (loss(simulate(tmp_path, c, 200, CHECKED)) for c in (fitted, cable))
    np.testing.assert_allclose(found, true, rtol=0.02)


@pytest.mark.parametrize("cable", [PAIR, "uniform-quad", QUAD], ids=["geometry", "quad", "unlike"])
def test_30_m_of_wires_predicts_the_loss_and_coupling_of_200_m(tmp_path, cable):
    sample = noisy(simulate(tmp_path, cable, 30, SWEEP, "wires"))
    fitted, done = extract(tmp_path, SWEEP, sample, ohms=50)
    assert not done.stderr
    residual, noise = map(
        float, re.search(r"(\S+) in S, where the noise is (\S+);", done.stdout).groups()
    )
    assert residual == pytest.approx(noise, rel=0.1)
    # Matching the modes, which reflect up to 0.35 at 50 ohm, magnifies the noise a little.
    assert 1 <= noise / (NOISE * np.sqrt(2)) + 0.05 < 1.3
    found, true = (loss(simulate(tmp_path, c, 200, CHECKED)) for c in (fitted, cable))
    np.testing.assert_allclose(found, true, rtol=0.02)
    found, true = (simulate(tmp_path, c, 200, CHECKED, "wires") for c in (fitted, cable))
    assert np.max(abs(found - true)) < 0.005


def test_coupled_pairs_keep_their_far_end_crosstalk(tmp_path):
    coupled = {
        "frequency": 1e6,
        "R": 0.4 * np.eye(2),
        "L": [[500e-9, 3e-9], [3e-9, 505e-9]],
        "C": [[50e-12, 1e-13], [1e-13, 50e-12]],
    }
    cable = {"model": "table", "differential": True, "points": [coupled]}
    fitted, _ = extract(
        tmp_path, SWEEP, noisy(simulate(tmp_path, cable, 30, SWEEP)), "--differential"
    )
    found, true = (simulate(tmp_path, c, 200, CHECKED[4:])[:, 3, 0] for c in (fitted, cable))
    np.testing.assert_allclose(abs(found), abs(true), atol=0.02 * abs(true).max())


@pytest.mark.parametrize("sign", [1, -1], ids=["straight", "crossed"])
@pytest.mark.parametrize(
    "f",
    [
        np.linspace(100e6, 200e6, 201),
        np.geomspace(1e4, 500e6, 201),
        np.linspace(0, 500e6, 6401)[1:],
    ],
    ids=["high start", "logarithmic", "thinned"],
)
def test_whole_turns_and_crossed_wires_are_found(tmp_path, f, sign):
    s = noisy(scattering(chain(f, 30))) * [[1, sign], [sign, 1]]
    fitted, done = extract(tmp_path, f, s)
    assert ("put straight" in done.stderr) == (sign < 0)
    assert_predicts_the_line(tmp_path, fitted, np.geomspace(max(f[0], 1e6), f[-1], 8))


def test_crossed_single_wires_are_put_straight(tmp_path):
    s = noisy(simulate(tmp_path, QUAD, 30, SWEEP, "wires"))
    straight = extract(tmp_path, SWEEP, s, ohms=50)[0].read_text()
    order = [0, 1, 2, 3, 4, 5, 7, 6]
    fitted, done = extract(tmp_path, SWEEP, s[:, order][:, :, order], ohms=50)
    assert "pair 2 are crossed" in done.stderr and fitted.read_text() == straight


def test_a_noise_floor_does_not_flatten_the_loss(tmp_path):
    f = np.linspace(1e6, 1e9, 2001)
    s = scattering(chain(f, 300))
    assert loss(s).max() > 120
    fitted, done = extract(tmp_path, f, noisy(s), length=300)
    assert "lost in the noise" in done.stdout and not done.stderr
    assert_predicts_the_line(tmp_path, fitted, CHECKED)


def test_half_wave_resonances_of_a_mismatched_sample_leave_no_trace(tmp_path):
    fitted, _ = extract(tmp_path, SWEEP, noisy(scattering(chain(SWEEP, 10, 40))), length=10)
    assert_predicts_the_line(tmp_path, fitted, np.arange(10e6, 200e6, 10e6), 40)


def test_fixtures_are_not_taken_for_cable(tmp_path):
    s = 2j * np.pi * SWEEP
    near, far = lumped(series=s * 30e-9), lumped(shunt=s * 5e-12)
    fitted, done = extract(tmp_path, SWEEP, noisy(scattering(near @ chain(SWEEP, 30) @ far)))
    assert not done.stderr
    assert_predicts_the_line(tmp_path, fitted, CHECKED)


def test_the_delay_of_a_fixture_leaves_the_loss_alone(tmp_path):
    s = 2j * np.pi * SWEEP
    near = lumped(series=s * 30e-9) @ lumped(shunt=s * 1e-12)
    fitted, _ = extract(tmp_path, SWEEP, noisy(scattering(near @ chain(SWEEP, 30))))
    found, true = simulate(tmp_path, fitted, 200, CHECKED), scattering(chain(CHECKED, 200))
    np.testing.assert_allclose(loss(found), loss(true), rtol=0.02)


def test_two_cables_in_a_row_are_not_a_uniform_line(tmp_path):
    s = scattering(chain(SWEEP, 10, 100) @ chain(SWEEP, 20, 140))
    assert "not a uniform line" in extract(tmp_path, SWEEP, noisy(s))[1].stderr


def test_a_ragged_common_mode_leaves_the_pair_alone(tmp_path):
    pair = scattering(chain(SWEEP, 30))
    common = scattering(chain(SWEEP, 10, 300) @ chain(SWEEP, 20, 80))
    s = np.kron(pair, [[0.5, -0.5], [-0.5, 0.5]]) + np.kron(common, np.full((2, 2), 0.5))
    fitted, done = extract(tmp_path, SWEEP, noisy(s), ohms=50)
    assert "only the differential modes" in done.stderr
    assert_predicts_the_line(tmp_path, fitted, CHECKED)


def test_nothing_above_the_stop_is_used(tmp_path):
    s = noisy(scattering(chain(SWEEP, 30)))
    s[SWEEP > 100e6] *= 0.5
    assert_predicts_the_line(tmp_path, extract(tmp_path, SWEEP, s, "--stop", "100MHz")[0], CHECKED)


def test_the_name_of_the_file_stays_text(tmp_path):
    name = 'a\\"; model = "khm";\n@include "b'
    fitted, _ = extract(tmp_path, SWEEP, scattering(chain(SWEEP, 30)), name=name)
    assert_predicts_the_line(tmp_path, fitted, CHECKED)


@pytest.mark.parametrize(
    "through, length, flags, cause",
    [
        (1, 100, (), "light takes"),
        (1, 0, (), "length is 0 m"),
        (0, 30, (), "no signal can be followed"),
        (1, 30, ("--stop", "2MHz"), "has 3 frequencies"),
    ],
)
def test_what_is_no_cable_is_refused_with_its_cause(tmp_path, through, length, flags, cause):
    s = noisy(scattering(chain(SWEEP, 30)) * [[1, through], [through, 1]])
    fitted, done = extract(tmp_path, SWEEP, s, *flags, length=length, status=2)
    assert cause in done.stderr and not fitted.exists()
