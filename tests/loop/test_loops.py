"""Taps, Touchstone blocks, W-element cables and cascades of files."""

import re
import subprocess
import sys

import numpy as np
import oracle
import pytest
from harness import (
    BACKENDS,
    ROOT,
    config,
    save_touchstone,
    settings,
    slow,
    table,
    touchstone,
    twistline,
)
from numpy.testing import assert_allclose

LINE = {"model": "matrix", "L": np.eye(2) * 250e-9, "C": np.eye(2) * 100e-12}  # 100 ohm, 2e8 m/s


def loop(frequencies, *elements):
    return config("", 0, frequencies) | {"loop": elements}


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("end, reflection", [("open", 1), ("short", -1), ("300 ohm", 0.5)])
def test_a_taps_notches_and_depth_match_the_closed_form(run, backend, end, reflection):
    lossy = LINE | {"R": np.eye(2) * 0.25, "G": np.eye(2) * 1e-4}  # distortionless: 5 mNp/m
    f = np.linspace(0, 20e6, 81)
    tap = {"tap": [{"cable": lossy, "length": 10}], "end": end}
    results = run(loop(f, {"cable": LINE, "length": 30}, tap), backend=backend)
    echo = reflection * np.exp(-2 * 10 * (0.005 + 2j * np.pi * f / 2e8))
    expected = oracle.db(2 / (2 + (1 - echo) / (1 + echo)))
    assert_allclose(results.table()["il_1_db"], expected, 0, 1e-6)
    assert np.argmax(expected[:30]) == (0 if end == "short" else 20)  # a quarter wave at 5 MHz


def test_nested_taps_on_several_pairs_match_their_admittance(run):
    rng = np.random.default_rng(8)
    a, b, c = (oracle.random_cable(rng, 4) for _ in range(3))
    inner = {"tap": [{"cable": c, "length": 3}], "end": 150}
    outer = {"tap": [{"cable": b, "length": 7}, inner, {"cable": a, "length": 2}]}
    results = run(loop([2e7], {"cable": a, "length": 11}, outer, {"cable": c, "length": 5}))

    def line(cable, length):
        return oracle.cable_chain(cable, 2e7, length)

    def shunt(chain, load):
        u, i = np.split(chain @ np.vstack([np.eye(4), load]), 2)
        return np.block([[np.eye(4), 0 * u], [i @ np.linalg.inv(u), np.eye(4)]])

    across = np.kron(np.eye(2), [[1, -1], [-1, 1]]) / 150
    branch = line(b, 7) @ shunt(line(c, 3), across) @ line(a, 2)
    whole = line(a, 11) @ shunt(branch, 0 * across) @ line(c, 5)
    assert_allclose(results.s("wires")[0], oracle.scattering(whole, 50), 0, 1e-12)


def test_two_shorts_in_a_row_are_one_short(run):
    short = {"tap": [{"cable": LINE, "length": 0}], "end": "short"}
    assert_allclose(run(loop([0, 1e6], short, short)).s(), [-np.eye(2)] * 2, 0, 1e-14)


@pytest.mark.parametrize("method", "szyta")
def test_a_loop_cut_in_two_and_joined_equals_the_whole(run, tmp_path, method):
    rng = np.random.default_rng(4)
    a, b, c = ({"cable": oracle.random_cable(rng, 4), "length": n} for n in (40, 6, 25))
    f = np.geomspace(1e5, 2e8, 21)
    halves = [run(loop(f, *part)).folder / "wires.s8p" for part in ([a, {"tap": [b]}], [c])]
    done = twistline("cascade", *halves, "-o", tmp_path / "joined.s8p", "--method", method)
    whole = run(loop(f, a, {"tap": [b]}, c)).s("wires")
    assert_allclose(touchstone(tmp_path / "joined.s8p")[1], whole, 0, 1e-11)
    assert not done.stderr
    assert_allclose(run(loop(f, {"touchstone": halves[0]}, c)).s("wires"), whole, 0, 1e-11)


