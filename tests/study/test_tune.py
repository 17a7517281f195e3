"""`twistline tune`: its targets, its files and its refusals."""

import json
import signal
import subprocess
import time

import numpy as np
import pytest
from harness import PROGRAM, ROOT, Results, config, save_touchstone, settings, snapshot, twistline
from scipy import constants
from tuning import LENGTH, adjust, tune

SPACING = "loop.0.cable.groups.0.spacing"
ETA = np.sqrt(constants.mu_0 / constants.epsilon_0)


def two_wires(spacing="2 mm", **wire):
    """A wire and its return, in air."""
    wire = {"diameter": "1 mm", "conductivity": "perfect"} | wire
    groups = [{"type": "pair", "spacing": spacing}]
    return {"model": "geometry", "wire": wire, "groups": groups, "reference": 2}


def target(quantity, value, frequency="100 MHz", **more):
    return {"quantity": quantity, "frequency": frequency, "value": value, **more}


def aimed(cable, keys, *targets, length=10, **more):
    aim = {"adjust": adjust(*keys), "targets": targets}
    return config(cable, length, [1e6, 1e7, 1e8], tune=aim, **more)


def test_two_bare_wires_get_the_spacing_of_the_acosh_formula(tmp_path):
    found = tune(
        tmp_path, aimed(two_wires(), [(SPACING, "1.05 mm", "5 mm")], target("impedance", 100))
    )
    value = found.tuned["values"][SPACING]
    assert value["value"] == pytest.approx(1e-3 * np.cosh(100 * np.pi / ETA), rel=3e-5)
    # The default tolerance of 0.1 ohm, through the formula's slope.
    slope = 1e-3 * np.sinh(100 * np.pi / ETA) * np.pi / ETA
    assert value["uncertainty"] == pytest.approx(0.1 * slope, rel=0.02)
    assert not found.stderr and "met" in found.stdout


def test_two_targets_fix_spacing_and_filling_together(tmp_path):
    keys = [(SPACING, "1.05 mm", "5 mm"), ("loop.0.cable.filling", 1, 4)]
    targets = target("velocity", "66 %"), target("capacitance", "50 pF/m")
    spacing, filling = tune(tmp_path, aimed(two_wires(), keys, *targets)).values
    assert filling == pytest.approx(1 / 0.66**2, rel=1e-4)
    expected = 1e-3 * np.cosh(np.pi * constants.epsilon_0 / 0.66**2 / 50e-12)
    assert spacing == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize("value", ["2e8 m/s", "200 000 000m/s", 2e8])
def test_a_velocity_may_be_in_metres_per_second(tmp_path, value):
    line = {"model": "matrix", "L": [[400e-9]], "C": [[50e-12]]}
    wanted = target("velocity", value, tolerance="1e4 m/s")
    found = tune(tmp_path, aimed(line, [("loop.0.cable.L.0.0", 3e-7, 9e-7)], wanted))
    assert found.values[0] == pytest.approx(1 / (2e8**2 * 50e-12), rel=1e-4)


@pytest.mark.parametrize("value", ["4 dB/100 m", "40 dB/km", 0.04])
def test_attenuation_is_that_of_a_line_with_small_loss(tmp_path, value):
    line = {"model": "matrix", "L": [[500e-9]], "C": [[50e-12]], "R": [[0.1]]}
    found = tune(
        tmp_path, aimed(line, [("loop.0.cable.R.0.0", 0, 5)], target("attenuation", value))
    )
    assert found.values[0] == pytest.approx(2 * 100 * 0.04 * np.log(10) / 20, rel=1e-4)


@pytest.mark.parametrize("quantity", ["il", "il_1", "il_1_db"])
def test_a_column_is_aimed_at_by_its_prefix_and_farads_keep_their_unit(tmp_path, quantity):
    aim = {"adjust": adjust(("loop.1.shunt", "1 pF", "1 uF")), "targets": [target(quantity, 3)]}
    loop = [{"cable": "awg26", "length": 0}, {"shunt": "10 pF"}]
    found = tune(tmp_path, {"sweep": {"frequencies": [1e6, 1e8]}, "loop": loop, "tune": aim})
    assert found.values[0] == pytest.approx(np.sqrt(10**0.3 - 1) / (2e8 * np.pi * 50), rel=1e-4)
    assert found.table()["il_1_db"][-1] == pytest.approx(3, abs=1e-4)


