"""Files as instruments and simulators write them, and our own outputs read back."""

import re

import numpy as np
import oracle
import pytest
from harness import ROOT, Results, config, save_touchstone, settings, table, touchstone, twistline
from numpy.testing import assert_allclose, assert_array_equal

FILES = ROOT / "tests/data/written"


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


@pytest.fixture
def convert(tmp_path):
    """S at the last frequency, the references and the warnings; or the error."""

    def convert(path, *flags, status=0):
        out = tmp_path / "converted.ts"
        done = twistline("convert", path, "-o", out, *flags, status=status)
        if status:
            return done.stderr
        references = [float(r) for r in re.search(r"\[Reference\](.*)", out.read_text())[1].split()]
        return touchstone(out, len(references))[1][-1], references, done.stderr

    return convert


def blocks(*paths, frequency=1e6, **keys):
    loop = [{"touchstone": path, **keys} for path in paths]
    return {"sweep": {"frequencies": [frequency]}, "loop": loop}


def report(path, folder, *flags):
    return Results(folder, twistline("report", path, "-o", folder, *flags))


def row(matrix):
    return "1 " + " ".join(f"{x!r} 0" for x in np.ravel(matrix).tolist()) + "\n"


def test_modes_named_in_comments_give_the_files_own_entries(tmp_path):
    found = report(FILES / "mixed-mode-v1.s4p", tmp_path / "out").table()
    losses = [found[name][2] for name in ("il_1_db", "rl_1_db", "tcl_1_db")]
    assert_allclose(losses, [0.16, 40.99, 61.93], 0, 0.005)


@pytest.mark.parametrize(
    "spelling", ["<S{0}>,", "re:S{0} im:S{0}", "dbS{0} angS{0}", "S{0}:SOLT4(ON)", "re:Trc1_S{0}"]
)
@pytest.mark.parametrize("order", ["d1 c1 d2 c2", "d1 d2 c1 c2", "s1 d2 c2", "c3 d3"])
def test_any_spelling_and_order_of_modes_gives_the_wires(convert, write, spelling, order):
    modes = order.split()
    n = len(modes)
    wires = np.random.default_rng(1).uniform(-0.3, 0.3, (n, n))
    basis = np.zeros((n, n))
    for i, (kind, port) in enumerate(modes):
        first = sum(other[1] < port for other in modes)
        wave = {"s": [1], "d": [0.5**0.5, -(0.5**0.5)], "c": [0.5**0.5] * 2}[kind]
        basis[i, first : first + len(wave)] = wave
    modal = basis @ wires @ basis.T
    labels = np.array([[spelling.format(a[0] + b[0] + a[1] + b[1]) for b in modes] for a in modes])
    if n == 2:
        modal, labels = modal.T, labels.T
    heading = "".join("! " + " ".join(line) + "\n" for line in labels)
    s, references, _ = convert(write(f"a.s{n}p", "# Hz S RI R 50\n" + heading + row(modal)))
    assert_allclose(s, wires, 0, 1e-15)
    assert references == [50] * n


@pytest.mark.parametrize("ohms, expected", [(50, 100), (100, 100), (90, 90)])
def test_differential_entries_alone_are_pairs(convert, write, ohms, expected):
    text = f"!S2P File: Measurements: Sdd11, Sdd21, Sdd12, Sdd22:\n# Hz S RI R {ohms}\n"
    s, references, _ = convert(write("a.s2p", text + row([0.1, 0.2, 0.3, 0.4])))
    assert_array_equal(s, [[0.1, 0.3], [0.2, 0.4]])
    assert references == [expected] * 2


@pytest.mark.parametrize(
    "comment, warning",
    [
        ("Sss11 Sds21 Ssd12 Sdd22", "not a whole matrix"),
        ("Sdd11 Sdc11 Scd11 Scc11", "in the order of the data"),
        ("PortZ Port1:100+j0", "does not fit"),
        ("PortZ Port1:0+j0 Port2:50+j0", "does not fit"),
        ("PortZ Port1:50+j0 Port2:50+j0", None),
        ("S11 S21 S12 S22", None),
    ],
)
def test_a_doubtful_comment_warns_and_changes_nothing(convert, write, comment, warning):
    text = f"! {comment}\n# Hz S RI R 50\n" + row([0.1, 0.2, 0.3, 0.4])
    s, references, said = convert(write("a.s2p", text))
    assert_array_equal(s, [[0.1, 0.3], [0.2, 0.4]])
    assert references == [50, 50] and (warning in said if warning else not said)


