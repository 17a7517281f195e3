"""Reading and writing Touchstone files, and the commands that take them."""

import json
import re

import numpy as np
import oracle
import pytest
from harness import ROOT, Results, config, save_touchstone, touchstone, twistline
from numpy.testing import assert_allclose, assert_array_equal

SMALL = ROOT / "tests/data/touchstone"
TWO = [[0.1, 0.3], [0.2, 0.4]]
V2 = "[Version] 2.0\n# MHz {} RI R 50\n[Number of Ports] {}\n{}\n[Network Data]\n{}\n"


@pytest.fixture
def read(tmp_path):
    """Frequencies, S and references of a file, or of a name and its content."""

    def read(path, content=None, status=0):
        if content is not None:
            path = tmp_path / path
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        done = twistline("convert", path, "-o", tmp_path / "read.ts", status=status)
        if status:
            return done.stderr
        text = (tmp_path / "read.ts").read_text()
        references = [float(r) for r in re.search(r"\[Reference\](.*)", text)[1].split()]
        return *touchstone(tmp_path / "read.ts", len(references)), references

    return read


@pytest.mark.parametrize(
    "name, frequencies, s, references",
    [
        ("comma.s1p", [1.5e6], [[0.5 + 0.25j]], [50]),
        ("info.ts", [1e6], [[0.5]], [50]),
        ("noise_equal.s2p", [1e6, 2e6], TWO, [50, 50]),
        ("opt_empty.s1p", [1e9], [[0.5]], [50]),
        ("opt_order.s1p", [1e6], [[0.5]], [75]),
        ("perport_v11.s2p", [1e6], TWO, [50, 75]),
        ("v21.ts", [1e6], np.transpose(TWO), [50, 50]),
        ("wrap5.s5p", [1e6], np.add.outer(np.arange(1, 6) / 10, np.arange(1, 6) / 100), [50] * 5),
        ("y_v1.s1p", [1e6], [[0]], [50]),
    ],
)
def test_small_files_do_what_their_first_lines_say(read, name, frequencies, s, references):
    found = read(SMALL / name)
    assert list(found[0]) == frequencies and found[2] == references
    assert_allclose(found[1][-1], s, 0, 1e-15)


def test_a_frequency_that_steps_back_is_an_error(read):
    assert "backstep.s2p:5: the frequency falls" in read(SMALL / "backstep.s2p", status=2)


CLEAN = "! café\n# MHz S RI R 50\n1 0.1 0 0.2 0 0.3 0 0.4 0\n2.5 0.1 0 0.2 0 0.3 0 0.4 0\n"
SAME = [
    CLEAN.encode("utf-8-sig"),
    CLEAN.encode("utf-16"),
    CLEAN.encode("cp1252"),
    CLEAN.replace("\n", "\r\n").rstrip(),
    CLEAN.replace("\n", "\r"),
    CLEAN.replace(" ", "\u00a0"),
    CLEAN.replace(" ", "\t"),
    CLEAN.replace(".", ","),
    CLEAN.replace(" 0", ",0"),
    CLEAN.replace(" 0", ", 0"),
    CLEAN.replace(" 0", ";0").replace(".", ","),
    CLEAN.replace("# MHz S RI R 50", "  #ri mhz\n# GHz Z"),
    CLEAN.replace(" 0.3", " ! comment\n 3D-1"),
]


@pytest.mark.parametrize("name", ["a.S2P", "no count.txt"])
@pytest.mark.parametrize("index", range(len(SAME)))
def test_everyday_forms_give_the_clean_result(read, name, index):
    frequencies, s, _ = read(name, SAME[index])
    assert list(frequencies) == [1e6, 2.5e6]
    assert_array_equal(s, [TWO, TWO])


