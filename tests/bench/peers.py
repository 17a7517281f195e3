"""One cascade step in batched NumPy and in scikit-rf, each at its best batch size."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
import skrf
from measure import best_time

Array = Any
Maker = Callable[[int, int], Callable[[], object]]
BATCHES = (4, 16, 64, 256, 1024)


def random_s(tones: int, ports: int, seed: int = 0) -> Array:
    rng = np.random.default_rng(seed)
    shape = (tones, ports, ports)
    return (rng.uniform(-1, 1, shape) + 1j * rng.uniform(-1, 1, shape)) * 0.3 / ports**0.5


def blocks(s: Array) -> list[Array]:
    n = s.shape[1] // 2
    return [s[:, i : i + n, j : j + n].copy() for i in (0, n) for j in (0, n)]


def numpy_step(one: list[Array], two: list[Array], eye: Array) -> list[Array]:
    """Table 2 with one solve for both right-hand sides."""
    (ii1, io1, oi1, oo1), (ii2, io2, oi2, oo2) = one, two
    n = len(eye)
    waves = np.linalg.solve(eye - oo1 @ ii2, np.concatenate([oi1, oo1 @ io2], axis=2))
    onward, back = oi2 @ waves, ii2 @ waves
    back[:, :, n:] += io2
    back = io1 @ back
    return [ii1 + back[:, :, :n], back[:, :, n:], onward[:, :, :n], oo2 + onward[:, :, n:]]


def network(s: Array) -> Any:
    tones = skrf.Frequency(1, len(s), len(s), "MHz")
    return skrf.Network(frequency=tones, s=s, z0=50)


def numpy_call(tones: int, wires: int) -> Callable[[], object]:
    one, two = (blocks(random_s(tones, 2 * wires, seed)) for seed in (1, 2))
    return partial(numpy_step, one, two, np.eye(wires))


def skrf_call(tones: int, wires: int) -> Callable[[], object]:
    one, two = (network(random_s(tones, 2 * wires, seed)) for seed in (1, 2))
    return partial(skrf.network.cascade, one, two)


def check_peers_agree() -> None:
    one, two = random_s(3, 8, 1), random_s(3, 8, 2)
    theirs = blocks(skrf.network.cascade(network(one), network(two)).s)
    np.testing.assert_allclose(numpy_step(blocks(one), blocks(two), np.eye(4)), theirs, atol=1e-12)


@cache
def best_batch(make: Maker, wires: int) -> int:
    batches = [tones for tones in BATCHES if tones * wires**2 <= 2**15]
    return min(batches, key=lambda tones: best_time(make(tones, wires), 0.15) / tones)


def step_time(make: Maker, wires: int) -> float:
    """Seconds for one section at one tone, on one thread."""
    tones = best_batch(make, wires)
    return best_time(make(tones, wires), 0.3) / tones
