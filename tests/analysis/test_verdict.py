"""A pass means that every line was checked, on a sweep that would have shown a spike."""

import re

import numpy as np
import pytest
from harness import ROOT, Results, cases, config, save_touchstone, slow, twistline

FAULTS = ROOT / "tests/data/faults"
IDEAL = {"model": "matrix", "L": [[500e-9]], "C": [[50e-12]]}  # 100 ohm, 5 ns/m
FINE = {"start": 1e6, "stop": 2e6, "points": 11}


def line(quantity, constant, start=1e6, stop=2e6):
    return {"quantity": quantity, "start": start, "stop": stop, "constant": constant}


def lines(*given, **more):
    return {"lines": list(given), **more}


@pytest.mark.parametrize("common", ["open", "0"])
def test_tcl_alone_on_a_common_mode_that_takes_no_power_is_an_error(run, common):
    results = run(FAULTS / "tcl-unchecked.cfg", f"--set=terminations.common={common}", status=2)
    assert re.search(r"cfg:2: no limit line applies.*open or shorted", results.stderr)


@pytest.mark.parametrize(
    "cable, more, unchecked, reason",
    [
        ("twisted-quad", {"terminations": {"common": "open"}}, line("tcl", 1), "open or shorted"),
        ("twisted-quad", {"terminations": {"common": 0}}, line("tcl", 1), "open or shorted"),
        ("awg26", {"realisations": 2}, line("tcl", 1), "with wires"),
        ("awg26", {}, line("psnext", 1), "two pairs"),
        ("awg26", {}, line("rl", 1, 1.01e6, 1.02e6), "no point"),
        ("awg26", {}, line("rl", 1, 3e6, 4e6), "no point"),
    ],
)
def test_a_line_that_cannot_be_checked_is_no_pass(run, cable, more, unchecked, reason):
    case = config(cable, 1, FINE, limits=lines(line("il", 9), unchecked), **more)
    results = run(case, status=3, write="report")
    limits = results.summary["limits"]
    assert limits["verdict"] == "incomplete" and list(limits["margins"]) == ["il"]
    (part,) = limits["not_checked"]
    assert part["quantity"] == unchecked["quantity"] and reason in part["reason"]
    for text in results.stdout, (results.folder / "report.html").read_text():
        assert "INCOMPLETE: " in text and "PASS" not in text
        assert re.search(f"not checked.*{reason}", text)


@pytest.mark.parametrize("realisations", [1, 2])
def test_a_ratio_of_two_signals_that_underflow_is_no_pass(run, realisations):
    eye = np.eye(4)
    cable = {"model": "matrix", "L": 3e-7 * eye, "C": 8e-11 * eye, "R": 60 * eye, "G": 0.016 * eye}
    case = config(cable, 2000, [1e6], limits=lines(line("acrf", 20)), realisations=realisations)
    limits = run(case, status=3).summary["limits"]
    assert limits["verdict"] == "incomplete" and limits["not_checked"][0]["quantity"] == "acrf"
    assert run(case, "--set=loop.0.length=1").summary["limits"]["verdict"] == "pass"


def test_a_line_whose_formula_gives_no_number_is_refused(run):
    case = config("awg26", 1, FINE, limits=lines(line("il", 0) | {"at": 1e-305}))
    assert "gives no number" in run(case, status=2).stderr


def test_a_batch_tells_incomplete_cases_from_failed_ones(run):
    vary = [{"key": "loop.0.length", "values": [1, 900]}]
    case = config("awg26", 1, FINE, limits=lines(line("il", 9), line("tcl", 1)), vary=vary)
    results = run(case, status=3)
    assert [row["status"] for row in cases(results.folder)] == ["incomplete", "beyond-limits"]
    assert results.summary["incomplete"] == 1
    assert "1 beyond the limits; 1 with limits that could not be checked" in results.stdout