def test_a_line_matched_to_its_portz_comment_has_no_loss(run):
    assert_allclose(run(blocks(FILES / "portz.s2p")).table()["il_1_db"], 0, 0, 1e-6)


def test_a_complex_portz_is_renormalised(convert, write):
    load, port = 80 + 20j, 30 - 10j
    s = (load - port.conjugate()) / (load + port)
    text = f"!PortZ  Port3:30-j10\n# Hz S RI R 50\n1 {s.real!r} {s.imag!r}\n"
    assert_allclose(convert(write("a.s1p", text))[0], (load - 50) / (load + 50), 1e-14)


def test_a_bare_r_takes_the_references_of_the_comments(convert, write):
    s, references, _ = convert(FILES / "bare-r.s2p")
    assert references == [50, 100]
    assert_array_equal(s, [[0.1, 0.8j], [0.8j, 0.2]])
    assert "a.s1p:1: R has no" in convert(write("a.s1p", "# MHz S RI R\n1 0 0\n"), status=2)


ONE_PATH = [
    (FILES / "one-path.s2p").read_text(),
    "# MHz S DB R 50\n1 -4.436975 0 -1.9382 -90 -200 45 -200 45\n",
]


@pytest.mark.parametrize("text", ONE_PATH)
def test_what_needs_the_reverse_of_a_one_path_file_is_refused(run, write, tmp_path, text):
    path, out = write("a.s2p", text), tmp_path / "b.s2p"
    refusals = [
        twistline("cascade", path, path, "-o", out, status=2),
        twistline("convert", path, "-o", out, "--reference", 100, status=2),
        twistline("convert", path, "-o", out, "--to", "z", status=2),
        twistline("check", path, status=2),
        run(blocks(path), status=2),
    ]
    assert all("was not measured, and this cannot be known" in done.stderr for done in refusals)
    assert not out.exists()


@pytest.mark.parametrize("text", ONE_PATH)
def test_a_one_path_file_gives_its_forward_results_with_a_warning(convert, write, tmp_path, text):
    path = write("a.s2p", text)
    found = report(path, tmp_path / "out", "--write", "losses,touchstone")
    assert_allclose(found.table()["il_1_db"], -20 * np.log10(0.8), 0, 1e-5)
    for said in found.stderr, convert(path)[2], convert(found.folder / "pairs.s2p")[2]:
        assert "reverse direction was not measured" in said


def test_a_four_port_driven_from_one_end_is_one_path(convert, tmp_path):
    s = np.random.default_rng(2).uniform(0.1, 0.2, (1, 4, 4)) * [1, 1, 0, 0]
    assert "into port 3 is zero" in convert(save_touchstone(tmp_path / "a.s4p", [1e6], s))[2]


def test_an_ideal_isolator_is_no_one_path_measurement(tmp_path):
    path = save_touchstone(tmp_path / "a.s2p", [1e6], [[[0, 0], [0.5, 0]]])
    assert not twistline("cascade", path, path, "-o", tmp_path / "b.s2p").stderr
    assert_allclose(touchstone(tmp_path / "b.s2p")[1][0], [[0, 0], [0.25, 0]], 0, 1e-15)


def test_a_file_that_may_be_cut_in_its_last_number_warns(convert, write):
    text = (FILES / "truncated.ts").read_text().rstrip()
    assert "a.ts:6: [End] is missing" in convert(write("a.ts", text))[2]
    assert not convert(write("a.ts", text + "\n"))[2]
    assert not convert(write("a.ts", text + "\n[End]"))[2]


def test_a_two_port_that_repeats_a_frequency_is_written_as_version_2(tmp_path):
    words = ("convert", FILES / "repeated.s2p", "-o", tmp_path / "b.s2p")
    twistline(*words)
    found = report(FILES / "repeated.s2p", tmp_path / "out", "--write", "touchstone")
    for path in tmp_path / "b.s2p", found.folder / "pairs.s2p":
        assert "[Version] 2.0" in path.read_text() and list(touchstone(path)[0]) == [1, 1, 2]
    assert "noise data" in twistline(*words, "--touchstone-version=1", status=2).stderr


@pytest.mark.parametrize("order, s21", [("12_21", 0.9), ("S12_S21", 0.9), ("s21_s12", 0.1)])
def test_other_spellings_of_the_two_port_order_are_read(convert, write, order, s21):
    text = (FILES / "two-port-order.ts").read_text().replace("12_21", order)
    assert_allclose(convert(write("a.ts", text))[0], [[0, 1 - s21], [s21, 0]], 1e-15)


