"""Ensembles, vary, the dual-slope fit and limit lines."""

import json
import re

import numpy as np
import pytest
from harness import REFERENCE, Results, cases, config, save_touchstone, slow, table, twistline
from numpy.testing import assert_allclose
from scipy.io import loadmat
from scipy.special import erfc

QUAD = REFERENCE / "quad-dual-slope.cfg"
BAND = {"start": 1e6, "stop": 212e6, "points": 24}
LENGTHS = [{"key": "loop.0.length", "values": [25, 100, 400]}]


def fit_of(results, case=None):
    folder = results.folder / f"case-{case:03}" if case else results.folder
    return Results(folder).summary["fits"]["overall"]


@slow
def test_random_unbalance_alone_follows_the_closed_form(run):
    study = config(QUAD, 100, BAND | {"points": 8}, 0.125, realisations=600, vary=LENGTHS)
    results = run(study, "--set=loop.0.cable.ripple=()", write="losses")
    for case, length in enumerate(LENGTHS[0]["values"], 1):
        fit = fit_of(results, case)
        print(fit)
        assert fit["slopes"] == 1 and fit["break_hz"] is None and fit["b"] == 0
        assert 10 * fit["a_exponent"]["value"] == pytest.approx(20, abs=0.5)
        assert abs(10 * np.log10(fit["a"] / ((np.pi * 113.5e-13) ** 2 * length))) < 1
    assert 10 * results.summary["length_laws"][0]["a_exponent"]["value"] == pytest.approx(10, abs=1)


def test_twist_alone_gives_40_db_per_decade_and_20_per_tenfold_length(run):
    results = run(config(QUAD, 100, BAND, vary=LENGTHS), "--set=loop.0.cable.random=()")
    for case in (1, 2, 3):
        fit = fit_of(results, case)
        assert fit["slopes"] == 1 and fit["a"] == 0
        assert fit["line_db_per_decade"] == pytest.approx(40, abs=0.5)
    assert -10 * np.log10(fit_of(results, 2)["b"] * 1e28) == pytest.approx(62.9, abs=0.2)
    assert 10 * results.summary["length_laws"][0]["b_exponent"]["value"] == pytest.approx(
        20, abs=0.5
    )


@slow
@pytest.mark.parametrize(
    "length, expected", [(100, 50e6), pytest.param(400, 25e6, marks=pytest.mark.long)]
)
def test_with_both_the_break_falls_with_the_root_of_the_length(run, length, expected):
    band = {"start": 3e6, "stop": 2.5 * expected, "points": 8}
    fit = fit_of(run(config(QUAD, length, band, realisations=200), write="none"))
    assert fit["slopes"] == 2 and fit["break_hz"] == pytest.approx(expected, rel=0.15)


@slow
def test_a_quads_geometry_alone_shows_both_slopes(run):
    band = {"start": 2e6, "stop": 2e8, "points": 16}
    case = config("star-quad", 30, band, realisations=20, terminations={"differential": 112})
    assert fit_of(run(case, write="none"))["slopes"] == 2
    # Copper's impedance falls with frequency and tilts the first slope. Without it both are exact.
    fit = fit_of(run(case, "--set=loop.0.cable.wire.conductivity=perfect", write="none"))
    assert [fit[f"{term}_exponent"]["value"] for term in "ab"] == pytest.approx([2, 4], abs=0.05)


@pytest.fixture
def report(tmp_path):
    """Reports on two pairs whose EL-FEXT has a given power."""

    def report(f, power, *flags, status=0):
        s = np.zeros((len(f), 4, 4))
        s[:, 2, 0] = s[:, 3, 1] = 0.5
        s[:, 3, 0] = s[:, 2, 1] = 0.5 * np.sqrt(power)
        path = save_touchstone(tmp_path / "m.s4p", f, s + s.transpose(0, 2, 1), 100)
        words = ("report", path, "-o", tmp_path / "m", "--differential", "--write=none", *flags)
        return Results(tmp_path / "m", twistline(*words, status=status))

    return report


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("spacing", [np.geomspace, np.linspace])
def test_the_fit_recovers_known_terms_from_noisy_curves(report, seed, spacing):
    rng = np.random.default_rng(seed)
    f, a, knee = spacing(1e6, 2e8, 2000), 10 ** rng.uniform(-22, -20), rng.uniform(1e7, 6e7)
    noise = rng.gamma(10, 0.1, len(f))
    fit = fit_of(report(f, a * f**2 * (1 + (f / knee) ** 2) * noise))
    assert fit["slopes"] == 2 and 0.05 < fit["residual_db"] < 1
    assert [fit["a"], fit["b"], fit["break_hz"]] == pytest.approx(
        [a, a / knee**2, knee], rel=0.1, abs=0
    )
    single = report(f, a * f**2 * noise)
    assert fit_of(single)["slopes"] == 1 and fit_of(single)["break_hz"] is None
    assert "one slope only" in single.stdout


