"""Draws loops of every kind of element."""

import itertools

import numpy as np
import oracle
from harness import save_touchstone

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
