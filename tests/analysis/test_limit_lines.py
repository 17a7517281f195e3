"""The forms of a limit line, and the shipped lines against published values."""

import html

import numpy as np
import pytest
from harness import ROOT, config, save_touchstone
from pytest import approx


def line_values(run, limits, mhz):
    """Each line at one frequency: the judged value, less or plus its margin."""
    result = run(config(CABLE, 1, [mhz * 1e6], limits=limits), status=None)
    found = {}
    for key, worst in result.summary["limits"]["margins"].items():
        name = "losses" if worst["driven_from"] == "near" else "losses-reverse"
        value = result.table(name)[worst["column"]][0]
        found[key] = value + worst["margin"] * (1 if key in ("il", "delay", "skew") else -1)
    return found


# Four coupled, unbalanced pairs of wires, the same from both ends, with over 3 dB of loss.
N = np.arange(8)
MIX = np.cos(np.outer(N + 1, N + 1))
CABLE = {
    "model": "matrix",
    "R": np.eye(8) * 60,
    "L": (np.eye(8) + 0.01 * MIX) * 250e-9,
    "C": np.eye(8) * 100e-12,
}
SIX = ("il", "next", "psnext", "acrf", "psacrf", "rl")


@pytest.mark.parametrize(
    "name, mhz, values, within",
    [
        ("tia-cat5e-channel", 100, (24.01, 30.08, 27.08, 17.40, 14.40, 10.01), 0.0051),
        ("tia-cat6-channel", 100, (21.30, 39.93, 37.08, 23.26, 20.26, 12.0), 0.0051),
        ("tia-cat6-link", 250, (31.10, 35.34, 32.70, 16.23, 13.23, 10.02), 0.0051),
        ("tia-cat6a-channel", 500, (49.31, 26.10, 23.23, 9.28, 6.28, 6.0), 0.0051),
    ],
)
def test_channels_and_links_have_their_spot_values(run, name, mhz, values, within):
    found = line_values(run, name, mhz)
    assert [found[key] for key in SIX] == approx(values, abs=within)


def volts(cable, count, connector):
    return -20 * np.log10(10 ** (-cable / 20) + count * 10 ** (-connector / 20))


@pytest.mark.parametrize(
    "name, mhz, values",
    [
        ("tia-cat5e-link", 100, {"il": 0.9 * 21.975 + 1.2, "next": volts(35.3, 1, 43), "skew": 44}),
        ("tia-cat6-channel", 1, {"next": 65, "psnext": 62, "rl": 19, "tcl": 40, "eltctl": 30}),
        ("tia-cat6-channel", 9, {"delay": 556, "skew": 50}),
        ("tia-cat6a-link", 500, {"il": 43.75, "next": 26.65, "psnext": 23.76, "rl": 8}),
        ("10base-t1s", 5.5, {"il": 1.8, "rl": 14, "tcl": 43, "tctl": 43}),
        ("10base-t1s", 40, {"il": 5.388, "rl": 7.979, "tcl": 36.979}),
        ("100base-t1", 49.5, {"il": 6.05, "rl": 14.064, "tctl": 39.478}),
        ("1000base-t1", 20, {"il": 2.702, "rl": 17.5, "tcl": 50}),
        ("1000base-t1", 100, {"il": 6.143, "rl": 16, "tcl": 48.98}),
    ],
)
def test_shipped_lines_follow_their_formulas(run, name, mhz, values):
    found = line_values(run, name, mhz)
    assert {key: found[key] for key in values} == approx(values, abs=0.0051)


def lines(**keys):
    band = {} if "points" in keys else {"start": 1e6, "stop": 1e8}
    return {"lines": [{"quantity": "rl"} | band | keys]}


@pytest.mark.parametrize(
    "keys, value",
    [
        ({"powers": [(2, 1.5), (64, -2)]}, 20),
        ({"constant": 5, "floor": 7, "cap": 9}, 7),
        ({"constant": 3, "voltage_sum": [{"constant": 40, "count": 9}, {"linear": 10}]}, 23),
        ({"voltage_sum": [{"constant": 40}], "cap": 30}, 30),
        ({"points": [(2e6, 10), (8e6, 16)], "join": "linear"}, 12),
        ({"points": [(2e6, 10), (8e6, 16)]}, 13),
    ],
)
def test_the_keys_of_a_line_combine(run, keys, value):
    assert line_values(run, lines(**keys), 4)["rl"] == approx(value, abs=1e-4)


def attenuators(folder, il, rl):
    """Uncoupled pairs, each with its own losses."""
    through, back = (np.diag(10 ** (-np.array(db) / 20)) for db in (il, rl))
    s = np.block([[1j * back, through], [through, 1j * back]])
    path = save_touchstone(folder / "pads.s4p", [1e6, 1e8], [s, s], 100)
    return {
        "sweep": {"frequencies": [1e6, 1e8]},
        "loop": [{"touchstone": path, "differential": True}],
        "limits": lines(constant=20, unless_il_below=3),
    }


@pytest.mark.parametrize("il, margin", [((2.9, 3.1), 5), ((3.1, 2.9), -10)])
def test_only_pairs_with_enough_loss_are_judged(run, tmp_path, il, margin):
    result = run(attenuators(tmp_path, il, (10, 25)), status=0 if margin > 0 else 3)
    assert result.summary["limits"]["margins"]["rl"]["margin"] == approx(margin)


def test_a_loop_with_nothing_left_to_judge_passes_and_says_so(run, tmp_path):
    result = run(attenuators(tmp_path, (1, 2), (10, 10)), write="report")
    limits = result.summary["limits"]
    assert (limits["verdict"], limits["margins"], limits["not_checked"]) == ("pass", {}, [])
    assert limits["excused"] == ["rl"]
    assert "RL is not judged under 3 dB of IL" in result.stdout


def test_the_source_is_shown_as_text(run):
    limits = lines(constant=0) | {"source": "<b>Unconfirmed</b>"}
    result = run(config("cat5", 1, [1e6, 1e8], limits=limits), write="report")
    assert result.summary["limits"]["source"] == limits["source"]
    page = (result.folder / "report.html").read_text()
    assert limits["source"] not in page and limits["source"] in html.unescape(page)


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"powers": [1, 2]}, "a coefficient and an exponent"),
        ({"powers": [(1, 1000)]}, "gives no number"),
        ({"powers": [(1, 1)] * 17}, "the limits are 1 and 16"),
        ({"voltage_sum": []}, "the limits are 1 and 16"),
        ({"voltage_sum": [{"cap": 1}]}, 'unknown key "cap"'),
        ({"voltage_sum": [{"count": 0}]}, "count"),
        ({"voltage_sum": [{}], "quantity": "delay"}, "delay is a time"),
        ({"floor": 2, "cap": 1}, "cap is below floor"),
        ({"unless_il_below": 3, "quantity": "skew"}, "no one pair"),
        ({"points": [(1e6, 1), (2e6, 2)], "join": "cubic"}, "linear"),
    ],
)
def test_a_line_that_means_nothing_is_refused(run, keys, words):
    assert words in run(config("cat5", 1, [1e6], limits=lines(**keys)), status=2).stderr


@pytest.mark.long
def test_four_connectors_and_100_m_of_good_cable_make_a_good_channel(run):
    result = run(ROOT / "configs/cat6-channel.cfg", write="losses")
    assert result.summary["limits"]["verdict"] == "pass"
    assert "warning" not in result.stderr
