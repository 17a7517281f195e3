"""The Python package as pip installs it, away from the checkout."""

import os
import shutil
import subprocess
import sys

import pytest
from harness import PROGRAM, ROOT, call, snapshot

QUICKLY = {"CFLAGS": "-O0"}
MAIN_JOB = """
import sys, twistline
result = twistline.simulate(sys.argv[1])
print(result.s.shape, result.losses["il_1_db"][-1].round(2), result.fits["overall"]["slopes"])
"""


def new_environment(folder):
    call(sys.executable, "-m", "venv", folder / "venv")
    return folder / "venv/bin"


def assert_main_job(*python, configs):
    """23.32 dB is what the program prints, as the first test checks."""
    printed = call(*python, "-c", MAIN_JOB, f"{configs}/twisted-quad.cfg", cwd="/")
    assert printed == "(1001, 4, 4) 23.32 2\n"


@pytest.mark.system
def test_from_the_checkout_it_passes_its_tests_against_the_command_line(tmp_path):
    tools = new_environment(tmp_path)
    call(tools / "pip", "install", f"{ROOT}[skrf]", "pytest", "threadpoolctl", cwd=tmp_path)
    words = tools / "pytest", "-q", ROOT / "tests/python"
    printed = call(*words, cwd=tmp_path, env={"TWISTLINE_INSTALLED": "1"})
    assert "skipped" not in printed

    configs = tmp_path / "venv/share/twistline/configs"
    assert_main_job(tools / "python", configs=configs)
    for name, program in (("a", tools / "twistline"), ("b", PROGRAM)):
        assert "23.32" in call(program, "run", configs / "twisted-quad.cfg", "-o", tmp_path / name)
    assert snapshot(tmp_path / "a") == snapshot(tmp_path / "b")
    assert call(tools / "python", "-m", "twistline", "--version") == call(PROGRAM, "--version")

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
    assert_main_job(tools / "python", configs=tools / "../share/twistline/configs")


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
    assert_main_job(tools / "python", configs=tools / "../share/twistline/configs")


@pytest.mark.long
@pytest.mark.skipif(os.geteuid() != 0, reason="only root can make and enter a Debian root")
def test_the_wheel_needs_only_python_and_numpy(tmp_path, wheel):
    root, release = tmp_path / "root", call("sh", "-c", ". /etc/os-release; echo $VERSION_CODENAME")
    call("debootstrap", "--variant=minbase", "--include=python3", release.strip(), root)
    tools = new_environment(tmp_path)
    call(tools / "pip", "install", "--target", root / "opt", wheel)
    assert not [*root.glob("usr/lib/*/libgsl*"), *root.glob("usr/lib/*/*blas*")]
    python = "chroot", root, "env", "-i", "PYTHONPATH=/opt", "/usr/bin/python3"
    assert_main_job(*python, configs="/opt/share/twistline/configs")
    printed = call(*python, "/opt/bin/twistline", "run", "/opt/share/twistline/configs/cat5e.cfg")
    assert "PASS" in printed and (root / "out/cat5e/channel.mat").exists()
    shutil.rmtree(root)
