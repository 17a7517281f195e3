"""Jackets, foils and drain wires against closed forms and other methods."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

EPSILON, MU = 8.8541878128e-12, 4e-7 * np.pi
ALUMINIUM = {"conductivity": 3.5e7, "thickness": 25e-6}
TUBE = {"diameter": 3.2e-3, "inner_diameter": 2.2e-3, "permittivity": 3}


def coated(inner, outer, permittivity, conductivity="perfect"):
    plastic = {"diameter": outer, "permittivity": permittivity}
    return {"diameter": inner, "conductivity": conductivity, "insulation": plastic}


OVER_GROUND = {
    "wire": coated(0.5e-3, 0.95e-3, 2.3),
    "groups": [{"type": "pair", "spacing": 1e-3}],
    "ground": {"distance": 0.01},
}
FOILED = {"wire": coated(0.57e-3, 1.4e-3, 1.65), "groups": [{"type": "pair", "foil": {}}]}


@pytest.mark.parametrize(
    "cable, c, inductance, ohms",
    [
        (OVER_GROUND | {"jacket": TUBE}, (40.240, -31.475), (863.43, 600.23), 121.16),
        (
            OVER_GROUND | {"jacket": {"diameter": 3.2e-3, "permittivity": 3}},
            (55.883, -46.418),
            (863.43, 600.23),
            101.45,
        ),
        (FOILED, (89.752, -6.662), (200.02, 13.08), 88.07),
    ],
)
def test_jackets_and_an_oval_foil_match_a_boundary_element_solver(rlcg, cable, c, inductance, ohms):
    found = rlcg(**cable)
    assert_allclose(np.array(found["C"][0]) * 1e12, c, 1e-3)
    assert_allclose(np.array(found["L"][0]) * 1e9, inductance, 1e-3)
    assert_allclose(found["pairs"][0]["impedance_ohm"], ohms, 1e-3)


def test_a_layered_coaxial_line_matches_its_closed_form(rlcg):
    cable = {"wire": coated(0.5e-3, 1e-3, 2.3), "groups": [{"type": "wire"}], "filling": 1.4}
    found = rlcg(jacket=TUBE, shield={"diameter": 5e-3}, **cable)
    layers = np.diff(np.log([0.5, 1, 2.2, 3.2, 5])) / [2.3, 1.4, 3, 1]
    assert_allclose(found["C"], [[2 * np.pi * EPSILON / layers.sum()]], 1e-8)
    assert_allclose(found["L"], [[MU / (2 * np.pi) * np.log(10)]], 1e-8)


def test_a_lossy_jacket_has_the_conductance_of_its_layer(rlcg):
    cable = {"wire": coated(0.5e-3, 1e-3, 2.3), "groups": [{"type": "wire"}]}
    found = rlcg(jacket=TUBE | {"loss_tangent": 0.003}, shield={"diameter": 3.2e-3}, **cable)
    layers = np.diff(np.log([0.5, 1, 2.2, 3.2])) / [2.3, 1, 3 * (1 - 0.003j)]
    assert_allclose(
        found["G"], [[(2j * np.pi * 1e6 * 2 * np.pi * EPSILON / layers.sum()).real]], 1e-3
    )


def test_a_jacket_of_air_or_over_the_shield_changes_nothing(rlcg):
    cable = OVER_GROUND | {"groups": [{"type": "pair", "centre": [1e-4, 5e-5], "angle": 20}]}
    assert_allclose(rlcg(jacket=TUBE | {"permittivity": 1}, **cable)["C"], rlcg(**cable)["C"], 1e-6)
    cable = {k: v for k, v in cable.items() if k != "ground"} | {"shield": {"diameter": 2.2e-3}}
    assert rlcg(jacket=TUBE, **cable)["C"] == rlcg(**cable)["C"]


def impedance(found, f):
    return np.array(found["R"]) + 2j * np.pi * f * np.array(found["L"])


@pytest.mark.parametrize("f", [0, 1e5, 1e7, 1e9])
def test_a_round_foil_is_a_shield_of_its_size(rlcg, f):
    wire, pair = coated(0.57e-3, 1.4e-3, 1.65, 5.8e7), {"type": "pair", "angle": 10}
    foil = rlcg(f, wire=wire, groups=[pair | {"foil": ALUMINIUM | {"shape": "round"}}])
    shield = rlcg(f, wire=wire, groups=[pair], shield=ALUMINIUM | {"diameter": 2.8e-3})
    assert_allclose(foil["C"], shield["C"], 1e-6)
    assert_allclose(foil["L"], shield["L"], 0, 1e-3 * shield["L"][0][0])
    assert_allclose(foil["R"], shield["R"], 0.01)  # a thin sheet: the thickness over the diameter


@pytest.mark.parametrize("f", [1e3, 1e5, 1e8])
@pytest.mark.parametrize("shield", [{}, ALUMINIUM])
def test_a_drain_is_a_wire_that_is_held_at_the_shields_voltage(rlcg, f, shield):
    cable = {"wire": coated(0.5e-3, 1e-3, 2.3, 5.8e7), "shield": shield | {"diameter": 4e-3}}
    pair, bare = {"type": "pair", "angle": 40}, {"centre": [1.4e-3, 0], "wire": {"diameter": 4e-4}}
    drained, free = (rlcg(f, groups=[pair, bare | {"type": t}], **cable) for t in ("drain", "wire"))
    assert_allclose(drained["C"], np.array(free["C"])[:2, :2], 1e-5)
    expected = np.linalg.inv(np.linalg.inv(impedance(free, f))[:2, :2])
    assert_allclose(drained["R"], expected.real, 0, 1e-4 * expected.real.max())
    assert_allclose(impedance(drained, f).imag, expected.imag, 0, 1e-4 * expected.imag.max())


def stadium(radius, count):
    """Equally spaced points round two touching circles on the x axis, and their spacing."""
    spacing = (4 + 2 * np.pi) * radius / count
    s = (np.arange(count // 2) + 0.5) * spacing / radius
    half = np.where(s < np.pi, 1 - 1j * np.exp(1j * s), 1 + 1j - (s - np.pi))
    return radius * np.r_[half, -half], spacing


@pytest.mark.parametrize("f", [1e3, 1e5, 1e6])
def test_crosstalk_through_oval_foils_matches_a_model_of_filaments(rlcg, f):
    """Thin wires carry even currents, and so does each filament of a foil that is thin."""
    radius, thin, count = 0.7e-3, 2e-6, 200
    places = [(-1.6e-3, 20), (1.6e-3, 75)]
    metal = {"conductivity": 3.5e9, "thickness": 1e-7}  # filaments have no thickness
    groups = [{"type": "pair", "centre": [x, 0], "angle": a, "foil": metal} for x, a in places]
    found = impedance(rlcg(f, wire=coated(2 * thin, 2 * radius, 1.5, 5.8e7), groups=groups), f)

    outline, spacing = stadium(radius, count)
    turned = lambda own: np.concatenate([x + own * np.exp(1j * np.radians(a)) for x, a in places])  # noqa: E731
    points = np.r_[turned(np.array([radius, -radius])), turned(outline)]
    apart = np.abs(points[:, None] - points)
    np.fill_diagonal(apart, [thin * np.exp(-0.25)] * 4 + [spacing / (2 * np.pi)] * 2 * count)
    ohms = [1 / (5.8e7 * np.pi * thin**2)] * 4 + [1 / (3.5e7 * 10e-6 * spacing)] * 2 * count
    z = np.diag(ohms) - 1j * f * MU * np.log(apart)
    joined = np.zeros((len(points), 5))
    joined[np.arange(len(points)), np.minimum(np.arange(len(points)), 4)] = 1
    to_foils = np.c_[np.eye(4), -np.ones(4)]
    expected = to_foils @ np.linalg.inv(joined.T @ np.linalg.solve(z, joined)) @ to_foils.T

    assert_allclose(found, expected, 0, 1e-3 * abs(expected[0, 1]))
    between = lambda m: m[0, 2] - m[0, 3] - m[1, 2] + m[1, 3]  # noqa: E731
    assert_allclose(between(found), between(expected), 0.02)


def test_thick_foils_pass_what_a_tubes_transfer_impedance_says(rlcg):
    """A coaxial line over a plane: Schelkunoff's x/sinh(x) times the foil's resistance."""
    f, foil = 3e7, {"conductivity": 3.5e7, "thickness": 50e-6}
    groups = [{"type": "wire", "foil": foil}, {"type": "wire", "centre": [0.02, 0]}]
    cable = {"wire": coated(0.5e-3, 4e-3, 1), "ground": {"distance": 0.03}}
    found = impedance(rlcg(f, groups=groups, **cable), f)
    x = (1 + 1j) * 50e-6 * np.sqrt(np.pi * f * MU * 3.5e7)
    transfer = x / np.sinh(x) / (3.5e7 * 50e-6 * np.pi * 4e-3)
    share = np.log(np.hypot(0.06, 0.02) / 0.02) / np.log(0.06 / 2e-3)  # returning on the foil
    assert_allclose(found[0, 1], transfer * share, 0.02)


PAIR = {"type": "pair", "foil": {}}
SHIELD = {"shield": {"diameter": 6e-3}}


@pytest.mark.parametrize(
    "change, message",
    [
        ({"jacket": TUBE}, r"foil of groups.0 goes outside the jacket"),
        ({"shield": {"diameter": 2.7e-3}}, r"foil of groups.0 goes outside the shield"),
        ({"groups": [PAIR, PAIR | {"centre": [0, 2e-3]}]}, r"groups.1 overlaps .* of groups.0"),
        ({"groups": [PAIR, {"type": "drain", "centre": [0, 1.5e-3]}]}, "drain wire .* overlaps"),
        ({"groups": [PAIR, {"type": "drain", "centre": [2.9e-3, 0]}]} | SHIELD, "drain .* shield"),
        ({"groups": [PAIR, {"type": "wire", "centre": [2e-3, 0]}]} | SHIELD, "overlaps wire 3"),
        ({"groups": [PAIR, {"type": "wire", "centre": [3e-3, 0]}]}, "a foil on every group"),
        ({"groups": [{"type": "pair"}], "jacket": TUBE} | SHIELD, "wire 1 .* outside the jacket"),
        ({"jacket": TUBE | {"diameter": 7e-3}} | SHIELD, "jacket .* overlaps the shield"),
        ({"jacket": TUBE, "ground": {"distance": 1.5e-3}}, "jacket overlaps the ground"),
        ({"jacket": {"diameter": 4e-3, "permittivity": 3}}, "solid jacket .* foils"),
        ({"jacket": TUBE | {"diameter": 2e-3}}, "inner_diameter .* not below"),
        ({"wire": {"diameter": 1e-3}, "groups": [PAIR | {"spacing": 2e-3}]}, "touch bare wire 1"),
        ({"groups": [PAIR | {"centre": [3e-3 * k, 0]} for k in range(9)]}, "the limit is 8"),
        ({"groups": [{"type": "drain"}]} | SHIELD, "needs one"),
        ({"reference": 2}, "no wire can be the reference"),
    ],
)
def test_a_construction_that_cannot_exist_is_refused_with_its_parts(rlcg, change, message):
    said = rlcg(status=2, **FOILED | change)
    assert re.search(r"c.cfg:\d+: .*" + message, said), said


def test_a_drain_may_touch_the_shield_and_the_foils(rlcg):
    drain = {"type": "drain", "centre": [0, 1.6e-3], "wire": {"diameter": 0.4e-3}}
    found = rlcg(**FOILED | {"groups": [PAIR, drain], "shield": {"diameter": 3.6e-3}})
    assert_allclose(found["C"], rlcg(**FOILED)["C"], 1e-5)
