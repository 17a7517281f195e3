"""`cascade` resamples the wires of a pair as modes, and leaves pairs as they are."""

import numpy as np
from harness import ROOT, Results, save_touchstone, table, touchstone, twistline
from numpy.testing import assert_allclose

DATA = ROOT / "tests/data/joining"


def test_cascade_follows_the_delay_of_each_mode_as_run_does(run, tmp_path):
    paths = [DATA / "pair-100m.s4p", DATA / "through.s4p"]
    expected = table(DATA / "pair-100m-il.csv")
    twistline("cascade", *paths, "-o", tmp_path / "joined.s4p")
    twistline("report", tmp_path / "joined.s4p", "-o", tmp_path / "report")
    assert_allclose(Results(tmp_path / "report").table()["il_1_db"], expected["il_1_db"], 0, 2e-3)
    blocks = [{"touchstone": path} for path in paths]
    results = run({"sweep": {"frequencies": expected["frequency_hz"]}, "loop": blocks})
    assert_allclose(touchstone(tmp_path / "joined.s4p")[1], results.s("wires"), 0, 1e-12)


def test_two_pairs_keep_their_own_delays_and_their_weak_crosstalk(tmp_path):
    def two_pairs(f):
        delays, sizes = np.array([[500, 470], [470, 440]]) * 1e-9, np.array([[1, 1e-7], [1e-7, 1]])
        through = 0.9 * sizes * np.exp(-2j * np.pi * f[:, None, None] * delays)
        return np.array([np.kron([[0, 1], [1, 0]], each) for each in through])

    coarse = np.linspace(1e6, 41e6, 161)
    pairs = save_touchstone(tmp_path / "pairs.s4p", coarse, two_pairs(coarse))
    twistline("cascade", pairs, DATA / "through.s4p", "-o", tmp_path / "joined.s4p")
    fine, s = touchstone(tmp_path / "joined.s4p")
    assert_allclose(s, two_pairs(fine), 1e-9, 1e-20)
