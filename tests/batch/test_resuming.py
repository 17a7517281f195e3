"""Stored results that are damaged or outdated, what reaches the disk, and refused locks."""

import errno
import json
import os
import shutil
import subprocess

import pytest
from harness import PROGRAM, ROOT, SANITIZED, config, snapshot, twistline
from test_batches import BAND, Folder, ranks

SMALL = config("quad-dual-slope", 2, [1e6, 1e7], vary=[{"key": "realisations", "values": [1, 3]}])
DAMAGE = {
    "emptied": lambda data: b"",
    "cut": lambda data: data[: data.rindex(b"\n", 0, -1) + 1] if b"\0" not in data else data[:-8],
    "flipped": lambda data: data[:-9] + bytes([data[-9] ^ 1]) + data[-8:],
}


@pytest.fixture
def batch(tmp_path):
    return Folder(tmp_path, SMALL)


def damage(path, how="emptied"):
    path.write_bytes(DAMAGE[how](path.read_bytes()))


def age(folder):
    """Dates every file back, so that `untouched` can tell which were written since."""
    for name in snapshot(folder):
        os.utime(folder / name, (0, 0))


def untouched(folder):
    return {name for name in snapshot(folder) if (folder / name).stat().st_mtime == 0}


@pytest.mark.parametrize("how", DAMAGE)
def test_a_damaged_result_is_named_and_only_its_case_is_made_again(batch, how):
    batch.run()
    expected = snapshot(batch.out)
    for name in ("losses.csv", "mean.csv", "pairs.s4p", "channels/channel-0003.mat"):
        age(batch.out)
        damage(batch.out / "case-002" / name, how)
        assert f"case-002/{name} was missing, damaged" in batch.run().stderr
        assert snapshot(batch.out) == expected
        assert untouched(batch.out) == {n for n in expected if n.startswith("case-001")}
    assert "again" not in batch.run().stderr


def test_damage_between_the_shards_and_the_last_run_is_noticed(batch):
    batch.run("--shard=1/1")
    for name in ("losses-reverse.csv", "channels/channel-0002.mat"):
        damage(batch.out / "case-002" / name, "flipped")
    assert "damaged" in batch.run().stderr
    assert snapshot(batch.out) == batch.undisturbed()


def test_a_changed_digit_in_a_record_does_not_reach_the_table_of_cases(batch):
    batch.run()
    record = batch.out / ".twistline/1.record"
    record.write_text(record.read_text().replace('"length_m":2.0', '"length_m":3.0'))
    assert "1.record was missing, damaged" in batch.run().stderr
    assert snapshot(batch.out) == batch.undisturbed()


def test_files_and_lists_that_a_power_cut_emptied_are_made_again(batch):
    batch.run()
    for path in [*batch.out.glob(".twistline/1.*"), *batch.out.glob("case-001/*.*")]:
        damage(path)
    batch.run()
    assert snapshot(batch.out) == batch.undisturbed()


def test_force_makes_whole_results_again_and_a_shard_only_its_own(batch):
    batch.run()
    expected = snapshot(batch.out)
    age(batch.out)
    batch.run("--force", "--shard=4/4")
    assert set(expected) - untouched(batch.out) == {"case-002/channels/channel-0003.mat"}
    age(batch.out)
    batch.run("--force")
    assert not untouched(batch.out) and snapshot(batch.out) == expected


def test_a_page_without_plots_is_made_again_once_gnuplot_is_there(tmp_path):
    batch = Folder(tmp_path, config("t05u", 2, [1e6, 1e7], realisations=2))
    batch.words.append("--write=report")
    batch.run(env={"PATH": str(tmp_path)})
    age(batch.out)
    batch.run(env={"PATH": str(tmp_path)})
    assert "report.html" in untouched(batch.out)
    assert "was made without gnuplot" in batch.run().stderr
    assert "<svg" in (batch.out / "report.html").read_text()
    assert snapshot(batch.out) == batch.undisturbed()


