"""The package gives what the command line gives."""

import json
import re

import numpy as np
import pytest
import twistline as tl
from harness import ROOT, Results, cases, config, settings, snapshot, table, touchstone, twistline
from numpy.testing import assert_allclose, assert_array_equal

pytestmark = pytest.mark.filterwarnings("ignore::twistline.TwistlineWarning")
SWEEP = {"start": "1 MHz", "stop": "100 MHz", "points": 60}
QUAD = config("quad-dual-slope", "8 m", SWEEP, title="A quad", limits="tia-cat5e")
BINDER = {"model": "binder", "pair": "awg26", "pairs": 3}
STREET = {
    "dsl": {"profile": "gfast-106"},
    "loop": [{"station": "A"}, {"cable": BINDER, "length": 6}, {"station": "B", "on": [2]}],
    "limits": "ansi-1pct",
    "realisations": 9,
}


def assert_same_columns(ours, path):
    """A file has six decimals, or ten digits."""
    theirs = table(path)
    assert list(ours) == list(theirs)
    for name, column in theirs.items():
        assert_allclose(ours[name], column, atol=5.01e-7, rtol=5.01e-10, err_msg=name)


def assert_same(result, folder, summary=True):
    written = Results(folder)
    assert_array_equal(result.s, written.s())
    assert (result.wires is None) == (not list(folder.glob("wires.*")))
    if result.wires:
        assert_array_equal(result.wires.s, written.s("wires"))
    assert set(result.tables) == {path.stem for path in folder.glob("*.csv")}
    for name, columns in result.tables.items():
        assert_same_columns(columns, folder / f"{name}.csv")
    assert not summary or result.summary == written.summary


def save(folder, keys):
    (folder / "it.cfg").write_text(settings(keys))
    return folder / "it.cfg"


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    """The wires of 10 m of one pair, numbered as an instrument might."""
    path = tmp_path_factory.mktemp("sample") / "sample.s4p"
    sweep = {"start": 1e6, "stop": 2e8, "points": 200, "spacing": "linear"}
    keys = {"sweep": sweep, "loop.0.length": 10}
    tl.simulate(ROOT / "configs/own-matrices.cfg", keys).wires.reorder([1, 3]).write(path)
    return path


@pytest.mark.parametrize(("keys", "threads"), [(QUAD, 1), (STREET, 2)], ids=["one", "ensemble"])
def test_a_case_has_the_tables_summary_and_page_of_a_run(tmp_path, keys, threads):
    path, out = save(tmp_path, keys), tmp_path / "out"
    done = twistline("run", path, "-o", out, "--set", "seed=5", status=None)
    result = tl.simulate(path, set={"seed": 5}, threads=threads)
    assert_same(result, out)
    assert done.stdout.startswith(str(result)) and len(str(result)) > 300
    assert result.warnings == tuple(re.findall("^warning: (.*)", done.stderr, re.M))
    assert result.page == (out / "report.html").read_text()
    limits = Results(out).summary["limits"]
    assert result.verdict == limits["verdict"] and result.fits["overall"]["slopes"]
    assert result.margins["next"] == limits["margins"]["next"]["margin"]


def test_a_batch_has_every_case_of_a_run_even_where_lengths_share_their_work(tmp_path):
    vary = [
        {"key": "loop.0.length", "values": ["30 m", "20 ft", 18]},
        {"key": "loop.0.cable.pair", "values": ["awg26", "awg24"]},
    ]
    path = save(tmp_path, config(BINDER, 1, SWEEP, realisations=3, vary=vary))
    twistline("run", path, "-o", tmp_path / "out", "--write", "losses,touchstone")
    results = tl.batch(path)
    for result, row in zip(results, cases(tmp_path / "out"), strict=True):
        assert_same(result, tmp_path / "out" / row["folder"])
    assert results[3].varied == {"loop.0.length": pytest.approx(6.096), vary[1]["key"]: "awg24"}
    assert_same(tl.simulate(path, case=6), tmp_path / "out/case-006")
    with pytest.warns(tl.TwistlineWarning, match="6 cases, and this is the first"):
        assert_array_equal(tl.simulate(path).s, results[0].s)


def test_single_realisations_make_up_the_statistics():
    keys = config(BINDER, 20, SWEEP, realisations=3)
    each = [tl.simulate(keys, realisation=r).losses["fext_1_3_db"] for r in (1, 2, 3)]
    judged = keys | {"limits": "ansi-1pct"}
    worst = tl.simulate(judged).summary["limits"]["margins"]["next"]
    assert tl.simulate(judged, realisation=worst["realisation"]).margins["next"] == worst["margin"]
    assert_array_equal(tl.simulate(keys).tables["median"]["fext_1_3_db"], np.median(each, axis=0))
    assert not np.any(each[0] == each[1])


