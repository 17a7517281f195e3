"""Results of an independent NumPy implementation, on every engine and kernel."""

import numpy as np
import pytest
from harness import BACKENDS, REFERENCE, config, slow, spell, table
from numpy.testing import assert_allclose

STANDARD = table(REFERENCE / "standard-pairs-100m.csv")
ROUND_OFF_NEXT = 180


def assert_matches(actual, name, tolerance):
    for column, expected in table(REFERENCE / name).items():
        kept = expected < (ROUND_OFF_NEXT if column.startswith("next") else np.inf)
        assert_allclose(actual[column][kept], expected[kept], 0, tolerance, err_msg=column)


@slow
@pytest.mark.parametrize("backend", BACKENDS)
def test_both_directions_survive_678_db_of_loss(run, backend):
    results = run(REFERENCE / "long-2500m.cfg", backend=backend)
    assert results.summary["segments"][0]["sections"] == 25000
    assert_matches(results.table(), "long-2500m.csv", 1e-4)
    assert_matches(results.table("losses-reverse"), "long-2500m.csv", 1e-4)


@slow
@pytest.mark.parametrize("backend", BACKENDS)
def test_twisted_quad_in_5_mm_sections(run, backend):
    results = run(REFERENCE / "twisted-100m.cfg", backend=backend)
    assert_matches(results.table(), "twisted-100m.csv", 1e-4)


@slow
@pytest.mark.parametrize("backend", BACKENDS)
def test_chosen_sections_give_the_continuous_cable(run, backend):
    expected = "twisted-100m-continuous.csv"
    frequencies = table(REFERENCE / expected)["frequency_hz"]
    results = run(config(REFERENCE / "quad-twisted.cfg", 100, frequencies), backend=backend)
    assert_matches(results.table(), expected, 0.05)


@pytest.mark.parametrize("backend", BACKENDS)
def test_standard_pairs(run, backend):
    for name in list(STANDARD)[1:]:
        losses = run(config(name, 100, STANDARD["frequency_hz"]), backend=backend).table()
        assert_allclose(losses["il_1_db"], STANDARD[name], 0, 1e-4, err_msg=name)


def unbalance(run, realisations, **options):
    """As the closed form assumes: no twist, no copper loss, and ends that match 113.5 ohm."""
    case = config(REFERENCE / "quad-dual-slope.cfg", 100, [1e6], 0.1, realisations=realisations)
    zero = spell(np.zeros((4, 4)))
    flags = [f"--set=loop.0.cable.{x}" for x in ("ripple=()", f"R={zero}", f"Rs={zero}")]
    results = run(case, *flags, "--set=terminations.differential=113.5", write="losses", **options)
    return 10 ** (-results.table("mean")["elfext_2_1_db"][0] / 10)


@slow
def test_random_unbalance_gives_its_closed_form(run):
    """69 dB at 1 MHz and 100 m. Each power is a squared Gaussian, so three sigma is 10%."""
    count = 1800
    expected = (np.pi * 1e6 * 113.5e-13) ** 2 * 100
    assert unbalance(run, count) / expected == pytest.approx(1, abs=3 * np.sqrt(2 / count))


def test_every_backend_gives_the_same_random_unbalance(run):
    first, *others = (unbalance(run, 3, backend=backend) for backend in BACKENDS)
    assert_allclose(others, first, 1e-6, equal_nan=False)


@slow
@pytest.mark.parametrize("name", ["long-2500m.cfg", "twisted-100m.cfg"])
def test_engines_agree_within_1e_9_of_the_transmission(run, name):
    first, *others = (run(REFERENCE / name, backend=backend).s() for backend in BACKENDS)
    through = np.abs(first[:, 2, 0])[:, None, None]
    scale = np.kron([[1, 0], [0, 1]], np.ones((2, 2)))
    scale = scale + (1 - scale) * through
    for other in others:
        assert np.max(np.abs(other - first) / scale) < 1e-9
