"""DSL rates in tables, summaries, pages and batches."""

import re

import numpy as np
import pytest
from harness import Results, cases, save_touchstone, settings, snapshot, twistline
from numpy.testing import assert_allclose
from scipy.io import loadmat

COLUMNS = [f"{d}_{c}_mbps" for d in ("down", "up") for c in ("alone", "crosstalk", "vectored")]
DSL = {
    "profile": "gfast-106",
    "psd": "-76 dBm/Hz",
    "noise": "-140 dBm/Hz",
    "gap": "10 dB",
    "max_bits": 12,
}
QUAD = {"dsl": DSL, "loop": [{"cable": "quad-dual-slope", "length": 100}]}


def bits(snr):
    return np.minimum(12, np.floor(np.log2(1 + snr / 10)))


def crosstalk_bits(path):
    """Of each line, downstream."""
    power = abs(loadmat(path)["H"]) ** 2 * 10**6.4
    own = np.einsum("iik->ik", power)
    return bits(own / (1 + power.sum(axis=1) - own)).sum(axis=1)


def curves(path):
    blocks = re.findall(r"<< EOD\n(.*?)EOD", path.read_text(), re.S)
    return [np.array(block.split(), float).reshape(-1, 2) for block in blocks]


def test_the_summaries_and_the_page_have_the_rates_and_the_snr_of_the_tables(run):
    out = run(QUAD, write="losses,report")
    rates, losses = out.table("rates"), out.table()
    assert list(rates) == ["pair", *COLUMNS]
    for name in COLUMNS:
        assert_allclose(out.summary["dsl"]["rates"][name], rates[name], 0, 1e-6)
    printed = re.search(r"pair 2((?: +[\d.]+){6})\n", out.stdout)[1].split()
    assert_allclose(np.array(printed, float), [rates[name][1] for name in COLUMNS], 0, 0.051)
    pair = 1 + np.argmin(rates["down_crosstalk_mbps"])
    assert f"Downstream SNR of pair {pair}" in (out.folder / "report.html").read_text()
    f, snr = curves(out.folder / "plots/snr-down.gp")[0].T
    assert_allclose(
        snr, 64 - np.interp(f * 1e6, losses["frequency_hz"], losses[f"il_{pair}_db"]), 0, 1e-3
    )
    f, loaded = curves(out.folder / "plots/bits-down.gp")[0].T
    il = np.interp(f * 1e6, losses["frequency_hz"], losses[f"il_{pair}_db"])
    assert_allclose(loaded, bits(10 ** (6.4 - il / 10)))


def test_an_ensemble_has_the_mean_median_and_first_percentile_of_its_channels_rates(run):
    out = run(QUAD | {"realisations": 5}, write="losses,channels")
    each = np.array([crosstalk_bits(p) for p in sorted(out.folder.glob("channels/*.mat"))])
    each *= out.table("rates")["down_crosstalk_mbps"][0] / each[0, 0]
    assert np.ptp(each, axis=0).min() > 1
    for name, key, expected in (
        ("mean", "rates", each.mean(axis=0)),
        ("median", "median", np.median(each, axis=0)),
        ("worst-1pct", "worst_1pct", np.percentile(each, 1, axis=0)),
    ):
        assert_allclose(out.table(f"rates-{name}")["down_crosstalk_mbps"], expected, 1e-7)
        assert_allclose(out.summary["dsl"][key]["down_crosstalk_mbps"], expected, 1e-7)


def test_a_batch_draws_rate_against_reach_and_is_the_same_in_shards_and_resumed(tmp_path):
    config, whole, parts = tmp_path / "reach.cfg", tmp_path / "whole", tmp_path / "parts"
    vary = [{"key": "loop.0.length", "values": [120, 40]}]
    config.write_text(settings(QUAD | {"realisations": 3, "vary": vary}))
    words = "run", config, "--write", "losses,report", "-o"
    twistline(*words, whole)
    for shard in ("2/2", "1/2"):
        twistline(*words, parts, "--shard", shard)
    twistline(*words, parts)
    assert snapshot(parts) == snapshot(whole)
    (parts / "case-002/rates.csv").unlink()
    twistline("run", config, "--write", "losses", "-o", parts)
    assert snapshot(parts)["case-002/rates.csv"] == snapshot(whole)["case-002/rates.csv"]
    rows = cases(whole)
    for row in rows:
        own = Results(whole / row["folder"])
        for name in COLUMNS:
            assert_allclose(float(row[name]), own.table("rates-mean")[name].mean(), 0, 2e-6)
            assert float(row[f"worst_{name}"]) == own.table("rates-worst-1pct")[name].min()
    for curve, name in zip(curves(whole / "plots/reach-down.gp"), COLUMNS[:3], strict=True):
        assert_allclose(curve, [[40, float(rows[1][name])], [120, float(rows[0][name])]], 0, 1e-3)


def test_a_batch_without_dsl_has_no_rates(run):
    vary = [{"key": "loop.0.length", "values": [10, 20]}]
    out = run({"sweep": {"frequencies": [1e6]}, "loop": QUAD["loop"], "vary": vary})
    assert list(cases(out.folder)[0])[-1] == "message"
    assert not list(out.folder.rglob("rates*"))


def sloping_line(path, f):
    through = 10 ** (-f / 2e6 / 20) * np.exp(-2j * np.pi * f * 2e-7)
    return save_touchstone(path, f, [[[0, t], [t, 0]] for t in through], 100)


def test_a_measured_file_is_resampled_onto_the_tones(run, tmp_path):
    path = sloping_line(tmp_path / "line.s2p", np.linspace(1e6, 110e6, 219))
    twistline("report", path, "--dsl", "{" + settings(DSL) + "}", "-o", tmp_path / "out")
    out = Results(tmp_path / "out")
    short = run({"dsl": DSL, "loop": [{"cable": "b05a", "length": 1}]})
    tones, ceiling = short.table()["frequency_hz"], short.table("rates")["down_alone_mbps"]
    share = bits(10 ** (6.4 - tones / 2e7)).mean() / 12
    assert 0.5 < share < 0.95
    assert_allclose(out.table("rates")["down_alone_mbps"], ceiling * share, 1e-7)
    assert len(out.table()["frequency_hz"]) == 219


@pytest.mark.parametrize(
    ("profile", "cause"),
    [("gfast-212", "line.s2p has only 1 MHz to 110 MHz"), ("gfast-1", "gfast-1")],
)
def test_report_refuses_a_file_short_of_the_tones_and_an_unknown_profile(tmp_path, profile, cause):
    path = sloping_line(tmp_path / "line.s2p", np.linspace(1e6, 110e6, 219))
    done = twistline("report", path, "--dsl", profile, "-o", tmp_path / "out", status=2)
    assert f"--dsl {profile}" in done.stderr
    assert cause in done.stderr
    assert not (tmp_path / "out").exists()
