"""`twistline tdr`, against closed forms."""

import html
import re

import numpy as np
import pytest
from harness import save_touchstone, settings, table, twistline
from numpy.testing import assert_allclose
from scipy.special import erfc, ndtr, ndtri

SPEED = 2e8


def line(length, ohms=100, **more):
    """A pair of wires over a return, whose differential mode has this impedance."""
    matrices = {"L": ohms / 2 / SPEED, "C": 2 / ohms / SPEED} | more
    cable = {name: [[value, 0], [0, value]] for name, value in matrices.items()}
    return {"cable": {"model": "matrix"} | cable, "length": length}


def edge(time_ns, rise_ns):
    return ndtr(time_ns * 2 * ndtri(0.9) / rise_ns)


def reflected(columns, reference=100):
    return (columns["z_1_ohm"] - reference) / (columns["z_1_ohm"] + reference)


def bounces(time, rise, delay, rho):
    """The reflected and the transmitted step of a lossless line between equal ends."""
    back, through = rho * edge(time, rise), 0
    for n in range(200):
        back = back - (1 - rho**2) * rho ** (2 * n + 1) * edge(time - (2 * n + 2) * delay, rise)
        through = through + (1 - rho**2) * rho ** (2 * n) * edge(time - (2 * n + 1) * delay, rise)
    return back, through


def s_of_line(f, ohms, delay, skin=0):
    rho, p = (ohms - 100) / (ohms + 100), 2j * np.pi * f
    h = np.exp(-p * delay - skin * np.sqrt(p))
    back, through = np.array([rho * (1 - h**2), h * (1 - rho**2)]) / (1 - (rho * h) ** 2)
    return np.array([[back, through], [through, back]]).transpose(2, 0, 1)


@pytest.fixture
def tdr(tmp_path):
    def tdr(given, *flags, status=0, **more):
        if isinstance(given, list):
            text = settings({"loop": given} | more)
            given = tmp_path / "loop.cfg"
            given.write_text(text)
        words = ("tdr", given, "-o", tmp_path / "out", *flags)
        done = twistline(*words, status=status, env={"PATH": ""})  # no time spent on plots
        if status:
            return done.stderr
        found = re.findall(r"^ +1 +(\S+) m +\S+ +(\S+)  (.+)$", done.stdout, re.MULTILINE)
        done.events = [(float(at), float(size), kind) for at, size, kind in found]
        return table(tmp_path / "out/tdr.csv"), done

    return tdr


@pytest.fixture
def file(tmp_path):
    return lambda f, s: save_touchstone(tmp_path / f"line.s{s.shape[1]}p", f, s, 100)


@pytest.mark.parametrize("ohms", [100, 150, 20, 900])
def test_a_lossless_line_meets_its_bounce_diagram_until_the_echoes_die(tdr, ohms):
    columns, _ = tdr([line(10, ohms)], "--rise", "2ns")
    back, through = bounces(columns["time_ns"], 2, 50, (ohms - 100) / (ohms + 100))
    assert_allclose(reflected(columns), back, atol=1e-4, rtol=0)
    assert_allclose(columns["step_1"], through, atol=1e-4, rtol=0)
    assert_allclose(columns["distance_m"], columns["time_ns"] / 10, atol=1e-5)
    assert columns["time_ns"][0] <= -4 and abs(through[-1] - 1) < 1e-4


def test_a_skin_effect_line_meets_erfc_and_nothing_arrives_before_the_light(tdr):
    # With Z = sL + k·√s and Y = sC·(1 + k/(L√s)), the line is matched and γ = s/v + k·√s/Z0.
    # A matrix cable lacks that Y, so this one has little loss, and the rest is of second order.
    skin, length = 1e-5, 100
    columns, _ = tdr([line(length, Rs=skin)], "--rise", "1ns")
    a = length * skin / np.sqrt(np.pi) / 100
    late = columns["time_ns"] > 510
    exact = erfc(a / (2 * np.sqrt((columns["time_ns"][late] - 500) * 1e-9)))
    assert exact[0] < 0.98
    assert_allclose(columns["step_1"][late], exact, atol=0.002, rtol=0)
    assert np.abs(columns["step_1"][columns["time_ns"] < 497]).max() < 1e-5