@pytest.mark.parametrize(
    "content, cause",
    [
        ((FILES / "time-sweep.s2p").read_text(), ":2: this is a sweep over time"),
        ("# ms S RI R 50\n0 1 0\n", "sweep over time"),
        ("# dBm S RI R 50\n-10 1 0\n", "sweep over power"),
        ((FILES / "citifile.cti").read_text(), ":1: this is a CITIfile.*export.*Touchstone"),
        ("!CSV A.01.01\nBEGIN CH1_DATA\n", "CSV"),
        ("VAR x = 1\nBEGIN ACDATA\n", "MDIF"),
        ("freq[Hz];re:Trc1_S21;im:Trc1_S21\n1;0;0\n", "column headings"),
        ((FILES / "model-card.sp").read_text(), "SPICE"),
        ("<!DOCTYPE html>\n", "HTML"),
        (b"PK\3\4\24" + bytes(3) + b"xl/workbook.xml", "spreadsheet"),
        (b"MATLAB 5.0 MAT-file".ljust(116) + bytes(9) + b"\1IM", "MATLAB"),
    ],
)
def test_a_format_that_is_not_read_is_named(convert, write, content, cause):
    assert re.search(cause, convert(write("a.s2p", content), status=2))


@pytest.fixture
def two_pairs(run):
    cable = oracle.random_cable(np.random.default_rng(4), 4)
    return run(config(cable, 20, [1e6])).folder


def joined(s):
    """Two equal networks in a row, from the waves at their junction."""
    a, b, c, d = s[:2, :2], s[:2, 2:], s[2:, :2], s[2:, 2:]
    return c @ np.linalg.solve(np.eye(2) - d @ a, c), a + b @ a @ np.linalg.solve(
        np.eye(2) - d @ a, c
    )


def test_our_own_pairs_are_read_back_as_pairs(run, two_pairs, tmp_path):
    path = two_pairs / "pairs.s4p"
    s = touchstone(path)[1]
    through, reflection = joined(s[0])
    bare = save_touchstone(tmp_path / "bare.s4p", [1e6], s, 100)
    twistline("convert", path, "-o", tmp_path / "at-75.ts", "--reference", 75)
    twistline("cascade", path, path, "-o", tmp_path / "twice.s4p")
    twistline("cascade", path, bare, "-o", tmp_path / "mixed.s4p")
    for found in (
        run(blocks(path, path)),
        run(blocks(bare, tmp_path / "at-75.ts")),
        report(tmp_path / "twice.s4p", tmp_path / "twice", "--write", "touchstone"),
        report(tmp_path / "mixed.s4p", tmp_path / "mixed", "--write", "touchstone"),
    ):
        assert_allclose(found.s()[0, :, :2], np.vstack([reflection, through]), 0, 1e-13)


def test_a_config_that_contradicts_the_file_is_obeyed_with_a_warning(run, two_pairs):
    found = run(blocks(two_pairs / "pairs.s4p", differential=False))
    assert found.s().shape == (1, 2, 2) and "says that its ports are pairs" in found.stderr


@pytest.mark.parametrize(
    "comment, s, ohms",
    [
        ("PortZ Port1:100+j0 Port2:100+j0", [[0, -1j], [-1j, 0]], 50),
        ("Pairs in differential mode", np.kron([[0, -1j], [-1j, 0]], np.eye(2)), 100),
    ],
)
def test_a_batch_stored_without_a_files_comments_is_redone(write, tmp_path, comment, s, ohms):
    path = save_touchstone(tmp_path / f"a.s{len(s)}p", [1e6], [s], ohms)
    vary = {"vary": [{"key": "terminations.common", "values": [25, 50]}]}
    words = ("run", write("a.cfg", settings(blocks(path) | vary)), "-o", tmp_path / "out")
    for expected in -20 * np.log10(0.8), 0:
        twistline(*words, "--write", "losses")
        found = [table(losses)["il_1_db"][0] for losses in tmp_path.glob("out/*/losses.csv")]
        assert_allclose(found, [expected] * 2, 0, 1e-6)
        path.write_text(f"! {comment}\n" + path.read_text())


def test_cascade_refuses_our_own_pairs_beside_our_own_wires(run, tmp_path):
    sweep = "sweep = { frequencies = (1e6); };"
    pairs = run(sweep + 'loop = ({ cable = "uniform-quad"; length = 1; });').folder / "pairs.s4p"
    wires = run(sweep + 'loop = ({ cable = "ethernet-pair"; length = 1; });').folder / "wires.s4p"
    done = twistline("cascade", pairs, wires, "-o", tmp_path / "both.s4p", status=2)
    assert "the ports of one are pairs, and of the other single wires" in done.stderr
