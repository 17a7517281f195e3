"""Loops of every kind of element, against the nodal analysis."""

import nodal
import numpy as np
import oracle
import pytest
from harness import BACKENDS
from numpy.testing import assert_allclose
from random_loops import FREQUENCIES, Maker


def written(results, name):
    """The matrices of a Touchstone file of either version."""
    (path,) = results.folder.glob(f"{name}.s*p")
    ports, text = int(path.suffix[2:-1]), path.read_text()
    lines = text.split("[Network Data]")[-1].splitlines()
    words = " ".join(line for line in lines if not line.startswith(("#", "[", "!"))).split()
    rows = np.array(words, float).reshape(-1, 1 + 2 * ports**2)
    s = (rows[:, 1::2] + 1j * rows[:, 2::2]).reshape(-1, ports, ports)
    return s.transpose(0, 2, 1) if ports == 2 and "12_21" not in text else s


def check(run, config, pairs, lone=0, wired=True, backends=BACKENDS):
    frequencies = config["sweep"]["frequencies"]
    circuits = [nodal.Circuit(config, f, pairs, lone, wired) for f in frequencies]
    expected = {"pairs": [circuit.pairs_s() for circuit in circuits]}
    if wired:
        expected["wires"] = [circuit.wires_s() for circuit in circuits]
    for backend in backends:
        results = run(config, backend=backend)
        for name, s in expected.items():
            assert_allclose(written(results, name), s, 0, 1e-9, err_msg=f"{name} on {backend}")
        assert not np.isnan(list(results.table().values())).any()


@pytest.mark.parametrize(
    "seed", [*range(20), *(pytest.param(k, marks=pytest.mark.long) for k in range(20, 300))]
)
def test_a_random_loop_agrees_with_nodal_analysis(run, tmp_path, seed):
    maker = Maker(seed, tmp_path)
    check(run, maker.config(), maker.pairs, maker.lone, maker.wired)


@pytest.mark.parametrize(
    "faults",
    [
        [{"series": "open"}] * 2,
        [{"shunt": "short"}] * 2,
        [{"series": "open", "wire": 1}, {"series": "1 nF", "wire": 1}],
        [{"shunt": "short", "wire": 1}, {"shunt": 0, "wire": 2}, {"shunt": "1 uH"}],
        [{"series": "open"}, "cable", {"splice": [3, 2, 1, 4]}, {"series": "open"}],
        [{"tap": [{"series": "open"}, {"shunt": "short"}], "end": "1 uH", "on": [2]}],
        [{"tap": [{"shunt": "short"}], "end": "short"}] * 2,
    ],
)
def test_opens_and_shorts_in_a_row_and_floating_islands_have_a_solution(run, faults):
    cable = {"cable": oracle.random_cable(np.random.default_rng(1), 4), "length": 5}
    loop = [cable, *(cable if part == "cable" else part for part in faults), cable]
    sweep = {"frequencies": FREQUENCIES}
    check(run, {"sweep": sweep, "loop": loop, "terminations": {"common": "open"}}, 2)


def test_a_loop_of_all_elements_keeps_its_digits_at_600_db_of_loss(run):
    rng = np.random.default_rng(2)
    quad, pair = oracle.random_cable(rng, 4, 30), oracle.random_cable(rng, 2)
    loop = [
        {"cable": quad, "length": 130},
        {"tap": [{"cable": pair, "length": 3}], "end": "50 ohm + 1 nF", "on": [2]},
        {"series": "30 ohm + 1 uH", "wire": 2},
        {"splice": [1, 3, 2, 4]},
        {"shunt": "40 pF", "on": [1]},
        {"cable": quad, "length": 200},
    ]
    ends = {"far": {"differential": 135}}
    config = {"sweep": {"frequencies": [1e8]}, "loop": loop, "terminations": ends}
    expected = nodal.Circuit(config, 1e8, 2).pairs_s()
    assert oracle.db(expected[2:, :2]).min() > 600
    for backend in BACKENDS:
        assert_allclose(written(run(config, backend=backend), "pairs")[0], expected, 1e-9)