def test_the_fit_stops_where_the_crosstalk_is_too_strong_or_where_it_is_told(report):
    f = np.geomspace(1e5, 1e9, 400)
    power = np.minimum(1e-18 * f**2, 0.5)
    assert fit_of(report(f, power))["band_hz"] == pytest.approx([1e6, 1.78e8], rel=0.1)
    told = fit_of(report(f, power, "--fit-start=200kHz", "--fit-stop=5MHz"))
    assert told["band_hz"] == pytest.approx([2e5, 5e6], rel=0.03)
    assert told["a"] == pytest.approx(1e-18, rel=1e-9, abs=0)
    assert fit_of(report(f, 0 * f))["slopes"] == 0


def test_statistics_are_those_of_the_realisations(run):
    results = run(config(QUAD, 5, [0, 1e6, 1e8], realisations=37), write="losses,channels")
    assert "too few for a 1% figure" in results.stderr
    h = np.array([loadmat(p)["H"] for p in sorted(results.folder.glob("channels/*.mat"))])
    for column, power, worst in (
        ("fext_2_1_db", abs(h[:, 1, 0, 1:]) ** 2, 1),
        ("il_1_db", abs(h[:, 0, 0, 1:]) ** 2, 99),
    ):
        loss = -10 * np.log10(power)
        expected = {
            "losses": loss[0],
            "mean": -10 * np.log10(power.mean(0)),
            "median": np.median(loss, 0),
            "worst-1pct": np.percentile(loss, worst, 0),
        }
        for name, values in expected.items():
            assert_allclose(results.table(name)[column][1:], values, 0, 1e-6, err_msg=name)
            assert not np.isnan(list(results.table(name).values())).any()
    assert len(h) == 37 and results.table("median")["fext_2_1_db"][0] == np.inf


def test_vary_makes_the_product_of_its_lists_and_ranges(run):
    vary = [
        {"key": "loop.0.cable", "values": ["t05u", "awg26"]},
        {"key": "loop.0.length", "start": "0.1 km", "stop": "350 m", "step": "100 m"},
        {
            "key": "terminations.differential",
            "start": 10,
            "stop": 1000,
            "points": 3,
            "spacing": "log",
        },
    ]
    results = run(config("t05b", 1, [0], vary=vary))
    rows = cases(results.folder)
    assert [row["folder"] for row in rows] == [f"case-{k:03}" for k in range(1, 19)]
    combinations = [
        (c, n, r) for c in ("t05u", "awg26") for n in (100, 200, 300) for r in (10, 100, 1000)
    ]
    for row, (cable, length, ohms) in zip(rows, combinations, strict=True):
        assert [row[axis["key"]] for axis in vary] == [cable, str(length), str(ohms)]
        expected = 20 * np.log10(1 + {"t05u": 0.18, "awg26": 0.28617578}[cable] * length / 2 / ohms)
        assert float(row["il_db"]) == pytest.approx(expected, abs=1e-6) and row["status"] == "ok"
        assert table(results.folder / row["folder"] / "losses.csv")["il_1_db"] == float(
            row["il_db"]
        )
    assert len(cases(run(config("t05b", 1, [0], vary=vary), "--set=loop.0.cable=cat5").folder)) == 9


def test_a_varied_cable_keeps_what_is_set_inside_it(run):
    cables = {"key": "loop.0.cable", "values": ["t05u", "t05h"]}
    inside = {"key": "loop.0.cable.Rs0", "values": [2, 18]}
    for vary, flags, dividers in (
        ([cables], ["--set=loop.0.cable.Rs0=2"], [2, 2]),
        ([inside, cables], [], [2, 2, 10, 10]),
    ):
        rows = cases(run(config("t05b", 100, [0], vary=vary), *flags).folder)
        assert_allclose([float(row["il_db"]) for row in rows], 20 * np.log10(dividers), 0, 1e-6)


@pytest.mark.parametrize("step", ["90 °F", "50 K", "50 °C"])
def test_a_step_of_temperature_is_a_difference(run, step):
    axis = {"key": "loop.0.cable.temperature", "start": "32 °F", "stop": "212 °F", "step": step}
    rows = cases(run(config("ethernet-pair", 0.01, [0], vary=[axis]), write="none").folder)
    assert_allclose([float(row[axis["key"]]) for row in rows], [0, 50, 100], 0, 1e-9)


@pytest.mark.parametrize("unit, warns", [("ft", True), ("m", False)])
def test_a_step_without_the_ranges_unit_is_pointed_out(run, unit, warns):
    axis = {"key": "loop.0.length", "start": f"100 {unit}", "stop": f"300 {unit}", "step": 100}
    assert ("step has no unit" in run(config("t05u", 1, [0], vary=[axis])).stderr) == warns


@pytest.mark.parametrize(
    "axis, cause",
    [
        (
            {"key": "loop.0.length", "values": [5, -5]},
            r"zero or more \(in case 2: loop.0.length = -5\)",
        ),
        ({"key": "loop.0.length", "start": "1 MHz", "stop": "3 MHz", "points": 3}, "wrong unit"),
        ({"key": "loop.0.length", "start": 1, "stop": 3, "step": -1}, "does not lead"),
        ({"key": "loop.0.length", "start": 1, "stop": 3}, "either a step"),
        ({"key": "loop.0.lenght", "values": [1]}, "did you mean"),
        ({"key": "loop.0.length", "values": []}, "list of values"),
        ({"key": "a." * 1000000, "values": [1]}, "too many parts"),
    ],
)
def test_every_case_is_checked_before_any_is_run(run, axis, cause):
    results = run(config("t05u", 1, [1e6], vary=[axis]), status=2)
    assert re.search(rf"test\.cfg:\d+: .*{cause}", results.stderr) and not results.folder.exists()


