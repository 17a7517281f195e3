"""Four connectors and 100 m of cable, each on its own limits, against the channel's."""

import numpy as np
import pytest
from harness import save_touchstone

# The top in MHz; the terms of IL; PSNEXT and PSACR-F at 100 MHz.
CABLES = {
    "tia-cat5e": (100, (1.967, 0.023, 0.05), 32.3, 20.8),
    "tia-cat6": (250, (1.808, 0.017, 0.2), 42.3, 24.8),
    "tia-cat6a": (500, (1.82, 0.0091, 0.25), 42.3, 24.8),
}


def piece(path, name, f, metres):
    """The long piece has all the crosstalk that 100 m may have. Cords are matched and clean."""
    _, (root, linear, inverse), psnext, psacrf = CABLES[name]
    mhz = f[:, None, None] / 1e6
    il, delay = root * mhz**0.5 + linear * mhz + inverse / mhz**0.5, 534 + 36 / mhz**0.5
    through = (10 ** (-il / 20)) ** (metres / 100) * np.exp(-2e-5j * np.pi * mhz * delay * metres)
    others = (1 - np.eye(4)) / np.sqrt(3) * (metres > 50)
    back = 1j * others * 10 ** (-psnext / 20) * (mhz / 100) ** 0.75
    onward = through * (np.eye(4) - 1j * others * 10 ** (-psacrf / 20) * mhz / 100)
    save_touchstone(path, f, np.block([[back, onward], [onward, back]]), 100)
    return {"touchstone": path, "differential": True}


@pytest.mark.parametrize("margin", [0, 2])
@pytest.mark.parametrize(
    "name", ["tia-cat5e", "tia-cat6", pytest.param("tia-cat6a", marks=pytest.mark.long)]
)
def test_parts_on_their_limits_make_a_channel_near_its_own(run, tmp_path, name, margin):
    """All FEXT adds in phase here, as in the channel's line. Reflected NEXT, which that line
    leaves out, comes on top, so PSACR-F needs connectors with some margin."""
    f = np.arange(2, 2 * CABLES[name][0] + 1) * 0.5e6
    loop = []
    for i, metres in enumerate([2, 3, 85, 5, 5]):
        loop += [
            piece(tmp_path / f"{i}.s8p", name, f, metres),
            {"connector": name, "margin": margin},
        ]
    config = {"sweep": {"frequencies": f}, "loop": loop[:-1], "limits": f"{name}-channel"}
    margins = run(config, write="losses", status=None).summary["limits"]["margins"]
    for key in ("il", "rl", "next", "psnext", "acrf", "delay"):
        assert margins[key]["passed"], key
    assert margins["psacrf"]["passed"] == (margin > 0)
    assert abs(margins["psacrf"]["margin"]) < 1 and margins["il"]["margin"] < 0.2
