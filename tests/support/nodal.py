"""A loop as one circuit, by modified nodal analysis. It shares no method with the program.

A port is a dict of node weights: its voltage is their weighted sum, and its current spreads by the
same weights. The return has no node. Every pair has two wires here, even in a loop without wires,
where the common modes then play no part. A new kind of element is one function in KINDS.
"""

import itertools
import re
from dataclasses import dataclass, replace

import numpy as np
import oracle
from harness import touchstone
from scipy.linalg import lu_factor, lu_solve

OHMS = 50  # currents are unknowns times this, which keeps the equations of one size
PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "": 1, "k": 1e3, "M": 1e6}


class Ohms:
    """Python's * binds tighter than its +, so it stands for ||."""

    def __init__(self, z):
        self.z = z

    def inverse(self):
        return Ohms(np.inf if self.z == 0 else 0 if np.isinf(self.z) else 1 / self.z)

    def __add__(self, other):
        return Ohms(self.z + other.z)

    def __mul__(self, other):
        return (self.inverse() + other.inverse()).inverse()


def impedance(text, f):
    def term(match):
        value = float(match[1]) * PREFIXES[match[2]]
        z = value if match[3] == "ohm" else 2j * np.pi * f * value
        return f"Ohms({z})" + ".inverse()" * (match[3] == "F")

    if not isinstance(text, str):
        return text
    code = re.sub(r"([\d.]+) ([pnumkM]?)(ohm|H|F)", term, text).replace("||", "*")
    return eval(code, {"Ohms": Ohms, "open": Ohms(np.inf), "short": Ohms(0)}).z


def wire(node):
    return {node: 1}


def differential(pair):
    return {pair[0]: 1, pair[1]: -1}


def common(pair):
    return {pair[0]: 0.5, pair[1]: 0.5}


def wire_order(wires, pairs=()):
    """The two wires of each pair in turn and then the others, counted from 0."""
    paired = [w - 1 for pair in pairs for w in pair]
    return paired + [w for w in range(wires) if w not in paired]


