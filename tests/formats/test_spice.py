"""The netlists of `twistline spice`, solved here by nodal analysis, and run in ngspice."""

import re

import numpy as np
import pytest
from harness import settings, table, twistline
from scipy.linalg import expm
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import splu
from spice_decks import deck, gaussian_edge, ngspice

# Three unlike wires in unlike dielectrics: the modes differ in delay, and turn with frequency.
RIBBON = {
    "model": "matrix",
    "pairs": [(1, 2)],
    "R": np.diag([0.09, 0.14, 0.3]) + 0.02,
    "Rs": np.diag([2e-4, 2.6e-4, 3.5e-4]) + 2e-5,
    "L": np.array([[420, 150, 60], [150, 450, 140], [60, 140, 480]]) * 1e-9,
    "C": np.array([[66, -22, -3], [-22, 70, -17], [-3, -17, 50]]) * 1e-12,
}
# Lossless and in one dielectric, so that both modes have one velocity.
EVEN = {"model": "matrix", "L": np.array([[4, 1], [1, 4]]) * 1e-7}
EVEN["C"] = np.linalg.inv(EVEN["L"]) / 2e8**2
OWN = {
    "ribbon": RIBBON,
    "lossless": EVEN,
    "damp": RIBBON | {"G": np.eye(3) * 1e-6},
    "wet": RIBBON | {"G": np.eye(3) * 1e-4},
}


def export(folder, cable, length, stop, *more, status=0):
    if isinstance(cable, dict):
        (folder / "own.cfg").write_text(settings(cable))
        cable = folder / "own.cfg"
    path = folder / "model.cir"
    words = ["spice", cable, "--length", length, "--stop", stop, "-o", path, *more]
    return path, twistline(*words, status=status)


def elements(path):
    return [line.split() for line in path.read_text().splitlines() if line[0] not in "*."]


def netlist_s(path, f, ohms):
    """S by modified nodal analysis, with both references on the ground."""
    pins = re.search(r"^\.subckt \w+ (.*)", path.read_text(), re.M)[1].split()
    n = len(pins) // 2 - 1
    ports = pins[:n] + pins[n + 1 : -1]
    index = dict.fromkeys(["0", pins[n], pins[-1]], 0) | {p: k + 1 for k, p in enumerate(ports)}
    entries, s = [(k, k, 1 / ohms) for k in range(1, 2 * n + 1)], 2j * np.pi * f

    def at(name):
        return index.setdefault(name, len(index) - 2)

    def stamp(a, b, c, d, value):
        entries.extend([(a, c, value), (a, d, -value), (b, c, -value), (b, d, value)])

    for name, *words in elements(path):
        nodes = [at(word) for word in words[: 2 if name[0] in "RLC" else 4]]
        value = float(words[-1].removeprefix("TD="))
        if name[0] in "RC":
            stamp(*nodes, *nodes, 1 / value if name[0] == "R" else s * value)
        elif name[0] == "G":
            stamp(*nodes, value)
        elif name[0] in "LE":
            own = at(name)
            stamp(*nodes[:2], own, 0, 1)
            stamp(own, 0, *nodes[:2], 1)
            stamp(own, 0, *(nodes[2:] or (own, 0)), -value * (s if name[0] == "L" else 1))
        else:
            assert name[0] == "T" and words[4] == "Z0=1"
            ends = [(at(name), nodes[:2]), (at(name + "'"), nodes[2:])]
            for (own, here), (other, there) in (ends, ends[::-1]):
                stamp(*here, own, 0, 1)
                stamp(own, 0, *here, 1)
                stamp(own, 0, own, 0, -1)
                stamp(own, 0, *there, -np.exp(-s * value))
                stamp(own, 0, other, 0, -np.exp(-s * value))
    rows, columns, values = zip(*entries, strict=True)
    matrix = coo_matrix((np.array(values, complex), (rows, columns))).tocsc()[1:, 1:]
    drive = np.eye(matrix.shape[0], 2 * n, dtype=complex) * 2 / ohms
    solve = splu(matrix).solve  # one column at a time, which keeps OpenBLAS on one thread
    return np.column_stack([solve(column) for column in drive.T])[: 2 * n] - np.eye(2 * n)


