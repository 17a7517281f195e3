"""A `measurement` in a config, held against files made from the line equations."""

import numpy as np
import pytest
from harness import config, save_touchstone, settings, twistline

F = np.linspace(1e6, 100e6, 100)
DELAY = 50e-9
# 10 m of a lossless 100 ohm line with that delay.
LINE = {"model": "matrix", "L": [[500e-9]], "C": [[50e-12]]}


def through(loss_db, delay, reflection=0.0):
    t = 10 ** (-np.asarray(loss_db) / 20) * np.exp(-2j * np.pi * F * delay)
    return np.einsum("f,ij->fij", t, [[0, 1], [1, 0]]) + reflection * np.eye(2)


def as_wires(s):
    """Two uncoupled wires, with ports 1 and 3 near."""
    return np.array([np.kron(np.eye(2), m) for m in s])


def measured(path, cable=LINE, **keys):
    return {"loop": [{"cable": cable, "length": 10}], "measurement": {"touchstone": path, **keys}}


def test_differences_are_simulated_less_measured_at_the_files_frequencies(run, tmp_path):
    loss = 2 * F / F[-1]
    path = save_touchstone(tmp_path / "m.s2p", F, through(loss, DELAY - 3e-9), 100)
    done = run(measured(path))
    np.testing.assert_allclose(done.table()["frequency_hz"], F)
    found = done.summary["measurement"]["differences"]
    assert set(found) == {"il", "rl", "delay"}
    assert found["il"]["rms"] == pytest.approx(np.sqrt(np.mean(loss**2)))
    assert (found["il"]["worst"], found["il"]["frequency_hz"]) == pytest.approx((-2, 100e6))
    assert (found["delay"]["rms"], found["delay"]["worst"]) == pytest.approx((3, 3))
    assert found["rl"] is None
    assert "worst   -2.000 dB at 100 MHz (pair 1)" in done.stdout


def test_wires_are_put_between_the_configs_terminations(run, tmp_path):
    path = save_touchstone(tmp_path / "m.s4p", F, as_wires(through(0, DELAY * 1.03)))
    ends = {"near": {"differential": 60}, "far": {"differential": 150}}
    found = run(measured(path, near=[1, 3], far=[2, 4]) | {"terminations": ends}).summary

    def losses(delay):
        cos, sin = np.cos(2 * np.pi * F * delay), np.sin(2 * np.pi * F * delay)
        a, b, c = cos * 150, 100j * sin, 1j * sin / 100 * 60 * 150
        return -20 * np.log10(
            np.abs([2 * np.sqrt(60 * 150) + 0 * F, a + b - c - cos * 60] / (a + b + c + cos * 60))
        )

    for key, miss in zip(("il", "rl"), losses(DELAY) - losses(DELAY * 1.03), strict=True):
        rms = found["measurement"]["differences"][key]["rms"]
        assert rms == pytest.approx(np.sqrt(np.mean(miss**2)))


@pytest.mark.parametrize("realisations", [1, 2])
def test_crosstalk_is_compared_column_by_column(run, tmp_path, realisations):
    first = run(config("uniform-quad", 10, F))
    s = first.s()
    s[:, 1, 0] *= 10 ** (6 / 20)
    s[:, 2, 1] *= 10 ** (-4 / 20)
    path = save_touchstone(tmp_path / "m.s4p", F, s, 100)
    done = run(measured(path, "uniform-quad") | {"realisations": realisations})
    found = done.summary["measurement"]["differences"]
    assert (found["next"]["column"], found["fext"]["column"]) == ("next_2_1_db", "fext_1_2_db")
    assert (found["next"]["worst"], found["fext"]["worst"]) == pytest.approx((6, -4))
    assert found["next"]["rms"] == pytest.approx(6 / np.sqrt(2))
    assert found["il"]["rms"] < 1e-9


def test_a_cables_own_wires_do_not_differ_from_it(run):
    case = config("cat5e-utp", 0.2, F[:5], terminations={"differential": 120, "common": "open"})
    wires = run(case).folder / "wires.s16p"
    found = run(case | {"measurement": {"touchstone": wires}}).summary["measurement"]
    assert all(kind["rms"] < 1e-6 for kind in found["differences"].values())
    assert len(found["differences"]) == 5


def test_only_the_common_band_is_compared_and_the_page_shows_the_file(run, tmp_path):
    path = save_touchstone(tmp_path / "<m>.s2p", F, through(1, DELAY), 100)
    sweep = {"frequencies": [1e5, 2.5e6, 77.7e6, 2e8]}
    done = run(measured(path) | {"sweep": sweep}, write="report")
    found = done.summary["measurement"]
    assert (found["band_hz"], found["points"]) == ([2.5e6, 77.7e6], 2)
    assert found["differences"]["il"]["rms"] == pytest.approx(1)
    assert "<m>" not in (done.folder / "report.html").read_text()
    for name, value in (("il", "1.000"), ("delay", "50.000")):
        script = (done.folder / f"plots/{name}.gp").read_text()
        assert 'title "measured"' in script and f"\n37 {value}\n" in script


@pytest.mark.parametrize(
    ("ports", "keys", "more", "message"),
    [
        (6, {}, {}, "has 6 ports, but the loop has 1 pair"),
        (4, {"differential": True}, {}, "4 ports that are said to be pairs"),
        (2, {"differential": False}, {}, "2 ports that are said to be single wires"),
        (3, {}, {}, "3 ports"),
        (4, {"near": [1, 1]}, {}, "port 1 is named twice"),
        (2, {}, {"sweep": {"frequencies": [2e8]}}, "no frequency of the sweep"),
        (2, {}, {"measurement": "m.s2p"}, 'write { touchstone = "m.s2p"; }'),
        (2, {}, {"measurement": {}}, "touchstone"),
    ],
)
def test_a_measurement_that_does_not_fit_is_refused(run, tmp_path, ports, keys, more, message):
    path = save_touchstone(tmp_path / f"m.s{ports}p", F, np.zeros((len(F), ports, ports)))
    error = run(measured(path, **keys) | more, status=2).stderr
    assert message in error and "test.cfg:" in error


def test_crossed_wires_warn(run, tmp_path):
    path = save_touchstone(tmp_path / "m.s4p", F, as_wires(through(1, DELAY)))
    assert "try near 1,3 and far 2,4" in run(measured(path, near=[1, 3], far=[4, 2])).stderr
    assert not run(measured(path, near=[1, 3], far=[2, 4])).stderr


def test_stored_results_do_not_stand_for_a_changed_measurement(tmp_path):
    (tmp_path / "c.cfg").write_text(settings(measured("m.s2p")))
    for loss in (1, 2):
        save_touchstone(tmp_path / "m.s2p", F, through(loss, DELAY), 100)
        done = twistline("run", tmp_path / "c.cfg", "-o", tmp_path / "out", "--write", "none")
        assert f"rms   {loss}.000 dB" in done.stdout