def test_a_block_keeps_its_direction_its_port_order_and_its_reference(run, tmp_path):
    rng = np.random.default_rng(6)
    cable = oracle.random_cable(rng, 2)
    chain = np.eye(4) + rng.uniform(-0.2, 0.2, (4, 4)) * np.kron(
        [[1, 50], [0.02, 1]], np.ones((2, 2))
    )
    order = [2, 0, 3, 1]
    save_touchstone(tmp_path / "b.s4p", [5e6], [oracle.scattering(chain, 75)[order][:, order]], 75)
    block = {"touchstone": "b.s4p", "near": [2, 4], "far": [1, 3]}
    piece = {"cable": cable, "length": 9, "section": 0.1}
    line = oracle.cable_chain(cable, 5e6, 9)
    s = run(loop([5e6], piece, block, piece)).s("wires")
    assert_allclose(s[0], oracle.scattering(line @ chain @ line, 50), 0, 1e-12)


def test_resampling_keeps_a_long_cables_magnitude_and_phase(run):
    """The phase turns by 2.7 radians between the file's points. A mismatched cable would add
    echoes that such a file cannot hold, so this one is near 100 ohm."""
    coarse = run(
        config("cat5", 300, {"start": 1e6, "stop": 1e8, "points": 318, "spacing": "linear"})
    )
    f = np.geomspace(1e6, 1e8, 200)
    resampled = run(loop(f, {"touchstone": coarse.folder / "pairs.s2p"}))
    exact = run(config("cat5", 300, f))
    assert_allclose(resampled.table()["il_1_db"], exact.table()["il_1_db"], 0, 0.05)
    assert_allclose(resampled.table()["delay_1_ns"], exact.table()["delay_1_ns"], 1e-3)


def test_resampling_follows_a_log_sweep_past_whole_turns_and_warns(run):
    coarse = run(config("cat5", 100, {"start": 1e5, "stop": 2e8, "points": 201}))
    f = np.linspace(1e7, 2e8, 77)
    resampled = run(loop(f, {"touchstone": coarse.folder / "pairs.s2p"}))
    assert_allclose(resampled.s()[:, 1, 0], run(config("cat5", 100, f)).s()[:, 1, 0], 2e-3)
    assert "half a circle" in resampled.stderr


@pytest.mark.parametrize(
    "length, points, aliased",
    [(130, 51, True), (100, 41, True), (100, 201, False), (900, 901, False)],
)
def test_a_file_whose_phase_skips_whole_turns_is_doubted(run, tmp_path, length, points, aliased):
    sweep = {"start": 1e6, "stop": 1e8, "points": points, "spacing": "linear"}
    exact = run(config("cat5", length, sweep))
    done = twistline("report", exact.folder / "pairs.s2p", "-o", tmp_path / "r", "--write=losses")
    delays = table(tmp_path / "r/losses.csv")["delay_1_ns"], exact.table()["delay_1_ns"]
    assert ("delay may be wrong" in done.stderr) == aliased != np.allclose(*delays)


def test_a_run_never_deletes_the_file_that_it_reads(run, tmp_path):
    first = run(config("cat5", 1, [1e6]))
    path = first.folder / "pairs.s2p"
    (tmp_path / "test.cfg").write_text(settings(loop([1e6], {"touchstone": path})))
    for words in (("report", path), ("run", tmp_path / "test.cfg")):
        done = twistline(*words, "-o", first.folder, "--force", "--write=losses", status=2)
        assert "would delete a Touchstone file" in done.stderr and path.exists()


def test_resampling_keeps_a_null(run, tmp_path):
    f = np.arange(1, 9) * 1e6
    save_touchstone(tmp_path / "b.s2p", f, [[[x, 0.5], [0.5, x]] for x in (f - 4.5e6) / 1e7], 100)
    assert abs(run(loop([4.5e6], {"touchstone": "b.s2p"})).s()[0, 0, 0]) < 1e-12