def cable_wires(cable):
    """A matrix cable's number of pairs, and its wire_order. One conductor stands for a pair."""
    n = len(cable["L"])
    return len(cable.get("pairs", range(n // 2))), wire_order(n, cable.get("pairs", ()))


@dataclass
class Place:
    """The nodes at one place along a row. `order` numbers them, as wire_order does."""

    pairs: list
    lone: list
    order: list

    @property
    def nodes(self):
        return [node for pair in self.pairs for node in pair] + self.lone

    @property
    def wires(self):
        return [node for _, node in sorted(zip(self.order, self.nodes, strict=True))]


class Circuit:
    """The loop of a config, given as a dict with matrix cables, at one frequency."""

    def __init__(self, config, f, pairs, lone=0, wired=True):
        self.f, self.wired, self.count, self.blocks, self.stations = f, wired, 0, [], {}
        given = {"differential": 100, "common": 25} | config.get("terminations", {})
        self.common = impedance(given["common"], f)
        self.terminations = [given | given.get(end, {}) for end in ("near", "far")]
        near = Place([self.nodes(2) for _ in range(pairs)], self.nodes(lone), [])
        near.order = list(range(len(near.nodes)))
        near.order = self.order_ahead(config["loop"], near)
        self.ends = [near, self.row(config["loop"], near)]

    def nodes(self, count):
        self.count += count
        return list(range(self.count - count, self.count))

    def relate(self, ports, a, b):
        """A part with a·U + b·I = 0, for currents that flow into it."""
        self.blocks.append((ports, np.atleast_2d(a), np.atleast_2d(b)))

    def load(self, port, z):
        if not np.isinf(z):
            self.relate([port], 1, -z)

    def scatter(self, ports, s, ohms):
        """A part with this S, against `ohms` for each port or for all."""
        root, eye = np.sqrt(np.broadcast_to(ohms, len(ports))), np.eye(len(ports))
        self.relate(ports, (eye - s) / root, -(eye + s) * root)

    def line(self, near, far, z, y, length):
        """In pieces of at most 2 Np, so that no digits are lost to a growing wave."""
        n = len(near)
        gamma = np.sqrt(np.linalg.eigvals(np.atleast_2d(z) @ np.atleast_2d(y)) + 0j)
        pieces = int(gamma.real.max() * length / 2) + 1
        chain, eye = oracle.chain(z, y, length / pieces), np.eye(2 * n)
        joints = [near, *([*map(wire, self.nodes(n))] for _ in range(pieces - 1)), far]
        for one, two in itertools.pairwise(joints):
            a, b = np.hstack([eye[:, :n], -chain[:, :n]]), np.hstack([eye[:, n:], chain[:, n:]])
            self.relate(one + two, a, b)

    def through(self, at, pairs, order, stamp):
        """Puts copies of a part of `pairs` pairs after `at`. stamp(near, far) gets the ports of
        one copy: its wires if it has an `order`, or else its differential modes."""
        lone = order is not None and len(order) > 2 * pairs
        after = replace(at, pairs=[self.nodes(2) for _ in at.pairs])
        after.lone = self.nodes(len(at.lone)) if lone else at.lone
        for first in range(0, len(at.pairs), pairs):
            sides = [
                Place(p.pairs[first : first + pairs], p.lone * lone, order) for p in (at, after)
            ]
            if order is not None:
                stamp(*([*map(wire, side.wires)] for side in sides))
                continue
            stamp(*([*map(differential, side.pairs)] for side in sides))
            for pair in sides[0].pairs + sides[1].pairs:
                self.load(common(pair), self.common if self.wired else 25)
        return after

    def order_ahead(self, elements, at):
        for element in (e for e in elements if "on" not in e):
            if "splice" in element:
                break
            if "cable" in element and len(element["cable"]["L"]) == len(at.nodes):
                return cable_wires(element["cable"])[1]
            if "touchstone" in element and not element["differential"]:
                if touchstone(element["touchstone"])[1].shape[1] == 2 * len(at.nodes):
                    return list(range(len(at.nodes)))
        return at.order

    def row(self, elements, at):
        for k, element in enumerate(elements):
            (kind,) = (KINDS[key] for key in element if key in KINDS)
            if "on" not in element:
                at = kind(self, element, at, elements[k + 1 :])
                continue
            on = [p - 1 for p in np.atleast_1d(element["on"])]
            own = Place([at.pairs[p] for p in on], at.lone, list(range(2 * len(on))))
            if "tap" in element or "splice" in element:
                own.lone = []
            after = kind(self, element, own, [])
            moved = dict(zip(on, after.pairs, strict=True))
            pairs = [moved.get(p, pair) for p, pair in enumerate(at.pairs)]
            at = Place(pairs, after.lone or at.lone, at.order)
        return at

    def impedances(self, ports, loads):
        """The Z matrix of `ports` with these (port, ohms) added. What floats is left at rest."""
        blocks = self.blocks + [
            ([port], np.eye(1), -z * np.eye(1)) for port, z in loads if not np.isinf(z)
        ]
        size = self.count + sum(len(block[0]) for block in blocks)

        def weights(ports):
            rows = np.zeros((len(ports), size))
            for row, port in zip(rows, ports, strict=True):
                row[list(port)] = list(port.values())
            return rows

        system, first = np.zeros((size, size), complex), self.count
        for own, a, b in blocks:
            w, currents = weights(own), slice(first, first + len(own))
            system[:, currents] += w.T
            system[currents] += a @ w
            system[currents, currents] += b / OHMS
            first += len(own)
        largest = abs(system).max(1, keepdims=True)
        system[self.count :] /= largest[self.count :]
        w = weights(ports)
        x, _, rank, _ = np.linalg.lstsq(system, w.T, 1e-14)
        if rank == size:  # refined elimination keeps the digits of a weak signal
            x, factors = 0 * x, lu_factor(system)
            for _ in range(4):
                x += lu_solve(factors, w.T - system @ x)
        return OHMS * w @ x

    def end_loads(self):
        """Both terminations, with the near and then the far differential modes first."""
        ends = list(zip(self.ends, self.terminations, strict=True))
        return (
            [(differential(p), t["differential"]) for end, t in ends for p in end.pairs]
            + [(common(p), impedance(t["common"], self.f)) for end, t in ends for p in end.pairs]
            + [(wire(node), 50) for end in self.ends for node in end.lone]
        )

    def scattering(self, loads, count):
        """S of the first `count` loads' ports, against those loads."""
        ports, ohms = zip(*loads[:count], strict=True)
        return 2 * self.impedances(ports, loads) / np.sqrt(np.outer(ohms, ohms)) - np.eye(count)

    def pairs_s(self):
        return self.scattering(self.end_loads(), 2 * len(self.ends[0].pairs))

    def wires_s(self):
        loads = [(wire(node), 50) for end in self.ends for node in end.wires]
        return self.scattering(loads, len(loads))

    def stations_z(self):
        """Entry [b, a] is the voltage at station b for 1 A fed in at a, in the order met."""
        return self.impedances([*map(differential, self.stations.values())], self.end_loads())


def cable(circuit, element, at, ahead):
    z, y = oracle.per_metre(element["cable"], circuit.f)
    pairs, order = cable_wires(element["cable"]) if len(z) > 1 else (1, None)
    return circuit.through(
        at, pairs, order, lambda a, b: circuit.line(a, b, z, y, element["length"])
    )


def network(circuit, at, s, differential):
    """An S matrix with its near ports first: of pairs at 100 ohm, or of wires at 50."""
    half = len(s) // 2
    pairs, order, ohms = (half, None, 100) if differential else (half // 2, list(range(half)), 50)
    return circuit.through(at, pairs, order, lambda a, b: circuit.scatter(a + b, s, ohms))


def file(circuit, element, at, ahead):
    frequencies, s = touchstone(element["touchstone"])
    return network(circuit, at, s[list(frequencies).index(circuit.f)], element["differential"])


def tap(circuit, element, at, ahead):
    end, z = circuit.row(element["tap"], at), impedance(element.get("end", "open"), circuit.f)
    for port in [*map(differential, end.pairs), *map(wire, end.lone)]:
        circuit.load(port, z)
    return at


def series(circuit, element, at, ahead):
    z, pairs = impedance(element["series"], circuit.f), [list(pair) for pair in at.pairs]
    sides = [element["wire"] - 1] if "wire" in element else [0, 1]
    for pair, side in itertools.product(pairs, sides):
        before, (pair[side],) = pair[side], circuit.nodes(1)
        circuit.load(differential((before, pair[side])), z if np.isinf(z) else z / len(sides))
    return replace(at, pairs=pairs)


def shunt(circuit, element, at, ahead):
    for pair in at.pairs:
        port = wire(pair[element["wire"] - 1]) if "wire" in element else differential(pair)
        circuit.load(port, impedance(element["shunt"], circuit.f))
    return at


def splice(circuit, element, at, ahead):
    if not circuit.wired:
        joined = {
            abs(to): p[:: np.sign(to)] for to, p in zip(element["splice"], at.pairs, strict=True)
        }
        return replace(at, pairs=[joined[to] for to in sorted(joined)])
    order, joined = (
        circuit.order_ahead(ahead, at),
        dict(zip(element["splice"], at.wires, strict=True)),
    )
    nodes, paired = [joined[w + 1] for w in order], 2 * len(at.pairs)
    return Place([nodes[k : k + 2] for k in range(0, paired, 2)], nodes[paired:], order)


def station(circuit, element, at, ahead):
    circuit.stations[element["station"]] = at.pairs[0]
    return at


# Each takes the place before it, on its own pairs, and the elements after it. It returns the next.
KINDS = {"touchstone": file} | {f.__name__: f for f in (cable, tap, series, shunt, splice, station)}