def stored(tmp_path, sample, write):
    """A folder that the first release left. Those in tests/data must stay as they are."""
    batch = Folder(tmp_path)
    shutil.copytree(ROOT / "tests/data" / sample, tmp_path, dirs_exist_ok=True)
    shutil.move(tmp_path / "out", tmp_path / "released")
    shutil.copytree(tmp_path / "released", batch.out)
    batch.words.append(f"--write={write}")
    age(batch.out)
    return batch


@pytest.mark.parametrize("how", ["emptied", "cut"])
@pytest.mark.parametrize("name", ["losses.csv", "summary.json", "pairs.s2p", "channel.mat"])
def test_a_damaged_result_of_format_1_is_made_again(tmp_path, name, how):
    batch = stored(tmp_path, "format-1-binder", "losses,touchstone,mat")
    damage(batch.out / "case-001" / name, how)
    assert f"case-001/{name} was missing, damaged" in batch.run().stderr
    assert snapshot(batch.out)[f"case-001/{name}"] == batch.undisturbed()[f"case-001/{name}"]


def assert_nothing_is_blended(batch):
    found, fresh = snapshot(batch.out), batch.undisturbed()
    released = snapshot(batch.out.with_name("released"))
    assert released["case-003/losses.csv"] != fresh["case-003/losses.csv"]
    assert {n for n in released if n.startswith("case-001")} <= untouched(batch.out)
    for files in (found, fresh):
        for name in [n for n in files if not n.startswith(("case-003", "case-004"))]:
            del files[name]
    assert found == fresh
    assert json.loads((batch.out / ".twistline/state").read_text())["format"] > 1


@pytest.mark.parametrize("shards", [0, 3])
def test_a_corrected_binder_is_made_again_and_other_cables_are_kept(tmp_path, shards):
    """The sample also has Touchstone and MAT files, which this run does not ask for."""
    batch = stored(tmp_path, "format-1-binder", "losses")
    said = "".join(batch.run(f"--shard={k + 1}/{shards}").stderr for k in range(shards))
    said += batch.run().stderr
    assert "not blended" in said and "damaged" not in said
    assert_nothing_is_blended(batch)
    assert "again" not in batch.run().stderr


@pytest.mark.system
def test_ranks_make_a_corrected_binder_again_and_say_so_once(tmp_path):
    batch = stored(tmp_path, "format-1-binder", "losses")
    (batch.out / ".twistline/3.record").unlink()  # so that any rank may be the one to notice
    assert ranks(batch).communicate(timeout=120)[1].count("not blended") == 1
    assert_nothing_is_blended(batch)


def test_stored_rows_of_another_width_are_not_used(tmp_path):
    batch = stored(tmp_path, "format-1", "losses")
    wider = ROOT / "tests/data/format-1-binder/out/.twistline/4-2.rows"
    shutil.copy(wider, batch.out / ".twistline/2-2.rows")
    assert "not blended" in batch.run().stderr
    assert snapshot(batch.out)["case-002/mean.csv"].count(b"\n") == 3


@pytest.fixture(scope="module")
def mock(tmp_path_factory):
    if SANITIZED:
        pytest.skip("the sanitizer must be the first library loaded")
    library = tmp_path_factory.mktemp("mock") / "disk_mock.so"
    source = ROOT / "tests/support/disk_mock.c"
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", library], check=True)
    return {"LD_PRELOAD": str(library)}


def calls_of(batch, mock, *flags):
    log = batch.out.with_name("calls")
    batch.run(*flags, env=mock | {"CALL_LOG": str(log)}, umask=0o022)
    lines = (line.split(" ", 2) for line in log.read_text().splitlines())
    return [(call, os.path.relpath(path, batch.out), mode) for call, mode, path in lines]


def test_files_and_folders_are_synced_before_their_record(batch, mock):
    calls = [call[:2] for call in calls_of(batch, mock, "--threads=1")]
    for name in snapshot(batch.out):
        record = ("rename", f".twistline/{name[7]}.record")
        end = calls.index(record) if name.startswith("case-") else None
        between = calls[calls.index(("rename", name)) : end]
        assert {("sync", name), ("sync", os.path.dirname(name) or ".")} <= set(between), name
    start = calls.index(("sync", ".twistline/2.record"))
    assert ("sync", ".twistline") in calls[start : calls.index(("unlink", ".twistline/2-3.rows"))]


