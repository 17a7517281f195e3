"""The field solver against closed forms and published tables."""

import json
import re
import xml.dom.minidom

import numpy as np
import pytest
from harness import REFERENCE, twistline
from numpy.testing import assert_allclose
from scipy import special

EPSILON, MU = 8.8541878128e-12, 4e-7 * np.pi
PERFECT = {"diameter": 1e-3, "conductivity": "perfect"}
COATED = {"diameter": 0.5e-3, "insulation": {"diameter": 0.95e-3, "permittivity": 2.3}}


def wires(*centres):
    return [{"type": "wire", "centre": centre} for centre in centres]


@pytest.mark.parametrize("d", [1.05e-3, 1.5e-3, 10e-3])
def test_two_bare_wires_match_the_acosh_formula(rlcg, d):
    pair = rlcg(wire=PERFECT, groups=[{"type": "pair", "spacing": d, "angle": 25}], reference=2)
    assert_allclose(pair["C"], [[np.pi * EPSILON / np.arccosh(d / 1e-3)]], 1e-8)
    assert_allclose(pair["L"], [[MU / np.pi * np.arccosh(d / 1e-3)]], 1e-8)
    over = rlcg(wire=PERFECT, groups=wires((3e-3, 1e-4)), ground={"distance": d / 2 - 1e-4})
    assert_allclose(over["C"], [[2 * np.pi * EPSILON / np.arccosh(d / 1e-3)]], 1e-8)


@pytest.mark.parametrize("e", [0, 0.5e-3, 1.45e-3])
def test_a_wire_off_the_axis_of_a_shield_matches_the_acosh_formula(rlcg, e):
    cable = {"wire": PERFECT, "groups": wires((0.6 * e, 0.8 * e)), "shield": {"diameter": 4e-3}}
    shape = np.arccosh((0.5e-3**2 + 2e-3**2 - e**2) / (2 * 0.5e-3 * 2e-3))
    found = rlcg(filling=2.1, **cable)
    assert_allclose(found["C"], [[2 * np.pi * 2.1 * EPSILON / shape]], 1e-8)
    assert_allclose(found["L"], [[MU / (2 * np.pi) * shape]], 1e-8)


def test_pauls_ribbon(rlcg):
    """C. R. Paul, Analysis of Multiconductor Transmission Lines, 2nd edition, section 5.2.3."""
    bare = PERFECT | {"diameter": 0.381e-3}
    cable = {"groups": wires((0, 0), (1.27e-3, 0), (2.54e-3, 0)), "reference": 1}
    coated = rlcg(wire=bare | {"insulation": {"diameter": 0.889e-3, "permittivity": 3.5}}, **cable)
    upper = np.triu_indices(2)
    assert_allclose(np.array(coated["C"])[upper] * 1e12, [37.432, -18.716, 24.982], 0, 0.005)
    found = np.array(rlcg(wire=bare, **cable)["C"])[upper] * 1e12
    assert_allclose(found, [22.494, -11.247, 16.581], 0, 0.005)
    miss = np.array(coated["L"])[upper] * 1e6 - [0.74850, 0.50770, 1.0154]
    assert np.all(abs(miss) < [5e-5, 5e-5, 5e-4])


@pytest.mark.parametrize(
    "f, r, nanohenry",
    [
        (1e3, 0.175621, 634.000),
        (1e5, 0.188089, 628.258),
        (1e6, 0.427323, 564.164),
        (1e7, 1.268771, 522.514),
        (1e8, 3.939026, 509.095),
    ],
)
def test_skin_and_proximity_effect_of_a_pair_in_free_space(rlcg, f, r, nanohenry):
    found = rlcg(f, wire=COATED, groups=[{"type": "pair"}], reference=2)
    assert found["R"][0][0] == pytest.approx(r, abs=5e-6)
    assert found["L"][0][0] * 1e9 == pytest.approx(nanohenry, abs=5e-3)
    assert found["C"][0][0] * 1e12 == pytest.approx(36.9285, abs=5e-4)


def test_the_quad_in_its_shield():
    words = ("rlcg", REFERENCE / "quad-geometry.cfg", "--frequency=1MHz", "--json")
    c = np.array(json.loads(twistline(*words, "--set=groups.0.lay=0").stdout)["C"]) * 1e12
    upper = [89.376, -2.684, -21.100, -21.100, 67.899, -22.762, -22.762, 73.979, -2.691, 73.979]
    assert_allclose(c[np.triu_indices(4)], upper, 0, 0.005)


@pytest.mark.parametrize("f", [1, 1e4, 3e5, 1e7, 5e9])
def test_a_lossy_coaxial_line_matches_schelkunoff(rlcg, f):
    shield = {"diameter": 4e-3, "conductivity": 3.5e7, "thickness": 2e-4}
    found = rlcg(f, wire={"diameter": 1e-3}, groups=wires((0, 0)), shield=shield, temperature=70)
    core, tube = np.array([5.8e7, 3.5e7]) / (1 + 0.00393 * 50)
    g, h = np.sqrt(2j * np.pi * f * MU * np.array([core, tube]))
    i, k, a, b = special.ive, special.kve, h * 2e-3, h * 2.2e-3
    fade = np.exp((a - b) + (a - b).real)
    wall = (fade * i(0, a) * k(1, b) + k(0, a) * i(1, b)) / (
        i(1, b) * k(1, a) - fade * i(1, a) * k(1, b)
    )
    z = g * i(0, g * 5e-4) / i(1, g * 5e-4) / (np.pi * 1e-3 * core) + h * wall / (
        np.pi * 4e-3 * tube
    )
    assert found["R"][0][0] == pytest.approx(z.real, rel=1e-4)
    assert found["L"][0][0] == pytest.approx(
        z.imag / (2 * np.pi * f) + 2e-7 * np.log(4), rel=1e-4, abs=0
    )


