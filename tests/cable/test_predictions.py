"""Attenuation predicted from a construction, against that of real cable.

Run with -s, these print the figures of docs/validation.md.
"""

import json

import numpy as np
import pytest
from harness import ROOT, slow, twistline
from numpy.testing import assert_allclose

LIGHT, COPPER, DB_PER_NEPER, MILE = 299792458, 5.8e7, 20 / np.log(10), 1609.344
ALUMINIUM = {"conductivity": 3.5e7, "thickness": 5e-5}
CLEARANCE = 1.01  # between groups that turn, and round them


def bundle(kind, count, width, pose):
    """One straight group, or one with six round it, at random angles; and a shield's diameter."""
    pitch = CLEARANCE * width
    centres = [0, *pitch * np.exp(1j * np.pi / 3 * np.arange(6))][:count]
    angles = np.random.default_rng(pose).uniform(0, 360, count)
    groups = [
        {"type": kind, "centre": [c.real, c.imag], "angle": f"{angle} deg"}
        for c, angle in zip(centres, angles, strict=True)
    ]
    return groups, pitch * (1 if count == 1 else 3)


def mean_line(rlcg, f, poses, pairs):
    """Z and Y of the differential mode. Twist averages both over the poses, and leaves no coupling
    to the neighbours."""
    z, y = [], []
    for cable in poses:
        m = {k: np.array(v) for k, v in rlcg(f, tolerance=1e-3, **cable).items() if k in "RLCG"}
        for pair in pairs:
            d = np.zeros(len(m["R"]))
            d[2 * pair : 2 * pair + 2] = 1, -1
            z.append(d @ (m["R"] + 2j * np.pi * f * m["L"]) @ d)
            y.append(d @ (m["G"] + 2j * np.pi * f * m["C"]) @ d / 4)
    return np.mean(z), np.mean(y)


def attenuation(z, y):
    return DB_PER_NEPER * np.sqrt(z * y).real


# 7 CFR 1755.403(g), Tables 7 and 8, in dB per mile at 20 C. The copy read had no captions: that
# Table 7 is filled cable is inferred. Its 24 AWG at 1500 kHz looks misprinted, and is left out.
KILOHERTZ = [10, 40, 100, 200, 400, 772, 1500]
TELEPHONE = {
    (22, "filled"): [4.8, 6.5, 7.7, 10.0, 14.1, 19.9, 28.0],
    (22, "air core"): [4.9, 7.0, 8.4, 11.1, 15.3, 21.6, 30.6],
    (24, "filled"): [6.4, 9.6, 11.1, 13.2, 17.7, 24.8],
    (24, "air core"): [6.5, 10.2, 11.6, 14.2, 19.5, 27.4, 38.5],
}

# The largest errors that the manual reports. The regulation allows a cable in the field 10%.
WITHIN = {"filled": 0.07, "air core": 0.11}


@slow
@pytest.mark.parametrize("gauge", [22, pytest.param(24, marks=pytest.mark.long)])
@pytest.mark.parametrize("core", WITHIN)
def test_telephone_cable_loses_what_its_gauge_and_capacitance_predict(rlcg, gauge, core):
    polyethylene = {"permittivity": 2.3, "loss_tangent": 2e-4}

    def line(f, diameter):
        poses = []
        for pose in range(3):
            groups, shield = bundle("pair", 7, 2 * diameter, pose)
            wire = {"diameter": f"{gauge} AWG", "insulation": {"diameter": diameter} | polyethylene}
            poses.append({"wire": wire, "groups": groups, "shield": {"diameter": shield}})
            poses[-1]["filling"] = polyethylene if core == "filled" else 1
        return mean_line(rlcg, f, poses, [0])

    def elastance(diameter):
        return 2e3 * np.pi / line(1e3, diameter)[1].imag

    # 1/C is nearly straight in the logarithm of the diameter.
    tried = [(np.log(d), elastance(d)) for d in (1e-3, 1.3e-3)]
    while abs(tried[-1][1] * 52e-12 - 1) > 2e-3 and len(tried) < 8:
        (x0, s0), (x1, s1) = tried[-2:]
        x = x1 + (1 / 52e-12 - s1) * (x1 - x0) / (s1 - s0)
        tried.append((x, elastance(np.exp(x))))
    assert_allclose(1 / tried[-1][1], 52e-12, 2e-3)

    diameter, real = np.exp(tried[-1][0]), np.array(TELEPHONE[gauge, core])
    predicted = [MILE * attenuation(*line(1e3 * f, diameter)) for f in KILOHERTZ[: len(real)]]
    cells = " | ".join(f"{100 * x:+.1f}" for x in predicted / real - 1)
    print(f"\n| {gauge} AWG, {core} | {1e3 * diameter:.2f} mm | {cells} |")
    assert_allclose(predicted, real, WITHIN[core])


