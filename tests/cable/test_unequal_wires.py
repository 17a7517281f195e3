"""Wires of one group that differ, and the mode conversion that they cause."""

import re

import numpy as np
import pytest
from harness import config
from numpy.testing import assert_allclose

EPSILON = 8.8541878128e-12
PLASTIC = {"diameter": 1e-3, "permittivity": 2.3, "loss_tangent": 0.001}
CABLE = {"wire": {"diameter": 0.5e-3, "insulation": PLASTIC}, "shield": {"diameter": 4e-3}}
ENDS = {"differential": 100, "common": 25}


def pair(other, **more):
    return CABLE | {"groups": [{"type": "pair", "wires": [{}, other]} | more]}


def test_a_wire_keeps_the_keys_that_it_does_not_change_and_insulations_touch(rlcg):
    merged = rlcg(**pair({"conductivity": 5e7, "insulation": {"diameter": 1.2e-3}}))
    whole = {"diameter": 0.5e-3, "conductivity": 5e7, "insulation": PLASTIC | {"diameter": 1.2e-3}}
    apart = [{"centre": [0.55e-3, 0]}, {"centre": [-0.55e-3, 0], "wire": whole}]
    single = rlcg(groups=[group | {"type": "wire"} for group in apart], **CABLE)
    for name in "RLCG":
        assert_allclose(merged[name], single[name], 1e-7)


def tcl(run, cable, length, f):
    return run(config({"model": "geometry"} | cable, length, [f], terminations=ENDS)).table()[
        "tcl_1_db"
    ]


@pytest.mark.parametrize("lay", [0, 0.02])
def test_a_resistance_unbalance_gives_the_first_order_tcl(run, lay):
    unbalance = (1 / 5.5e7 - 1 / 5.8e7) / (np.pi * 0.25e-3**2)
    stretch = np.hypot(1, np.pi * 1e-3 / lay) if lay else 1
    expected = unbalance * stretch / 2 / (2 * np.sqrt(100 * 25))
    found = tcl(run, pair({"conductivity": 5.5e7}, lay=lay), 1, 100)
    assert_allclose(found, -20 * np.log10(expected), 0, 0.02)


def test_a_capacitance_unbalance_gives_the_first_order_tcl_in_a_twisted_pair(run):
    """Thin wires far apart, whose potentials are those of line charges and their images."""
    radius, outer, arm, shield, f = 0.05e-3, 0.1e-3, 2e-3, 5e-3, 1e4
    own = np.log((shield**2 - arm**2) / (shield * outer)) + np.log(outer / radius) / np.r_[2, 3]
    mutual = np.log((shield**2 + arm**2) / (2 * arm * shield))
    c = 2 * np.pi * EPSILON * np.linalg.inv([[own[0], mutual], [mutual, own[1]]])
    expected = 2 * np.pi * f * abs(c[0, 0] - c[1, 1]) / 2 * np.sqrt(100 * 25) / 2
    plastic = {"diameter": 2 * outer, "permittivity": 2}
    cable = pair({"insulation": {"permittivity": 3}}, lay=0.25, spacing=2 * arm) | {
        "wire": {"diameter": 2 * radius, "conductivity": "perfect", "insulation": plastic},
        "shield": {"diameter": 2 * shield},
    }
    assert_allclose(tcl(run, cable, 1, f), -20 * np.log10(expected), 0, 0.05)


def test_pairs_that_barely_differ_have_no_steady_coupling(rlcg):
    """G is a mean over the twist, and equal pairs of different lays have none between them."""
    other = pair({"conductivity": 5.8000001e7})["groups"][0]
    groups = [other | {"centre": [x, 0], "lay": lay} for x, lay in ((1e-3, 0.02), (-1e-3, 0.03))]
    g = np.array(rlcg(**CABLE | {"groups": groups, "tolerance": 0.01})["G"])
    assert abs(g[0, 2] - g[0, 3] - g[1, 2] + g[1, 3]) < 1e-9 * g[0, 0]


def test_the_thickest_neighbours_of_a_quad_touch(rlcg):
    quad = {"type": "quad", "wires": [{}, {"insulation": {"diameter": 1.2e-3}}, {}, {}]}
    spaced = quad | {"spacing": 1.1e-3 * np.sqrt(2)}
    assert_allclose(rlcg(groups=[quad], **CABLE)["C"], rlcg(groups=[spaced], **CABLE)["C"], 1e-7)


@pytest.mark.parametrize(
    "cable, message",
    [
        (pair({}, wires=[{}]), "wires lists 1, and the group has 2"),
        (pair({"diametre": 1e-3}), "diametre"),
        (pair(3), "needs a group"),
        (pair({"diameter": 1.1e-3}), "less than the conductor's"),
        (pair({"insulation": {"diameter": 1.2e-3}}, spacing=1e-3), "wire 2 .* overlaps wire 1"),
    ],
)
def test_wires_that_cannot_be_are_refused(rlcg, cable, message):
    said = rlcg(status=2, **cable)
    assert re.search(r"c.cfg:\d+: .*" + message, said), said
