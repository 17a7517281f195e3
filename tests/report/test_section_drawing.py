"""The drawing of a cross-section, read back from its SVG."""

from xml.etree import ElementTree

import numpy as np
import pytest
from harness import settings, twistline

SVG = "{http://www.w3.org/2000/svg}"
WIRE = {"diameter": 0.5e-3, "insulation": {"diameter": 1e-3, "permittivity": 2.3}}


@pytest.fixture
def drawn(tmp_path):
    """The shapes by class or else by colour, and the pixels in a millimetre."""

    def drawn(at=0, **cable):
        (tmp_path / "c.cfg").write_text(settings({"model": "geometry", "wire": WIRE} | cable))
        text = twistline("rlcg", tmp_path / "c.cfg", "--svg", "--at", at).stdout
        shapes = {}
        for shape in ElementTree.fromstring(text):
            shapes.setdefault(shape.get("class", shape.get("fill")), []).append(shape)
        return shapes, 2 * float(shapes["#0072B2"][0].get("r"))

    return drawn


def test_an_oval_foil_wraps_its_pair_and_turns_with_it(drawn):
    shapes, mm = drawn(0.0025, groups=[{"type": "pair", "lay": 0.02, "foil": {}}])
    x, y = np.array([p.split(",") for p in shapes["foil"][0].get("points").split()], float).T
    along = (x - 1j * y) * np.exp(-1j * np.pi / 4) / mm
    np.testing.assert_allclose([np.ptp(along.real), np.ptp(along.imag)], [2, 1], atol=0.005)


def test_jacket_shield_filling_and_drain_have_their_sizes(drawn):
    drain = {"type": "drain", "centre": [1.3e-3, 0], "wire": {"diameter": 0.4e-3}}
    shapes, mm = drawn(
        groups=[{"type": "pair"}, drain],
        shield={"diameter": 3e-3, "thickness": 0.2e-3, "conductivity": 3.5e7},
        jacket={"diameter": 4.4e-3, "inner_diameter": 3.4e-3, "permittivity": 3},
        filling=1.5,
    )
    sizes = {"shield": (1.6, 0.2), "jacket": (1.95, 0.5), "filling": (1.5, 0), "#aaaaaa": (0.2, 0)}
    for part, (radius, wall) in sizes.items():
        (shape,) = shapes[part]
        assert float(shape.get("r")) / mm == pytest.approx(radius, abs=0.002)
        assert not wall or float(shape.get("stroke-width")) / mm == pytest.approx(wall, abs=0.002)