@pytest.mark.parametrize(
    "name, f, kind, printed",
    [
        ("tia-cat5e", 31.25e6, "next", 42.9),
        ("tia-cat5e", 31.25e6, "il", 11.7),
        ("tia-cat5e", 1e6, "il", 2.0),
        ("tia-cat6", 250e6, "il", 32.8),
        ("tia-cat6a", 500e6, "psnext", 31.8),
        ("tia-cat6", 100e6, "rl", 20.1),
        ("tia-cat6", 2e6, "tcl", 40),
        ("ansi-1pct", 800e3, "next", 67.1 - 15),
        ("ansi-1pct", 1e6, "elfext", -10 * np.log10(7.74e-21 * 30 / 0.3048 * 1e12)),
    ],
)
def test_shipped_limits_have_their_published_values(run, name, f, kind, printed):
    results = run(config(QUAD, 30, [f], limits=name), status=None)
    found = results.summary["limits"]["margins"][kind]
    value = results.table("losses" + "-reverse" * (found["driven_from"] == "far"))[found["column"]][
        0
    ]
    assert value + found["margin"] * (1 if kind == "il" else -1) == pytest.approx(
        printed, abs=0.051
    )
    assert "only what overlaps is checked" in results.stderr
    assert ("but the loop is 30 m long" in results.stderr) == name.startswith("tia")


def test_a_users_own_limit_fails_a_run_and_a_report_with_status_3(run, report, tmp_path):
    (tmp_path / "mine.cfg").write_text(
        'lines = ({ quantity = "ELFEXT"; points = (("1 MHz", 80), ("100 MHz", 40)); });'
    )
    f = np.array([1e6, 1e7, 1e8])
    failed = report(
        f, 10 ** (-np.array([81, 57.5, 45]) / 10), "--limits", tmp_path / "mine.cfg", status=3
    )
    found = failed.summary["limits"]["margins"]["elfext"]
    assert (found["margin"], found["frequency_hz"]) == pytest.approx((-2.5, 1e7))
    assert "FAIL" in failed.stdout
    vary = [{"key": "loop.0.length", "values": [1, 400]}]
    case = config("twisted-quad", 1, f, limits="Mine", vary=vary)
    batch = run(case, status=3, env={"TWISTLINE_LIMITS": str(tmp_path)})
    assert [row["status"] for row in cases(batch.folder)] == ["ok", "beyond-limits"]


def test_a_limit_that_the_sweep_misses_never_passes_in_silence(run, report):
    missed = {"quantity": "il", "points": [["1.1 MHz", 1], ["1.2 MHz", 1]]}
    met = {"quantity": "rl", "start": 1e6, "stop": 2e6, "constant": 5}
    some = run(config("awg26", 100, [1e6, 2e6], limits={"lines": [missed, met]}), status=3)
    assert "IL limit from 1.1 MHz to 1.2 MHz is not checked" in some.stderr
    none = run(config("awg26", 100, [1e6, 2e6], limits={"lines": [missed]}), status=2)
    assert re.search(r"test.cfg:\d+: no limit line applies", none.stderr)
    refused = report(np.array([1e3]), 1e-6, "--limits=tia-cat6", status=2)
    assert refused.stderr.startswith("--limits tia-cat6: no limit line applies")


@pytest.mark.parametrize("limit", [570, "570 ns", "0.57 us"])
def test_a_limit_on_delay_is_in_nanoseconds(run, limit):
    line = {"quantity": "delay", "start": 1e6, "stop": 1e6, "constant": limit}
    results = run(config("cat5", 100, [1e6], limits={"lines": [line]}))
    margin = results.summary["limits"]["margins"]["delay"]["margin"]
    assert margin + results.table()["delay_1_ns"][0] == pytest.approx(570)


def test_an_ensemble_is_judged_by_its_worst_realisation(run):
    line = {"quantity": "fext", "start": 1e6, "stop": 1e6, "constant": 80}
    results = run(config(QUAD, 10, [1e6], realisations=101, limits={"lines": [line]}), status=3)
    limits = json.loads((results.folder / "summary.json").read_text())["limits"]
    # The coupling is Gaussian, with the power of the closed form. The count is binomial.
    share = erfc(np.sqrt(1e-8 / ((np.pi * 1e6 * 113.5e-13) ** 2 * 10) / 2))
    three_sigma = 3 * np.sqrt(101 * share * (1 - share))
    assert limits["failing_realisations"] == pytest.approx(101 * share, abs=three_sigma)
    assert limits["margins"]["fext"]["margin"] < results.table("worst-1pct")["fext_2_1_db"][0] - 80
