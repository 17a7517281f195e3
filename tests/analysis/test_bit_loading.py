"""DSL rates of random channels against NumPy, and what the `dsl` key refuses or warns of."""

import re

import numpy as np
import pytest
from harness import KERNELS, save_touchstone, settings

TONES = 1e6 * np.arange(3, 40)
LINE = {"loop": [{"cable": "b05a", "length": 100}]}
PROFILE = {
    "spacing": "1 MHz",
    "first_tone": 3,
    "last_tone": 39,
    "symbols": 1e6,  # so that a rate in Mbit/s is a count of bits
    "max_bits": 12,
    "gap": 0,
    "down": {"power": "30 dBm", "mask": -60},
    "up": {"power": "30 dBm", "mask": -60, "bands": [[5e6, 30e6]]},
}


def power(x):
    return abs(x) ** 2


def snrs(h, way, vectoring, ratio):
    """Alone, with crosstalk and vectored, by tone and line, where `ratio` is S/N."""
    h = h if way == "down" else h.transpose(0, 2, 1)
    own = np.einsum("kii->ki", h)
    others = power(h * (1 - np.eye(h.shape[1]))).sum(2)
    if vectoring == "thp":
        factored = h.conj().transpose(0, 2, 1) if way == "down" else h
        gain = np.array([power(np.diag(np.linalg.qr(one, "r"))) for one in factored])
    elif way == "down":
        gain = power(own) / power(np.linalg.inv(h) * own[:, None]).sum(2).max(1, keepdims=True)
    else:
        gain = 1 / power(np.linalg.inv(h)).sum(2)
    return power(own) * ratio, power(own) * ratio / (1 + ratio * others), gain * ratio


@pytest.mark.parametrize("vectoring", ["linear", "thp"])
@pytest.mark.parametrize("lines", [2, 5, 12])
def test_random_channels_agree_with_numpy_to_the_bit(run, tmp_path, lines, vectoring):
    rng = np.random.default_rng(lines)
    h = rng.normal(size=(len(TONES), lines, lines, 2)) @ [1, 1j]
    h *= np.where(np.eye(lines), 1, 10 ** rng.uniform(-3, 0.5, (len(TONES), 1, 1)))
    h *= 10 ** rng.uniform(-3.5, -1.5, (len(TONES), lines, 1))
    s = np.block([[0 * h, h.transpose(0, 2, 1)], [h, 0 * h]])
    file = save_touchstone(tmp_path / f"h.s{2 * lines}p", TONES, s, 100)
    dsl = {
        "profile": PROFILE,
        "psd": [["10 MHz", "-62 dBm/Hz"], ["35 MHz", -71]],
        "noise": "-145 dBm/Hz",
        "gap": "8 dB",
        "max_bits": 14,
        "vectoring": vectoring,
        "start": "4 MHz",
        "notches": [["7 MHz", "9 MHz"]],
    }
    ratio = 10 ** ((np.interp(TONES, [10e6, 35e6], [-62, -71]) + 145) / 10)
    ratio *= (TONES >= 4e6) & ((TONES < 7e6) | (TONES > 9e6))
    for kernel in KERNELS:
        loop = [{"touchstone": file, "differential": True}]
        found = run({"loop": loop, "dsl": dsl}, backend=("auto", kernel), write="losses").table(
            "rates"
        )
        for way, used in ("down", TONES > 0), ("up", (TONES >= 5e6) & (TONES < 30e6)):
            all_three = snrs(h, way, vectoring, (ratio * used)[:, None])
            for name, snr in zip(("alone", "crosstalk", "vectored"), all_three, strict=True):
                bits = np.minimum(14, np.floor(np.log2(1 + snr / 10**0.8))).sum(0)
                assert bits.any() and found[f"{way}_{name}_mbps"].tolist() == bits.tolist()


def test_a_sweep_off_the_tones_is_refused_with_one_that_serves(run):
    config = LINE | {"dsl": {"profile": "gfast-106"}}
    said = run(config | {"sweep": {"start": 1e6, "stop": 106e6}}, status=2).stderr
    advised = run(settings(config) + re.search(r"sweep = \{.*\};", said)[0], write="losses")
    wider = run(config | {"sweep": {"profile": "gfast-212"}}, write="losses")
    rates = {
        (r.folder / "rates.csv").read_text() for r in (advised, wider, run(config, write="losses"))
    }
    assert len(rates) == 1


@pytest.mark.parametrize(
    ("psd", "mask", "total"),
    [(-76.16, False, False), (-76.1, False, True), (-60, True, True)]
    + [([[3e6, -64], [3e6, -90]], True, False)],
)
def test_a_density_warns_if_it_breaks_the_mask_or_the_total_power(run, psd, mask, total):
    said = run(LINE | {"dsl": {"profile": "gfast-106", "psd": psd}}, write="losses").stderr
    assert ("mask" in said, "total power" in said) == (mask, total)


@pytest.mark.parametrize(
    ("given", "key"),
    [
        ({"notches": [[7, 7.3]]}, "notches"),
        ({"psd": [[7, -80], [30, -90]]}, "psd"),
        ({"profile": PROFILE | {"up": PROFILE["up"] | {"bands": [[7, "9 MHz"]]}}}, "bands"),
        ({"profile": PROFILE | {"up": PROFILE["up"] | {"mask": [[7, -60]]}}}, "mask"),
        ({"notches": [[0, 4e6], ["7 Hz", 2e6]], "psd": [[0, -80], [2e6, -90]]}, None),
    ],
)
def test_megahertz_without_their_unit_get_a_warning(run, given, key):
    said = run(LINE | {"dsl": {"profile": PROFILE} | given}, write="losses").stderr
    assert f"{key} has a frequency of 7 Hz" in said if key else "frequency" not in said


def test_noise_without_its_minus_sign_gets_a_warning(run):
    said = run(LINE | {"dsl": {"profile": PROFILE, "noise": "140 dBm/Hz"}}, write="losses").stderr
    assert "minus sign may be lost" in said


def test_a_profile_is_found_by_path_or_in_the_users_folders(run, tmp_path):
    (tmp_path / "mine.cfg").write_text(settings(PROFILE))
    for name, env in ("mine.cfg", None), ("mine", {"TWISTLINE_PROFILES": str(tmp_path)}):
        found = run(LINE | {"dsl": {"profile": name}}, env=env, write="losses").table()
        assert next(iter(found.values())).tolist() == TONES.tolist()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"profile": "gfast-105"}, "gfast-106"),
        ({"profile": PROFILE | {"last_tone": 2}}, "from 3 to 65535"),
        ({"noise": "-140 dBm"}, "wrong unit"),
        ({"noise": -1e9}, "limit on a level"),
        ({"gap": -1}, "zero or more"),
        ({"max_bits": 0}, "from 1 to 30"),
        ({"vectoring": "zf"}, "thp"),
        ({"start": "200 MHz"}, "no tone"),
        ({"notches": [7e6, 8e6]}, "list of bands"),
        ({"notches": [[8e6, 7e6]]}, "stops below"),
        ({"psd": []}, "empty"),
        ({"psd": [[2e6, -80], [1e6, -80]]}, "must rise"),
    ],
)
def test_bad_settings_are_refused_with_their_line_and_cause(run, given, cause):
    said = run(LINE | {"dsl": {"profile": "gfast-106"} | given}, status=2).stderr
    assert re.search(r"test\.cfg:\d+: ", said) and cause in said
