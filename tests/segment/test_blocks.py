"""The block method of `auto` against `direct`, on given sections."""

import os

import numpy as np
import oracle
import pytest
from harness import KERNELS, SANITIZED, config, slow
from numpy.testing import assert_array_equal

SEEDS = range(int(os.environ.get("TWISTLINE_SEEDS", 2 if SANITIZED else 6)))
WEAK_SEED = 22
ROUNDS_OFF = pytest.mark.xfail(
    reason="`direct` is itself 2e-6 dB off: see test_round_off_against_extended_precision",
    raises=AssertionError,
    strict=True,
)


def assert_engines_agree(run, case, *flags, kernel=KERNELS[0]):
    """Within 1e-6 dB on every loss within 120 dB of the through signal, or of 0 dB at the near end.
    Compares S, which has more digits than the tables. Returns what `auto` did."""
    auto, direct = (
        run(case, *flags, backend=(e, kernel), write="touchstone") for e in ("auto", "direct")
    )
    worst = 0
    for name in ("pairs", "wires") if list(auto.folder.glob("wires.*")) else ("pairs",):
        found, expected = oracle.db(auto.s(name)), oracle.db(direct.s(name))
        half = found.shape[1] // 2
        across = np.kron([[0, 1], [1, 0]], np.ones((half, half)))
        through = np.diagonal(expected[:, half:, :half], axis1=1, axis2=2).min(1)
        assert not np.isnan([found, expected]).any()
        compared = expected < 120 + across * through[:, None, None]
        worst = np.maximum(worst, np.max(abs(found[compared] - expected[compared])))
    print(f"{worst:.1e} dB", auto.summary["segments"][0])
    assert worst < 1e-6
    return auto.summary["segments"][0]


def random_sweep(rng, top):
    start = rng.choice([0, 1e2, 1e5, top / 50, top / 1.3])
    spacing = rng.choice(["log", "linear"]) if start else "linear"
    return {"start": start, "stop": top, "points": rng.integers(150, 400), "spacing": str(spacing)}


def random_case(seed):
    rng = np.random.default_rng(seed)
    n, length = rng.integers(2, 7), 10 ** rng.uniform(0, 3)

    def shapes(size):
        return {
            "L": oracle.random_shape(rng, n, 2e-7 * size),
            "C": oracle.random_shape(rng, n, 4e-11 * size),
        }

    cable = oracle.random_cable(rng, n, rng.choice([0, 0.1, 1, 3]))
    if seed % 2:  # balanced on average, so that the crosstalk is all in the small random part
        cable |= {k: np.eye(n) * np.mean(np.diag(v)) for k, v in cable.items() if k != "model"}
    cable["ripple"] = [
        {"period": length / rng.uniform(20, 150), **shapes(10 ** rng.uniform(-4, -1))}
    ]
    cable["random"] = [{"correlation_length": length / 300, **shapes(10 ** rng.uniform(-5, -1.5))}]
    ends = {"differential": rng.uniform(50, 200), "common": [25, "open", 300][seed % 3]}
    sweep = random_sweep(rng, min(2e9, 10 ** rng.uniform(8.5, 10) / length))
    return config(cable, length, sweep, length / 2500, terminations=ends)


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=ROUNDS_OFF if seed == WEAK_SEED else ()) for seed in SEEDS]
)
def test_random_cables_sweeps_and_terminations(run, seed):
    done = assert_engines_agree(run, random_case(seed), kernel=KERNELS[seed % len(KERNELS)])
    assert done["method"] == "blocks" and 0 < done["estimated_error"] < 1e-8


@slow
def test_round_off_against_extended_precision(run):
    """Near 100 Hz this cable's sections are all but equal, so their round-off adds up."""
    case = random_case(WEAK_SEED)
    cable, length = (case["loop"][0][key] for key in ("cable", "length"))
    del cable["random"]  # the oracle does not know the random sequence
    sweep = case["sweep"]
    lowest = np.geomspace(sweep["start"], sweep["stop"], sweep["points"])[:4]
    exact = np.array(
        [oracle.scattering(oracle.extended_chain(cable, f, length, 2500), 50) for f in lowest]
    )
    weak = (110 < oracle.db(exact)) & (oracle.db(exact) < 120)
    for kernel in KERNELS:
        auto, direct = (
            run(case, backend=(engine, kernel), write="touchstone").s("wires")[: len(lowest)]
            for engine in ("auto", "direct")
        )
        assert abs(oracle.db(auto) - oracle.db(exact))[weak].max() < 1e-6
        assert abs(direct - exact).max() < 2500 * 1e-15


@slow
def test_2500_m_from_zero_hertz_with_an_open_common_mode(run):
    sweep = {"start": 0, "stop": 35e6, "points": 256}
    case = config("quad-dual-slope", 2500, sweep, 0.5, terminations={"common": "open"})
    assert assert_engines_agree(run, case)["method"] == "blocks"


@pytest.mark.parametrize(
    "cable, method", [("quad-dual-slope", "blocks"), ("twisted-quad", "doubling")]
)
@pytest.mark.parametrize("stronger", [1, 3])
def test_the_stop_band_where_half_a_wavelength_is_the_lay(run, cable, method, stronger):
    sweep = {"start": 1.1e9, "stop": 1.7e9, "points": 320, "spacing": "linear"}
    ripple = f"--set=loop.0.cable.ripple.0.L={(np.eye(4) * 3e-8 * stronger).tolist()}"
    case = config(cable, 20, sweep, 0.005)
    assert assert_engines_agree(run, case, ripple)["method"] == method
    loss = run(case, ripple).table()["il_1_db"]
    assert loss.max() > loss[0] + 50


@slow
@pytest.mark.parametrize(
    "cable, length, start, stop",
    [
        ("cat5e", 3, 1e6, 5e8),
        ("star-quad", 20, 0, 2e8),
        ("binder-10", 80, 4e3, 1e8),
        ("ethernet-pair", 15, 1e3, 1e9),
    ],
)
def test_models_that_are_not_polynomials(run, cable, length, start, stop):
    case = config(cable, length, {"start": start, "stop": stop, "points": 300}, length / 1000)
    assert assert_engines_agree(run, case)["method"] == "blocks"


def test_a_long_period_is_built_from_blocks_and_then_doubled(run):
    case = config("twisted-quad", 25, {"start": 1e6, "stop": 1e8, "points": 200}, 0.005)
    done = assert_engines_agree(
        run, case, "--set=loop.0.cable.ripple.1.period=81mm", "--set=loop.0.length=27"
    )
    assert done["method"] == "doubling" and done["levels"]


def test_a_short_sweep_is_evaluated_directly(run):
    case = config("quad-dual-slope", 50, np.geomspace(1e6, 2e8, 8), 0.01)
    done = run(case).summary["segments"][0]
    assert done["method"] == "direct" and done["direct_sections"] == done["sections"]


def test_the_first_100_m_of_a_random_cable_do_not_depend_on_its_length(run):
    """With 60 dB more behind them, the rest barely shows in the NEXT."""
    lossy = "--set=loop.0.cable.R=" + str((np.eye(4) * 30).tolist())
    short, long = (run(config("quad-dual-slope", n, [5e7, 1e8]), lossy).table() for n in (100, 170))
    assert_array_equal(short["next_2_1_db"], long["next_2_1_db"])
