"""Cables from their construction, and binders, against what real cable does."""

import json

import numpy as np
import pytest
from harness import REFERENCE, ROOT, config, slow, table, twistline
from numpy.testing import assert_allclose

QUAD = REFERENCE / "quad-geometry.cfg"
SLOW_TO_SET_UP = {"cat5e-patch", "cat6-utp", "cat6a-futp", "cat7-sftp"}
SLOW_TO_SET_UP |= {"telephone-unit", "telephone-25"}


def columns(losses, kind):
    return np.array([values for name, values in losses.items() if name.startswith(kind + "_")])


def test_the_geometry_reference(run):
    losses = run(REFERENCE / "geometry-100m.cfg").table()
    for name, expected in table(REFERENCE / "geometry-100m.csv").items():
        assert_allclose(losses[name], expected, *((0.01, 0) if "il" in name else (0, 0.5)))


def test_second_order_crosstalk_needs_an_offset_and_grows_with_the_lay(run):
    def elfext(*settings):
        flags = [f"--set=loop.0.cable.groups.0.{setting}" for setting in settings]
        return run(config(QUAD, 100, [5e6, 50e6]), *flags).table()["elfext_2_1_db"]

    assert -np.diff(elfext()) == pytest.approx(40, abs=1)
    assert_allclose(elfext("lay=40mm") - elfext(), 6.02, 0, 0.1)
    assert np.all(elfext("centre=(0, 0)") > 200)


@slow
def test_chosen_sections_follow_a_twisted_geometry(run):
    chosen, fine = (run(config("cat5e", 1, [1e7, 1e8, 3e8], s)).table() for s in (None, 5e-5))
    for kind in ("il", "psnext", "psacrf"):
        assert_allclose(columns(chosen, kind), columns(fine, kind), 0, 0.05, err_msg=kind)


@slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_chosen_sections_follow_a_wandering_lay(run, seed):
    cable = {
        "model": "geometry",
        "wire": {"diameter": 5e-4, "insulation": {"diameter": 1.05e-3, "permittivity": 2.3}},
        "shield": {"diameter": 4.6e-3},
        "groups": [
            {"type": "pair", "centre": [x, 0], "lay": lay}
            for x, lay in ((-1.1e-3, 0.018), (1.1e-3, 0.023))
        ],
        "imperfections": {"lay": 0.01, "correlation_length": 0.1},
    }
    cases = (config(cable, 5, [1e6, 1e7, 3e7], s, seed=seed) for s in (None, 1e-4))
    chosen, fine = (run(case).table() for case in cases)
    for column in ("next_2_1_db", "fext_2_1_db"):
        assert_allclose(chosen[column], fine[column], 0, 0.05, err_msg=column)


def cat5e_margins(losses):
    f = losses["frequency_hz"] / 1e6
    decades = np.log10(f / 100)
    floors = {
        "next": 35.3 - 15 * decades,
        "psnext": 32.3 - 15 * decades,
        "acrf": 23.8 - 20 * decades,
        "psacrf": 20.8 - 20 * decades,
        "rl": np.minimum(np.minimum(20 + 5 * np.log10(f), 25), 25 - 7 * np.log10(f / 20)),
    }
    margins = {kind: np.min(columns(losses, kind) - floor) for kind, floor in floors.items()}
    margins["il"] = np.min(1.967 * f**0.5 + 0.023 * f + 0.05 / f**0.5 - columns(losses, "il"))
    margins["delay"] = np.min(534 + 36 / f**0.5 - columns(losses, "delay"))
    return margins


@slow
def test_cat5e_meets_its_limits_as_real_cable_does(run):
    results = run(ROOT / "configs/cat5e.cfg", "--set=loop.0.cable=cat5e", write="losses")
    assert "\nPASS: " in results.stdout and not results.stderr
    near, far = (cat5e_margins(results.table(name)) for name in ("losses", "losses-reverse"))
    margins = {kind: np.minimum(near[kind], far[kind]) for kind in near}
    print(margins)
    assert all(x > 0 for x in margins.values()) and 3 < margins["next"] < 15
    reported = {kind: x["margin"] for kind, x in results.summary["limits"]["margins"].items()}
    assert reported == pytest.approx(margins, abs=2e-6)


@slow
def test_cat5e_with_one_lay_for_all_pairs_fails(run):
    same = [f"--set=loop.0.cable.groups.{k}.lay=17mm" for k in range(4)]
    losses = run(config("cat5e", 100, np.geomspace(1e6, 1e8, 8)), *same).table()
    assert cat5e_margins(losses)["next"] < -10


@slow
def test_cat5e_has_the_impedance_and_loss_of_the_tno_model(run):
    shown = json.loads(twistline("rlcg", "cat5e", "--frequency=100MHz", "--json").stdout)
    assert_allclose([p["impedance_ohm"] for p in shown["pairs"] + shown["mean_pairs"]], 100, 0, 5)
    built, tno = (run(config(n, 100, np.geomspace(1e7, 2e8, 8))).table() for n in ("cat5e", "cat5"))
    assert_allclose(columns(built, "il") / tno["il_1_db"], 1, 0.1)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(path.stem, marks=[pytest.mark.long] if path.stem in SLOW_TO_SET_UP else [])
        for path in sorted((ROOT / "cables").glob("*.cfg"))
    ],
)
def test_every_shipped_cable_is_passive_and_reciprocal(run, name):
    results = run(config(name, 1, [0, 1e2, 1e4, 1e5, 1e6, 1e7, 1e8, 5e8]), "--engine=direct")
    s = results.s("wires" if list(results.folder.glob("wires.*")) else "pairs")
    assert np.linalg.norm(s, 2, (1, 2)).max() < 1 + 1e-12
    assert_allclose(s, s.transpose(0, 2, 1), 0, 1e-12)


@slow
@pytest.mark.parametrize("length", [300, pytest.param(1000, marks=pytest.mark.long)])
def test_a_binders_worst_percent_is_on_the_ansi_curves(run, length):
    f = np.array([1e6, 2e6, 5e6, 1e7])
    seeds = {"key": "seed", "start": 1, "stop": 60, "step": 1}
    batch = run(config("binder-10", length, f, vary=[seeds]), write="losses")
    seeds = [table(path) for path in batch.folder.glob("case-*/losses.csv")]
    ansi = {"next": 8.536e-15 * f**1.5, "elfext": 7.74e-21 * length / 0.3048 * f**2}
    for kind, power in ansi.items():
        worst = np.percentile(np.vstack([columns(losses, kind) for losses in seeds]), 1, axis=0)
        print(kind, worst + 10 * np.log10(power))
        assert_allclose(worst, -10 * np.log10(power), 0, 2, err_msg=kind)
    near, far = (np.mean([losses[f"next_2_{d}_db"] for losses in seeds]) for d in (1, 5))
    assert far - near == pytest.approx(12, abs=2)  # pairs 2 and 5 lie on either side of pair 1


@slow
def test_a_binder_of_100_pairs_has_its_pairs_loss(run):
    losses = run(
        config("binder-10", 5, [1e6]), "--set=loop.0.cable.pairs=100", write="losses"
    ).table()
    assert_allclose(
        columns(losses, "il"), run(config("t05u", 5, [1e6])).table()["il_1_db"][0], 1e-3
    )