def telegraph_s(cable, length, f):
    """S at 50 ohm from the exponential of the telegrapher's equations."""
    n = len(cable["L"])
    one, zero = np.eye(n), np.zeros((n, n))
    z = cable.get("R", 0) + (1 + 1j) * f**0.5 * cable.get("Rs", 0) + 2j * np.pi * f * cable["L"]
    y = cable.get("G", 0) + 2j * np.pi * f * cable["C"]
    near = expm(length * np.block([[zero, z / 50], [y * 50, zero]]))
    incident = np.vstack([np.hstack([one, one]) @ near, np.hstack([one, -one])])
    reflected = np.vstack([np.hstack([one, -one]) @ near, np.hstack([one, one])])
    return reflected @ np.linalg.inv(incident)


def simulated_s(run, cable, length, frequencies):
    sweep = {"frequencies": list(frequencies)}
    loop = [{"cable": cable, "length": length}]
    return run({"sweep": sweep, "loop": loop}).s("pairs")


def miss(found, expected):
    """The worst column: of the far end against its size or 40 dB of loss, and of the near end."""
    n = len(expected) // 2
    error, size = (np.linalg.norm(m[n:, :n], axis=0) for m in (found - expected, expected))
    return np.max(
        [error / np.maximum(size, 0.01), np.linalg.norm((found - expected)[:n, :n], axis=0)]
    )


@pytest.mark.parametrize("name", OWN)
def test_a_netlist_obeys_the_telegraphers_equations_is_exact_at_dc_and_is_passive(tmp_path, name):
    path, _ = export(tmp_path, OWN[name], 50, 5e7)
    for f in np.geomspace(10, 5e7, 15):
        assert miss(netlist_s(path, f, 50), telegraph_s(OWN[name], 50, f)) < 0.02
    assert np.abs(netlist_s(path, 0, 50) - telegraph_s(OWN[name], 50, 0)).max() < 1e-9
    for f in np.geomspace(1, 1e11, 23):
        assert np.linalg.norm(netlist_s(path, f, 50), 2) < 1 + 1e-8


@pytest.mark.parametrize("cable, length", [("cat5", 100), ("awg24", 100), ("t05u", 1000)])
def test_the_printed_error_is_that_of_the_file(tmp_path, run, cable, length):
    path, done = export(tmp_path, cable, length, 1e8)
    percent, where, prefix = re.search(r"([\d.]+)%, at ([\d.]+) ([kM]?)Hz", done.stdout).groups()
    frequencies = np.unique(
        [*np.geomspace(100, 1e8, 25), float(where) * 1e3 ** "_kM".index(prefix)]
    )
    expected = simulated_s(run, cable, length, frequencies)
    worst = np.max(
        [miss(netlist_s(path, f, 100), s) for f, s in zip(frequencies, expected, strict=True)]
    )
    assert worst < 0.02 and worst == pytest.approx(float(percent) / 100, rel=0.1, abs=1e-4)


def test_a_hundred_times_the_length_takes_under_three_times_the_elements(tmp_path):
    short, long = (len(elements(export(tmp_path, "t05u", m, 1e8)[0])) for m in (30, 3000))
    assert long < 3 * short


def test_file_and_terminal_say_what_is_left_out_and_a_title_stays_a_comment(tmp_path):
    title = 'title = "a\\n.include x\\rR9 1 0 {1}; \\\\";'
    (tmp_path / "titled.cfg").write_text(settings(EVEN) + title)
    path, done = export(tmp_path, tmp_path / "titled.cfg", 1, 1e8, "--name", "my_line2")
    lines = path.read_text().splitlines()
    for text in (path.read_text(), done.stdout):
        assert "crosstalk from twist and random build is left out" in text
    assert lines[0].startswith("* ") and "R9 1 0" in lines[0] and not set(lines[0]) & set("{;\\")
    assert [line for line in lines if line[0] == "."] == [
        ".subckt my_line2 near1 near2 near_ref far1 far2 far_ref",
        ".ends my_line2",
    ]