def test_a_slow_tail_does_not_wrap_round(tdr):
    columns, _ = tdr([line(1000, R=0.09, Rs=2e-4)], "--rise", "50ns")
    assert np.abs(columns["step_1"][columns["time_ns"] < 4850]).max() < 1e-5
    assert_allclose(columns["z_1_ohm"][0], 100, atol=1e-3)


@pytest.mark.parametrize("cable", ["awg26", "cat5", "t05u"])
@pytest.mark.parametrize("end", ["near", "far"])
@pytest.mark.parametrize("kind", ["open", "short", "tap"])
def test_a_fault_on_300_m_is_placed_within_one_percent(tdr, cable, end, kind):
    fault = {
        "open": {"series": "open"},
        "short": {"shunt": "short"},
        "tap": {"tap": [{"cable": cable, "length": 30}]},
    }[kind]
    loop = [{"cable": cable, "length": 210}, fault, {"cable": cable, "length": 90}]
    _, done = tdr(loop, "--from", end)
    at, size, found = next(event for event in done.events if event[0] > 5)
    assert found == kind
    assert_allclose(at, 210 if end == "near" else 90, rtol=0.01)
    assert_allclose(size, {"open": 1, "short": -1, "tap": -1 / 3}[kind], rtol=0.15)


def test_a_stretch_of_half_the_impedance_is_no_tap_and_its_repeats_are_no_events(tdr):
    _, done = tdr([line(20), line(10, 50), line(20)], "--rise", "2ns")
    assert [kind for *_, kind in done.events] == ["change of impedance"] * 2
    assert_allclose([event[:2] for event in done.events], [(20, -1 / 3), (30, 1 / 3)], atol=0.01)


def test_distance_follows_each_cable_and_either_end_has_its_own_reference(tdr):
    slow = line(10, L=100 / 2 / 1e8, C=2 / 100 / 1e8)
    ends = {"differential": 100, "far": {"differential": 150}}
    columns, done = tdr([slow, {"shunt": "short"}, line(30)], "--from", "far", terminations=ends)
    assert_allclose(
        np.interp([-2, 15], columns["distance_m"], columns["z_1_ohm"]), [150, 100], 0.02
    )
    assert_allclose(np.interp(400, columns["time_ns"], columns["distance_m"]), 35, 1e-6)
    assert done.events[-1][::2] == (30, "short")


def test_crosstalk_of_coupled_lines_meets_their_even_and_odd_modes(tdr, tmp_path):
    f = np.arange(1001) * 2e6
    even, odd = s_of_line(f, 110, 20e-9), s_of_line(f, 90, 19e-9)
    s = np.kron(even, [[0.5, 0.5], [0.5, 0.5]]) + np.kron(odd, [[0.5, -0.5], [-0.5, 0.5]])
    path = save_touchstone(tmp_path / "two.s4p", f, s, 100)
    columns, _ = tdr(path, "--differential", "--rise", "1ns")
    modes = [
        np.array(bounces(columns["time_ns"], 1, *m)) for m in [(20, 10 / 210), (19, -10 / 190)]
    ]
    found = [columns["next_2_1"], columns["fext_1_2"]]
    assert_allclose(found, (modes[0] - modes[1]) / 2, atol=1e-4, rtol=0)


SWEEPS = {
    "from 0 Hz": np.arange(501) * 2e6,
    "without 0 Hz": np.arange(1, 501) * 2e6,
    "from 300 kHz": np.linspace(3e5, 1e9, 1601),
    "log from 10 Hz": np.geomspace(10, 1e9, 10001),
}


@pytest.mark.parametrize("sweep", SWEEPS)
def test_a_lossless_file_meets_its_bounce_diagram(tdr, file, sweep):
    f = SWEEPS[sweep]
    columns, done = tdr(file(f, s_of_line(f, 150, 20e-9)), "--rise", "2ns", "--length", "4m")
    back, through = bounces(columns["time_ns"], 2, 20, 0.2)
    assert_allclose(reflected(columns), back, atol=1e-4, rtol=0)
    assert_allclose(columns["step_1"], through, atol=1e-4, rtol=0)
    assert "66.7% of light's, from 4 m" in done.stdout
    assert_allclose([event[0] for event in done.events], [0, 4], atol=0.02)


