"""The command line: help, exit codes, files and messages."""

import json
import os
import pty
import resource
import signal
import subprocess

import numpy as np
import pytest
from harness import KERNELS, PROGRAM, ROOT, config, settings, twistline
from numpy.testing import assert_allclose

COMMANDS = [line.split()[0] for line in twistline("--help").stdout.split("\n\n")[2].splitlines()]


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_with_an_example(command):
    assert f"Example:\n  twistline {command} " in twistline(command, "--help").stdout


def test_the_help_of_report_names_every_shipped_limit():
    words = twistline("report", "--help").stdout.replace(",", " ").replace(";", " ").split()
    named = {word + ending for word in words for ending in ("", *words) if ending[:1] in "-"}
    assert {path.stem for path in ROOT.glob("cables/limits/*.cfg")} <= named


def test_a_range_of_ports_is_told_to_be_a_list(tmp_path):
    (tmp_path / "a.s2p").write_text("# Hz RI\n1 0 0 0.5 0 0.5 0 0 0\n")
    assert "with commas" in twistline("check", tmp_path / "a.s2p", "--near=1-2", status=2).stderr


@pytest.mark.parametrize("kernel", KERNELS)
def test_version_names_the_kernel_and_the_blas(kernel):
    shown = twistline("--version", env={"TWISTLINE_ISA": kernel}).stdout
    assert f"kernel: {kernel}" in shown and "OpenBLAS" in shown


@pytest.mark.parametrize(
    "words",
    [
        "",
        "walk",
        "run",
        "run missing.cfg",
        "run configs/single-pair.cfg --thread 2",
        "run configs/single-pair.cfg --threads 0",
        "run configs/single-pair.cfg --engine fast",
        "run configs/single-pair.cfg --write losses,plots",
        "run configs/single-pair.cfg -o",
        "run cables/t05u.cfg",
        "cables nothing",
        "rlcg t05u",
        "rlcg t05u --frequency 5m",
        "rlcg t05u --frequency -5",
    ],
)
def test_bad_usage_exits_2_with_a_message(words):
    done = twistline(*words.split(), status=2, cwd=ROOT)
    assert done.stderr and not done.stdout


def test_a_run_writes_its_files_and_prints_a_table(tmp_path):
    (tmp_path / "quad.cfg").write_text(settings(config("twisted-quad", 100, [1e7, 1e8], 0.005)))
    done = twistline("run", "quad.cfg", cwd=tmp_path)
    names = {path.name for path in (tmp_path / "out/quad").iterdir()}
    assert names >= {"losses.csv", "losses-reverse.csv", "pairs.s4p", "wires.s8p", "summary.json"}
    assert names >= {"channel.mat", "report.html", "plots"}
    assert "100 MHz 15.80 123.29 22.96" in " ".join(done.stdout.split())
    assert "out/quad" in done.stdout and not done.stderr


def test_several_configs_get_a_folder_each(tmp_path):
    configs = [ROOT / "configs/single-pair.cfg", ROOT / "configs/own-matrices.cfg"]
    assert not twistline("run", *configs, "-o", tmp_path, "--quiet", "--write=losses").stdout
    assert {path.name for path in tmp_path.iterdir()} == {"single-pair", "own-matrices"}
    assert not list(tmp_path.glob("*/*.s?p"))


def test_a_failed_write_exits_1_and_leaves_no_part_of_a_file(run):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

    results = run(ROOT / "configs/single-pair.cfg", status=1, preexec_fn=limit)
    assert "pairs.s2p: cannot write it" in results.stderr
    assert not [path for path in results.folder.rglob("*") if path.stat().st_size == 20000]


def test_a_terminal_gets_a_progress_bar_and_ctrl_c_stops_the_run(tmp_path):
    (tmp_path / "long.cfg").write_text(settings(config("quad-dual-slope", "5000 km", [1e6])))
    ours, theirs = pty.openpty()
    process = subprocess.Popen([PROGRAM, "run", "long.cfg"], cwd=tmp_path, stderr=theirs)
    os.close(theirs)
    shown = b""
    while b"left" not in shown:
        shown += os.read(ours, 100)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 1
    os.close(ours)
    assert not list(tmp_path.rglob("*.csv"))


def test_every_shipped_cable_is_listed_and_has_a_source():
    listed = [line.split()[0] for line in twistline("cables", cwd="/").stdout.splitlines()[1:]]
    assert sorted(listed) == sorted(path.stem for path in (ROOT / "cables").glob("*.cfg"))
    for name in listed:
        text = twistline("cables", name).stdout
        assert text == (ROOT / f"cables/{name}.cfg").read_text() and "\nsource = " in text


def test_rlcg_gives_the_matrices_at_a_position():
    words = ("rlcg", "twisted-quad", "--frequency", "1 MHz", "--at", "40 mm")
    shown = json.loads(twistline(*words, "--json").stdout)
    internal = 2.04e-4 * 1e3 / (2e6 * np.pi)
    assert shown["frequency_hz"] == 1e6
    assert_allclose(shown["R"][0][:2], [0.088 + 0.204, 0.0084], 1e-12)
    assert_allclose(shown["L"][0][0], 303e-9 + 40e-9 + internal, 1e-12)
    assert_allclose(shown["C"][0], [65.5e-12, -2.7e-12, -22.8e-12, -22.8e-12], 1e-12)
    assert_allclose(shown["G"][0][0], 7.4e-8, 1e-12)
    assert_allclose(shown["pairs"][0]["mutual_capacitance_f_per_m"], 38.35e-12, 1e-12)
    assert "38.350" in twistline(*words).stdout
