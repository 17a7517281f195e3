"""Computes the reference tables of the cascade from their configs, without Twistline.

Usage: python3 tests/reference/regenerate.py FOLDER

A section is a matrix exponential, and networks are joined by solving for the waves between them.
"""

import ast
import re
import sys
from collections.abc import Callable
from functools import partial, reduce
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.linalg import expm

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = ROOT / "tests/data/reference"
STANDARD_PAIRS = ("b05a", "cat5", "t05u", "t05b", "t05h", "awg26", "awg24")
STANDARD_FREQUENCIES = (1e5, 3e5, 1e6, 3e6, 1e7, 3e7, 7e7, 1e8, 2.12e8)
METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3}

Matrix = NDArray[np.complex128]
Config = dict[str, Any]
Row = dict[str, float]


def read_config(path: Path) -> Config:
    """Reads as much of the config syntax as these files use, by respelling it as Python."""

    def respell(token: re.Match[str]) -> str:
        if token["key"]:
            return f'"{token["key"]}":'
        return {"#": "", ";": ",", "(": "[", ")": "]"}.get(token[0][0], token[0])

    text = re.sub(r'"[^"]*"|#.*|(?P<key>\w+) *=|[;()]', respell, path.read_text())
    return dict(ast.literal_eval("{" + text + "}"))


def metres(text: str) -> float:
    number, unit = text.split()
    return float(number) * METRES[unit]


def telegrapher(cable: Config, f: float, z: float) -> Matrix:
    """M of d(U, I)/dz = -M (U, I), for a matrix cable at the place z.

    U and I are those of the modes, differential first: taken from the wires afterwards, a mode of
    678 dB loss would be lost in the round-off of the others.
    """
    m = {key: np.array(cable.get(key, 0.0)) for key in ("R", "Rs", "L", "G", "Gd", "C")}
    for ripple in cable.get("ripple", ()):
        wave = np.cos(2 * np.pi * z / ripple["period"] + np.radians(ripple["phase"]))
        for key in "LC":
            m[key] = m[key] + wave * np.array(ripple[key])
    series = m["R"] + (1 + 1j) * np.sqrt(f) * m["Rs"] + 2j * np.pi * f * m["L"]
    shunt = m["G"] + f * m["Gd"] + 2j * np.pi * f * m["C"]
    eye = np.eye(len(series))
    modes = np.array(
        [eye[p - 1] + sign * eye[q - 1] for sign in (-1, 1) for p, q in cable["pairs"]]
    )
    series, shunt = modes @ series @ modes.T / 2, modes @ shunt @ modes.T / 2
    return np.block([[0 * series, series], [shunt, 0 * shunt]])


