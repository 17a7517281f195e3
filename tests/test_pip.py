"""The Python package as pip installs it, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from harness import PROGRAM, ROOT, call, snapshot, table

QUICKLY = {"CFLAGS": "-O0"}
MAIN_JOB = """
import json, sys, twistline
result = twistline.simulate(sys.argv[1])
print(json.dumps({name: list(column) for name, column in result.losses.items()}))
"""


def new_environment(folder):
    call(sys.executable, "-m", "venv", folder / "venv")
    return folder / "venv/bin"


def assert_main_job(folder, *python, configs):
    """The package's losses are those that the checkout's program writes, to its six decimals."""
    call(PROGRAM, "run", ROOT / "configs/twisted-quad.cfg", "-o", folder / "expected")
    expected = table(folder / "expected/losses.csv")
    losses = json.loads(call(*python, "-c", MAIN_JOB, f"{configs}/twisted-quad.cfg", cwd="/"))
    assert list(losses) == list(expected)
    for name, column in expected.items():
        assert losses[name] == pytest.approx(column, abs=1e-6, rel=0), name


def assert_licences(about):
    """Each library in auditwheel's own list of what it copied has its notice."""
    listed = json.loads((about / "sboms/auditwheel.cdx.json").read_text())["components"]
    copied = {part["name"] for part in listed} - {"twistline"}
    licences = about / "extra_metadata/licences"
    assert copied and copied <= {path.name for path in licences.iterdir()}
    assert "GNU GENERAL PUBLIC LICENSE" in (licences / "common-licenses/GPL-3").read_text()


@pytest.mark.system
def test_from_the_checkout_it_passes_its_tests_against_the_command_line(tmp_path):
    tools = new_environment(tmp_path)
    call(tools / "pip", "install", f"{ROOT}[skrf]", "pytest", "threadpoolctl", cwd=tmp_path)
    words = tools / "pytest", "-q", ROOT / "tests/python"
    printed = call(*words, cwd=tmp_path, env={"TWISTLINE_INSTALLED": "1"})
    assert "skipped" not in printed

    configs = tmp_path / "venv/share/twistline/configs"
    assert_main_job(tmp_path, tools / "python", configs=configs)
    call(tools / "twistline", "run", configs / "twisted-quad.cfg", "-o", tmp_path / "installed")
    assert snapshot(tmp_path / "installed") == snapshot(tmp_path / "expected")
    assert call(tools / "python", "-m", "twistline", "--version") == call(PROGRAM, "--version")
    assert_licences(*tmp_path.glob("venv/lib/*/site-packages/twistline-*.dist-info"))

    script = """
import os, sys, numpy, threadpoolctl
before = threadpoolctl.threadpool_info()
import twistline
twistline.rlcg("ethernet-pair", 1e6)
assert before and all(pool in threadpoolctl.threadpool_info() for pool in before)
assert twistline.__file__.startswith(sys.prefix) and "OPENBLAS_NUM_THREADS" not in os.environ
assert os.path.exists(os.path.dirname(twistline.__file__) + "/py.typed")
for line in open("/proc/self/maps"):
    assert sys.prefix in line or not any(name in line for name in ("blas", "gsl", "gomp", "hdf5"))
"""
    call(tools / "python", "-c", script, cwd=tmp_path)


@pytest.mark.system
def test_a_missing_library_is_named_by_its_debian_package(tmp_path):
    words = [new_environment(tmp_path) / "pip", "install", ROOT]
    hidden = os.environ | {"PKG_CONFIG_LIBDIR": str(tmp_path), "PKG_CONFIG_PATH": ""}
    done = subprocess.run(words, capture_output=True, text=True, env=hidden)
    assert done.returncode and "apt-get install libgsl-dev liblapacke-dev" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.long
def test_from_a_git_url(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a clone")
    tools = new_environment(tmp_path)
    call(tools / "pip", "install", f"git+file://{ROOT}", env=QUICKLY)
    assert_main_job(tmp_path, tools / "python", configs=tools / "../share/twistline/configs")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Made from the sdist."""
    folder = tmp_path_factory.mktemp("wheel")
    tools = new_environment(folder)
    call(tools / "pip", "install", "build")
    call(tools / "python", "-m", "build", "--sdist", "-o", folder, ROOT)
    call(tools / "pip", "wheel", "--no-deps", "-w", folder, *folder.glob("*.tar.gz"), env=QUICKLY)
    (made,) = folder.glob("twistline-*-py3-none-manylinux*.whl")
    return made


@pytest.mark.long
def test_from_a_wheel_of_the_sdist(tmp_path, wheel):
    tools = new_environment(tmp_path)
    call(tools / "pip", "install", wheel)
    assert_main_job(tmp_path, tools / "python", configs=tools / "../share/twistline/configs")


@pytest.mark.long
@pytest.mark.skipif(os.geteuid() != 0, reason="only root can make and enter a Debian root")
def test_the_wheel_needs_only_python_and_numpy(tmp_path, wheel):
    root, release = tmp_path / "root", call("sh", "-c", ". /etc/os-release; echo $VERSION_CODENAME")
    call("debootstrap", "--variant=minbase", "--include=python3", release.strip(), root)
    tools = new_environment(tmp_path)
    call(tools / "pip", "install", "--target", root / "opt", wheel)
    assert not [*root.glob("usr/lib/*/libgsl*"), *root.glob("usr/lib/*/*blas*")]
    python = "chroot", root, "env", "-i", "PYTHONPATH=/opt", "/usr/bin/python3"
    assert_main_job(tmp_path, *python, configs="/opt/share/twistline/configs")
    printed = call(*python, "/opt/bin/twistline", "run", "/opt/share/twistline/configs/cat5e.cfg")
    assert "PASS" in printed and (root / "out/cat5e/channel.mat").exists()
    shutil.rmtree(root)
