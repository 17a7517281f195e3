"""Connectors against the lines of their categories, and against physics."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

# The top in MHz; IL per root MHz; RL, NEXT, PSNEXT, FEXT and PSFEXT at 100 MHz.
LINES = {
    "tia-cat5e": (100, 0.04, 20, 43, 40, 35.1, 32.1),
    "tia-cat6": (250, 0.02, 24, 54, 50, 43.1, 40.1),
    "tia-cat6a": (500, 0.02, 28, 54, 50, 43.1, 40.1),
}
ROUNDING = 1e-6


def alone(name, frequencies, **more):
    return {"sweep": {"frequencies": frequencies}, "loop": [{"connector": name, **more}]}


def db(ratio):
    return -20 * np.log10(abs(ratio))


@pytest.mark.parametrize("margin", [0, 6])
@pytest.mark.parametrize("name", LINES)
def test_every_pair_sits_on_the_lines_and_never_beyond(run, name, margin):
    top, il, rl, next_, psnext, fext, psfext = LINES[name]
    f = np.arange(1.0, top + 1)
    result = run(alone(name, f * 1e6, margin=margin))
    s, losses = result.s(), result.table()
    slope = margin - 20 * np.log10(f / 100)
    steep = slope - 20 * np.log10(np.maximum(1, f / 250))
    for port in range(8):
        same, other = np.arange(4) + port // 4 * 4, np.arange(4) + (1 - port // 4) * 4
        back, onward = (abs(s[:, port, np.delete(end, port % 4)]) for end in (same, other))
        for found, line in [
            (s[:, port, port], rl + slope),
            (back.max(axis=1), next_ + steep),
            (np.linalg.norm(back, axis=1), psnext + steep),
            (onward.max(axis=1), fext + slope),
            (np.linalg.norm(onward, axis=1), psfext + slope),
        ]:
            room = db(found) - line
            assert room.min() > -ROUNDING and room.max() < 1.5
        room = il * np.sqrt(f) - db(s[:, port, (port + 4) % 8])
        assert room.min() > -ROUNDING and room.max() < 0.12
    delay = losses["delay_1_ns"]
    assert delay[0] > 2.3 and delay.min() > 1.8 and delay.max() <= 2.5


@pytest.mark.parametrize("margin", [-10, 0])
@pytest.mark.parametrize("name", LINES)
def test_it_is_a_through_at_0_hz_and_passive_and_reciprocal_to_1_thz(run, name, margin):
    s = run(alone(name, [0, *np.geomspace(1, 1e12, 200)], margin=margin)).s()
    assert_allclose(s[0], np.roll(np.eye(8), 4, axis=0), atol=1e-12)
    assert_allclose(s, s.transpose(0, 2, 1), atol=1e-12)
    assert np.linalg.norm(s, 2, axis=(1, 2)).max() < 1 + 1e-9


@pytest.mark.parametrize(
    "name, early", [("tia-cat5e", 1e-6), ("tia-cat6", 1e-6), ("tia-cat6a", 3e-3)]
)
def test_nothing_comes_out_before_a_pulse_goes_in(run, name, early):
    f = np.arange(1001) * 4e6
    pulse = np.exp(-((f / 1e9) ** 2))[:, None]
    response = np.fft.irfft(run(alone(name, f)).s()[:, :, 0] * pulse, axis=0)
    # The last 5 ns before 0, where the slow tail of the skin effect wraps round nearly flat.
    before = response[-40:]
    assert np.ptp(before, axis=0).max() < early * abs(response).max()


@pytest.mark.parametrize("cable, on", [("cat5", None), ("binder-10", [7, 2, 5]), ("cat6", [4, 1])])
def test_on_fewer_pairs_it_is_part_of_the_whole(run, cable, on):
    whole = run(alone("tia-cat6", [1e8])).s()[0]
    config = alone("tia-cat6", [1e8], **({"on": on} if on else {}))
    config["loop"].append({"cable": cable, "length": 0})
    s, pairs = run(config).s()[0], np.array(on or [1]) - 1
    ports, own = np.r_[pairs, pairs + len(s) // 2], np.r_[: len(pairs), 4 : 4 + len(pairs)]
    assert_allclose(s[np.ix_(ports, ports)], whole[np.ix_(own, own)], atol=1e-9)


@pytest.mark.parametrize("more, pairs", [([], 2), ([{"connector": "tia-cat5e"}], 4)])
def test_a_loop_of_connectors_has_the_pairs_of_the_widest(run, more, pairs):
    config = alone("tia-cat6", [1e8], on=[1, 2])
    config["loop"] += more
    assert run(config).s().shape == (1, 2 * pairs, 2 * pairs)


def test_with_wires_it_passes_the_common_mode(run):
    config = alone("tia-cat6", [1e8])
    config["loop"].append({"cable": "ethernet-pair", "length": 0})
    s = run(config).s("wires")[0]
    assert 0 < db(s[2:, :2].sum() / 2) < 0.2
    assert abs(s[:2, :2].sum()) < 1e-9


@pytest.mark.parametrize(
    "element, words",
    [
        ({"connector": "tia-cat6"}, "is on 10 pairs, but a connector has 4"),
        ({"connector": "rj45"}, "tia-cat6a"),
        ({"connector": "tia-cat6", "margin": -11}, "the limits are -10 and 100"),
    ],
)
def test_what_cannot_be_is_refused(run, element, words):
    loop = [{"cable": "binder-10", "length": 1}, element]
    assert words in run({"sweep": {"frequencies": [1e6]}, "loop": loop}, status=2).stderr
