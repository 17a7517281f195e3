"""Networks to and from scikit-rf, which `make test-system` installs for these."""

import sys

import numpy as np
import pytest
import twistline as tl
from harness import config
from numpy.testing import assert_allclose, assert_array_equal

# As many frequencies as ports, so that references on the wrong axis would go unnoticed by shape.
QUAD = config("uniform-quad", 5, [1e6, 2e6, 4e6, 3e7], terminations={"far": {"differential": 135}})


@pytest.fixture
def skrf():
    return pytest.importorskip("skrf")


def test_without_it_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "skrf", None)
    with pytest.raises(ImportError, match="pip install scikit-rf"):
        tl.simulate(QUAD).to_skrf()


def test_a_result_goes_there_and_back(skrf):
    result = tl.simulate(QUAD)
    there = result.to_skrf()
    assert_array_equal(there.z0, [[100, 100, 135, 135]] * 4)
    assert_allclose(-there.s_db[:, 1, 0], result.losses["next_2_1_db"])
    back = tl.Network.from_skrf(there)
    for name in ("frequencies", "s", "references", "differential"):
        assert_array_equal(getattr(back, name), getattr(result.pairs, name))
    there.s[:] = 0
    assert result.s.all() and back.s.all()


def test_its_networks_stand_wherever_ours_do(skrf):
    half = tl.simulate(QUAD).wires.to_skrf()
    assert_allclose(tl.cascade(half, half).s, (half**half).s, atol=1e-12)
    looped = tl.simulate(QUAD | {"loop": [{"touchstone": half}] * 2})
    assert_allclose(looped.wires.s, (half**half).s, atol=1e-12)
    half.se2gmm(4)
    with pytest.raises(tl.InputError, match="mixed modes"):
        tl.report(half)


@pytest.mark.parametrize("waves", ["power", "pseudo", "traveling"])
def test_complex_references_leave_the_device_as_it_is(skrf, waves):
    z = np.array([[[80 + 9j, 30], [30, 60 - 20j]]] * 3)
    z0 = np.array([[40 + 5j, 70]] * 3) * [[1], [1.1], [1.2]]
    s = skrf.network.z2s(z, z0, s_def=waves)
    frequency = skrf.Frequency(1, 3, 3, "MHz")
    with pytest.warns(tl.TwistlineWarning, match="renormalised to 50 ohm"):
        ours = tl.Network.from_skrf(skrf.Network(frequency=frequency, s=s, z0=z0, s_def=waves))
    assert_allclose(ours.s, (z - 50 * np.eye(2)) @ np.linalg.inv(z + 50 * np.eye(2)), atol=1e-12)
    assert list(ours.frequencies) == [1e6, 2e6, 3e6]
