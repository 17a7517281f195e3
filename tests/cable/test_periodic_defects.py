"""Defects that repeat along a geometry, against closed forms and cables built at their extremes."""

import re

import numpy as np
import pytest

LIGHT = 299792458.0
COATED = {"diameter": 0.5e-3, "insulation": {"diameter": 1e-3, "permittivity": 2.3}}


def periodic(*defects):
    return {"periodic": list(defects)}


@pytest.mark.parametrize("kind", ["diameter", "permittivity"])
@pytest.mark.parametrize("shield", [1e-3, 1.5e-3])
def test_the_spike_is_at_the_bragg_frequency_and_as_high_as_coupled_waves_say(run, kind, shield):
    """A coaxial line whose ln Z swings by ±m reflects tanh(π·m·length/period/2)."""
    period, length, change = 0.25, 20, 0.004

    def line(swing):
        outer = 1e-3 * (1 + swing * (kind == "diameter"))
        plastic = 2.3 * (1 + swing * (kind == "permittivity"))
        wall = outer if shield == 1e-3 else shield
        inductance = 2e-7 * np.log(wall / 0.5e-3)
        c = 1 / (2e-7 * LIGHT**2 * (np.log(outer / 0.5e-3) / plastic + np.log(wall / outer)))
        return np.sqrt(inductance / c), 1 / np.sqrt(inductance * c)

    impedance, velocity = line(0)
    bragg = velocity / (2 * period)
    swing = abs(np.log(line(change)[0] / line(-change)[0])) / 2
    cable = {
        "model": "geometry",
        "wire": COATED | {"conductivity": "perfect"},
        "groups": [{"type": "wire"}],
        "shield": {"diameter": shield},
        "imperfections": periodic({"period": period, kind: change}),
    }
    config = {
        "sweep": {"start": 0.98 * bragg, "stop": 1.02 * bragg, "points": 41},
        "loop": [{"cable": cable, "length": length}],
        "terminations": {"differential": float(impedance)},
    }
    reflected = abs(run(config).s()[:, 0, 0])
    assert np.argmax(reflected) == 20
    assert abs(20 * np.log10(reflected[20] / np.tanh(np.pi * swing * length / period / 2))) < 0.05


FOIL = {"conductivity": 3.5e7, "thickness": 25e-6}
# The lays are long, because a defect leaves the length of a wire along its helix as it is.
BUILDS = {
    "touching": lambda s: {"groups": [{"type": "pair"}], "ground": {"distance": 5e-3}},
    "spaced": lambda s: {
        "groups": [{"type": "pair", "spacing": 1.2e-3, "lay": 0.025}],
        "shield": {"diameter": 3e-3} | FOIL,
    },
    "foiled": lambda s: {"groups": [{"type": "pair", "lay": 0.05, "foil": FOIL}]},
    "spaced in a foil": lambda s: {"groups": [{"type": "pair", "spacing": 1.2e-3, "foil": {}}]},
    "crowded": lambda s: {
        "groups": [{"type": "pair", "centre": [x * s, 0], "angle": 90} for x in (-0.5e-3, 0.5e-3)],
        "jacket": {"diameter": 3e-3 * s, "inner_diameter": 2.42e-3 * s, "permittivity": 3},
        "ground": {"distance": 5e-3},
    },
}


@pytest.mark.parametrize("name", BUILDS)
def test_crest_and_trough_differ_as_cables_of_thicker_and_thinner_wire_do(rlcg, name):
    def built(scale):
        wire = COATED | {"insulation": {"diameter": 1e-3 * scale, "permittivity": 2.3}}
        return rlcg(1e8, wire=wire, **BUILDS[name](scale))

    flaws = periodic({"period": 0.1, "diameter": "0.5 %"})
    crest, trough = (
        rlcg(1e8, "--at", z, wire=COATED, imperfections=flaws, **BUILDS[name](1)) for z in (0, 0.05)
    )
    thick, thin = built(1.005), built(0.995)
    for key in "LC":
        expected = np.subtract(thick[key], thin[key])
        floor = 1e-5 * np.max(thick[key])
        assert key == "L" or abs(expected).max() > 100 * floor
        np.testing.assert_allclose(
            np.subtract(crest[key], trough[key]), expected, atol=0.01 * abs(expected).max() + floor
        )


def test_a_cable_that_continues_keeps_the_phase_of_its_defects(run):
    cable = {
        "model": "geometry",
        "wire": COATED,
        "groups": [{"type": "pair", "lay": 0.02}],
        "shield": {"diameter": 3e-3},
        "imperfections": periodic(
            {"period": 0.25, "diameter": 0.02}, {"period": 0.1, "permittivity": -0.02}
        ),
    }
    sweep = {"start": 3e8, "stop": 5e8, "points": 21}
    whole = run({"sweep": sweep, "loop": [{"cable": cable, "length": 10}]}).s()
    pieces = [{"cable": cable, "length": 4.37}, {"cable": cable, "length": 5.63, "continues": True}]
    np.testing.assert_allclose(run({"sweep": sweep, "loop": pieces}).s(), whole, atol=1e-4)


@pytest.mark.parametrize(
    "wire, defects, cause",
    [
        (COATED, [{"period": 1}], "changes nothing"),
        (COATED, [{"diameter": 0.01}], "period"),
        (COATED, [{"period": 1e-3, "diameter": 0.01}], "limits are twice"),
        (COATED, [{"period": 1, "diameter": d} for d in (0.06, -0.06)], "add up to 0.12"),
        (COATED, [{"period": 1, "diameter": 0.001}] * 17, "limit is 16"),
        (COATED | {"diameter": 0.95e-3}, [{"period": 1, "diameter": 0.1}], "no insulation left"),
        (
            COATED | {"insulation": {"diameter": 1e-3, "permittivity": 1.05}},
            [{"period": 1, "permittivity": 0.1}],
            "below 1",
        ),
        ({"diameter": 0.5e-3}, [{"period": 1, "diameter": 0.01}], "every wire is bare"),
    ],
)
def test_an_impossible_defect_is_refused(rlcg, wire, defects, cause):
    cable = {"wire": wire, "groups": [{"type": "wire"}], "shield": {"diameter": 3e-3}}
    refusal = rlcg(imperfections=periodic(*defects), status=2, **cable)
    assert re.search(rf"c\.cfg:\d+: .*{cause}", refusal), refusal