def test_a_bound_that_keeps_a_target_out_of_reach_is_named_and_gives_status_3(tmp_path):
    keys = [(SPACING, "1.5 mm", "3 mm")]
    found = tune(tmp_path, aimed(two_wires(), keys, target("impedance", 100)), status=3)
    assert found.values == [1.5e-3] and found.tuned["values"][SPACING]["stopped_by"] == "min"
    assert found.tuned["targets"][0]["reached"] == pytest.approx(ETA / np.pi * np.arccosh(1.5))
    assert "out of reach" in found.stderr and "bound" in found.stderr
    assert not found.tuned["met"] and (found.folder / "losses.csv").exists()


def test_constructions_that_cannot_exist_are_stepped_round(tmp_path):
    """Below 1.2 mm the insulations overlap, and the first step from 4 mm goes there."""
    cable = two_wires("4 mm", insulation={"diameter": "1.2 mm", "permittivity": 1})
    keys = [(SPACING, "0.1 mm", "4 mm")]
    found = tune(tmp_path, aimed(cable, keys, target("impedance", 85)))
    assert found.values[0] == pytest.approx(1e-3 * np.cosh(85 * np.pi / ETA), rel=3e-5)
    found = tune(tmp_path, aimed(cable, keys, target("impedance", 50)), status=3)
    assert found.values[0] == pytest.approx(1.2e-3, rel=1e-5)
    assert found.tuned["values"][SPACING]["stopped_by"] == "construction"
    assert "can go no lower" in found.stderr and "overlap" in found.stderr


def test_one_target_cannot_tell_two_keys_apart(tmp_path):
    keys = [(SPACING, "1.05 mm", "5 mm"), ("loop.0.cable.filling", 1, 4), (LENGTH, 1, 20)]
    found = tune(tmp_path, aimed(two_wires(), keys, target("impedance", 100)))
    spacing, filling, length = found.values
    assert ETA / np.pi * np.arccosh(spacing / 1e-3) / np.sqrt(filling) == pytest.approx(100, 1e-4)
    assert f"cannot tell {SPACING} and loop.0.cable.filling apart" in found.stderr
    assert f"{LENGTH} has too little effect" in found.stderr and length == 10


def test_the_tuned_config_gives_the_same_results_from_any_folder(tmp_path):
    (tmp_path / "own.cfg").write_text((ROOT / "cables/awg26.cfg").read_text())
    line = {"quantity": "il", "start": 1e6, "stop": 1e8, "constant": 60}
    (tmp_path / "mine.cfg").write_text(settings({"lines": [line]}))
    save_touchstone(tmp_path / "pad.s2p", [0, 1e8], [[[0, 0.5], [0.5, 0]]] * 2, 100)
    given = aimed("own.cfg", [(LENGTH, "3 ft", "900 ft")], target("il", 20), limits="mine.cfg")
    given["loop"] += [{"touchstone": "pad.s2p"}, {"cable": "cat5", "length": 1}]
    found = tune(tmp_path, given)
    far = tmp_path / "far/away"
    far.mkdir(parents=True)
    (far / "moved.cfg").write_text((found.folder / "tuned.cfg").read_text())
    twistline("run", "moved.cfg", "-o", "again", "--write", "losses", cwd=far)
    assert (far / "again/losses.csv").read_bytes() == (found.folder / "losses.csv").read_bytes()
    assert Results(far / "again").table()["il_1_db"][-1] == pytest.approx(20, abs=1e-3)


def test_a_tuning_repeats_exactly_on_any_threads_and_in_its_own_folder(tmp_path):
    words = "tune", ROOT / "configs/tune-impedance.cfg", "-o", tmp_path, "--write", "losses"
    twistline(*words, "--threads", 1)
    first = snapshot(tmp_path)
    twistline(*words, "--threads", 3)
    assert snapshot(tmp_path) == first and {"tuned.cfg", "tune.json", "losses.csv"} <= set(first)


def test_the_folder_of_another_config_is_refused_before_anything_is_written(run):
    other = run(config("awg26", 1, [1e6]))
    before = snapshot(other.folder)
    done = twistline("tune", ROOT / "configs/tune-impedance.cfg", "-o", other.folder, status=2)
    assert "--force" in done.stderr and snapshot(other.folder) == before


def test_run_ignores_the_tune_group(run):
    plain = run(config("awg26", 10, [1e6, 1e7, 1e8]))
    with_tune = run(aimed("awg26", [(LENGTH, 20, 30)], target("il", 5)))
    assert snapshot(with_tune.folder) == snapshot(plain.folder)