def test_a_line_that_the_sweep_covers_in_part_passes_and_names_the_band(run):
    pieces = {"quantity": "il", "points": [[1e5, 9], [5e6, 9], [1e7, 9]]}
    results = run(config("awg26", 1, FINE, limits=lines(pieces)))
    assert re.search("PASS: .*, judged from 1 MHz to 2 MHz only", results.stdout)
    assert results.summary["limits"]["band_hz"] == [1e6, 2e6]


def test_the_sweep_that_the_warning_asks_for_finds_the_spike(run):
    coarse = run(FAULTS / "missed-spike.cfg", write="report")
    assert "PASS at the sweep's points only" in coarse.stdout
    assert "points only" in (coarse.folder / "report.html").read_text()
    assert coarse.summary["limits"]["coarse_sweep"]["needed_step_hz"] == pytest.approx(250e3)
    points = re.search(r'spike.*points = (\d+); spacing = "linear";', coarse.stderr)[1]
    flags = f"--set=sweep.points={points}", "--set=sweep.spacing=linear"
    fine = run(FAULTS / "missed-spike.cfg", *flags, status=3)
    assert "spike:" not in fine.stderr and fine.summary["limits"]["coarse_sweep"] is None
    # Bragg reflection at v/2p is tanh(κl), with κ = β·(ΔC/C)/4.
    peak = -20 * np.log10(np.tanh(np.pi / 0.45 * 0.002 / 4 * 100))
    found = fine.summary["limits"]["margins"]["rl"]
    assert found["frequency_hz"] == pytest.approx(2e8 / 0.9, abs=125e3)
    assert found["margin"] == pytest.approx(peak - 17.3, abs=0.23)


def test_taps_lengthen_the_round_trip_and_loss_shortens_it(run):
    def step(*loop, **more):
        limits = lines(line("il", 1e3, 1e6, 1e8), **more)
        case = {"sweep": {"frequencies": [1e6, 1e8]}, "loop": loop, "limits": limits}
        need = run(case).summary["limits"]["coarse_sweep"]
        return need and need["needed_step_hz"]

    through = {"cable": IDEAL, "length": 100}
    tap = {"tap": [{"cable": IDEAL, "length": 25}]}
    assert step(through, tap) == pytest.approx(1 / (8 * 125 * 5e-9))
    # A distortionless line of 0.1 Np/m has lost 20 dB after 23 m.
    lossy = {"cable": IDEAL | {"R": [[10]], "G": [[1e-3]]}, "length": 100}
    assert step(lossy) == pytest.approx(1 / (8 * np.log(10) / 0.1 * 5e-9))
    assert step(through, allowed=0.01) is None


@pytest.mark.parametrize("points, coarse", [(201, True), (401, False)])
def test_a_report_takes_the_delay_from_its_file(tmp_path, points, coarse):
    f = np.linspace(1e6, 1e8, points)
    s = np.exp(-2j * np.pi * f * 500e-9)[:, None, None] * np.array([[0, 1], [1, 0]])
    path, limits = save_touchstone(tmp_path / "a.s2p", f, s, 100), tmp_path / "limits.cfg"
    limits.write_text('lines = ({ quantity = "il"; start = 1e6; stop = 1e8; constant = 1; });')
    done = twistline("report", path, "-o", tmp_path / "a", "--limits", limits, "--write=none")
    assert ("measure at 397 evenly spaced points" in done.stderr) == coarse
    assert bool(Results(tmp_path / "a").summary["limits"]["coarse_sweep"]) == coarse


def test_a_batch_counts_the_passes_of_coarse_sweeps(run):
    vary = [{"key": "loop.0.length", "values": [1, 1000]}]
    results = run(config(IDEAL, 1, FINE, limits=lines(line("il", 1)), vary=vary))
    assert results.summary["coarse_sweeps"] == 1
    assert "1 passed at the sweep's points only" in results.stdout


@slow
@pytest.mark.long
def test_the_shipped_sweep_of_cat6_is_fine_enough_for_its_limits(run):
    results = run(ROOT / "configs/cat6.cfg", write="none")
    assert "\nPASS: " in results.stdout and not results.stderr