MEGAHERTZ = np.array([10, 50, 200])
MATCHED_AT = 50e6
RESISTANCE = {"t05b": 0.1705, "t05u": 0.18}  # of the loop at 0 Hz, per metre
INNER, OUTER = range(2), range(2, 14)

# Quads, the pairs that count, the shield's width over the tightest, its metal, the loss tangent.
QUADS = {
    "Alone, in a perfect shield": (1, INNER, 1.8, {}, 0),
    "Among six others": (7, INNER, 1, {}, 0),
    "In aluminium foil": (1, INNER, 1.8, ALUMINIUM, 0),
    "With polyethylene's loss": (1, INNER, 1.8, {}, 5e-4),
    "All three, the inner quad": (7, INNER, 1, ALUMINIUM, 5e-4),
    "All three, the outer quads": (7, OUTER, 1, ALUMINIUM, 5e-4),
    "Alone, in a tight perfect shield": (1, INNER, 1, {}, 0),
    "Alone, in a wide perfect shield": (1, INNER, 3, {}, 0),
}


def fitted_line(name, f):
    shown = json.loads(twistline("rlcg", name, "--frequency", f, "--json").stdout)
    r, inductance, g, c = (shown[k][0][0] for k in "RLGC")
    return r + 2j * np.pi * f * inductance, g + 2j * np.pi * f * c


def quad_against_fit(rlcg, name, count, pairs, room, metal, tangent):
    """How many percent more than the fit a quad loses, given its resistance, L and C."""
    copper = np.sqrt(8 / (np.pi * COPPER * RESISTANCE[name]))

    def line(f, diameter, permittivity):
        plastic = {"diameter": diameter, "permittivity": permittivity, "loss_tangent": tangent}
        wire, poses = {"diameter": copper, "insulation": plastic}, []
        for pose in range(1 if count == 1 else 2):
            groups, shield = bundle("quad", count, (1 + np.sqrt(2)) * diameter, pose)
            shield = {"diameter": room * shield} | metal
            poses.append({"wire": wire, "groups": groups, "shield": shield})
        return mean_line(rlcg, f, poses, pairs)

    z0, y0 = fitted_line(name, MATCHED_AT)
    diameter, permittivity = 1.15e-3, 2.5
    for _ in range(20):
        z, y = line(MATCHED_AT, diameter, permittivity)
        inductance, capacitance = z.imag / z0.imag, y.imag / y0.imag
        if max(abs(inductance - 1), abs(capacitance - 1)) < 2e-3:
            break
        diameter *= inductance**-1.5
        permittivity *= (inductance * capacitance) ** -1.3
    assert_allclose([inductance, capacitance], 1, 2e-3)
    built = np.array([attenuation(*line(f, diameter, permittivity)) for f in 1e6 * MEGAHERTZ])
    fitted = np.array([attenuation(*fitted_line(name, f)) for f in 1e6 * MEGAHERTZ])
    errors = 100 * (built / fitted - 1)
    print(f"\n{name}: {errors.round(1)}%, with {1e3 * diameter:.2f} mm of {permittivity:.2f}")
    return errors


def reported(label, name):
    """A row of the manual's table, in which t05b comes first."""
    lines = (ROOT / "docs/validation.md").read_text().replace("−", "-").splitlines()
    (row,) = (line for line in lines if line.startswith(f"| {label} |"))
    return np.array(row.split("|")[2 + list(RESISTANCE).index(name)].split(","), float)


@pytest.mark.long
@pytest.mark.parametrize("name", RESISTANCE)
@pytest.mark.parametrize("label", QUADS)
def test_a_quad_falls_short_of_the_fits_by_what_the_manual_reports(rlcg, label, name):
    errors = quad_against_fit(rlcg, name, *QUADS[label])
    assert_allclose(errors, reported(label, name), 0, 0.7)  # rounding, and the match of L and C


@pytest.mark.long
def test_a_loss_tangent_like_its_own_gives_the_rest_of_t05u(rlcg):
    """This one is tuned: the tangent is that of the fit, 1.8e-3, rounded."""
    assert_allclose(quad_against_fit(rlcg, "t05u", 7, INNER, 1, ALUMINIUM, 2e-3), 0, 0, 3.5)
