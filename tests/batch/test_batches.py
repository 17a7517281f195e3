"""Resuming, sharding, MPI, and what a run may touch in its folder."""

import os
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from harness import (
    PROGRAM,
    ROOT,
    Results,
    cases,
    config,
    save_touchstone,
    settings,
    slow,
    snapshot,
    twistline,
)
from numpy.testing import assert_array_equal
from scipy.io import loadmat

BAND = {"start": 1e6, "stop": 1e8, "points": 40}
VARY = [{"key": "realisations", "values": [1, 12]}, {"key": "loop.0.length", "values": [4, 9, 15]}]
BATCH = config(
    "quad-dual-slope",
    1,
    BAND,
    vary=VARY,
    limits={"lines": [{"quantity": "il", "start": 1e6, "stop": 1e8, "constant": 99}]},
)
WRITE = "--write=losses,touchstone,mat,channels"


class Folder:
    def __init__(self, tmp_path, case=BATCH):
        self.config, self.out = tmp_path / "batch.cfg", tmp_path / "out"
        self.edit(case)
        self.words = ["run", self.config, "-o", self.out, WRITE]

    def edit(self, case):
        self.config.write_text(settings(case))

    def run(self, *flags, **options):
        return twistline(*self.words, *flags, **options)

    def start(self, *flags):
        return subprocess.Popen(
            [PROGRAM, *self.words, "--quiet", *flags], stderr=subprocess.PIPE, text=True
        )

    def undisturbed(self):
        self.run("-o", self.out.with_name("undisturbed"), "--threads=1")
        return snapshot(self.out.with_name("undisturbed"))

    def wait_for(self, count, process, pattern="**/*.mat"):
        while len(list(self.out.glob(pattern))) < count and process.poll() is None:
            time.sleep(0.001)


@pytest.fixture
def batch(tmp_path):
    return Folder(tmp_path)


def test_threads_and_shards_give_the_same_bytes(batch):
    expected = batch.undisturbed()
    batch.run("--threads=2")
    assert snapshot(batch.out) == expected
    shutil.rmtree(batch.out)
    shards = [batch.start(f"--shard={k}/3") for k in (1, 2, 3)]
    assert [shard.wait() for shard in shards] == [0, 0, 0]
    assert not list(batch.out.rglob("mean.csv")) and len(list(batch.out.glob("*/channels/*"))) == 39
    made = {path: path.stat().st_ino for path in batch.out.rglob("*.mat")}
    batch.run()
    assert snapshot(batch.out) == expected
    assert made == {path: path.stat().st_ino for path in made}


def test_a_last_run_does_what_the_shards_left(batch):
    batch.run("--shard=2/3")
    batch.run()
    assert snapshot(batch.out) == batch.undisturbed()


@slow
def test_twenty_kills_change_nothing(tmp_path):
    batch = Folder(
        tmp_path, BATCH | {"vary": [{"key": "realisations", "values": [1, 70, 1, 70]}, VARY[1]]}
    )
    expected, rng, killed = batch.undisturbed(), random.Random(7), 0
    for count in sorted(rng.sample(range(1, 400), 20)):
        process = batch.start()
        batch.wait_for(count, process)
        time.sleep(rng.uniform(0, 0.003))
        process.kill()
        killed += process.wait() == -signal.SIGKILL
        for name, content in snapshot(batch.out).items():
            assert name.endswith(".twistline-partial") or content == expected[name], name
    batch.run()
    assert killed == 20 and snapshot(batch.out) == expected


def test_a_damaged_realisation_or_a_deleted_table_is_made_again(batch):
    batch.run("--shard=1/1")
    stored = sorted(batch.out.glob(".twistline/*.rows"))
    stored[0].write_bytes(bytes(64) + stored[0].read_bytes()[64:])
    stored[1].write_bytes(stored[1].read_bytes()[:-20])
    (batch.out / "case-001/losses.csv").unlink()
    batch.run()
    assert snapshot(batch.out) == batch.undisturbed() and not list(batch.out.rglob("*.rows"))


def test_an_unfinished_batch_of_format_1_is_resumed(tmp_path):
    """The stored folder must stay as it is: every later release has to finish it."""
    shutil.copytree(ROOT / "tests/data/format-1", tmp_path / "old")
    first = (tmp_path / "old/out/case-001/losses.csv").stat().st_ino
    for folder in ("out", "fresh"):
        twistline("run", "batch.cfg", "-o", folder, "--write=losses", cwd=tmp_path / "old")
    assert (tmp_path / "old/out/case-001/losses.csv").stat().st_ino == first
    resumed, fresh = (
        Results(tmp_path / "old" / name / "case-002").table("mean") for name in ("out", "fresh")
    )
    np.testing.assert_allclose(list(resumed.values()), list(fresh.values()), 0, 2e-6)