def test_blocks_that_do_not_fit_are_named(run, tmp_path):
    save_touchstone(tmp_path / "b.s4p", [1e6, 2e6], [np.roll(np.eye(4), 2, 0)] * 2)
    block, pair = {"touchstone": "b.s4p"}, {"cable": "t05u", "length": 10}
    assert "never extrapolated" in run(loop([1e6, 3e6], block), status=2).stderr
    for cable, said in (("t05u", r"loop.1 \(b.s4p.*loop.0 \(t05u"), ("twisted-quad", "on 2 pairs")):
        refusal = run(loop([1e6], {"cable": cable, "length": 1}, block), status=2).stderr
        assert re.search(said + ".*add differential", refusal)
    fitted = run(loop([1e6], pair, block | {"differential": False}))
    assert_allclose(fitted.s(), run(loop([1e6], pair)).s(), 0, 1e-15)
    two = save_touchstone(tmp_path / "c.s2p", [1e6], [np.eye(2)])
    done = twistline("cascade", tmp_path / "b.s4p", two, "-o", tmp_path / "d.ts", status=2)
    assert "b.s4p" in done.stderr and "c.s2p" in done.stderr


@pytest.mark.parametrize("count", [2, 3, 6])
def test_a_w_element_file_is_its_lower_triangles_in_order(run, tmp_path, count):
    whole = oracle.random_cable(np.random.default_rng(9), 3) | {"G": np.eye(3) * 1e-6}
    keys = ("L", "C", "R", "G", "Rs", "Gd")[:count]
    lines = [" ".join(map(str, whole[k][i, : i + 1])) + f" * {k}" for k in keys for i in range(3)]
    text = "* a ribbon, 1.27 mm\n3\n" + "\n".join(lines)
    expected = oracle.scattering(oracle.cable_chain({k: whole[k] for k in keys}, 1e7, 5), 50)
    case = config({"model": "matrix", "file": "line.rlgc"}, 5, [1e7])
    for content in (
        text.encode(),
        text.replace("\n", "\r\n").encode("utf-16"),
        text.replace(".", ",").encode(),
    ):
        (tmp_path / "line.rlgc").write_bytes(content)
        assert_allclose(run(case).s("wires")[0], expected, 0, 1e-12)
    (tmp_path / "line.rlgc").write_text(text + "\n1e-3")
    assert f"line.rlgc:{3 * count + 3}: " in run(case, status=2).stderr


@slow
def test_the_papers_figures_show_the_round_trip_ruining_the_reverse_direction(tmp_path):
    script = [sys.executable, ROOT / "scripts/figures/paper.py", tmp_path]
    warnings = subprocess.run(script, check=True, capture_output=True, text=True).stderr
    assert len(list(tmp_path.glob("*.svg"))) == 3
    first_warned = float(re.search(r"too high for T.*?\(([\d.]+) MHz", warnings)[1]) * 1e6
    assert "too high for A" in warnings and not re.search("too high for [ZY]", warnings)
    for column in ("il_1_db", "fext_2_1_db"):
        (f, before), (_, after) = (
            (
                a["frequency_hz"],
                abs(a[column] - table(tmp_path / name / "losses-reverse.csv")[column]),
            )
            for name in ("whole", "round-trip")
            for a in [table(tmp_path / name / "losses.csv")]
        )
        assert before.max() < 1.001e-6
        assert after[f < first_warned / 2].max() < 0.1 and after[f > 3 * first_warned].min() > 20


def test_cases_that_share_a_solved_cable_may_start_at_zero_hertz(run):
    """The allocator spoils what is freed, so that a read of the case's own cable crashes."""
    wire = {"diameter": "1 mm", "conductivity": 5.8e7}
    groups = [{"type": "pair", "spacing": "2 mm"}]
    pair = {"model": "geometry", "wire": wire, "groups": groups, "reference": 2}
    varied = settings(config(pair, 1, [0, 1e6]))
    varied += 'vary = ({ key = "terminations.differential"; values = (50, 100); });'
    spoil = {"GLIBC_TUNABLES": "glibc.malloc.perturb=165:glibc.malloc.tcache_count=0"}
    results = run(varied, "--threads=1", env=spoil, write="losses")
    loss = table(sorted(results.folder.glob("case-*/losses.csv"))[1])["il_1_db"][0]
    assert loss == pytest.approx(20 * np.log10(1 + 2 / (5.8e7 * np.pi * 0.5e-3**2) / 200), abs=2e-6)
