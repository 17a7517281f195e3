"""Stranded wires against closed forms, published factors and other methods."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

MU, COPPER, STRAND = 4e-7 * np.pi, 5.8e7, 0.254e-3
SEVEN = {"strands": 7, "strand_diameter": STRAND}
PLASTIC = {"diameter": 1.3e-3, "permittivity": 2.25}
COAX = {"groups": [{"type": "wire"}], "shield": {"diameter": 0.01}}


def centres(strands):
    turns = np.exp(2j * np.pi * np.arange(12) / 12)
    return STRAND * np.r_[0, turns[::2], 2 * turns][:strands]


def impedance(found, f):
    return np.array(found["R"]) + 2j * np.pi * f * np.array(found["L"])


def test_a_stranded_pair_matches_a_boundary_element_solver(rlcg):
    found = rlcg(
        wire=SEVEN | {"conductivity": "perfect", "insulation": PLASTIC},
        groups=[{"type": "pair", "spacing": 1.32e-3}],
        ground={"distance": 0.01},
    )
    assert_allclose(np.array(found["C"][0]) * 1e12, (41.04, -32.18), 0.01)
    assert_allclose(np.array(found["L"][0]) * 1e9, (789.4, 545.2), 0.01)
    assert_allclose(found["pairs"][0]["impedance_ohm"], 115.49, 0.01)


def test_seven_strands_act_as_0_939_of_their_outside_diameter(rlcg):
    found = rlcg(wire=SEVEN | {"conductivity": "perfect"}, filling=3, **COAX)
    for logarithm in found["L"][0][0] / 2e-7, 2 * np.pi * 3 * 8.8541878128e-12 / found["C"][0][0]:
        assert_allclose(0.01 / np.exp(logarithm) / (3 * STRAND), 0.939, 0, 5e-4)


@pytest.mark.parametrize("f, conductivity", [(1e10, COPPER), (1e12, COPPER), (1e10, 1e16)])
def test_seven_strands_with_a_thin_skin_have_1_14_times_the_resistance(rlcg, f, conductivity):
    round_wire = np.sqrt(np.pi * f * MU / conductivity) / (np.pi * 3 * STRAND)
    found = rlcg(f, wire=SEVEN | {"conductivity": conductivity}, **COAX)
    assert_allclose(found["R"][0][0] / round_wire, 1.14, 0, 0.005)


@pytest.mark.parametrize(
    "wire, area",
    [
        (SEVEN, 7 * np.pi * STRAND**2 / 4),
        ({"strands": 19, "area": "0.35 mm2"}, 0.35e-6),
        ({"area": "0.5 mm²"}, 0.5e-6),
        ({"strands": 7, "diameter": "36 AWG"}, np.pi * 0.127e-3**2 / 4),
        ({"strands": 19, "strand_diameter": "36 AWG"}, 19 * np.pi * 0.127e-3**2 / 4),
    ],
)
def test_the_resistance_at_dc_is_that_of_the_area(rlcg, wire, area):
    assert_allclose(rlcg(0, wire=wire, **COAX)["R"], [[1 / (COPPER * area)]], 1e-12)


@pytest.mark.parametrize("strands", [7, 19])
def test_the_inductance_of_an_even_current_is_that_of_the_geometric_mean_distance(rlcg, strands):
    apart = abs(centres(strands)[:, None] - centres(strands))
    np.fill_diagonal(apart, STRAND / 2 * np.exp(-0.25))
    found = rlcg(1, wire=SEVEN | {"strands": strands}, **COAX)
    assert_allclose(found["L"], [[2e-7 * np.mean(np.log(0.005 / apart))]], 1e-6)


@pytest.mark.long
@pytest.mark.parametrize("f", [3e5, 1e7])
def test_a_pair_has_the_losses_of_its_strands_taken_as_separate_wires(rlcg, f):
    """The strands lie a hair apart, and are turned so that their facing cancels to first order."""
    strands, spacing, ground = 7, 5 * STRAND, {"distance": 0.01}
    own = centres(strands) * 1.0002
    places = np.r_[spacing / 2 + own * np.exp(1j * np.pi / 12), -spacing / 2 + own * 1j ** (1 / 6)]
    wires = [{"type": "wire", "centre": [float(z.real), float(z.imag)]} for z in places]
    each = rlcg(f, wire={"diameter": STRAND}, groups=wires, ground=ground, tolerance=0.01)
    joined = np.kron(np.eye(2), np.ones(strands))
    expected = np.linalg.inv(joined @ np.linalg.inv(impedance(each, f)) @ joined.T)
    pair = [{"type": "pair", "spacing": spacing}]
    found = impedance(rlcg(f, wire=SEVEN | {"strands": strands}, groups=pair, ground=ground), f)
    loop = np.array([1, -1])
    assert_allclose(loop @ found.real @ loop, loop @ expected.real @ loop, 3e-3)
    assert_allclose(loop @ found.imag @ loop, loop @ expected.imag @ loop, 1e-3)


@pytest.mark.parametrize("f", [1e3, 1e6])
def test_a_stranded_drain_is_a_stranded_wire_at_the_shields_voltage(rlcg, f):
    cable = {"wire": {"diameter": 0.5e-3}, "shield": {"diameter": 4e-3}}
    other = {"centre": [1.2e-3, 0], "wire": SEVEN}
    drained, free = (
        rlcg(f, groups=[{"type": "wire"}, other | {"type": kind}], **cable)
        for kind in ("drain", "wire")
    )
    assert_allclose(drained["C"][0][0], free["C"][0][0], 1e-4)
    assert_allclose(impedance(drained, f), 1 / np.linalg.inv(impedance(free, f))[0, 0], 1e-4)


@pytest.mark.parametrize(
    "change, message",
    [
        ({"wire": {"strands": 7, "diameter": "0.6 mm"}}, "0.6 mm is ambiguous"),
        ({"wire": {"strands": 7, "diameter": 6e-4}}, "is ambiguous"),
        ({"wire": SEVEN | {"strands": 8}}, "must be 7 or 19"),
        ({"wire": SEVEN | {"area": "1 mm2"}}, "exactly one of"),
        ({"wire": {"strands": 7}}, "exactly one of"),
        ({"wire": {"strand_diameter": STRAND}}, "needs strands"),
        ({"wire": {"strands": 7, "area": 0.35}}, "give it a unit"),
        ({"wire": {"strands": 7, "area": "0.35 mm"}}, "wrong unit"),
        ({"wire": SEVEN | {"insulation": PLASTIC | {"diameter": 0.75e-3}}}, "less than"),
        ({"groups": [{"type": "pair", "spacing": 0.75e-3}]}, "overlaps wire 1"),
        ({"shield": {"diameter": 0.75e-3}}, "outside the shield"),
    ],
)
def test_strands_that_cannot_be_are_refused(rlcg, change, message):
    said = rlcg(status=2, **COAX | {"wire": SEVEN} | change)
    assert re.search(r"c.cfg:\d+: .*" + message, said), said
