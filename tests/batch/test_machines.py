"""Large and managed machines: many threads, little memory, other builds of OpenBLAS, and ranks."""

import os
import re
import resource
import subprocess
from pathlib import Path

import pytest
from harness import ROOT, SANITIZED, config, settings, slow, snapshot, twistline
from test_batches import MPIRUN

SMALL = config("quad-dual-slope", 1, [1e6, 1e8])
LAPACK = ("--engine", "lapack")


def binder(pairs, points):
    cable = {"model": "binder", "pair": "t05u", "pairs": pairs}
    return config(cable, 0.1, {"start": 1e6, "stop": 2e6, "points": points})


@slow
def test_more_threads_than_openblas_has_buffers_run(run):
    assert "OpenBLAS" not in run(binder(72, 800), "--threads", 256, write="none").stderr


def test_every_routine_of_openblas_goes_through_the_gate():
    sources = "".join(path.read_text() for path in ROOT.glob("src/**/*.c"))
    called = set(re.findall(r"\b((?:cblas|LAPACKE)_\w+)\(", sources))
    gated = set(re.findall(r"#define (\w+)", (ROOT / "src/linalg/blas.h").read_text()))
    assert called and not called - gated
    bare = re.compile(r'#include [<"](cblas|lapacke)\.h')
    includers = [path for path in ROOT.glob("src/**/*.[ch]") if bare.search(path.read_text())]
    assert includers == [ROOT / "src/linalg/blas.h"]


def other_build(name):
    """Debian keeps each build in a folder of its own, wherever the package is unpacked."""
    root = Path(os.environ.get("TWISTLINE_OPENBLAS_ROOT", "/"))
    for folder in root.glob(f"usr/lib/*/openblas-{name}"):
        return {"LD_LIBRARY_PATH": str(folder)}
    pytest.skip(f"needs libopenblas0-{name}")


@pytest.mark.parametrize("build", ["default", "openmp", "serial"])
def test_no_thread_count_changes_a_byte_in_any_build_of_openblas(run, build):
    env = {} if build == "default" else other_build(build)
    mark = {"default": "OpenBLAS", "openmp": "USE_OPENMP", "serial": "SINGLE_THREADED"}[build]
    assert mark in twistline("--version", env=env).stdout
    one, *others = (
        snapshot(
            run(
                binder(100, 3), *LAPACK, "--threads", count, env=env | more, write="touchstone"
            ).folder
        )
        for count, more in [(1, {"OMP_NUM_THREADS": "1"}), (1, {}), (3, {})]
    )
    assert all(other == one for other in others)


@pytest.mark.skipif(SANITIZED, reason="ASan maps terabytes")
@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA], ids=["-v", "-d"])
@pytest.mark.parametrize("build", ["default", "openmp"])
def test_under_a_ulimit_a_small_job_runs_or_says_why_not(run, kind, build):
    env = {} if build == "default" else other_build(build)
    expected = snapshot(run(SMALL, *LAPACK, env=env).folder)
    statuses = []
    for kilobytes in (120_000, 200_000, 300_000, 400_000, 500_000, 1_000_000):

        def limit(size=kilobytes << 10):
            resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
            resource.setrlimit(kind, (size, size))

        done = run(SMALL, *LAPACK, "--threads", 64, env=env, preexec_fn=limit, status=None)
        if done.stdout:
            assert snapshot(done.folder) == expected
        else:
            assert re.search("raise `ulimit|error while loading shared", done.stderr), kilobytes
        statuses.append(bool(done.stdout))
    assert not statuses[0] and statuses[-1]


@pytest.mark.system
@pytest.mark.parametrize("blind", [0, 2])
def test_a_rank_that_cannot_read_its_config_ends_the_job(tmp_path, blind):
    for rank in range(3):
        (tmp_path / str(rank)).mkdir()
        if rank != blind:
            (tmp_path / f"{rank}/job.cfg").write_text(settings(SMALL))
    script = 'cd "$OMPI_COMM_WORLD_RANK" && exec "$0" run job.cfg -o ../out'
    done = subprocess.run(
        [*MPIRUN, "--timeout", "60", "sh", "-c", script, ROOT / "build/mpi/twistline"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2 and "job.cfg" in done.stderr, done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("banner", "present", "chosen"),
    [
        ("HYDRA build details:", ["ompi-c", "mpich"], "mpich"),
        ("mpirun (Open MPI) 4.1.4", ["ompi-c", "mpich"], "ompi-c"),
        ("", ["mpich"], "mpich"),
        ("HYDRA build details:", ["ompi-c"], ""),
    ],
)
def test_the_build_takes_the_mpi_of_the_mpirun_on_the_path(tmp_path, banner, present, chosen):
    (tmp_path / "mpirun").write_text(f"#!/bin/sh\necho '{banner}'\n")
    (tmp_path / "mpirun").chmod(0o755)
    for module in present:
        (tmp_path / f"{module}.pc").write_text("Name: mpi\nDescription: mpi\nVersion: 1\n")
    env = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "PKG_CONFIG_LIBDIR": str(tmp_path)}
    done = subprocess.run(ROOT / "scripts/mpi-module", env=env, capture_output=True, text=True)
    assert done.stdout.strip() == chosen and bool(done.returncode) == (not chosen)
