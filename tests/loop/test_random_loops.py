"""Loops of every kind of element, against the nodal analysis."""

import itertools

import nodal
import numpy as np
import oracle
import pytest
from harness import BACKENDS, save_touchstone
from numpy.testing import assert_allclose

FREQUENCIES = [0, 3e5, 4e7]


class Maker:
    """Draws one loop. A row's `order` is how its wires are paired, as in nodal.wire_order."""

    def __init__(self, seed, folder):
        self.rng, self.names = np.random.default_rng(seed), itertools.count()
        self.folder, self.wired = folder, seed % 4 != 3
        self.pairs = 1 + seed % 3
        self.lone, self.shuffled = int(seed % 4 == 1), seed % 8 in (1, 2, 4)

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def order(self, pairs, lone):
        wires = 2 * pairs + lone
        drawn = (self.rng.permutation(wires) if self.shuffled else np.arange(wires)).tolist()
        return drawn[: 2 * pairs] + sorted(drawn[2 * pairs :])

    def impedance(self):
        r, h, f = (f"{self.rng.uniform(1, 200):.1f} {unit}" for unit in ("ohm", "nH", "pF"))
        forms = r, h, f, f"{r} + {f}", f"{r} || {h} + {f}", f"{f} || ({h} + {r})", f"{r} + {h}"
        return self.pick(*forms, 75, "open", "short")

    def cable(self, pairs, order):
        cable = oracle.random_cable(self.rng, len(order) if order else 1)
        if order:
            cable["pairs"] = np.reshape(order[: 2 * pairs], (-1, 2)) + 1
        return {"cable": cable, "length": self.rng.uniform(1, 30)}

    def file(self, pairs, differential):
        """Passive, and not reciprocal."""
        ports = pairs * (2 if differential else 4)
        s = self.rng.normal(size=(len(FREQUENCIES), ports, ports, 2)) @ [1, 1j]
        s[0] = s[0].real
        s = 0.3 * s / np.linalg.norm(s, 2, (1, 2))[:, None, None]
        s += 0.65 * np.roll(np.eye(ports), ports // 2, 0)
        path = self.folder / f"{next(self.names)}.s{ports}p"
        save_touchstone(path, FREQUENCIES, s, 100 if differential else 50)
        return {"touchstone": path, "differential": differential}

    def whole(self, pairs, order):
        return self.cable(pairs, order) if self.wired else self.file(pairs, True)

    def row(self, pairs, order, depth):
        elements = []
        for _ in range(self.rng.integers(1, 8 - 2 * depth)):
            on = self.rng.permutation(pairs)[: self.rng.integers(1, pairs + 1)] + 1
            where = self.pick({}, {"on": on})
            width, lone = len(on) if where else pairs, len(order) - 2 * pairs
            own = list(range(2 * width)) if where else order
            kind = self.pick("cable", "copies", "file", "tap", "series", "shunt", "splice")
            if kind in ("series", "shunt"):
                side = self.pick({}, {"wire": self.pick(1, 2)}) if self.wired else {}
                elements.append({kind: self.impedance()} | side | where)
            elif kind == "tap" and depth < 2:
                branch = self.row(width, own, depth + 1)
                elements.append({"tap": branch, "end": self.impedance()} | where)
            elif kind == "splice" and not self.wired:
                signs = self.rng.choice([-1, 1], width)
                elements.append({"splice": (self.rng.permutation(width) + 1) * signs} | where)
            elif kind == "splice":
                elements.append({"splice": self.rng.permutation(len(own)) + 1} | where)
                if not where:
                    order = self.order(pairs, lone)
                    elements.append(self.cable(pairs, order))
            elif kind == "file":
                wires = self.wired and self.pick(True, False)
                where = {"on": on} if wires and (self.shuffled or lone) else where
                elements.append(self.file(len(on) if where else pairs, not wires) | where)
            elif kind == "copies" or not self.wired:
                wires = self.order(1, 0) if self.wired and self.pick(True, False) else None
                elements.append(self.cable(1, wires) | ({"on": on} if wires else where))
            else:
                own = self.order(width, lone * self.pick(0, 1)) if where else order
                elements.append(self.cable(width, own) | where)
        return elements

    def config(self):
        order = self.order(self.pairs, self.lone)
        loop = [self.whole(self.pairs, order), *self.row(self.pairs, order, 0)]
        ends = {
            "common": self.pick(25, 150, "open", "short"),
            "near": self.pick({}, {"differential": 75}),
            "far": {"differential": self.pick(100, 135), "common": self.pick(40, "open", "short")},
        }
        return {"sweep": {"frequencies": FREQUENCIES}, "loop": loop, "terminations": ends}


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
    "seed", [*range(16), *(pytest.param(k, marks=pytest.mark.long) for k in range(16, 300))]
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
