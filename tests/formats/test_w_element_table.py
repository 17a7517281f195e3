"""Tabular W-element models, and tables that `rlcg` writes."""

import json
import re

import pytest
from harness import ROOT, config, settings, twistline
from numpy.testing import assert_allclose

TABLE = (ROOT / "tests/data/seeds/table.rlgc").read_text()


@pytest.fixture
def rlcg(tmp_path):
    def rlcg(text, f, model="table", status=0):
        (tmp_path / "a.sp").write_text(text)
        (tmp_path / "c.cfg").write_text(settings({"model": model, "file": "a.sp"}))
        return twistline("rlcg", tmp_path / "c.cfg", "--frequency", f, "--json", status=status)

    return rlcg


def test_a_tabular_model_gives_its_matrices(rlcg):
    done = rlcg(TABLE, 5e7)
    found = json.loads(done.stdout)
    assert done.stderr == ""
    assert_allclose(found["L"], [[320e-9, 70e-9], [70e-9, 300e-9]], 1e-12)
    assert_allclose(found["C"], [[80e-12, -18e-12], [-18e-12, 85e-12]], 1e-12)
    assert_allclose(found["R"], [[1.5, 0.1], [0.1, 1.6]], 1e-12)
    assert_allclose(found["G"], [[5e-6, -1e-6], [-1e-6, 6e-6]], 1e-12)


def test_models_on_different_frequencies_keep_their_points_and_warn(rlcg):
    text = TABLE.replace("FSTOP=1e8", "SPACING=LOG FSTART=1e6 FSTOP=1e8")
    done = rlcg(text, 1e7)
    assert "a.sp:2: the SP models list different frequencies" in done.stderr
    assert_allclose(json.loads(done.stdout)["G"][0], [5e-6, -1e-6], 1e-12)
    assert_allclose(json.loads(done.stdout)["R"][0][0], 0.1 + 1.4 / 5, 1e-12)


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("GMODEL=gm", "GMODEL=x", ":3: GMODEL=x names no SP model"),
        ("LMODEL=lm", "", ":2: LMODEL= names no"),
        ("0.1G", "1k", ":10: the frequencies must rise"),
        ("FSTOP=1e8", "", ":11: the frequencies must rise"),
        ("0.2  2.2", "0.2", ":10: 11 values follow"),
        ("1.5 0.1", "1.5 x", ':9: "x" is not a finite number'),
        ("1.5 0.1", "-1.5 0.1", ":9: R has negative loss"),
        ("valtype=real", "valtype=polar", ":5: VALTYPE=polar is not read"),
        ("n=2", "n=3", ":5: .*needs N=2"),
        ("INTERPOLATION", "DATAFILE", ':6: .*"DATAFILE" is not read'),
    ],
)
def test_a_tabular_error_names_the_line_and_the_cause(rlcg, old, new, cause):
    assert re.search("a.sp" + cause, rlcg(TABLE.replace(old, new), 1e6, status=2).stderr)


def test_a_file_of_the_other_kind_names_the_right_model(rlcg):
    assert 'write model = "table"' in rlcg(TABLE, 1e6, "matrix", 2).stderr
    assert 'write model = "matrix"' in rlcg("1 300n 100p", 1e6, "table", 2).stderr


@pytest.mark.parametrize("name", ["awg26", "uniform-quad"])
def test_a_written_table_serves_for_its_uniform_cable(run, tmp_path, name):
    path = tmp_path / "written.cfg"
    title = '--set=title=a\\b "c" d'
    path.write_text(twistline("rlcg", name, "--table", "--stop", "100MHz", title).stdout)
    assert twistline("rlcg", path, "--frequency", 1).stdout.startswith('a\\b "c" d, at')
    f = [0, 37, 2.3e4, 7.7e5, 3.1e7, 1e8]
    wanted = run(config(name, 100, f)).s()
    assert_allclose(run(config(path, 100, f)).s(), wanted, 0, 1e-4)


def test_a_written_table_of_a_twisted_cable_is_its_mean_and_says_so(tmp_path):
    text = twistline("rlcg", "star-quad", "--table", "--start=1MHz", "--stop=100MHz").stdout
    assert "1 MHz to 100 MHz" in text and "twist and random build are left out" in text
    (tmp_path / "t.cfg").write_text(text)
    found, wanted = (
        json.loads(twistline("rlcg", cable, "--frequency=27MHz", "--json").stdout)["mean_pairs"]
        for cable in (tmp_path / "t.cfg", "star-quad")
    )
    for key in ("impedance_ohm", "velocity_m_per_s", "attenuation_db_per_m", "wires"):
        assert_allclose([p[key] for p in found], [p[key] for p in wanted], 1e-5)


@pytest.mark.parametrize("flags", ["--table", "--stop=1MHz", "--table --start=2MHz --stop=1MHz"])
def test_a_table_needs_a_rising_band(flags):
    assert "band" in twistline("rlcg", "awg26", *flags.split(), status=2).stderr
