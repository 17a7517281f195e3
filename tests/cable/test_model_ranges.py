"""Models hold over their whole band, or say that they do not."""

import numpy as np
import pytest
from harness import ROOT, config
from numpy.testing import assert_allclose

FAULTS = ROOT / "tests/data/faults"


def test_a_foil_gives_the_same_crosstalk_straight_and_with_an_endless_lay(run):
    lays = ["groups.0.lay=100km", "groups.1.lay=130km"]
    straight, turning = (
        run(FAULTS / "foil-low-frequency.cfg", *(f"--set=loop.0.cable.{s}" for s in given)).table()
        for given in ([], lays)
    )
    for column in ("elfext_2_1_db", "next_2_1_db", "tcl_1_db"):
        print(column, turning[column] - straight[column])
        assert_allclose(turning[column], straight[column], 0, 0.05, err_msg=column)


def test_a_pair_model_that_is_faster_than_light_warns(run):
    assert "times the speed of light" in run(FAULTS / "faster-than-light.cfg").stderr


def tno(eta):
    return {"model": "tno", "Z0": 100, "eta": eta, "Rs0": 0.18, "qL": 1, "qH": 1}


def coupled(speed):
    """Its first wire alone is slow, but its differential mode has this speed."""
    odd = 1 / (250e-9 * (speed * 299792458) ** 2)
    c = np.array([[odd + 1e-11, -1e-12], [-1e-12, odd + 1e-11]]) - 1.1e-11 * np.eye(2)
    return {"model": "matrix", "L": [[1e-6, 750e-9], [750e-9, 1e-6]], "C": c}


def foamed(permittivity):
    plastic = {"diameter": 1e-3, "permittivity": permittivity, "loss_tangent": 0.02}
    return {
        "model": "geometry",
        "wire": {"diameter": 5e-4, "insulation": plastic},
        "ground": {"distance": 0.01},
        "groups": [{"type": "pair"}],
    }


def khm(k3):
    return {"model": "khm", "k1": 2e-3, "k2": 1e-8, "k3": k3, "h1": 100, "h2": 5e3}


def bt0(cinf):
    return dict(model="bt0", roc=170, ac=0.05, l0=6e-4, linf=5e-4, fm=5e5, b=1, cinf=cinf)


def binder(eta):
    return {"model": "binder", "pairs": 2, "pair": tno(eta)}


@pytest.mark.parametrize(
    "make, slow, fast",
    [
        (tno, 1, 1.03),
        (binder, 0.7, 1.2),
        (khm, 3e-5, 1.5e-5),
        (bt0, 5e-8, 1.5e-8),
        (coupled, 0.99, 1.03),
        (foamed, 1.3, 1.02),
    ],
)
def test_any_model_that_is_faster_than_light_warns(run, make, slow, fast):
    assert "speed of light" not in run(config(make(slow), 1, [1e7])).stderr
    assert "speed of light" in run(config(make(fast), 1, [1e7])).stderr