def rows(matrix):
    return "1 " + " ".join(
        f"{x.real!r} {x.imag!r}" for x in np.ravel(matrix).astype(complex).tolist()
    )


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("form", "ZYHG")
def test_each_parameter_gives_the_same_device(read, form, version):
    z = np.array([[70 + 5j, 20], [33 - 8j, 41 + 2j]])
    h = np.array([[np.linalg.det(z), z[0, 1]], [-z[1, 0], 1]]) / z[1, 1]
    matrix = {"Z": z, "Y": np.linalg.inv(z), "H": h, "G": np.linalg.inv(h)}[form]
    if version == 1:
        scale = np.array({"Z": [-1, -1], "Y": [1, 1], "H": [-1, 1], "G": [1, -1]}[form]) / 2
        text = f"# MHz {form} RI R 50\n" + rows((matrix * np.outer(50**scale, 50**scale)).T)
    else:
        text = V2.format(form, 2, "[Two-Port Data Order] 12_21", rows(matrix))
    expected = np.linalg.solve(z + 50 * np.eye(2), z - 50 * np.eye(2))
    assert_allclose(read("a.s2p", text)[1][0], expected, 0, 1e-14)


@pytest.mark.parametrize("name, part", [("Lower", np.tril_indices), ("Upper", np.triu_indices)])
def test_triangles_mirror_without_conjugation(read, name, part):
    s = np.add.outer([1j, 2, 3 + 1j], [1j, 2, 3 + 1j]) / 10
    header = f"[Reference] 50 ! one\n 60\n70\n[Matrix Format] {name}"
    _, found, references = read("a.ts", V2.format("S", 3, header, rows(s[part(3)])))
    assert_array_equal(found[0], s)
    assert references == [50, 60, 70]


def test_mixed_mode_impedances_become_single_ended(read):
    modal = np.array([[90, 3, 7], [3, 30, 2], [7, 2, 120]])  # port 2, common, differential
    text = V2.format("Z", 3, "[Mixed-Mode Order] S2 C1,3 D3,1", rows(modal))
    currents = np.array([[0, 1, 0], [1, 0, 1], [-0.5, 0, 0.5]])
    z = currents.T @ modal @ currents
    expected = np.linalg.solve(z + 50 * np.eye(3), z - 50 * np.eye(3))
    assert_allclose(read("a.ts", text)[1][0], expected, 0, 1e-14)


@pytest.mark.parametrize("waves", ["traveling", "power"])
def test_port_impedance_comments_are_used(read, waves):
    load, port = 80 + 20j, 30 - 10j
    s = (load - (np.conj(port) if waves == "power" else port)) / (load + port)
    text = f"! S-parameter uses the {waves} definition\n# MHz S RI\n{rows(s)}\n"
    text += "! Port Impedance30\n! -10"
    assert_allclose(read("a.s1p", text)[1], (load - 50) / (load + 50), 1e-14)


def test_zero_hertz_and_a_repeated_frequency_are_kept(read):
    frequencies, s, _ = read("a.s1p", "# Hz RI\n0 0.1 0\n5 0.2 0\n5 0.3 0\n")
    assert list(frequencies) == [0, 5, 5] and list(s.ravel()) == [0.1, 0.2, 0.3]


@pytest.mark.parametrize(
    "name, text, line, cause",
    [
        ("a.s2p", CLEAN[:-7], 4, "has 6 values"),
        ("a.s2p", CLEAN.replace("0.2 0 ", "", 1), 3, "has 6 values"),
        ("a.s1p", CLEAN, 3, "has 8 values"),
        ("a.s2p", "# MHz\n1 0.1 0\n2 0.1 0\n3 0.1 0\n", 2, "has 2 values"),
        ("a.s2p", CLEAN.replace("0.3", "nan"), 3, "not a finite number"),
        ("a.s2p", CLEAN.replace("2.5", "2,500"), 4, "decimal mark"),
        ("a.s1p", "# MHz\n1,000 1 0\n", 2, "ambiguous"),
        ("a.s2p", CLEAN.replace("RI", "RJ"), 2, "unknown word"),
        ("a.s2p", CLEAN.replace("R 50", "R -5"), 2, "above zero"),
        ("a.s2p", "# MHz S RI\n", 1, "no network data"),
        ("a.s1000000000p", CLEAN, 3, "limit is 512"),
        ("a.ts", V2.format("S", 10**9, "", "1 0 0"), 3, "limits are 1 and 512"),
        ("a.ts", V2.format("S", 1, "[Number of Frequencies] 2", "1 0 0"), 6, "cut off"),
        ("a.ts", V2.format("S", 1, "[Sparse Matrix Mapping]", "1 0 0"), 4, "unknown keyword"),
    ],
)
def test_an_error_names_the_line_and_the_cause(read, name, text, line, cause):
    assert re.search(rf"{name}:{line}: .*{cause}", read(name, text, status=2))


