"""Every command that takes an order of ports warns of a doubtful one."""

import numpy as np
import oracle
import pytest
from harness import save_touchstone, slow, twistline


def pair(frequencies, length, common_ohms):
    """Wires 1 to 3 and 2 to 4, whose common mode is faster and far from matched."""
    matrices = []
    for f in frequencies:
        s = 0
        for ohms, reference, speed, sign in (100, 100, 2e8, -1), (common_ohms, 25, 2.6e8, 1):
            gamma = 2j * np.pi * f / speed + 2e-6 * np.sqrt(f) * (1 + 1j)
            mode = oracle.scattering(oracle.chain(gamma * ohms, gamma / ohms, length), reference)
            s = s + np.kron(mode, np.array([[1, sign], [sign, 1]]) / 2)
        matrices.append(s)
    return np.array(matrices)


def save(folder, frequencies, length, common_ohms, order):
    s = pair(frequencies, length, common_ohms)
    return save_touchstone(folder / "pair.s4p", frequencies, s[:, order][:, :, order])


PAIRS = {
    "short and tightly coupled": (np.linspace(10e6, 3e9, 201), 0.5, 600),
    "long": (np.linspace(1e6, 41e6, 161), 100, 150),
    "from 0 Hz": (np.linspace(0, 1e8, 11), 100, 150),
    "logarithmic": (np.geomspace(1e4, 1e8, 41), 30, 150),
}


@pytest.mark.parametrize("name", PAIRS)
def test_crossed_wires_are_named_and_the_advice_mends_them(tmp_path, name):
    path = save(tmp_path, *PAIRS[name], [0, 1, 3, 2])
    warning = twistline("check", path).stderr
    assert "wires seem crossed" in warning and "try near 1,2 and far 4,3" in warning
    assert not twistline("check", path, "--far", "4,3").stderr


def test_every_command_warns_of_crossed_wires(run, tmp_path):
    path = save(tmp_path, *PAIRS["short and tightly coupled"], [0, 1, 3, 2])
    for words in (
        ["convert", path, "--near", "1,2", "-o", tmp_path / "converted.s4p"],
        ["cascade", path, path, "-o", tmp_path / "joined.s4p"],
        ["report", path, "-o", tmp_path / "report"],
    ):
        assert "wires seem crossed" in twistline(*words).stderr
    loop = {"sweep": {"frequencies": [1e8]}, "loop": [{"touchstone": path}]}
    assert "wires seem crossed" in run(loop).stderr


def test_the_ends_of_a_tightly_coupled_pair_are_found(tmp_path):
    path = save(tmp_path, np.linspace(10e6, 3e9, 201), 0.5, 100, [0, 2, 1, 3])
    assert "try near 1,3 and far 2,4" in twistline("check", path).stderr


@slow
def test_beating_modes_and_skipped_turns_do_not_pass_for_a_crossing(tmp_path):
    rng = np.random.default_rng(4)
    for _ in range(60):
        frequencies = rng.uniform(1e5, 1e7) + 10 ** rng.uniform(4, 7) * np.arange(12)
        path = save(tmp_path, frequencies, rng.uniform(1, 100), rng.uniform(25, 300), [0, 1, 2, 3])
        assert "crossed" not in twistline("check", path).stderr
