"""A binder's crosstalk over the whole band that it is meant for."""

import numpy as np
import pytest
from harness import config, slow, table
from numpy.testing import assert_allclose


def binder(pair="t05u", pairs=10, **more):
    return {"model": "binder", "pair": pair, "pairs": pairs, **more}


@slow
@pytest.mark.parametrize("pair, length", [("t05u", 0.25), ("b05a", 0.1), ("awg26", 10)])
def test_the_worst_percent_of_next_is_on_the_ansi_curve_to_212_mhz(run, pair, length):
    f = np.array([30e6, 106e6, 212e6])  # where 100 m is as good as the long cable of the curve
    seeds = {"key": "seed", "start": 1, "stop": 40, "step": 1}
    cable = binder(pair, correlation_length=length)
    batch = run(config(cable, 100, f, vary=[seeds]), write="losses")
    tables = map(table, batch.folder.glob("case-*/losses.csv"))
    losses = [values for one in tables for name, values in one.items() if name.startswith("next")]
    assert_allclose(np.percentile(losses, 1, axis=0), -10 * np.log10(8.536e-15 * f**1.5), 0, 1.5)


def test_a_seed_keeps_the_far_end_coupling_that_the_first_release_gave_it(run):
    cable = binder(pairs=3, next_margin=300, correlation_length=0.4)
    losses = run(config(cable, 50, [1e6, 3e7, 212e6], 0.0625, seed=5)).table()
    released = [[69.090469, 42.943636, 34.986237], [68.097043, 41.851889, 33.914388]]
    assert_allclose([losses["fext_2_1_db"], losses["fext_3_2_db"]], released, 0, 2e-6)


@pytest.mark.parametrize("highest", [10e6, 212e6])
def test_chosen_sections_follow_a_binder(run, highest):
    f = np.linspace(highest / 5, highest, 5)
    chosen, fine = (run(config(binder(pairs=4), 20, f, s)).table() for s in (None, 0.25 / 64))
    for column in ("il_1_db", "psnext_1_db", "psacrf_1_db"):
        assert_allclose(chosen[column], fine[column], 0, 0.05, err_msg=column)


def test_more_next_than_small_unbalances_can_give_is_warned_of(run):
    assert "will not follow next_margin" in run(config(binder(next_margin=-18), 1, [1e6])).stderr
