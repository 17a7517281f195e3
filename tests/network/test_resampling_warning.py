"""The warning that a file's phase turns too far between its points."""

import numpy as np
import pytest
from harness import save_touchstone


@pytest.mark.parametrize(("turns", "warned"), [(0.08, False), (0.6, True)])
def test_a_long_delay_is_warned_of_and_a_noisy_echo_is_not(run, tmp_path, turns, warned):
    f = 15e6 * np.arange(1, 41)
    through = 0.8 * np.exp(-2j * np.pi * turns * np.arange(1, 41))
    echo = np.random.default_rng(1).normal(0, 0.15, (40, 2)) @ [1, 1j]
    s = np.array([[echo, through], [through, echo]]).transpose(2, 0, 1)
    path = save_touchstone(tmp_path / "line.s2p", f, s, 100)
    sweep = {"start": 15e6, "stop": 600e6, "points": 400, "spacing": "linear"}
    assert (
        "half a circle" in run({"sweep": sweep, "loop": [{"touchstone": path}]}).stderr
    ) == warned
