"""The defining equations in NumPy and SciPy, sharing no method with the program."""

import numpy as np
from scipy.linalg import expm


def random_cable(rng, n, loss=1.0):
    """A possible matrix cable of n wires."""
    mutual = np.triu(rng.uniform(0.2, 1, (n, n)) * 40e-12 / n, 1)
    mutual += mutual.T
    c = np.diag(mutual.sum(1) + rng.uniform(40e-12, 60e-12, n)) - mutual
    inductance = np.linalg.inv(c) / 2e8**2 + np.diag(rng.uniform(0, 20e-9, n))
    return {
        "model": "matrix",
        "L": (inductance + inductance.T) / 2,
        "C": c,
        "R": loss * np.diag(rng.uniform(0.05, 0.1, n)),
        "Rs": loss * (np.diag(rng.uniform(1e-4, 2e-4, n)) + 1e-5),
        "Gd": loss * 1e-3 * c,
    }


def random_shape(rng, n, size):
    shape = rng.uniform(-size, size, (n, n)) / np.sqrt(n)
    return (shape + shape.T) / 2


def per_metre(cable, f, z=0.0):
    m = {key: np.asarray(cable.get(key, 0.0)) for key in ("R", "Rs", "L", "C", "G", "Gd")}
    for ripple in cable.get("ripple", ()):
        wave = np.cos(2 * np.pi * z / ripple["period"] + np.radians(ripple.get("phase", 0)))
        for key in "LC":
            m[key] = m[key] + wave * np.asarray(ripple.get(key, 0.0))
    jw = 2j * np.pi * f
    return m["R"] + (1 + 1j) * m["Rs"] * f**0.5 + jw * m["L"], m["G"] + m["Gd"] * f + jw * m["C"]


def chain(z, y, length):
    z, y = np.atleast_2d(z, y)
    return expm(np.block([[0 * z, z], [y, 0 * z]]) * length)


def cable_chain(cable, f, length, sections=1):
    step = length / sections
    product = np.eye(2 * len(cable["L"]))
    for k in range(sections):
        product = product @ chain(*per_metre(cable, f, (k + 0.5) * step), step)
    return product


def extended_chain(cable, f, length, sections):
    """`cable_chain` in long doubles, for sections so short that a cubic is their exponential."""
    step = length / sections
    product = np.eye(2 * len(cable["L"]), dtype=np.clongdouble)
    for k in range(sections):
        z, y = per_metre(cable, f, (k + 0.5) * step)
        x = np.block([[0 * z, z], [y, 0 * z]]).astype(np.clongdouble) * step
        product += product @ (x + x @ x / 2 + x @ x @ x / 6)
    return product.astype(complex)


def scattering(a, ohms):
    """S from the chain matrix, by solving equations 1 and 4 for the outgoing waves."""
    n = len(a) // 2
    root = np.diag(np.sqrt(np.broadcast_to(ohms, n)))
    inverse = np.linalg.inv(root)
    forward, backward = np.vstack([root, inverse]), np.vstack([root, -inverse])
    return np.linalg.solve(np.hstack([backward, -a @ forward]), np.hstack([-forward, a @ backward]))


def modal_chain(a, pairs):
    """The chain matrix for U and I of the differential modes, the common modes and the rest."""
    n = len(a) // 2
    eye = np.eye(n)
    rest = [eye[w] for w in range(n) if not any(w in pair for pair in pairs)]
    u = [eye[p] - eye[q] for p, q in pairs] + [(eye[p] + eye[q]) / 2 for p, q in pairs] + rest
    i = [(eye[p] - eye[q]) / 2 for p, q in pairs] + [eye[p] + eye[q] for p, q in pairs] + rest
    change = np.block([[np.array(u), 0 * eye], [0 * eye, np.array(i)]])
    return change @ a @ np.linalg.inv(change)


def db(x):
    with np.errstate(divide="ignore"):
        return -20 * np.log10(np.abs(x))
