"""`auto` on its own sections, which it joins in slices, against `direct` on fine ones."""

import os

import numpy as np
import oracle
import pytest
from harness import KERNELS, config, slow
from scipy.ndimage import uniform_filter1d

SEEDS = range(int(os.environ.get("TWISTLINE_SEEDS", 4)))
LONG = pytest.mark.long


def assert_near_continuous(run, case, section, *flags, kernel=KERNELS[0]):
    """Within 0.05 dB on all losses under 120 dB, except in nulls 20 dB under their neighbours."""
    auto = run(case, *flags, backend=("auto", kernel), write="touchstone")
    fine = f"--set=loop.0.section={section}"
    direct = run(case, *flags, fine, backend=("direct", KERNELS[0]), write="touchstone")
    found, expected = abs(auto.s("pairs")), abs(direct.s("pairs"))
    assert np.isfinite([found, expected]).all()
    compared = (expected > 1e-6) & (expected**2 > 0.01 * uniform_filter1d(expected**2, 5, axis=0))
    worst = abs(oracle.db(found[compared]) - oracle.db(expected[compared])).max()
    print(f"{worst:.1e} dB", auto.summary["segments"][0])
    assert compared.mean() > 0.2 and worst < 0.05
    return auto.summary["segments"][0]


@slow
@pytest.mark.parametrize("seed", SEEDS)
def test_random_matrix_cables_are_the_continuous_ones(run, seed):
    rng = np.random.default_rng(seed)
    n, length = rng.integers(2, 7), 10 ** rng.uniform(0, 2.5)

    def shapes():
        size = 10 ** rng.uniform(-4, -1.5)
        return {
            "L": oracle.random_shape(rng, n, 2e-7 * size),
            "C": oracle.random_shape(rng, n, 4e-11 * size),
        }

    cable = oracle.random_cable(rng, n, rng.choice([0, 0.1, 1]))
    cable["ripple"] = [{"period": length / rng.uniform(150, 300), **shapes()}]
    cable["random"] = [{"correlation_length": length / 100, **shapes()}]
    top = 10 ** rng.uniform(8.5, 9.3) / length
    case = config(cable, length, {"start": top / 1000, "stop": top, "points": 32})
    done = assert_near_continuous(run, case, length / 40000, kernel=KERNELS[seed % len(KERNELS)])
    assert done["method"] == "blocks"


@slow
@pytest.mark.parametrize(
    "cable, length, top, section",
    [
        ("quad-dual-slope", 40, 2e8, 5e-4),
        ("star-quad", 10, 2e8, 5e-4),
        ("binder-10", 40, 1e8, 2.5e-3),
        ("cat5e-utp", 2, 5e8, 1e-4),
        ("1000base-t1", 15, 6e8, 3e-4),
        ("profinet-quad", 20, 1e8, 5e-4),
        pytest.param("cat5e-patch", 3, 5e8, 1e-4, marks=LONG),
        pytest.param("cat6a-futp", 3, 5e8, 1e-4, marks=LONG),
        pytest.param("cat7-sftp", 4, 6e8, 1e-4, marks=LONG),
        pytest.param("telephone-unit", 20, 3e7, 5e-4, marks=LONG),
    ],
)
def test_library_cables_are_the_continuous_ones(run, cable, length, top, section):
    case = config(cable, length, {"start": top / 500, "stop": top, "points": 16}, seed=7)
    assert assert_near_continuous(run, case, section)["method"] == "blocks"


def test_both_slopes_of_the_far_end_crosstalk_survive(run):
    """EL-FEXT changes from 20 to 40 dB a decade inside this band."""
    case = config("quad-dual-slope", 100, {"start": 1e5, "stop": 2e8, "points": 200})
    auto, direct = (run(case, backend=(e, KERNELS[0])).table() for e in ("auto", "direct"))
    assert abs(auto["elfext_2_1_db"] - direct["elfext_2_1_db"]).max() < 0.01


@slow
def test_slices_that_miss_give_way_to_sections(run):
    """The plan counts on the mean's phase. Here L and C swing together by most of themselves."""
    line = {"model": "matrix", "R": [[0.1]], "L": [[5e-7]], "C": [[5e-11]]}
    swing = {"period": 7.3, "L": [[4.5e-7]], "C": [[4.5e-11]]}
    ripples = [swing, {"period": 0.0173, "L": [[1e-9]]}]
    case = config(line | {"ripple": ripples}, 100, {"start": 1e6, "stop": 5e8, "points": 32})
    done = assert_near_continuous(run, case, 2e-4)
    assert done["retreats"] > 0
