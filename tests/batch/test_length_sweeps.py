"""A batch that varies a cable's length builds each realisation once, in pieces."""

import shutil
import signal

import numpy as np
import pytest
from harness import Results, config, snapshot, twistline
from test_batches import Folder, ranks

BAND = {"start": 0, "stop": 1e8, "points": 41}
LENGTHS = [7.3, 2, 0, 11.05, 2, 4.001, 4]
BINDER = {"model": "binder", "pair": "awg26", "pairs": 3}
UNMATCHED = {"near": {"differential": 135}, "far": {"differential": 80}}
PIECE = {"cable": BINDER, "length": 1}

# Each has the key of the element whose length is varied.
LOOPS = {
    "binder": ("loop.0", config(BINDER, 1, BAND)),
    "unmatched quad": ("loop.0", config("quad-dual-slope", 1, BAND, terminations=UNMATCHED)),
    "between others": (
        "loop.1",
        {"sweep": BAND, "loop": [PIECE, PIECE | {"continues": True}, PIECE | {"continues": True}]},
    ),
    "narrow tap": (
        "loop.1.tap.0",
        {
            "sweep": BAND,
            "loop": [PIECE, {"tap": [PIECE | {"cable": BINDER | {"pairs": 2}}], "on": [3, 1]}],
        },
    ),
}


def swept(name, lengths=LENGTHS, inner=(), **more):
    key, case = LOOPS[name]
    return case | {"vary": [{"key": f"{key}.length", "values": lengths}, *inner], **more}


def alone(batch, name, length, *flags):
    out = batch.out.with_name("alone")
    setting = f"--set={LOOPS[name][0]}.length={length}"
    twistline("run", batch.config, "-o", out, "--write=touchstone", "--force", setting, *flags)
    return Results(out).s()


@pytest.mark.parametrize("name", LOOPS)
@pytest.mark.parametrize("engine", ["auto", "direct"])
def test_each_length_is_the_cable_that_it_is_alone(tmp_path, name, engine):
    batch = Folder(tmp_path, swept(name))
    batch.run("--threads=1")
    for case, length in enumerate(LENGTHS, 1):
        found = Results(batch.out / f"case-{case:03}").s()
        expected = alone(batch, name, length, f"--engine={engine}")
        # 0.05 dB of each entry, down to 20 dB below its largest.
        size = np.maximum(abs(expected), 0.1 * abs(expected).max(axis=0))
        assert np.all(abs(found - expected) <= (10 ** (0.05 / 20) - 1) * size + 1e-14), length


@pytest.mark.parametrize("flag", ["--engine=direct", "--set=loop.0.section=0.03"])
def test_a_plain_engine_or_a_given_section_is_not_built_in_pieces(tmp_path, flag):
    batch = Folder(tmp_path, swept("binder", [1.01, 3.3]))
    batch.run(flag)
    assert np.array_equal(Results(batch.out / "case-002").s(), alone(batch, "binder", 3.3, flag))


@pytest.mark.parametrize("name", ["unmatched quad", "narrow tap"])
def test_threads_and_shards_give_a_length_sweep_the_same_bytes(tmp_path, name):
    inner = [{"key": "seed", "values": [1, 2]}, {"key": "realisations", "values": [1, 2]}]
    batch = Folder(tmp_path, swept(name, [3, 2, 0, 2], inner))
    expected = batch.undisturbed()
    batch.run("--threads=3")
    assert snapshot(batch.out) == expected
    shutil.rmtree(batch.out)
    batch.run("--shard=2/3", "--threads=2")
    batch.run("--shard=3/3", "--threads=1")
    batch.run("--threads=1")
    assert snapshot(batch.out) == expected


def test_the_order_of_the_lengths_changes_no_byte(tmp_path):
    batch = Folder(tmp_path, swept("binder", [2, 5.5, 9]))
    rising = batch.undisturbed()
    batch.edit(swept("binder", [9, 2, 5.5]))
    batch.run()
    assert snapshot(batch.out)["case-001/pairs.s6p"] == rising["case-003/pairs.s6p"]


def test_kills_change_no_byte_of_a_length_sweep(tmp_path):
    batch = Folder(tmp_path, swept("binder", [30, 10, 40, 20], realisations=25))
    expected = batch.undisturbed()
    for count in (6, 31):
        process = batch.start("--threads=1")
        batch.wait_for(count, process)
        process.kill()
        assert process.wait() == -signal.SIGKILL
    batch.run()
    assert snapshot(batch.out) == expected


@pytest.mark.system
def test_ranks_give_a_length_sweep_the_same_bytes(tmp_path):
    batch = Folder(tmp_path, swept("binder", inner=[{"key": "realisations", "values": [1, 4]}]))
    process = ranks(batch)
    process.communicate(timeout=120)
    assert process.returncode == 0 and snapshot(batch.out) == batch.undisturbed()
