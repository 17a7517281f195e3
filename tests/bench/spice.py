"""An exported SPICE model in ngspice, beside a lumped ladder that is as accurate."""

import re
import resource
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from measure import PROGRAM, ROOT, duration, ratio, show
from numpy.typing import NDArray

R, RS, L, C = 0.17, 4e-4, 5e-7, 5e-11
LENGTH, STOP, OHMS = 100, 10e6, 100
F = np.geomspace(1e3, STOP, 400)
S = 2j * np.pi * F
SKIN = (1 + 1j) * RS * np.sqrt(F)
DECK = """bench
.include {model}
V1 s 0 PULSE(0 2 0 100n 100n 400n 1u)
RS s a 100
X1 a 0 b 0 cable
RL b 0 100
.save v(b)
.tran 5n 4u 0 5n
.end
"""
Complex = NDArray[np.complex128]


def transfer(gamma: Complex, impedance: Complex) -> Complex:
    mismatch = impedance / OHMS + OHMS / impedance
    return np.asarray(2 / (2 * np.cosh(gamma) + mismatch * np.sinh(gamma)))


def ladder(error: float) -> tuple[int, list[str]]:
    """The smallest ladder of Π sections within that error, with R ∥ L branches for skin effect."""
    z, y = R + SKIN + S * L, S * C
    exact = transfer(LENGTH * np.sqrt(z * y), np.sqrt(z / y))
    ladders = []
    for branches in range(2, 14):
        poles = 2 * np.pi * np.geomspace(3e3, 3 * STOP, branches)
        basis = np.column_stack([np.ones_like(S), S / STOP, *(S / (S + p) for p in poles)])
        rows, side = np.vstack([basis.real, basis.imag]), np.r_[SKIN.real, SKIN.imag]
        gains = np.linalg.lstsq(rows, side, rcond=None)[0]
        z = R + basis @ gains + S * L
        for count in map(int, np.geomspace(50, 3000, 85)):
            half = LENGTH / count * np.sqrt(z * y) / 2
            found = transfer(2 * count * np.arcsinh(half), np.sqrt(z / y / (1 + half**2)))
            if gains.min() > 0 and np.abs(found / exact - 1).max() <= error:
                ladders.append((count, sections(count, list(gains), list(poles))))
                break
    return min(ladders, key=lambda each: len(each[1]))


def sections(count: int, gains: list[float], poles: list[float]) -> list[str]:
    step, lines = LENGTH / count, []
    for k in range(count):
        nodes = [f"n{k}", *(f"n{k}_{b}" for b in range(len(poles) + 1)), f"n{k + 1}"]
        lines.append(f"R{k} {nodes[0]} {nodes[1]} {step * (R + gains[0])}")
        for b, (gain, pole) in enumerate(zip(gains[2:], poles, strict=True), 1):
            lines.append(f"R{k}_{b} {nodes[b]} {nodes[b + 1]} {step * gain}")
            lines.append(f"L{k}_{b} {nodes[b]} {nodes[b + 1]} {step * gain / pole}")
        lines.append(f"L{k} {nodes[-2]} {nodes[-1]} {step * (L + gains[1] / STOP)}")
    lines += [f"C{k} n{k} ref {step * C / (1 if k % count else 2)}" for k in range(count + 1)]
    return [f".subckt cable n0 ref n{count} far_ref", *lines, ".ends\n"]


def ngspice_seconds(model: Path) -> float:
    deck = model.with_suffix(".deck")
    deck.write_text(DECK.format(model=model))
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    words = ["ngspice", "-b", "-n", "-r", str(model.with_suffix(".raw")), str(deck)]
    subprocess.run(words, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def spice() -> None:
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as name:
        cable, model, lumped = (Path(name) / part for part in ("pair.cfg", "pair.cir", "pi.cir"))
        cable.write_text(f'model = "matrix"; R = (({R})); Rs = (({RS})); L = (({L})); C = (({C}));')
        words = [PROGRAM, "spice", cable, "--length", LENGTH, "--stop", STOP, "-o", model]
        said = subprocess.check_output(list(map(str, words)), text=True)
        percent = float(re.findall(r"([\d.]+)%, at", said)[0])
        count, lines = ladder(percent / 100)
        lumped.write_text("\n".join(lines))
        fast, slow = ngspice_seconds(model), ngspice_seconds(lumped)
    show(
        f"ngspice on 4 µs of pulses through 100 m, within {percent}% to 10 MHz, by CPU time",
        ["The model", f"A ladder of {count:,} sections", "Ratio (aim: at least 10×)"],
        [[duration(fast), duration(slow), ratio(slow, fast)]],
    )
