"""Installed copies, used as a stranger would, and the commands that the docs show."""

import os
import re
import shlex
import shutil

import numpy as np
import pytest
from harness import PROGRAM, ROOT, call, touchstone, twistline

pytestmark = pytest.mark.system
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def assert_demo_runs(prefix, folder):
    demo = prefix / "share/twistline/configs/twisted-quad.cfg"
    assert "20000 sections" in call(prefix / "bin/twistline", "run", demo, cwd=folder)
    assert (folder / "out/twisted-quad/plots/elfext.svg").exists()


def test_the_archive_builds_with_clang_installs_and_serves_programs(tmp_path):
    archive = ROOT / call("make", "-s", "dist", cwd=ROOT).split()[-1]
    call("tar", "-xf", archive, cwd=tmp_path)
    (tree,), prefix = tmp_path.glob("twistline-*"), tmp_path / "prefix é"
    call(
        "make", "-j2", "install", "CC=clang", "CFLAGS=-O1", "WERROR=1", f"PREFIX={prefix}", cwd=tree
    )
    shutil.rmtree(tree)
    assert_demo_runs(prefix, tmp_path)

    for library, flag in (("libtwistline.so", "-D"), ("libtwistline.a", "-g")):
        symbols = re.findall(
            r" [A-Z] (\S+)", call("nm", flag, "--defined-only", prefix / "lib" / library)
        )
        declared = re.findall(
            r"(twl_\w+)\(",
            "".join(
                re.findall(
                    r"^TWL_API[^;]*",
                    "".join(p.read_text() for p in prefix.glob("include/*/*.h")),
                    re.M,
                )
            ),
        )
        assert sorted(symbols) == sorted(declared)
    assert "libtwistline.so.0" in call("readelf", "-d", prefix / "lib/libtwistline.so")

    found = {
        "PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig"),
        "LD_LIBRARY_PATH": str(prefix / "lib"),
    }

    def build(name, compiler, linking):
        source = shlex.quote(f"{prefix}/share/doc/twistline/docs/examples/{name}.c")
        flags = f"-Wall -Wextra -Wpedantic -Werror $(pkg-config --cflags {linking} twistline)"
        line = f"{compiler} {source} -x none {flags} -o {name}"
        call("sh", "-c", f'eval "{line}"', cwd=tmp_path, env=found)

    build("own_cable", "g++ -x c++", "--libs")
    loop_ohms = 200 * np.hypot(1, 2 * np.pi * 0.45 / 20) / (5.8e7 * np.pi * 0.25529e-3**2)
    assert float(call("./own_cable", cwd=tmp_path, env=found).split()[2]) == pytest.approx(
        20 * np.log10(1 + loop_ohms / 200), abs=2e-4
    )
    (prefix / "lib/libtwistline.so").unlink()
    build("join_files", "clang -std=c11", "--static --libs")
    (tmp_path / "half.s2p").write_text("# Hz RI\n1 0 0 0.5 0 0.5 0 0 0")
    call("./join_files", "half.s2p", "half.s2p", "whole.s2p", cwd=tmp_path)
    assert touchstone(tmp_path / "whole.s2p")[1][0, 1, 0] == 0.25


def test_destdir_and_uninstall(tmp_path):
    place = [f"DESTDIR={tmp_path}", "PREFIX=/opt/t"]
    call("make", "install", "deb", *place, cwd=ROOT)
    assert (tmp_path / "opt/t/share/man/man1/twistline.1").exists()
    assert "libdir=/opt/t/lib\n" in (tmp_path / "opt/t/lib/pkgconfig/twistline.pc").read_text()
    call("make", "uninstall", *place, cwd=ROOT)
    assert not [
        path for path in tmp_path.rglob("*") if not path.is_dir() or "twistline" in path.name
    ]

    package = max(ROOT.glob("build/twistline_*.deb"), key=os.path.getmtime)
    assert "libgsl" in call("dpkg-deb", "--field", package, "Depends")
    call("dpkg-deb", "--extract", package, tmp_path / "package")
    assert_demo_runs(tmp_path / "package/usr", tmp_path)


def test_the_man_page_and_the_completion_know_every_flag():
    manual = (ROOT / "docs/twistline.1").read_text().replace("\\-", "-")

    def complete(*words):
        script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
            _twistline "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}" """
        return call("bash", "-c", script, ROOT / "scripts/completion.bash", PROGRAM, *words).split()

    assert complete("ca") == ["cables", "cascade"] and complete("rlcg", "awg") == ["awg24", "awg26"]
    for command in complete("")[2:]:
        flags = set(re.findall(r"--[a-z-]+", twistline(command, "--help").stdout))
        assert flags <= set(complete(command, "--")) and all(flag in manual for flag in flags)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_what_the_docs_show_runs(tmp_path, page):
    """A cfg block is saved under the name on its first line. Ensembles are cut to two."""
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    text = page.read_text()
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists(), link
    for kind, block in re.findall(r"```(\w*)\n(.*?)```", text, re.S):
        if kind == "cfg":
            name = block.split()[1]
            (tmp_path / name).write_text(block)
            if re.search("^model", block, re.M):
                twistline("rlcg", name, "--frequency=1MHz", cwd=tmp_path)
            elif re.search("^loop", block, re.M):
                twistline("run", name, "--dry-run", cwd=tmp_path)
        for line in block.replace("\\\n", "").splitlines() if kind == "sh" else ():
            if line.startswith("make "):
                call(
                    "make",
                    "-n",
                    *[w for w in shlex.split(line, comments=True)[1:2] if w != "MPI=1"],
                    cwd=ROOT,
                    env={"MAKE": "true"},
                )
            elif line.startswith("twistline "):
                fewer = " --set realisations=2" * bool(
                    re.match(r"twistline run \S*(dual-slope|monte-carlo)", line)
                )
                command = (
                    re.sub(" +#.*", "", line)
                    + fewer
                    + " || test $? -eq "
                    + ("3" if "exits with 3" in line else "0")
                )
                call(
                    "sh",
                    "-c",
                    command,
                    cwd=tmp_path,
                    env={"PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"},
                )
