"""Decks that put a subcircuit between sources and loads, and ngspice's answers to them."""

import subprocess
from pathlib import Path

import numpy as np


def deck(model: Path, n: int, drive: list[str], ohms: float, ends: list[str]) -> str:
    """Conductor k is fed by `drive[k]` through `ohms` at node a{k}, and ends at node b{k}."""
    near, far = (" ".join(f"{end}{k}" for k in range(n)) for end in "ab")
    lines = ["bench", f".include {model}", f"X1 {near} 0 {far} 0 cable"]
    for k in range(n):
        lines += [f"V{k} s{k} 0 {drive[k]}", f"RS{k} s{k} a{k} {ohms}"]
        lines += [f"{end[0]}END{k} b{k} 0 {end[1:]}" for end in ends]
    return "\n".join(lines) + "\n"


def ngspice(folder: Path, circuit: str, analysis: str, nodes: list[str]) -> np.ndarray:
    """One row for the frequencies or times, and one for each node."""
    saved = " ".join(f"v({node})" for node in nodes)
    (folder / "bench.cir").write_text(f"{circuit}.save {saved}\n{analysis}\n.end\n")
    raw = folder / "bench.raw"
    done = subprocess.run(
        ["ngspice", "-b", "-n", "-r", raw, folder / "bench.cir"], capture_output=True, text=True
    )
    said = done.stdout + done.stderr
    assert done.returncode == 0 and "singular" not in said and "too small" not in said, said
    head, body = raw.read_bytes().split(b"Binary:\n")
    names = [line.split()[1] for line in head.decode().split("Variables:\n")[-1].splitlines()]
    rows = np.frombuffer(body, complex if b"Flags: complex" in head else float)
    rows = rows.reshape(-1, len(names)).T
    return np.array([rows[0].real, *(rows[names.index(f"v({node})")] for node in nodes)])


def gaussian_edge(rise: float, centre: float, height: float = 1) -> str:
    """A source whose edge has that time from 10% to 90%."""
    x = np.linspace(-4.5, 4.5, 91)
    edge = np.cumsum(np.r_[0, np.exp(-((x[1:] + x[:-1]) ** 2) / 8)])
    points = zip(centre + x * rise / 2.5631, height * edge / edge[-1], strict=True)
    return "PWL(0 0 " + " ".join(f"{t:.9g} {v:.9g}" for t, v in points) + ")"
