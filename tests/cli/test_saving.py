"""The files of `spice` and `extract`, which the program writes itself."""

import os
import resource
import struct
import subprocess

import numpy as np
import pytest
from harness import PROGRAM, save_touchstone, twistline

SPICE = ("spice", "cat5", "--length", "1m", "--stop", "1MHz", "-o")


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """The subcircuit, and the report that follows it on standard output."""
    path = tmp_path_factory.mktemp("plain") / "plain.cir"
    report = twistline(*SPICE, path, umask=0o027).stdout
    assert path.stat().st_mode & 0o777 == 0o640 and ".ends" in path.read_text().lower()
    return path.read_text(), report


@pytest.mark.parametrize("old", [{}, {"out": "old"}])
@pytest.mark.parametrize("command", ["spice", "extract"])
def test_a_failed_write_leaves_the_folder_as_it_was(tmp_path, command, old):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    f = np.linspace(1e6, 1e7, 10)
    through = np.exp(-(1 + 1j) * 1e-5 * np.sqrt(f) - 2j * np.pi * f * 5e-9)
    sample = save_touchstone(tmp_path / "in.s2p", f, through[:, None, None] * (1 - np.eye(2)), 100)
    words = SPICE if command == "spice" else ("extract", sample, "--length", "1m", "-o")
    (folder := tmp_path / "folder").mkdir()
    for name, text in old.items():
        (folder / name).write_text(text)
    done = twistline(*words, folder / "out", status=1, preexec_fn=limit)
    assert "out: cannot write it: File too large" in done.stderr
    assert {path.name: path.read_text() for path in folder.iterdir()} == old


@pytest.mark.parametrize("dangling", [False, True])
def test_a_chain_of_links_is_written_through(tmp_path, plain, dangling):
    (tmp_path / "far").mkdir()
    target, middle, link = tmp_path / "far/target", tmp_path / "far/middle", tmp_path / "link"
    if not dangling:
        target.write_text("old")
    middle.symlink_to("target")
    link.symlink_to("far/middle")
    twistline(*SPICE, "link", cwd=tmp_path)
    assert link.is_symlink() and middle.is_symlink() and target.read_text() == plain[0]


@pytest.mark.parametrize(
    "name, cause", [("loop", "Too many levels"), (".", "Is a directory"), ("no/out", "No such")]
)
def test_a_path_that_cannot_be_a_file_is_an_error(tmp_path, name, cause):
    (tmp_path / "loop").symlink_to("loop")
    done = twistline(*SPICE, name, status=1, cwd=tmp_path)
    assert f"{name}: cannot write it: {cause}" in done.stderr
    assert os.listdir(tmp_path) == ["loop"]


def test_standard_output_keeps_its_place_in_a_file(tmp_path, plain):
    """The link is our own, as /dev/stdout is made, so that a fault cannot replace the system's."""
    link, log = tmp_path / "stdout", tmp_path / "log"
    link.symlink_to("/proc/self/fd/1")
    with open(log, "wb", buffering=0) as file:
        file.write(b"before\n")
        subprocess.run([PROGRAM, *SPICE, link], stdout=file, check=True)
    assert log.read_text() == "before\n" + "".join(plain)


def test_a_named_pipe_stays_one(tmp_path, plain):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        twistline(*SPICE, pipe)
        assert reader.read() == plain[0] and pipe.is_fifo()


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode_and_owner(tmp_path, plain, mode):
    (target := tmp_path / "out").write_text("old")
    target.chmod(mode)
    if os.geteuid() == 0:
        os.chown(target, 1234, 5678)
    old = target.stat()
    twistline(*SPICE, target, umask=0o022)
    new = target.stat()
    assert (new.st_mode, new.st_uid, new.st_gid) == (old.st_mode, old.st_uid, old.st_gid)
    assert target.read_text() == plain[0]


def test_a_replaced_file_keeps_its_access_list(tmp_path):
    name, nobody = "system.posix_acl_access", 0xFFFFFFFF
    entries = [(1, 6, nobody), (2, 4, 1234), (4, 0, nobody), (16, 4, nobody), (32, 0, nobody)]
    access = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)
    (target := tmp_path / "out").write_text("old")
    try:
        os.setxattr(target, name, access)
    except OSError:
        pytest.skip("this file system has no access lists")
    twistline(*SPICE, target)
    assert os.getxattr(target, name) == access