@pytest.mark.parametrize("f", [np.geomspace(10, 1e9, 801), np.arange(1, 10001) * 1e5])
def test_a_skin_effect_file_meets_erfc(tdr, file, f):
    columns, done = tdr(file(f, s_of_line(f, 100, 200e-9, 1e-4)))
    # Even steps wrap the tail round, which shows after a quarter of the 10 µs that they span.
    late = (columns["time_ns"] > 205) & (columns["time_ns"] < 2500)
    exact = erfc(1e-4 / (2 * np.sqrt((columns["time_ns"][late] - 200) * 1e-9)))
    assert_allclose(columns["step_1"][late], exact, atol=0.002, rtol=0)
    assert np.abs(columns["step_1"][columns["time_ns"] < 197]).max() < 0.002
    assert "rise time of 1 ns" in done.stdout and "assumed" in done.stdout


def test_a_file_of_one_port_shows_its_open_end(tdr, file):
    f = np.arange(1, 401) * 1e6
    s = np.exp(-2j * np.pi * f * 300e-9).reshape(-1, 1, 1)
    columns, done = tdr(file(f, s), "--velocity", f"{SPEED / 299792458}")
    assert list(columns) == ["time_ns", "distance_m", "z_1_ohm"]
    assert [event[::2] for event in done.events] == [(30, "open")]


def test_a_file_in_a_loop_needs_no_0_hz_and_adds_no_distance(tdr, file):
    f = np.arange(1, 1001) * 1e6
    part = {"touchstone": file(f, s_of_line(f, 100, 20e-9)), "differential": True}
    columns, done = tdr([part, line(10), {"shunt": "short"}], "--rise", "2ns")
    assert_allclose(reflected(columns), -edge(columns["time_ns"] - 140, 2), atol=1e-4, rtol=0)
    assert [event[::2] for event in done.events] == [(10, "short")]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--rise", "500ps"), "needs data up to 2 GHz, but they end at 1 GHz; use --rise 1 ns"),
        (("--length", "100m"), "100 m needs a step of at most 841 kHz"),
        (("--length", "10m"), "faster than light"),
        (("--velocity", "2e8"), "a share of light's"),
        (("--rise", "2e-9"), "a plain number is in ns"),
        (("--from", "middle"), "near"),
    ],
)
def test_what_a_file_cannot_support_is_refused_with_what_is_needed(tdr, file, flags, message):
    f = SWEEPS["from 0 Hz"]
    assert message in tdr(file(f, s_of_line(f, 150, 20e-9)), *flags, status=2)


def test_a_round_trip_beyond_the_record_of_a_file_is_warned_of(tdr, file):
    f = SWEEPS["from 0 Hz"]
    _, done = tdr(file(f, s_of_line(f, 110, 300e-9)))
    assert "needs a step of at most 1.42 MHz" in done.stderr


def test_too_fast_an_edge_on_a_long_loop_is_refused(tdr):
    assert "so use --rise" in tdr([line(5000)], "--rise", "10ps", status=2)


def test_the_page_has_its_plots_and_a_title_stays_text(tmp_path):
    loop = [{"cable": "uniform-quad", "length": 5}]
    config = {"title": "<b>x", "sweep": {"frequencies": [1e6]}, "loop": loop}
    (tmp_path / "c.cfg").write_text(settings(config))
    twistline("tdr", tmp_path / "c.cfg", "-o", tmp_path, "--rise", "5ns")
    page = (tmp_path / "tdr.html").read_text()
    assert page.count("<svg") == 5 and "<b>x" in html.unescape(page) and "<b>" not in page


def test_a_short_tap_far_down_a_lossy_line_is_a_tap_with_an_open_end(tdr):
    half = {"cable": "awg26", "length": 150}
    _, done = tdr([half, {"tap": [half | {"length": 10}]}, half], "--rise", "2ns")
    assert [kind for *_, kind in done.events[:2]] == ["tap", "open"]
    assert_allclose([event[0] for event in done.events[:2]], [150, 160], rtol=0.01)