@pytest.mark.parametrize(
    "cable, length, stop, name, cause",
    [
        ("cat5", 1, 1e8, "a\n.end", "name is a letter"),
        ("cat5", 1, 1e8, "", "name is a letter"),
        ("cat5", 0, 1e8, "a", "from 1 mm to 100 km"),
        ("cat5", 1, 1e11, "a", "from 1 kHz to 10 GHz"),
        ("binder-10", 1, 1e8, "a", "at most 8"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(tmp_path, cable, length, stop, name, cause):
    path, done = export(tmp_path, cable, length, stop, "--name", name, status=2)
    assert cause in done.stderr and not path.exists()


def test_a_cable_far_from_causal_fails_and_leaves_no_file(tmp_path):
    cable = {"model": "matrix", "L": [[5e-7]], "C": [[5e-11]], "Gd": [[2e-10]]}
    path, done = export(tmp_path, cable, 10, 1e8, status=3)
    assert "causal" in done.stderr and not path.exists()


# The cable, metres, the band in Hz, the conductors, and a rise time which that band carries.
RUNS = [
    ("cat5", 100, 1e8, 1, 2e-8),
    ("uniform-quad", 100, 1e8, 4, 2e-8),
    ("t05u", 1000, 2e7, 1, 1e-7),
]


def differential(n, source):
    """The drive of pair 1 whose incident wave is 1 V, and the ohms of each conductor."""
    return ([source(2)], 100) if n == 1 else ([source(1), source(-1)] + ["0"] * (n - 2), 50)


@pytest.mark.system
@pytest.mark.parametrize(
    "cable, length, stop, n", [r[:4] for r in RUNS] + [("awg24", 1000, 1e8, 1)]
)
def test_ngspice_ac_is_within_2_percent_down_to_40_db(tmp_path, run, cable, length, stop, n):
    path, _ = export(tmp_path, cable, length, stop)
    drive, ohms = differential(n, lambda volts: f"0 AC {volts}")
    circuit = deck(path, n, drive, ohms, [f"R{ohms}"])
    f, *far = ngspice(tmp_path, circuit, f".ac dec 40 100 {stop}", [f"b{k}" for k in range(n)])
    expected = simulated_s(run, cable, length, f.real)
    expected = expected[:, expected.shape[1] // 2, 0]
    found = far[0] if n == 1 else far[0] - far[1]
    assert np.max(np.abs(found - expected) / np.maximum(np.abs(expected), 0.01)) < 0.02


@pytest.mark.system
@pytest.mark.parametrize("cable, length, stop, n, rise", RUNS)
def test_an_ngspice_step_is_within_1_percent_of_tdr(tmp_path, cable, length, stop, n, rise):
    path, _ = export(tmp_path, cable, length, stop)
    (tmp_path / "loop.cfg").write_text(settings({"loop": [{"cable": cable, "length": length}]}))
    twistline("tdr", tmp_path / "loop.cfg", "--rise", f"{rise * 1e9:g}ns", "-o", tmp_path / "tdr")
    trace = table(tmp_path / "tdr/tdr.csv")
    drive, ohms = differential(n, lambda volts: gaussian_edge(rise, 2 * rise, volts))
    nodes = ["a0", "b0"] + ["a1", "b1"] * (n > 1)
    analysis = f".tran {rise / 10} {length * 1.2e-8} 0 {rise / 10}"
    t, *v = ngspice(tmp_path, deck(path, n, drive, ohms, [f"R{ohms}"]), analysis, nodes)
    near, far = v if n == 1 else (v[0] - v[2], v[1] - v[3])
    time = trace["time_ns"] * 1e-9 + 2 * rise
    shared = time < t[-1]
    assert time[shared][-1] > length * 1e-8
    assert np.max(np.abs(np.interp(time, t, far) - trace["step_1"])[shared]) < 0.01
    z, after = trace["z_1_ohm"], shared & (time > 4 * rise)
    assert np.max(np.abs(np.interp(time, t, near) - 2 * z / (z + 100))[after]) < 0.01


@pytest.mark.system
@pytest.mark.parametrize("end", ["R1e12", "R1e-6", "C1e-9"], ids=["open", "short", "capacitor"])
@pytest.mark.parametrize("cable, length, stop, n, rise", RUNS)
def test_a_pulse_dies_away_in_ngspice_at_any_end(tmp_path, cable, length, stop, n, rise, end):
    path, _ = export(tmp_path, cable, length, stop)
    drive = [f"PULSE(0 1 0 {rise} {rise} {5 * rise} 1)"] + ["0"] * (n - 1)
    analysis = f".tran {rise / 2} {length * 2e-7} 0 {rise / 2}"
    t, *v = ngspice(tmp_path, deck(path, n, drive, 1, [end]), analysis, ["a0", "b0"])
    assert t[-1] == pytest.approx(length * 2e-7)
    assert 0.9 < np.max(np.abs(v)) < 2.1 and np.max(np.abs(v)[:, t > 0.9 * t[-1]]) < 0.02