def test_an_unreadable_state_is_not_taken_for_another_config(batch):
    batch.run("--shard=1/9")
    (batch.out / ".twistline/state").write_text("{")
    assert "state: it cannot be read" in batch.run(status=1).stderr
    batch.run("--shard=1/9", "--force")


def test_a_later_format_is_not_touched(batch):
    batch.run("--shard=1/9")
    state = batch.out / ".twistline/state"
    state.write_text(state.read_text().replace('"format":2', '"format":3'))
    assert "later Twistline" in batch.run(status=2).stderr


@pytest.mark.parametrize("changed", ["config", "cable", "touchstone", "engine"])
def test_a_change_is_noticed_and_replaces_results_only_by_force(tmp_path, changed):
    cable = tmp_path / "pair.cfg"
    cable.write_text(twistline("cables", "t05u").stdout)
    save_touchstone(tmp_path / "b.s2p", [1e6], [[[0, 0.9], [0.9, 0]]])
    case = config("pair.cfg", 1, [1e6], vary=[VARY[1]])
    case["loop"].append({"touchstone": "b.s2p"})
    batch = Folder(tmp_path, case)
    batch.run()
    (batch.out / "case-003/notes.txt").write_text("mine")
    before, flags = snapshot(batch.out), ["--engine=lapack"] * (changed == "engine")
    batch.config.write_text("# a comment changes nothing\n" + batch.config.read_text())
    batch.run()
    if changed == "config":
        batch.edit(case | {"vary": [{"key": "loop.0.length", "values": [5]}]})
    elif changed == "cable":
        cable.write_text(cable.read_text().replace("0.18", "0.19"))
    elif changed == "touchstone":
        save_touchstone(tmp_path / "b.s2p", [1e6], [[[0, 0.8], [0.8, 0]]])
    assert "--force" in batch.run(*flags, status=2).stderr and snapshot(batch.out) == before
    batch.run("--force", *flags)
    batch.words += flags
    assert snapshot(batch.out) == batch.undisturbed() | {"case-003/notes.txt": b"mine"}


def test_an_edited_single_config_just_runs_again_but_another_does_not(tmp_path):
    single = Folder(tmp_path, config("twisted-quad", 1, [1e6]))
    single.run()
    single.edit(config("t05u", 2, [1e6]))
    single.run()
    assert snapshot(single.out) == single.undisturbed()
    twistline("run", ROOT / "configs/single-pair.cfg", "-o", single.out, status=2)


def test_a_file_of_the_users_fails_its_case_alone_and_is_never_touched(batch):
    for name in ("case-002/losses.csv", "case-005/median.csv"):
        (batch.out / name).parent.mkdir(parents=True)
        (batch.out / name).write_text("mine")
    done = batch.run("--force", status=1)
    rows = cases(batch.out)
    assert [row["status"] for row in rows] == ["ok", "failed", "ok", "ok", "failed", "ok"]
    assert "not written by Twistline" in rows[1]["message"] and "case 5 failed" in done.stderr
    for name in ("case-002/losses.csv", "case-005/median.csv"):
        assert (batch.out / name).read_text() == "mine"
        (batch.out / name).unlink()
    batch.run()
    assert snapshot(batch.out) == batch.undisturbed()


def test_a_dry_run_gives_the_size_and_writes_nothing(batch):
    shown = batch.run("--dry-run").stdout
    assert "6 cases with 39 realisations" in shown and not batch.out.exists()
    batch.run()
    number, unit = shown.split(" of disk")[0].split()[-2:]
    assert float(number) * {"kB": 1e3, "MB": 1e6}[unit] == pytest.approx(
        sum(map(len, snapshot(batch.out).values())), rel=0.5
    )


def test_a_full_disk_and_an_unwritable_folder_are_clear_errors(batch):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    assert (
        "cannot write it: File too large"
        in batch.run("--write=mat", status=1, preexec_fn=limit).stderr
    )
    assert not list(batch.out.rglob("*.mat"))
    batch.run()
    assert snapshot(batch.out) == batch.undisturbed()
    assert "cannot make the folder" in batch.run("-o", batch.config / "below", status=1).stderr


