"""A cable's matrices as field solvers and circuit simulators write them."""

import re

import numpy as np
import oracle
import pytest
from harness import ROOT, config
from numpy.testing import assert_allclose

FILES = ROOT / "tests/data/written"
PAIR = {"L": [[3.2e-7, 7e-8], [7e-8, 3.2e-7]], "C": [[8e-11, -1.8e-11], [-1.8e-11, 8e-11]]}
CARD = (FILES / "model-card.sp").read_text()


@pytest.fixture
def line(run, tmp_path):
    """Runs 5 m of the cable that a W-element file's text describes."""

    def line(text, length=5, **options):
        (tmp_path / "a.sp").write_text(text)
        return run(config({"model": "matrix", "file": "a.sp"}, length, [1e6]), **options)

    return line


@pytest.mark.parametrize(
    "text, more",
    [
        (CARD, {}),
        (CARD.lower().replace("=", " = "), {}),
        (CARD.upper().replace("+ ", "+"), {}),
        (CARD.replace("+ ", ""), {}),
        (
            "A title\n.subckt a 1 2\nW1 1 2 0 3 4 0 N=2\n+ L=1 RLGCMODEL=p\n.model d D is=1\n"
            ".Model p w( Rs=1m 0 1m $ skin\n* Lo=1\n+ C0=80p,-18p,80p n=2\n"
            "+ Lo=320n 70n 70n 320n ModelType=RLGC)\n.ends\n",
            {"Rs": np.eye(2) * 1e-3},
        ),
        ((FILES / "square.rlgc").read_text(), {"R": np.eye(2) * 0.09}),
        ("2\n320n,70n,320n\n80p,-18p,80p\n", {}),
        ("2\n3,2e-7 7e-8 3,2e-7\n8e-11 -1,8e-11 8e-11\n", {}),
    ],
)
def test_each_form_of_a_w_element_gives_its_matrices(line, text, more):
    cable = {key: np.array(value) for key, value in (PAIR | more).items()}
    found = line(text)
    expected = oracle.scattering(oracle.cable_chain(cable, 1e6, 5), 50)
    assert_allclose(found.s("wires")[0], expected, 0, 1e-12)
    assert "decimal marks" not in found.stderr


def test_commas_that_join_three_numbers_are_no_decimal_marks(line):
    cable = {"L": 300e-9, "C": 100e-12, "R": 5, "G": 0, "Rs": 1e-3}
    chain = oracle.cable_chain({key: np.array([[v]]) for key, v in cable.items()}, 1e6, 100)
    found = line((FILES / "commas.rlgc").read_text(), 100)
    assert_allclose(found.s("wires")[0], oracle.scattering(chain, 50), 0, 1e-12)


def test_a_comma_with_two_readings_warns(line):
    said = line("1\n300n\n100p\n5,1e-3\n").stderr
    assert "a.sp:4: commas between digits are taken as decimal marks" in said


@pytest.mark.parametrize(
    "text, cause",
    [
        (".MODEL t W N=1 LAYERSTACK=l\n+ modeltype=fieldsolver\n", ":2: .*fieldsolver.*not read"),
        (CARD + CARD, ":8: .*second W model"),
        (CARD + "+ Rognd=1\n", ':8: .*"Rognd" is not read'),
        (CARD + "+ Ro=1 2\n", ":8: Ro has 2 values"),
        (CARD + "+ LO=1\n", ":8: LO is given twice"),
        (CARD + "+ Ro=r1\n", ':8: "r1" is not a finite number'),
        (CARD.replace("N=2", ""), ":1: the model needs N"),
        (CARD.split("+ Co")[0], ":1: Co has 0 values"),
        (".model d D is=1\n", ":1: no .MODEL card is a W model"),
        ("2\n3 1 1 3\n8 -1 8\n", ":3: .*square matrices"),
    ],
)
def test_a_w_element_error_names_the_line_and_the_cause(line, text, cause):
    assert re.search("a.sp" + cause, line(text, status=2).stderr)


def test_a_flat_triangle_is_told_that_a_matrix_has_whole_rows(run):
    said = run(config(FILES / "flat-triangle.cfg", 1, [1e6]), status=2).stderr
    assert "flat-triangle.cfg:2: L is a flat list, but a matrix is a list of whole rows" in said
