"""Temperature in the metal of a geometry's return path."""

import numpy as np
import pytest

WIRE = {
    "diameter": 0.5e-3,
    "conductivity": "perfect",
    "insulation": {"diameter": 2e-3, "permittivity": 2},
}
SHEET = {"conductivity": 3.5e7, "thickness": 20e-6}
DRAIN = {"type": "drain", "centre": [1.5e-3, 0], "wire": {"diameter": 0.4e-3}}
TUBE = 3.5e7 * np.pi * (1.02e-3**2 - 1e-3**2)
SHIELDED = {"groups": [{"type": "wire"}], "shield": {"diameter": 2e-3} | SHEET}
FOILED = {"groups": [{"type": "wire", "foil": SHEET}]}
DRAINED = {"groups": [*FOILED["groups"], DRAIN]}


@pytest.mark.parametrize("celsius", [-40, 85])
@pytest.mark.parametrize(
    "cable, conductance",
    [(SHIELDED, TUBE), (FOILED, TUBE), (DRAINED, TUBE + 5.8e7 * np.pi * 0.2e-3**2)],
)
def test_shields_foils_and_drains_warm_as_wires_do(rlcg, cable, conductance, celsius):
    found = rlcg(1, wire=WIRE, temperature=celsius, **cable)["R"][0][0]
    assert found == pytest.approx((1 + 0.00393 * (celsius - 20)) / conductance, rel=2e-4)


@pytest.mark.parametrize("cable", [SHIELDED, FOILED])
def test_a_thin_skin_warms_as_the_root_of_the_resistivity(rlcg, cable):
    surface = np.sqrt(np.pi * 2e9 * 4e-7 * np.pi * (1 + 0.00393 * 65) / 3.5e7)
    found = rlcg(2e9, wire=WIRE, temperature=85, **cable)["R"][0][0]
    assert found == pytest.approx(surface / (np.pi * 2e-3), rel=0.02)