def test_a_shields_eddy_loss_follows_wheelers_rule(rlcg):
    """At high frequency, R is ω times the change of L as the wall recedes by half a skin depth."""
    cable = {
        "wire": PERFECT,
        "groups": [{"type": "pair", "spacing": 1.6e-3, "centre": (3e-4, 2e-4)}],
    }
    depth = 1 / np.sqrt(np.pi * 2e9 * MU * 3.5e7)
    lossy = rlcg(2e9, shield={"diameter": 4e-3, "conductivity": 3.5e7, "thickness": 1e-4}, **cable)
    near, far = (np.array(rlcg(shield={"diameter": d}, **cable)["L"]) for d in (4e-3, 4e-3 + depth))
    assert_allclose(lossy["R"], 2 * np.pi * 2e9 * (far - near), 5e-3)


def test_dielectric_loss_is_causal(rlcg):
    """Kramers-Kronig: a flat loss tangent makes C fall by (2/π)·tanδ for each factor e in f."""
    insulation = {"diameter": 4e-3, "permittivity": 3, "loss_tangent": 0.01}
    cable = {
        "wire": PERFECT | {"insulation": insulation},
        "groups": wires((0, 0)),
        "shield": {"diameter": 4e-3},
    }
    low, high = (rlcg(f, **cable) for f in (1e6, 1e8))
    assert low["C"][0][0] == pytest.approx(2 * np.pi * EPSILON * 3 / np.log(4), rel=1e-8, abs=0)
    assert low["G"][0][0] == pytest.approx(2e6 * np.pi * low["C"][0][0] * 0.01, rel=1e-8, abs=0)
    assert 1 - high["C"][0][0] / low["C"][0][0] == pytest.approx(
        0.02 / np.pi * np.log(100), rel=1e-3
    )


def test_a_helix_is_longer_than_its_cable(rlcg):
    found = rlcg(0, wire=COATED, groups=[{"type": "pair", "lay": -0.01}], shield={"diameter": 5e-3})
    stretch = np.hypot(1, 2 * np.pi * 0.475e-3 / 0.01)
    assert_allclose(found["R"], np.eye(2) * stretch / (5.8e7 * np.pi * 0.25e-3**2), 1e-12, 1e-15)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_group_turns_anticlockwise_and_the_cables_lay_turns_its_centre(rlcg, sign):
    cable = {"wire": COATED, "ground": {"distance": 3e-3}}
    turning = {"type": "pair", "centre": (1e-3, 0), "lay": sign * 0.8}
    twisted = rlcg(1e6, "--at=0.1", lay=sign * 0.4, groups=[turning], **cable)
    straight = rlcg(
        groups=[{"type": "pair", "centre": (0, sign * 1e-3), "angle": sign * 45}], **cable
    )
    assert_allclose(twisted["C"], straight["C"], 3e-4)
    assert abs(straight["C"][0][0] / straight["C"][1][1] - 1) > 0.02


@pytest.mark.parametrize(
    "groups, cause",
    [
        (
            wires((0, 0), (9e-4, 0)),
            r"wire 2 \(groups.1\) overlaps wire 1 \(groups.0\) at z = 0 m, by 50 µm",
        ),
        (
            [{"type": "pair", "lay": 0.08}, *wires((0, 1.3e-3))],
            r"wire 3 .* overlaps wire . .* at z = 20 mm",
        ),
        (
            [{"type": "pair", "centre": (0, 1.2e-3), "lay": 0.04}],
            "wire 1 .* outside the shield at z = 10 mm",
        ),
        ([{"type": "pair", "wire": PERFECT}], "bare wires cannot touch"),
        ([{"type": "quad"}] * 17, "limit for a geometry is 64"),
    ],
)
def test_an_impossible_construction_is_refused(rlcg, groups, cause):
    refusal = rlcg(wire=COATED, groups=groups, shield={"diameter": 4e-3}, status=2)
    assert re.search(rf"c\.cfg:\d+: .*{cause}", refusal), refusal


def test_a_diameter_without_a_unit_gets_a_warning():
    done = twistline("rlcg", "star-quad", "--frequency=1e6", "--set=wire.diameter=0.5", status=2)
    assert 'write diameter = "0.5 mm"' in done.stderr


@pytest.mark.parametrize("name, circles", [("star-quad", 9), ("binder-10", 20)])
def test_the_cross_section_is_drawn(name, circles):
    drawing = xml.dom.minidom.parseString(twistline("rlcg", name, "--svg").stdout)
    assert len(drawing.getElementsByTagName("circle")) == circles
