"""Elements on chosen pairs, and cables that continue."""

import re

import numpy as np
import pytest
from harness import config, touchstone
from numpy.testing import assert_allclose

F = [1e6, 2e7, 1e8]
WANDERING = {
    "model": "geometry",
    "wire": {"diameter": 5e-4, "insulation": {"diameter": 1.05e-3, "permittivity": 2.3}},
    "shield": {"diameter": 4.6e-3},
    "groups": [
        {"type": "pair", "centre": [x, 0], "lay": lay}
        for x, lay in ((-1.1e-3, 0.018), (1.1e-3, 0.023))
    ],
    "imperfections": {"position": 3e-6, "lay": 0.01, "correlation_length": 0.1},
}
BINDER = {"model": "binder", "pair": "t05u", "pairs": 3}
CABLES = ["twisted-quad", "quad-dual-slope", BINDER, WANDERING]


def loop(*elements, **more):
    return {"sweep": {"frequencies": F}, "loop": list(elements), **more}


def pieces(cable, lengths, **more):
    return [
        {"cable": cable, "length": length, "continues": k > 0, **more}
        for k, length in enumerate(lengths)
    ]


@pytest.mark.parametrize("cable", CABLES)
def test_a_cable_cut_in_ten_anywhere_is_the_whole(run, cable):
    lengths = np.random.default_rng(3).uniform(0.1, 2, 10)
    cut, whole = (run(loop(*pieces(cable, x), seed=4)).table() for x in (lengths, [sum(lengths)]))
    for column in ("il_1_db", "rl_2_db", "next_2_1_db", "fext_2_1_db", "delay_1_ns"):
        assert_allclose(cut[column], whole[column], 0, 0.05, err_msg=column)


@pytest.mark.parametrize("cable", CABLES)
def test_a_cable_cut_between_its_sections_is_the_whole_to_round_off(run, cable):
    cut, whole = (run(loop(*pieces(cable, x, section=2**-9))).s() for x in ([0.25] * 10, [2.5]))
    assert_allclose(cut, whole, 0, 1e-10)


def test_without_continues_the_twist_starts_again(run):
    piece = {"cable": "twisted-quad", "length": 1.03}
    twice, whole = run(loop(piece, piece)), run(config("twisted-quad", 2.06, F))
    assert np.abs(twice.table()["next_2_1_db"] - whole.table()["next_2_1_db"]).max() > 1


def test_a_cable_continues_past_a_tap_of_the_same_cable_and_in_every_realisation(run):
    first, second = pieces(BINDER, [3.1, 4])
    tap = {"tap": [{"cable": BINDER, "length": 0}]}
    cut, whole = (loop(*x, realisations=3) for x in ([first, tap, second], pieces(BINDER, [7.1])))
    cut, whole = (run(case).table("mean") for case in (cut, whole))
    assert_allclose(cut["fext_2_1_db"], whole["fext_2_1_db"], 0, 0.05)


def test_a_piece_continues_the_one_on_its_own_pairs(run):
    def drop(pair, length, continues=False):
        return {"cable": "ethernet-pair", "length": length, "on": [pair], "continues": continues}

    quad = {"cable": "uniform-quad", "length": 1}
    cut = run(loop(quad, drop(1, 0.4), drop(2, 0.7), drop(1, 0.5, True))).s("wires")
    assert_allclose(cut, run(loop(quad, drop(1, 0.9), drop(2, 0.7))).s("wires"), 0, 1e-5)


def test_lines_of_different_lengths_have_the_loss_and_delay_of_their_own(run):
    main = {"cable": "t05u", "length": 100, "on": [1, 2, 3]}
    drops = [{"cable": "t05u", "length": m, "on": pair} for pair, m in ((3, 150), (2, 40))]
    results = run(loop(main, *drops))
    assert results.summary["length_m"] == 250
    for pair, length in enumerate([100, 140, 250], 1):
        alone = run(config("t05u", length, F)).table()
        for name in ("il_{}_db", "rl_{}_db", "delay_{}_ns"):
            assert_allclose(results.table()[name.format(pair)], alone[name.format(1)], 0, 2e-6)


def test_ends_of_different_resistance_are_the_references_of_s(run):
    ends = {"near": {"differential": 50}, "far": {"differential": 150}}
    results = run(config("t05u", 0, F, terminations=ends))
    assert "[Reference] 50 150" in (results.folder / "pairs.s2p").read_text()
    through = 2 * np.sqrt(50 * 150) / 200
    s = touchstone(results.folder / "pairs.s2p")[1]
    assert_allclose(s, [[[0.5, through], [through, -0.5]]] * 3, 0, 1e-15)


def matrix(wires, pairs):
    return {
        "model": "matrix",
        "L": np.eye(wires) * 4e-7,
        "C": np.eye(wires) * 6e-11,
        "pairs": pairs,
    }


QUAD = {"cable": "uniform-quad", "length": 1}
WIDE = {"cable": "binder-10", "length": 1}
CROSSED = {"cable": matrix(4, [[1, 3], [2, 4]]), "length": 1}
FIVE = {"cable": matrix(5, [[1, 2], [3, 4]]), "length": 1}


@pytest.mark.parametrize(
    "elements, message",
    [
        ([QUAD, CROSSED], r"2 pairs: 1-3, 2-4\) does not fit .*2 pairs: 1-2, 3-4\).* splice"),
        ([WIDE, QUAD], r"loop.1 \(uniform-quad.* does not fit loop.0 \(binder-10.*on = \(1, 2\)"),
        ([WIDE, QUAD | {"on": [1, 2, 3]}], "its on must list 2"),
        ([WIDE, {"tap": [QUAD], "on": [4]}], "loop.1.tap.0 .* put the tap on more pairs"),
        ([WIDE, {"tap": [QUAD | {"on": [4, 5]}], "on": [4, 5]}], "no pair 4 .* tap's own first"),
        ([QUAD, FIVE], "wires in no pair"),
        ([FIVE, QUAD], "pass it by"),
        ([QUAD | {"on": [1, 1]}], "pair 1 twice"),
        ([QUAD | {"on": []}], "on lists 0 pairs"),
        ([QUAD | {"on": [0, 1]}], "from 1 to 256"),
        ([WIDE, QUAD | {"continues": True}], "no earlier piece of uniform-quad"),
    ],
)
def test_a_misfit_shows_both_sides_and_the_way_out(run, elements, message):
    said = run(loop(*elements), status=2).stderr
    assert re.search(r"test.cfg:\d+: .*" + message, said), said


def test_mode_conversion_is_not_passed_through_an_element_without_wires(run):
    lines = [{"quantity": q, "start": 1e6, "stop": 1e8, "constant": 10} for q in ("il", "tctl")]
    drop = {"cable": "t05u", "length": 1, "on": [1]}
    said = run(loop(QUAD, drop, limits={"lines": lines}), status=3).stdout
    assert "INCOMPLETE" in said and "an element without wires" in said