@pytest.mark.parametrize("form", "szy")
@pytest.mark.parametrize("notation", ["ri", "ma", "db"])
@pytest.mark.parametrize("version", [1, 2])
def test_what_is_written_reads_back(read, tmp_path, form, notation, version):
    s = np.random.default_rng(3).uniform(-0.2, 0.2, (3, 5, 5, 2)) @ [1, 1j]
    s[0, 0, 1] = 0
    first, second = save_touchstone(tmp_path / "a.s5p", [0, 1e3, 1.1e9], s), tmp_path / "b.s5p"
    flags = ["--to", form, "--format", notation, "--touchstone-version", version]
    twistline("convert", first, "-o", second, *flags)
    assert_allclose(read(second)[1], s, 0, 0 if (form, notation) == ("s", "ri") else 1e-14)
    assert max(len(line.split()) for line in second.read_text().splitlines()) == 9


def test_unequal_references_are_written_as_version_2(tmp_path):
    through = save_touchstone(tmp_path / "a.s2p", [1e6], [[[0, 1], [1, 0]]])
    words = ("convert", through, "-o", tmp_path / "b.s2p", "--reference", "50,200")
    twistline(*words)
    assert "[Reference] 50 200" in (tmp_path / "b.s2p").read_text()
    assert_allclose(touchstone(tmp_path / "b.s2p")[1][0], [[0.6, 0.8], [0.8, -0.6]], 1e-15)
    assert "renormalise" in twistline(*words, "--touchstone-version=1", status=2).stderr


@pytest.mark.parametrize("form", "zy")
def test_a_through_has_no_z_or_y_and_nothing_is_written(tmp_path, form):
    through = save_touchstone(tmp_path / "a.s2p", [2e6], [[[0, 1], [1, 0]]])
    done = twistline("convert", through, "-o", tmp_path / "b.s2p", "--to", form, status=1)
    assert f"no {form.upper()} matrix at 2 MHz" in done.stderr
    assert list(tmp_path.iterdir()) == [through]


@pytest.mark.parametrize(
    "s, holding, status",
    [
        ([[0.1, 0.8], [0.8, 0.1]], "reciprocity symmetry passivity", 0),
        ([[0.1, 0.8], [0.8, 0.2]], "reciprocity passivity", 0),
        ([[0.1, 0.1], [0.8, 0.1]], "passivity", 3),
        ([[0.5, 0.8], [0.8, 0.5]], "reciprocity symmetry", 3),
    ],
)
def test_check_says_which_properties_hold(tmp_path, s, holding, status):
    path = save_touchstone(tmp_path / "a.s2p", [1e6], [s])
    found = json.loads(twistline("check", path, "--json", status=status).stdout)
    assert [k for k, v in found.items() if isinstance(v, dict) and v["holds"]] == holding.split()
    assert ("FAILS" in twistline("check", path, status=status).stdout) == (status == 3)


def test_report_gives_the_tables_of_the_simulated_cable(run, tmp_path):
    cable = oracle.random_cable(np.random.default_rng(2), 4)
    simulated = run(config(cable, 60, {"start": 0, "stop": 1e8, "points": 301}))
    expected = simulated.table()
    order = [0, 4, 1, 5, 2, 6, 3, 7]
    odd_even = tmp_path / "vna.s8p"
    save_touchstone(odd_even, expected["frequency_hz"], simulated.s("wires")[:, order][:, :, order])
    for name, flags in [(odd_even, ["--near", "1,3,5,7"]), ("pairs.s4p", ["--differential"])]:
        out = tmp_path / flags[0].strip("-")
        assert not twistline("report", simulated.folder / name, "-o", out, *flags).stderr
        for column, values in Results(out).table().items():
            kept = expected[column][1:] < 200 if column.endswith("db") else slice(None)
            assert_allclose(values[1:][kept], expected[column][1:][kept], 0, 2e-6, err_msg=column)
    wrong = twistline("report", odd_even, "-o", tmp_path / "wrong").stderr
    assert "no through path" in wrong and "near 1,3,5,7 and far 2,4,6,8" in wrong