def test_run_writes_the_same_folder_and_reads_it_back(tmp_path):
    path = save(tmp_path, QUAD | {"vary": [{"key": "loop.0.length", "values": [3, 150]}]})
    twistline("run", path, "-o", tmp_path / "a", "--write", "losses,mat", status=3)
    outcome = tl.run(path, tmp_path / "b", write=["losses", "mat"])
    assert snapshot(tmp_path / "a") == snapshot(tmp_path / "b")
    statuses = [row["status"] for row in cases(tmp_path / "a")]
    assert list(outcome.table("cases")["status"]) == statuses
    assert outcome.beyond_limits == 2 - statuses.count("ok") == outcome.summary["beyond_limits"]
    assert_same_columns(outcome.table("case-002/losses"), tmp_path / "a/case-002/losses.csv")
    with pytest.raises(tl.InputError, match="force"):
        tl.run(path, tmp_path / "b", {"seed": 2})
    assert tl.run(path, tmp_path / "b", {"seed": 2}, write=[], force=True).unfinished == 0


def test_a_measurement_is_compared_whether_it_is_a_file_or_in_memory(tmp_path, sample):
    keys = config("awg24", 10, SWEEP, measurement={"touchstone": sample, "near": [1, 3]})
    path = save(tmp_path, keys)
    twistline("run", path, "-o", tmp_path / "out")
    assert_same(tl.simulate(path), tmp_path / "out")
    given = tl.simulate(keys | {"measurement": {"touchstone": tl.read(sample, near=[1, 3])}})
    assert given.summary["measurement"] == Results(tmp_path / "out").summary["measurement"]


def test_report(tmp_path, sample):
    flags = "--near", "1,3", "--limits", "100base-t1", "--dsl", "gfast-106", "-o", tmp_path
    twistline("report", sample, *flags, status=None)
    for source in (sample, tl.read(sample)):
        result = tl.report(source, near=(1, 3), limits="100base-t1", dsl="gfast-106")
        assert_same(result, tmp_path)
    assert result.rates["down_alone_mbps"] > 100


def test_rlcg():
    flags = "--frequency", "30MHz", "--at", "7mm"
    theirs = json.loads(twistline("rlcg", "twisted-quad", "--json", *flags).stdout)
    one, several = (tl.rlcg("twisted-quad", f, at="7 mm") for f in ("30 MHz", [0, 3e7, "1 GHz"]))
    for key in "RLGC":
        assert_allclose(getattr(one, key), theirs[key], rtol=1e-14)
        assert_array_equal(getattr(several, key)[1], getattr(one, key))
    assert one.pairs == [tuple(pair["wires"]) for pair in theirs["pairs"]]
    assert list(several.impedance[1]) == [pair["impedance_ohm"] for pair in theirs["mean_pairs"]]
    line = tl.rlcg({"model": "matrix", "L": np.eye(1), "C": [[4e-11]]}, 1e6, {"L.0.0": 4e-7})
    assert_allclose([line.impedance, line.velocity], [[100], [2.5e8]], rtol=1e-12)
    assert line.pairs is None and line.attenuation == 0 and line.capacitance == pytest.approx(4e-11)


def test_extract_gives_a_cable_that_a_loop_takes(tmp_path, sample):
    flags = "--length", "10m", "--near", "1,3", "--stop", "150MHz", "-o", tmp_path / "found.cfg"
    done = twistline("extract", sample, *flags)
    cable = tl.extract(tl.read(sample), "10 m", near=[1, 3], stop=150e6)
    assert (cable.text, cable.report) == ((tmp_path / "found.cfg").read_text(), done.stdout)
    cable.write(tmp_path / "ours.cfg")
    assert (tmp_path / "ours.cfg").read_text() == cable.text
    from_file = tl.simulate(config(tmp_path / "found.cfg", 40, SWEEP)).s
    assert_array_equal(tl.simulate(config(cable, 40, SWEEP)).s, from_file)
    assert_array_equal(tl.simulate(config("t05u", 40, SWEEP), {"loop.0.cable": cable}).s, from_file)
    assert_array_equal(tl.rlcg(cable, 1e7).L, tl.rlcg(tmp_path / "found.cfg", 1e7).L)