def test_a_large_batch_shares_its_syncs_and_keeps_realisations_until_then(tmp_path, mock):
    vary = [{"key": "loop.0.length", "values": list(range(1, 41))}]
    batch = Folder(tmp_path, SMALL | {"vary": vary, "realisations": 2})
    calls = [call[:2] for call in calls_of(batch, mock, "--write=losses")]
    assert sum(call.startswith("sync") for call, _ in calls) < 10
    saved = max(i for i, (_, name) in enumerate(calls) if name.endswith(".record"))
    removed = min(i for i, (c, name) in enumerate(calls) if c == "unlink" and ".rows" in name)
    assert "sync-all" in dict(calls[saved:removed]) and calls[-1][0] == "sync-all"


def test_a_file_system_without_locks_is_a_warning_and_other_refusals_are_errors(batch, mock):
    done = batch.run(env=mock | {"LOCK_ERRNO": str(errno.EIO)}, status=1)
    assert "cannot lock the folder: Input/output error" in done.stderr and not snapshot(batch.out)
    for cause in (errno.ENOSYS, errno.ENOLCK):
        assert batch.run(env=mock | {"LOCK_ERRNO": str(cause)}).stderr.count("has no locks") == 1
    assert "locks" not in batch.run().stderr


def test_private_results_stay_private_while_a_run_replaces_them(batch, mock):
    batch.run(umask=0o022)
    names = snapshot(batch.out)
    for name in names:
        (batch.out / name).chmod(0o600)
    (batch.out / "case-002").chmod(0o700)
    batch.run("--force", "--write=none", umask=0o022)
    written = [call for call in calls_of(batch, mock, "--force") if call[0] == "write"]
    assert {mode for _, name, mode in written if name.startswith("case-")} == {"600"}
    assert {(batch.out / name).stat().st_mode & 0o777 for name in names} == {0o600}
    assert (batch.out / "case-002").stat().st_mode & 0o777 == 0o700
    assert snapshot(batch.out) == names


def test_a_run_writes_through_links_again_and_again(tmp_path):
    single = Folder(tmp_path, config("t05u", 1, BAND))
    single.out.mkdir()
    (single.out / "losses.csv").symlink_to("../table")
    (single.out / "channel.mat").symlink_to("/proc/self/fd/1")
    for length in (1, 2):
        single.edit(config("t05u", length, BAND))
        words = [PROGRAM, *single.words, "--quiet"]
        piped = subprocess.run(words, capture_output=True, check=True).stdout
        expected = single.undisturbed()
        assert (tmp_path / "table").read_bytes() == expected["losses.csv"]
        assert piped == expected["channel.mat"] and (single.out / "losses.csv").is_symlink()


def test_a_link_to_a_file_of_the_users_is_not_ours_to_write(tmp_path):
    single = Folder(tmp_path, config("t05u", 1, BAND))
    single.out.mkdir()
    (tmp_path / "mine").write_text("mine")
    (single.out / "losses.csv").symlink_to("../mine")
    assert "not written by Twistline" in twistline(*single.words, status=1).stderr
    assert (tmp_path / "mine").read_text() == "mine"


def test_a_verdict_of_format_1_is_judged_again(tmp_path):
    lines = [{"quantity": q, "start": 1e6, "stop": 1e7, "constant": 30} for q in ("il", "next")]
    vary = [{"key": "loop.0.length", "values": [1, 2]}]
    batch = Folder(tmp_path, config("t05u", 1, [1e6, 1e7], limits={"lines": lines}, vary=vary))
    batch.run(status=3)
    for path in batch.out.glob(".twistline/*.record"):
        record = json.loads(path.read_text())
        old = {key: record[key] for key in ("written", "headline", "warnings", "revision")}
        path.write_text(json.dumps(old | {"status": "ok"}))
    assert "made again" in batch.run(status=3).stderr