def scattering(chain: Matrix, ohms: float) -> Matrix:
    """S from the chain matrix, which gives the near U and I from the far ones."""
    eye = np.eye(len(chain) // 2)
    onward, back = np.vstack([eye, eye / ohms]), np.vstack([eye, -eye / ohms])
    leaving, entering = np.hstack([back, -chain @ onward]), np.hstack([-onward, chain @ back])
    return np.asarray(np.linalg.solve(leaving, entering), complex)


def join(one: Matrix, two: Matrix) -> Matrix:
    n = len(one) // 2
    near, far, eye, zero = slice(n), slice(n, None), np.eye(n), np.zeros((n, n))
    onward = np.linalg.solve(
        eye - one[far, far] @ two[near, near],
        np.hstack([one[far, near], one[far, far] @ two[near, far]]),
    )
    back = two[near, near] @ onward + np.hstack([zero, two[near, far]])
    direct = np.block([[one[near, near], zero], [zero, two[far, far]]])
    return np.asarray(direct + np.vstack([one[near, far] @ back, two[far, near] @ onward]), complex)


def repeat(s: Matrix, count: int) -> Matrix:
    if count == 1:
        return s
    doubled = repeat(join(s, s), count // 2)
    return join(doubled, s) if count % 2 else doubled


def whole(ratio: float) -> int:
    if abs(ratio - round(ratio)) > 1e-9:
        raise ValueError(f"a period or a section fits {ratio} times, which is no whole number")
    return round(ratio)


def stepped_period(cable: Config, f: float, period: float, section: float) -> Matrix:
    """Each section has the cable's values at its middle."""
    middles = (np.arange(whole(period / section)) + 0.5) * section
    return reduce(np.matmul, (expm(telegrapher(cable, f, z) * section) for z in middles))


def continuous_period(cable: Config, f: float, period: float) -> Matrix:
    size = 2 * len(cable["L"])

    def slope(z: float, chain: Matrix) -> Matrix:
        return (chain.reshape(size, size) @ telegrapher(cable, f, z)).ravel()

    start = np.eye(size, dtype=complex).ravel()
    solution = solve_ivp(slope, (0, period), start, "DOP853", rtol=1e-13, atol=1e-17)
    return np.asarray(solution.y[:, -1].reshape(size, size), complex)


def loss(value: complex) -> float:
    return float(-20 * np.log10(abs(value)))


def quad_row(case: Config, continuous: bool, f: float) -> Row:
    """The losses of two pairs, with 50 ohm on each wire."""
    (segment,) = case["loop"]
    cable, section = read_config(REFERENCE / segment["cable"]), metres(segment["section"])
    (period,) = {ripple["period"] for ripple in cable.get("ripple", ())} or {section}
    chain = (
        continuous_period(cable, f, period)
        if continuous
        else stepped_period(cable, f, period, section)
    )
    modes = repeat(scattering(chain, 50), whole(metres(segment["length"]) / period))
    s = modes[np.ix_([0, 1, 4, 5], [0, 1, 4, 5])]
    row = {"frequency_hz": f}
    for p in 0, 1:
        row |= {f"il_{p + 1}_db": loss(s[2 + p, p]), f"rl_{p + 1}_db": loss(s[p, p])}
    for to, source in (1, 0), (0, 1):
        pairs, fext = f"{to + 1}_{source + 1}_db", loss(s[2 + to, source])
        row |= {f"next_{pairs}": loss(s[to, source]), f"fext_{pairs}": fext}
        row[f"elfext_{pairs}"] = fext - loss(s[2 + source, source])
    return row


def tno(p: Config, f: float) -> tuple[complex, complex]:
    """Z and Y per metre, by ITU-T G.9701 Appendix I."""
    jw, speed, qs = 2j * np.pi * f, p["eta"] * 3e8, 1 / (p["qH"] ** 2 * p["qL"])
    x = jw / (p["qH"] ** 2 * 4 * np.pi * p["Rs0"] / (4e-7 * np.pi))
    shape = (qs**2 + x * p["qy"]) / (qs**2 / p["qx"] + x * p["qy"])
    skin = 1 - qs * p["qx"] + np.sqrt((qs * p["qx"]) ** 2 + 2 * x * shape)
    dielectric = (1 - p["qc"]) * (1 + 1j * f / p.get("fd", 1)) ** (-2 * p["phi"] / np.pi) + p["qc"]
    return jw * p["Z0"] / speed + p["Rs0"] * skin, jw * dielectric / (speed * p["Z0"])


def bt0(p: Config, f: float) -> tuple[complex, complex]:
    """Z and Y per metre, from parameters per kilometre."""
    jw, u = 2j * np.pi * f, (f / p["fm"]) ** p["b"]
    series = (p["roc"] ** 4 + p["ac"] * f**2) ** 0.25 + jw * (p["l0"] + p["linf"] * u) / (1 + u)
    shunt = p["g0"] * f ** p["ge"] + jw * (p["cinf"] + p["c0"] * f ** -p["ce"])
    return series / 1000, shunt / 1000


def standard_row(f: float) -> Row:
    """The insertion loss of 100 m of each standard pair between 100 ohm ends."""
    row = {"frequency_hz": f}
    for name in STANDARD_PAIRS:
        cable = read_config(ROOT / "cables" / f"{name}.cfg")
        z, y = {"tno": tno, "bt0": bt0}[cable["model"]](cable, f)
        row[name] = loss(scattering(expm(np.array([[0, z], [y, 0]]) * 100), 100)[1, 0])
    return row


def quad_table(name: str, continuous: bool = False) -> list[Row]:
    case = read_config(REFERENCE / f"{name}.cfg")
    return [quad_row(case, continuous, f) for f in case["sweep"]["frequencies"]]


TABLES: dict[str, Callable[[], list[Row]]] = {
    "long-2500m": partial(quad_table, "long-2500m"),
    "twisted-100m": partial(quad_table, "twisted-100m"),
    "twisted-100m-continuous": partial(quad_table, "twisted-100m", continuous=True),
    "standard-pairs-100m": lambda: [standard_row(f) for f in STANDARD_FREQUENCIES],
}


def write_tables(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, compute in TABLES.items():
        rows = compute()
        np.savetxt(
            folder / f"{name}.csv",
            [list(row.values()) for row in rows],
            fmt=["%.0f"] + ["%.8f"] * (len(rows[0]) - 1),
            delimiter=",",
            header=",".join(rows[0]),
            comments="",
        )


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    write_tables(Path(sys.argv[1]))