def test_tune_finds_the_length_of_a_network_in_memory(tmp_path):
    truth = tl.simulate(config("awg26", 12.5, SWEEP))
    truth.pairs.write(tmp_path / "truth.s2p")
    aim = {"adjust": [{"key": "loop.0.length", "min": 10, "max": 15}]}
    keys = config("awg26", 11, SWEEP, tune=aim, measurement={"touchstone": tmp_path / "truth.s2p"})
    done = twistline("tune", save(tmp_path, keys), "-o", tmp_path / "out")
    found = tl.tune(keys, {"measurement.touchstone": truth.pairs})
    assert found.summary == json.loads((tmp_path / "out/tune.json").read_text())
    assert found.met and found.values == {"loop.0.length": pytest.approx(12.5, abs=1e-6)}
    assert_same(found.result, tmp_path / "out", summary=False)
    assert str(found)[:200] == done.stdout[:200] and "tuned.cfg" not in str(found)
    tl.tune(keys, {"measurement.touchstone": truth.pairs}, folder=tmp_path / "kept")
    twistline("run", tmp_path / "kept/tuned.cfg", "--dry-run")


def test_tune_never_replaces_a_network_that_it_reads(tmp_path):
    def pad(gain):
        return tl.Network([1e6, 2e6], [[[0, gain], [gain, 0]]] * 2, 100)

    pad(0.5).write(tmp_path / "tuned-1.s2p")
    loop = [{"touchstone": tmp_path / "tuned-1.s2p"}, {"touchstone": pad(0.1)}, {"series": 5}]
    aim = {"adjust": [{"key": "loop.2.series", "min": 1, "max": 300}]}
    aim["targets"] = [{"quantity": "il", "frequency": 1e6, "value": 20 * np.log10(40)}]
    aim["targets"][0]["tolerance"] = 1e-5
    found = tl.tune({"sweep": {"frequencies": [1e6]}, "loop": loop, "tune": aim}, folder=tmp_path)
    assert_allclose(found.result.s[0, 1, 0], 1 / 40, rtol=1e-5)
    assert tl.read(tmp_path / "tuned-1.s2p").s[0, 1, 0] == 0.5


def test_one_dict_does_not_replace_the_results_of_another(tmp_path):
    tl.run(config("awg26", 1, SWEEP), tmp_path, write="losses")
    tl.run(config("awg26", 1, SWEEP), tmp_path, {"loop.0.length": 2}, write="losses")
    with pytest.raises(tl.InputError, match="force"):
        tl.run(config("t05u", 9, SWEEP), tmp_path)


def test_tdr(tmp_path, sample):
    keys = {"loop": [{"cable": "awg26", "length": 20}, {"shunt": 50}, {"series": 5}]}
    keys["limits"] = {"lines": [{"quantity": "il", "start": 1e3, "stop": 1e6, "constant": 9}]}
    done = twistline("tdr", save(tmp_path, keys), "--rise=20ns", "--from=far", "-o", tmp_path / "a")
    for rise in (20e-9, "20 ns"):
        traces = tl.tdr(keys, rise=rise, end="far")
        assert_same_columns(traces.columns, tmp_path / "a/tdr.csv")
    assert not done.stderr and not traces.warnings
    assert done.stdout.splitlines()[1:-2] == str(traces).splitlines()[1:]
    twistline("tdr", sample, "--near=1,3", "--length=10m", "-o", tmp_path / "b")
    for source in (sample, tl.read(sample)):
        traces = tl.tdr(source, near=[1, 3], length=10)
        assert_same_columns(traces.columns, tmp_path / "b/tdr.csv")
    page = (tmp_path / "b/tdr.html").read_text()
    assert traces.page == page.replace(" tdr.csv has every trace in full.", "")
    with pytest.raises(tl.InputError, match="give seconds"):
        tl.tdr(keys, rise=20)


def test_networks_are_read_cascaded_and_written(tmp_path, sample):
    flags = "--near", "1,3", "--reference", "75", "--to", "z", "--format", "ma"
    twistline("cascade", sample, sample, *flags, "-o", tmp_path / "theirs.s4p")
    network = tl.read(sample)
    assert_array_equal(network.s, touchstone(sample)[1])
    joined = tl.cascade(network, sample, near=[1, 3]).renormalise(75)
    joined.write(tmp_path / "ours.s4p", to="Z", format="ma")
    assert (tmp_path / "ours.s4p").read_text() == (tmp_path / "theirs.s4p").read_text()
    with pytest.warns(tl.TwistlineWarning, match="1,3"):
        tl.cascade(network, network)
