"""`cascade` and `run` at junctions where a mode floats, or where there is no solution."""

import numpy as np
import pytest
from harness import BACKENDS, ROOT, save_touchstone, touchstone, twistline
from numpy.testing import assert_allclose

DATA = ROOT / "tests/data/joining"
MODES = np.array([[1, -1], [1, 1]]) / np.sqrt(2)


def series(ohms):
    """A resistor between two 50 ohm ports."""
    return np.array([[ohms, 100], [100, ohms]]) / (ohms + 100)


def of_modes(modes, basis):
    """The network whose mode k, which is row k of the basis, is the two-port modes[k]."""
    return sum(np.kron(s, np.outer(row, row)) for s, row in zip(modes, basis, strict=True))


def cascade(folder, matrices, *flags, frequencies=(0,), **options):
    paths = [
        save_touchstone(folder / f"{i}.s{np.shape(s)[-1]}p", frequencies, np.array(s, ndmin=3))
        for i, s in enumerate(matrices)
    ]
    out = folder / f"joined{paths[0].suffix}"
    return paths, out, twistline("cascade", *paths, "-o", out, *flags, **options)


def loop_of(paths, frequencies=(0,), **more):
    blocks = [{"touchstone": path} for path in paths]
    return {"sweep": {"frequencies": frequencies}, "loop": blocks, **more}


def test_a_pair_between_transformers_passes_0_8_both_ways(run, tmp_path):
    paths = [DATA / f"{name}.s4p" for name in ("transformer", "pair-at-dc", "transformer")]
    expected = of_modes([series(25), np.eye(2)], MODES)
    twistline("cascade", *paths, "-o", tmp_path / "joined.s4p")
    assert_allclose(touchstone(tmp_path / "joined.s4p")[1][0], expected, 0, 1e-14)
    for backend in BACKENDS:
        results = run(loop_of(paths, terminations={"common": "open"}), backend=backend)
        assert_allclose(results.s()[0], series(25), 0, 1e-14)


@pytest.mark.parametrize("leak", [0, 1e-15, 1e-13, 1e-11, 1e-8, 1e-5])
def test_modes_float_in_any_basis_and_through_any_leak(run, tmp_path, leak):
    """One mode lies between opens that leak, and one between shorts."""
    basis = np.linalg.qr(np.random.default_rng(1).normal(size=(4, 4)))[0]
    gap, both = (series(100 / leak), series(200 / leak + 5)) if leak else (np.eye(2), np.eye(2))
    end = of_modes([series(10), gap, -np.eye(2), series(0)], basis)
    middle = of_modes([series(30), series(5), series(0), series(70)], basis)
    expected = of_modes([series(50), both, -np.eye(2), series(70)], basis)
    paths, out, _ = cascade(tmp_path, [end, middle, end])
    assert_allclose(touchstone(out)[1][0], expected, 0, 1e-11)
    for backend in BACKENDS:
        assert_allclose(run(loop_of(paths), backend=backend).s("wires")[0], expected, 0, 1e-11)


@pytest.mark.parametrize(("method", "trapped"), [("z", -1), ("y", 1)])
def test_z_joins_shorts_and_y_joins_opens(tmp_path, method, trapped):
    pad = np.array([[0, 0.5], [0.5, 0]])
    part = of_modes([pad, trapped * np.eye(2)], MODES)
    _, out, done = cascade(tmp_path, [part, part], "--method", method)
    expected = of_modes([pad / 2, trapped * np.eye(2)], MODES)
    assert_allclose(touchstone(out)[1][0], expected, 0, 1e-14)
    assert "round-off" not in done.stderr


@pytest.mark.parametrize(
    "first",
    [
        [[0, 1], [1, 2]],
        [[0, 1], [1, 2 + 5e-16]],
        [[0, 0], [1, 2]],  # driven only
        [[0, 1], [0, 2]],  # seen only
    ],
)
def test_a_round_trip_gain_of_one_is_an_error_with_its_frequency(run, tmp_path, first):
    frequencies = [1e6, 2e6, 3e6]
    parts = [[series(0), first, series(0)], [[[0.5, 0], [0, 0]]] * 3]
    paths, out, done = cascade(tmp_path, parts, frequencies=frequencies, status=None)
    assert done.returncode and not out.exists()
    assert "no solution at its junction" in done.stderr and "at 2 MHz" in done.stderr
    loop = loop_of(paths, frequencies)
    for path, s in zip(paths, parts, strict=True):
        save_touchstone(path, frequencies, s, 100)
    for backend in BACKENDS:
        results = run(loop, backend=backend, status=done.returncode)
        assert "no finite solution at 2 MHz" in results.stderr


def test_a_floating_mode_survives_new_references(tmp_path):
    out = tmp_path / "high.s4p"
    twistline("convert", DATA / "transformer.s4p", "-o", out, "--reference", "5e7")
    assert_allclose(touchstone(out)[1][0], of_modes([series(0), np.eye(2)], MODES), 0, 1e-9)
