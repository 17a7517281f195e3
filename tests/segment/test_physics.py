"""Closed forms and the defining equations."""

import json

import numpy as np
import oracle
import pytest
from harness import BACKENDS, config, twistline
from numpy.testing import assert_allclose, assert_array_equal

BAND = [0, 1e3, 1e5, 1e6, 7e6, 3e7, 1e8, 2.12e8, 3e8]


@pytest.mark.parametrize("backend", BACKENDS[len(BACKENDS) // 2 :])
def test_ten_thousand_sections_equal_one(run, backend):
    many = run(config("uniform-quad", "1 km", BAND, "10 cm"), backend=backend)
    one = run(config("uniform-quad", "1 km", BAND), backend=backend)
    assert [r.summary["segments"][0]["sections"] for r in (many, one)] == [10000, 1]
    assert many.summary["segments"][0]["method"] == "direct"
    assert_allclose(many.s("wires"), one.s("wires"), 0, 1e-10)
    assert_allclose(many.s()[:, 2, 0], one.s()[:, 2, 0], 1e-10, 0)


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_lossless_cable_conserves_power(run, backend):
    lossless = [f"--set=loop.0.cable.{key}={[[0] * 4] * 4}" for key in ("R", "Rs", "Gd")]
    case = config("quad-dual-slope", 50, BAND + [1.25e9], 0.005)
    s = run(case, *lossless, backend=backend).s("wires")
    assert_allclose(s.conj().transpose(0, 2, 1) @ s - np.eye(8), 0, 0, 1e-10)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("common", [25, "open", 0])
def test_zero_hertz_is_the_resistive_divider(run, backend, common):
    ends = {"differential": 135, "common": common}
    results = run(config("twisted-quad", 30, [0], terminations=ends), backend=backend)
    loop = 2 * 0.088 * 30
    assert_allclose(results.s()[0, :, 0], np.array([loop, 0, 270, 0]) / (270 + loop), 0, 1e-11)
    assert not any(np.isnan(column).any() for column in results.table().values())


@pytest.mark.parametrize("name, ohms", [("t05u", 18), ("awg26", 28.617578), ("bt-dwug", 17.9)])
def test_pair_models_have_their_resistance_at_zero_hertz(run, name, ohms):
    assert run(config(name, 100, [0, 1e6])).s()[0, 1, 0] == pytest.approx(200 / (200 + ohms))


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("n", [2, 3, 5, 8, 11, 35])
def test_any_wire_count_matches_the_matrix_exponential(run, backend, n):
    rng = np.random.default_rng(n)
    cable = oracle.random_cable(rng, n)
    shapes = {"L": oracle.random_shape(rng, n, 2e-8), "C": oracle.random_shape(rng, n, 4e-12)}
    cable["ripple"] = [{"period": 0.7, "phase": 30, **shapes}]
    frequencies = [0, 1e6, 2e8]
    s = run(config(cable, 3, frequencies, 0.14), backend=backend).s("wires")
    expected = [oracle.scattering(oracle.cable_chain(cable, f, 3, 22), 50) for f in frequencies]
    assert_allclose(s, expected, 0, 1e-11)


def test_every_column_follows_its_definition(run):
    rng = np.random.default_rng(5)
    first, second = (oracle.random_cable(rng, 7) for _ in range(2))
    first["pairs"] = second["pairs"] = [(5, 2), (1, 7), (3, 4)]
    loop = [{"cable": first, "length": 12}, {"cable": second, "length": 5}]
    ends = {"differential": 120, "common": 60}
    results = run({"sweep": {"frequencies": [3e7]}, "loop": loop, "terminations": ends})
    a = oracle.cable_chain(first, 3e7, 12) @ oracle.cable_chain(second, 3e7, 5)
    modal = oracle.modal_chain(a, np.array(first["pairs"]) - 1)
    forward = oracle.scattering(modal, [120] * 3 + [60] * 3 + [50])
    for name, s in (("losses", forward), ("losses-reverse", np.roll(forward, (7, 7), (0, 1)))):
        near, far, expected = s[:3, :3], s[7:10, :3], {"frequency_hz": 3e7}
        for v in range(3):
            others = [d for d in range(3) if d != v]
            il = oracle.db(far[v, v])
            expected[f"il_{v + 1}_db"] = il
            expected[f"rl_{v + 1}_db"] = oracle.db(near[v, v])
            expected[f"tcl_{v + 1}_db"] = oracle.db(s[v, 3 + v])
            expected[f"tctl_{v + 1}_db"] = oracle.db(s[10 + v, v])
            expected[f"eltctl_{v + 1}_db"] = oracle.db(s[10 + v, v]) - il
            expected[f"psnext_{v + 1}_db"] = oracle.db(np.linalg.norm(near[v, others]))
            expected[f"psacrf_{v + 1}_db"] = oracle.db(np.linalg.norm(far[v, others])) - il
            for d in others:
                expected[f"next_{v + 1}_{d + 1}_db"] = oracle.db(near[v, d])
                expected[f"fext_{v + 1}_{d + 1}_db"] = oracle.db(far[v, d])
                expected[f"elfext_{v + 1}_{d + 1}_db"] = oracle.db(far[v, d] / far[d, d])
                expected[f"acrf_{v + 1}_{d + 1}_db"] = oracle.db(far[v, d]) - il
        actual = {key: x[0] for key, x in results.table(name).items() if "_ns" not in key}
        assert actual == pytest.approx(expected, abs=6e-7)


def test_delay_survives_a_sweep_that_skips_whole_turns(run):
    matched = {"model": "matrix", "L": np.eye(2) * 250e-9, "C": np.eye(2) * 100e-12}
    losses = run(config(matched, 731, [0, 1e4, 3.3e6, 4.7e8])).table()
    assert_allclose(losses["delay_1_ns"], 731 * 5, 0, 1e-5)


@pytest.mark.parametrize(
    "name, loss",
    [("b05a", 26.29), ("cat5", 18.22), ("t05u", 17.68), ("t05b", 14.81), ("t05h", 25.62)],
)
def test_khm_fits_have_their_published_loss(name, loss):
    shown = json.loads(twistline("rlcg", f"{name}-khm", "--frequency=100MHz", "--json").stdout)
    assert 100 * shown["pairs"][0]["attenuation_db_per_m"] == pytest.approx(loss, abs=0.005)


def test_loss_beyond_a_double_is_inf_and_never_nan(run):
    losses = run(config("uniform-quad", "15 km", [1e6, 3e8, 3e9])).table()
    assert losses["il_1_db"][1] > 4000 and losses["il_1_db"][2] == np.inf
    assert np.isfinite(losses["psacrf_1_db"][1])
    assert not any(np.isnan(column).any() for column in losses.values())


def test_a_random_cable_depends_on_seed_and_position_only(run):
    def fext(length, frequencies, section=None, seed=1):
        case = config("quad-dual-slope", length, frequencies, section, seed=seed)
        return run(case).table()["fext_2_1_db"][0]

    chosen = fext(20, [3e6])
    assert fext(20, [3e6, 2e8], "1 mm") == pytest.approx(chosen, abs=0.05)
    assert abs(fext(20, [3e6], seed=2) - chosen) > 0.5


@pytest.mark.parametrize("twist", [[], ["--set", "loop.0.cable.ripple=()"]])
def test_chosen_sections_follow_a_random_cable(run, twist):
    frequencies = np.geomspace(1e6, 3e8, 16)
    chosen = run(config("quad-dual-slope", 20.03, frequencies), *twist).table()
    fine = run(config("quad-dual-slope", 20.03, frequencies, "0.5 mm"), *twist).table()
    for column in ("il_1_db", "rl_1_db", "next_2_1_db", "fext_2_1_db"):
        assert_allclose(chosen[column], fine[column], 0, 0.05, err_msg=column)


@pytest.mark.parametrize("engine", ["auto", "direct"])
@pytest.mark.parametrize("points", [2, 300])
def test_the_thread_count_changes_no_bit(run, engine, points):
    case = config("quad-dual-slope", 25, {"start": 1e6, "stop": 1e8, "points": points})
    one, *more = (run(case, "--threads", n, "--engine", engine).s("wires") for n in (1, 2, 5))
    for s in more:
        assert_array_equal(s, one)
    assert np.isfinite(one).all()
