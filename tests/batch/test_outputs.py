"""Outputs that are links, streams, or files with permissions of their own."""

import os
import subprocess

import pytest
from harness import PROGRAM, save_touchstone, twistline


@pytest.fixture
def source(tmp_path):
    return save_touchstone(tmp_path / "in.s2p", [1e6], [[[0, 0.5], [0.5, 0]]])


def converted(source):
    twistline("convert", source, "-o", source.with_name("plain.s2p"))
    return source.with_name("plain.s2p").read_bytes()


@pytest.mark.parametrize("dangling", [False, True])
def test_a_chain_of_links_is_written_through(tmp_path, source, dangling):
    (tmp_path / "far").mkdir()
    target, link = tmp_path / "far/target", tmp_path / "link.s2p"
    if not dangling:
        target.write_text("old")
    (tmp_path / "far/middle").symlink_to("target")
    link.symlink_to("far/middle")
    twistline("convert", source, "-o", link)
    assert link.is_symlink() and (tmp_path / "far/middle").is_symlink()
    assert target.read_bytes() == converted(source)


def test_a_loop_of_links_is_an_error(tmp_path, source):
    link = tmp_path / "link.s2p"
    link.symlink_to(link.name)
    assert "link.s2p: cannot write it" in twistline("convert", source, "-o", link, status=1).stderr
    assert link.is_symlink()


@pytest.mark.parametrize("mode", ["wb", "ab"])
def test_standard_output_keeps_its_place_in_a_file(tmp_path, source, mode):
    """The link is our own, as /dev/stdout is made, so that a fault cannot replace the system's."""
    link, log = tmp_path / "stdout.s2p", tmp_path / "log"
    link.symlink_to("/proc/self/fd/1")
    log.write_bytes(b"earlier\n")
    with open(log, mode, buffering=0) as file:
        file.write(b"before\n")
        subprocess.run([PROGRAM, "convert", source, "-o", link], stdout=file, check=True)
        file.write(b"after\n")
    earlier = b"earlier\n" * (mode == "ab")
    assert log.read_bytes() == earlier + b"before\n" + converted(source) + b"after\n"


@pytest.mark.parametrize("mode", [0o600, 0o444, 0o664])
def test_a_replaced_file_keeps_its_mode(tmp_path, source, mode):
    target = tmp_path / "out.s2p"
    target.write_text("old")
    target.chmod(mode)
    twistline("convert", source, "-o", target, preexec_fn=lambda: os.umask(0o022))
    assert target.stat().st_mode & 0o777 == mode and target.read_bytes() == converted(source)