def test_ctrl_c_keeps_the_best_values_so_far(tmp_path):
    aim = {"adjust": adjust((LENGTH, 50, 300)), "maximise": "margin", "realisations": 1000}
    given = config("binder-10", 250, [1e6, 1e7], limits="ansi-1pct", tune=aim)
    (tmp_path / "slow.cfg").write_text(settings(given))
    words = [PROGRAM, "tune", tmp_path / "slow.cfg", "-o", tmp_path / "out", "--threads", "1"]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (tmp_path / "out/.twistline/state").exists():
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert "best values so far" in process.communicate()[1] and process.returncode == 1
    kept = json.loads((tmp_path / "out/tune.json").read_text())
    assert not kept["finished"] and 50 <= kept["values"][LENGTH]["value"] <= 300
    twistline("run", tmp_path / "out/tuned.cfg", "--dry-run")


GOOD = {"adjust": adjust((SPACING, "1.1 mm", "3 mm")), "targets": [target("impedance", 100)]}


@pytest.mark.parametrize(
    "change, message",
    [
        ({"adjust": []}, "the limits are 1 and 32"),
        ({"adjust": adjust((LENGTH, 1, 2)) * 2}, "adjusted twice"),
        ({"adjust": adjust((LENGTH, 2, 1))}, "must be above min"),
        ({"adjust": adjust((LENGTH, "1 m", "2 MHz"))}, "one kind of unit"),
        ({"adjust": adjust((LENGTH, "1 MHz", "2 MHz"))}, "wrong unit"),
        ({"adjust": adjust(("loop.0.lenght", 1, 2))}, 'did you mean "length"'),
        ({"adjust": adjust(("loop.3.length", 1, 2))}, "has no item"),
        ({"adjust": adjust(("seed", 1, 2))}, "no part of the loop"),
        ({"adjust": adjust(("loop.0.cable.reference", 1, 2))}, "cannot adjust"),
        ({"adjust": adjust((SPACING, "0.1 mm", "0.9 mm"))}, "no values in bounds"),
        ({"targets": [target("next", 40)]}, 'no quantity "next"'),
        ({"targets": [target("i", 40)]}, 'no quantity "i"'),
        ({"targets": [target("il", 0)]}, "needs a tolerance"),
        ({"targets": [target("impedance", "100 m")]}, "wrong unit"),
        ({"targets": None}, "no aim"),
        ({"maximise": "margin"}, "one aim"),
        ({"targets": None, "maximise": "margin"}, "no margin without limits"),
        ({"targets": None, "maximise": "profit"}, "unknown maximise"),
    ],
)
def test_a_bad_tune_group_is_refused_at_its_line(tmp_path, change, message):
    aim = {key: value for key, value in (GOOD | change).items() if value is not None}
    found = tune(tmp_path, config(two_wires(), 1, [1e6], tune=aim), status=2)
    assert message in found.stderr and "test.cfg:" in found.stderr


def test_a_config_without_a_tune_group_or_with_several_cases_is_refused(tmp_path):
    assert "nothing to tune" in tune(tmp_path, config("awg26", 1, [1e6]), status=2).stderr
    cases = config(two_wires(), 1, [1e6], tune=GOOD, vary=[{"key": LENGTH, "values": [1, 2]}])
    assert "one case" in tune(tmp_path, cases, status=2).stderr


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_target_is_met_though_random_crosstalk_ripples_with_the_length(tmp_path, seed):
    binder = {"model": "binder", "pair": "awg26", "pairs": 2}
    given = aimed(binder, [(LENGTH, 0.01, 200)], target("acrf_2_1", 50, "10 MHz"), seed=seed)
    assert tune(tmp_path, given).table()["acrf_2_1_db"][1] == pytest.approx(50, abs=0.05)


def test_the_tuned_config_finds_a_profile_of_the_users_own(tmp_path):
    (tmp_path / "own.cfg").write_text((ROOT / "cables/profiles/gfast-106.cfg").read_text())
    aim = {"adjust": adjust(("loop.0.series", 1, 500)), "targets": [target("il", 6)]}
    found = tune(tmp_path, {"dsl": {"profile": "own.cfg"}, "loop": [{"series": 9}], "tune": aim})
    assert found.values[0] == pytest.approx(200 * (10**0.3 - 1), rel=1e-3)
    assert (found.folder / "rates.csv").exists()