def test_a_second_run_is_turned_away_and_ctrl_c_leaves_whole_files(tmp_path):
    batch = Folder(
        tmp_path,
        config(
            "quad-dual-slope", 1, BAND, vary=[{"key": "loop.0.length", "values": [1] * 8 + [1e6]}]
        ),
    )
    process = batch.start()
    batch.wait_for(8, process, "*/summary.json")
    for flags in ([], ["--shard=1/2"], ["--force", "--set=seed=2"]):
        assert "another run is using" in batch.run(*flags, status=1).stderr
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 1 and "same command resumes" in process.stderr.read()
    assert not list(batch.out.rglob("*partial"))


def test_scipy_finds_the_touchstone_values_in_the_mat_file(run, tmp_path):
    block = np.random.default_rng(1).uniform(-0.2, 0.2, (3, 6, 6, 2)) @ [1, 1j]
    save_touchstone(tmp_path / "b.s6p", [0, 1e6, 2e6], block, 100)
    case = config("", 0, [0, 1e6, 2e6]) | {"loop": [{"touchstone": "b.s6p", "differential": True}]}
    results = run(case, write="mat,touchstone")
    channel, s = loadmat(results.folder / "channel.mat"), results.s().transpose(1, 2, 0)
    assert_array_equal(channel["f"].ravel(), [0, 1e6, 2e6])
    assert_array_equal(channel["H"], s[3:, :3])
    assert_array_equal(channel["NEXT"], s[:3, :3])


def test_the_sbatch_example_runs_its_shards_and_then_the_statistics(tmp_path):
    folder = tmp_path / "my runs"
    folder.mkdir()
    batch = Folder(folder, config("quad-dual-slope", 2, [1e6], realisations=5))
    (tmp_path / "sbatch").write_text(f'#!/bin/bash\nprintf %s "${{@: -1}}" > {tmp_path}/queued\n')
    (tmp_path / "sbatch").chmod(0o755)
    slurm = {
        "TWISTLINE": str(PROGRAM),
        "SLURM_ARRAY_JOB_ID": "1",
        "SLURM_ARRAY_TASK_MAX": "2",
        "PATH": f"{tmp_path}:{os.environ['PATH']}",
    }
    for task in "12":
        script = [ROOT / "scripts/slurm-array.sbatch", batch.config, batch.out]
        subprocess.run(script, check=True, env=os.environ | slurm | {"SLURM_ARRAY_TASK_ID": task})
    assert len(list(batch.out.rglob("*.rows"))) == 5
    subprocess.run(["sh", tmp_path / "queued"], check=True)
    assert (batch.out / "mean.csv").exists()


MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--host", "localhost:3", "-n", "3"]
MPIRUN += ["--mca", "btl", "self,vader", "--mca", "pml", "ob1", "--mca", "oob_tcp_if_include", "lo"]


def ranks(batch, program=ROOT / "build/mpi/twistline"):
    return subprocess.Popen(
        [*MPIRUN, program, *batch.words], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


@pytest.mark.system
def test_three_ranks_give_the_same_bytes_and_speak_once(batch):
    process = ranks(batch)
    printed, messages = process.communicate(timeout=120)
    assert process.returncode == 0 and printed.count("Files are in") == 1, messages
    assert snapshot(batch.out) == batch.undisturbed()
    batch.edit(BATCH | {"seed": 2})
    process = ranks(batch)
    assert process.communicate(timeout=120)[1].count("--force") == 1 and process.returncode == 2
    assert "make MPI=1" in ranks(batch, PROGRAM).communicate(timeout=120)[1]


@pytest.mark.system
@pytest.mark.parametrize("victim", [0, 2])
def test_killing_a_rank_changes_nothing(tmp_path, victim):
    batch = Folder(
        tmp_path, BATCH | {"vary": [{"key": "realisations", "values": [1, 120]}, VARY[1]]}
    )
    process = ranks(batch)
    batch.wait_for(50, process)
    children = [
        pid
        for path in Path(f"/proc/{process.pid}/task").glob("*/children")
        for pid in path.read_text().split()
    ]
    os.kill(sorted(map(int, children))[victim], signal.SIGKILL)
    process.communicate(timeout=120)
    assert process.returncode != 0 and not (batch.out / "cases.csv").exists()
    again = ranks(batch)
    messages = again.communicate(timeout=120)[1]
    assert again.returncode == 0, messages
    assert snapshot(batch.out) == batch.undisturbed()
