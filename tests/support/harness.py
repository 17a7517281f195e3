"""Runs the program and reads what it writes."""

import csv
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / os.environ.get("TWISTLINE", "build/twistline")
SANITIZED = "sanitize" in PROGRAM.parts
REFERENCE = ROOT / "tests/data/reference"
slow = pytest.mark.skipif(SANITIZED, reason="a long run of code that shorter tests cover")


# Tests run side by side, where threads that spin while they wait would starve each other.
os.environ.update(OMP_WAIT_POLICY="passive")
# The program must set up the threads of OpenBLAS by itself, as it has to for a user.
for name in ("OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.pop(name, None)


def twistline(*words, status=0, env=None, **options):
    done = subprocess.run(
        [PROGRAM, *map(str, words)],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env=os.environ | (env or {}),
        timeout=300,
        **options,
    )
    assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr, done.stderr
    assert status is None or done.returncode == status, done.stderr
    return done


def call(*words, **options):
    """Another program, which must succeed, and knows nothing of the make that runs the tests."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "MFLAGS"))}
    done = subprocess.run(
        list(map(str, words)),
        capture_output=True,
        text=True,
        env=environment | options.pop("env", {}),
        **options,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


KERNELS = [
    name
    for name in ("avx512", "avx2", "baseline")
    if twistline("--version", status=None, env={"TWISTLINE_ISA": name}).returncode == 0
]
BACKENDS = [(engine, kernel) for engine in ("auto", "direct") for kernel in KERNELS]
BACKENDS.append(("lapack", "baseline"))


def spell(value):
    """A Python value in config syntax."""
    if isinstance(value, dict):
        return "{ " + settings(value) + " }"
    if isinstance(value, (list, tuple, np.ndarray)):
        return "(" + ", ".join(map(spell, value)) + ")"
    if isinstance(value, (str, Path)):
        return '"' + str(value).replace("\\", "\\\\").replace('"', '\\"') + '"'
    return str(value).lower()


def settings(group):
    return "\n".join(f"{key} = {spell(value)};" for key, value in group.items())


def config(cable, length, frequencies, section=None, **more):
    segment = {"cable": cable, "length": length} | ({"section": section} if section else {})
    sweep = frequencies if isinstance(frequencies, dict) else {"frequencies": frequencies}
    return {"sweep": sweep, "loop": [segment], **more}


def table(path):
    with open(path) as file:
        names = file.readline().strip().split(",")
        return dict(zip(names, np.loadtxt(file, delimiter=",", ndmin=2).T, strict=True))


def save_touchstone(path, frequencies, s, ohms=50):
    s = np.array(s, complex)
    s = (s.transpose(0, 2, 1) if s.shape[1] == 2 else s).reshape(len(s), -1)
    rows = np.column_stack([frequencies, np.ascontiguousarray(s).view(float)])
    np.savetxt(path, rows, header=f"Hz S RI R {ohms}")
    return path


def touchstone(path, ports=None):
    """Frequencies and matrices of a file in Hz and RI, by rows."""
    lines = [line.split("!")[0] for line in Path(path).read_text().splitlines()]
    ports = ports or int(Path(path).suffix[2:-1])
    words = " ".join(line for line in lines if not line.startswith(("#", "["))).split()
    rows = np.array(words, float).reshape(-1, 1 + 2 * ports**2)
    s = (rows[:, 1::2] + 1j * rows[:, 2::2]).reshape(-1, ports, ports)
    return rows[:, 0], s.transpose(0, 2, 1) if ports == 2 else s


class Results:
    def __init__(self, folder, done=None):
        self.folder, self.stdout, self.stderr = folder, done and done.stdout, done and done.stderr

    def table(self, name="losses"):
        return table(self.folder / f"{name}.csv")

    def s(self, name="pairs"):
        (path,) = self.folder.glob(f"{name}.s*p")
        return touchstone(path)[1]

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())


def snapshot(folder):
    """Every file that a user sees, by name, and every temporary one."""
    paths = (path for path in folder.rglob("*") if path.is_file())
    shown = (p for p in paths if ".twistline" not in p.parts or "partial" in p.name)
    return {str(path.relative_to(folder)): path.read_bytes() for path in shown}


def cases(folder):
    with open(folder / "cases.csv", encoding="utf-8") as file:
        return list(csv.DictReader(file))
