"""Python's values on their way in, and errors and warnings on their way out."""

import html
import random
import re
from pathlib import Path

import numpy as np
import pytest
import twistline as tl
from harness import ROOT, config, twistline
from numpy.testing import assert_allclose, assert_array_equal

PAIR = config("awg26", 10, [1e6, 1e7])
PIECES = [
    *"\"'\\;#=,(){}[]“”‘’–−\u00a0\u2009\u200b\ufeff\u3000µΩ日😀 a7",
    *('"; seed = 9; #', "\\x41", "\\n", "/*", "//", '@include "x"', "</script>", "%s", "`id`"),
]


def pad(gain=0.5, **more):
    return tl.Network([0, 1e8], [[[0, gain], [gain, 0]]] * 2, 100, **more)


def test_a_string_stays_a_string():
    draw = random.Random(1)
    for text in PIECES + ["".join(draw.choices(PIECES, k=6)) for _ in range(100)]:
        for result in (tl.simulate(PAIR | {"title": text}), tl.simulate(PAIR, {"title": text})):
            assert (result.summary["title"], result.summary["seed"]) == (text, 1)


@pytest.mark.parametrize("name", ['a"b\\n.s2p', "a\n\r\t\x1a b.s2p", "a–\u00a0.s2p", "\udcff.s2p"])
def test_any_name_of_a_file_reaches_it(tmp_path, name):
    pad().write(tmp_path / name)
    for path in (tmp_path / name, str(tmp_path / name)):
        assert tl.simulate(PAIR | {"loop": [{"touchstone": path}]}).s[0, 1, 0] == pytest.approx(0.5)


def test_a_string_in_set_is_not_read_as_a_list_or_a_number():
    assert tl.simulate(PAIR, {"title": "1e3"}).summary["config"]["title"] == "1e3"
    vary = [{"key": "title", "values": ["5 m", "007"]}]
    assert [one.varied["title"] for one in tl.batch(PAIR, {"vary": vary})] == ["5 m", "007"]
    with pytest.raises(tl.InputError, match="must be a list"):
        tl.simulate(PAIR, {"sweep.frequencies": "(1e6, 2e6)"})


def test_numpy_matrices_give_the_line_of_the_telegraph_equations():
    f = np.linspace(1e6, 1e8, 7)
    cable = {"model": "matrix", "L": np.eye(1) * 5e-7, "C": np.full((1, 1), 5e-11), "R": None}
    keys = config(cable, np.float32(2.5), f, seed=np.int64(3), title=np.str_("é"))
    result = tl.simulate(keys, {"loop.0.continues": np.False_, "terminations.differential": 100})
    assert_array_equal(result.frequencies, f)
    assert_allclose(result.s[:, 1, 0], np.exp(-2j * np.pi * f * 2.5 * 5e-9), rtol=1e-12)


def test_networks_in_memory_are_blocks_as_their_arrays_stand():
    block = pad()
    keys = PAIR | {"loop": [{"touchstone": block}, {"touchstone": pad(0.1)}]}
    assert_allclose(tl.simulate(keys).s[:, 1, 0], 0.05)
    block.s *= 0.5
    vary = [{"key": "loop.1.touchstone", "values": [pad(1), pad(0.2)]}]
    assert_allclose([one.s[0, 1, 0] for one in tl.batch(keys, {"vary": vary})], [0.25, 0.05])
    block.s = block.s[:1]
    with pytest.raises(tl.InputError, match="shape"):
        tl.simulate(keys)


def test_a_result_goes_back_into_a_loop_as_pairs_or_as_wires():
    half = tl.simulate(config("uniform-quad", 5, [1e6, 3e7]))
    whole = tl.simulate(config("uniform-quad", 10, [1e6, 3e7]))
    twice = {"sweep": {"frequencies": half.frequencies}, "loop": [{"touchstone": half.pairs}] * 2}
    assert_allclose(tl.simulate(twice).s, tl.cascade(half.pairs, half.pairs).s, atol=1e-12)
    assert_allclose(tl.cascade(half.wires, half.wires).s, whole.wires.s, atol=1e-12)
    assert_allclose(tl.report(whole.pairs).losses["next_2_1_db"], whole.losses["next_2_1_db"])


def test_a_file_that_was_driven_from_one_end_stays_so(tmp_path):
    (tmp_path / "a.s2p").write_text("# Hz S RI R 50\n1 0.1 0 0.5 0 0 0 0 0\n2 0.1 0 0.5 0 0 0 0 0")
    with pytest.warns(tl.TwistlineWarning):
        network = tl.read(tmp_path / "a.s2p")
    with pytest.raises(tl.InputError, match=r"a\.s2p: the reverse direction was not measured"):
        tl.cascade(network, network)
    from_arrays = tl.Network(network.frequencies, network.s)
    with pytest.raises(tl.InputError, match="the reverse direction was not measured"):
        tl.simulate({"sweep": {"frequencies": [1]}, "loop": [{"touchstone": from_arrays}]})
    with pytest.warns(tl.TwistlineWarning, match="a signal into port 2 is zero"):
        tl.report(from_arrays)


def test_arrays_that_go_in_or_come_out_are_not_shared():
    s = pad().s
    network = tl.Network([0, 1], s)
    s *= 2
    assert network.s[0, 1, 0] == 0.5
    found = tl.rlcg("t05u", [1e6, 1e8])
    found.frequencies /= 1e6
    assert_array_equal(found.impedance, tl.rlcg("t05u", [1e6, 1e8]).impedance)


def holds_itself():
    loop = []
    loop.append({"tap": loop})
    return {"loop": loop}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"loop": [{"cable": "awg26", "length": -1}]}, "loop.0.length: length is -1"),
        ({"loop": [{"cable": "awg62", "length": 1}]}, 'loop.0.cable: no cable named "awg62"'),
        ({"swep": 1}, 'swep: unknown key "swep"; did you mean "sweep"?'),
        ({"seed = 2; title": "x"}, "config: 'seed = 2; title' is not a key"),
        ({"fit": {1: 2}}, "fit: 1 is not a key"),
        ({"sweep.points": 3}, "config: 'sweep.points' is not a key"),
        ({"seed": float("nan")}, "seed: nan is not a finite number"),
        ({"seed": 10**400}, "too large"),
        ({"sweep": {"frequencies": np.array([1j])}}, "frequencies.0: a config cannot hold a compl"),
        ({"sweep": {"frequencies": {1, 2}}}, "cannot hold a set"),
        ({"sweep": {"frequencies": [1, None]}}, "frequencies.1: a config cannot hold a NoneType"),
        ({"sweep": {"frequencies": np.ma.masked_equal([1, 2], 2)}}, "frequencies.1: a config can"),
        ({"title": "a\0b"}, "title: the text holds a zero byte"),
        ({"loop": [{"touchstone": pad(np.nan)}]}, "NaN"),
        (holds_itself(), "nested too deeply"),
    ],
)
def test_a_bad_dict_is_refused_with_its_key(change, message):
    with pytest.raises(tl.InputError, match=re.escape(message)):
        tl.simulate(PAIR | change)


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: tl.simulate(PAIR, {"seed=2,title": 1}), ValueError, "not a key"),
        (lambda: tl.simulate(PAIR, ["seed=2"]), TypeError, "set is a dict"),
        (lambda: tl.simulate(PAIR, {"limits": None}), ValueError, "cannot remove"),
        (lambda: tl.simulate(PAIR).rates["pair"], KeyError, "is empty"),
        (lambda: tl.simulate(7), TypeError, "a path or a dict"),
        (lambda: tl.simulate("a\0.cfg"), ValueError, "zero byte"),
        (lambda: tl.simulate(PAIR, case=0), ValueError, "no case 0"),
        (lambda: tl.simulate(PAIR, realisation=2**64), ValueError, "no realisation"),
        (lambda: tl.simulate(PAIR, threads=0), ValueError, "threads"),
        (lambda: tl.simulate(PAIR).losses["il1_db"], KeyError, "il_1_db"),
        (lambda: tl.Cable('model = "matrix";\n}'), ValueError, "cable:2: this } closes nothing"),
        (lambda: tl.rlcg("awg26", "1 m"), ValueError, "frequency: "),
        (lambda: tl.rlcg("awg26", [1, -1]), ValueError, "-1 Hz"),
        (lambda: tl.Network([1], [[1]]), ValueError, "shape"),
        (lambda: tl.Network([1], [[[1]]], [50, 50]), ValueError, "one resistance"),
        (lambda: tl.Network([1], [[[1]]], 50j), ValueError, "real"),
        (lambda: pad().reorder([2**32 + 1]), ValueError, "half of the ports"),
        (lambda: pad().reorder([1], [1]), ValueError, "none twice"),
        (lambda: pad().write("/nowhere/a.s2p"), OSError, "/nowhere/a.s2p"),
        (lambda: pad().write("a.s2p", to="t"), ValueError, "takes s, z, y"),
        (lambda: tl.cascade(pad(1), method="z"), ArithmeticError, "no Z matrix at 0 Hz"),
        (lambda: tl.cascade(), ValueError, "no"),
        (lambda: tl.cascade(tl.simulate(PAIR)), TypeError, "`pairs` and `wires`"),
        (lambda: tl.tdr(PAIR, near=[1]), ValueError, "for a network"),
    ],
)
def test_bad_arguments_raise_what_python_would(call, kind, message):
    with pytest.raises(kind, match=re.escape(message)):
        call()


def test_an_error_in_a_file_has_the_message_of_the_command_line(tmp_path):
    (tmp_path / "bad.cfg").write_text("\nloop = ({ length = 5 m; });")
    with pytest.raises(tl.TwistlineError) as raised:
        tl.simulate(tmp_path / "bad.cfg")
    assert f"{raised.value}\n" == twistline("run", tmp_path / "bad.cfg", status=2).stderr


def test_a_warning_comes_once_and_points_at_the_caller():
    with pytest.warns(tl.TwistlineWarning, match="^realisations: nothing in the loop") as caught:
        result = tl.simulate(PAIR | {"realisations": 2})
    assert [(str(w.message), w.filename) for w in caught] == [(result.warnings[0], __file__)]


def test_results_are_short_in_print_and_show_their_page_with_text_as_text():
    title = '"><script>alert(1)</script>'
    results = tl.batch(PAIR | {"vary": [{"key": "title", "values": [title, "b"]}]})
    result, traces = results[0], tl.tdr(PAIR | {"title": title})
    for each in (results, result, result.losses, result.pairs, traces, tl.rlcg("awg26", 1)):
        assert re.fullmatch(r"<twistline\.\w+: .{9,80}>", repr(each))
    for each in (result, traces):
        (quoted,) = re.fullmatch(
            r'<iframe [^>]*sandbox[^>]* srcdoc="([^"]*)"></iframe>', each._repr_html_()
        ).groups()
        assert html.unescape(quoted) == each.page and "<svg" in each.page
        assert "<script" not in each.page and "alert(1)" in each.page
    assert "<script" not in results._repr_html_() and "alert(1)" in results._repr_html_()


def test_the_binding_declares_each_function_as_its_header_does():
    headers = "".join(path.read_text() for path in ROOT.glob("include/twistline/*.h"))

    def letter(declaration):
        if "*" in declaration:
            return "s" if re.fullmatch(r"\s*const char \*\w*", declaration) else "p"
        return {"double": "d", "size_t": "z", "void": "-"}.get(declaration.split()[0], "i")

    used = "".join(path.read_text() for path in Path(tl.__file__).parent.glob("*.py"))
    assert set(re.findall(r"library\.twl_(\w+)", used)) <= set(tl._library.SIGNATURES)
    for name, letters in tl._library.SIGNATURES.items():
        gives, takes = re.search(rf"TWL_API ([\w *]+?)twl_{name}\((.*?)\);", headers, re.S).groups()
        found = letter(gives) + " " + "".join(map(letter, takes.split(",")))
        assert found.removesuffix(" -") == letters, name


def test_everything_public_has_a_docstring():
    for name in tl.__all__:
        members = vars(getattr(tl, name)) if isinstance(getattr(tl, name), type) else {}
        public = [member for key, member in members.items() if not key.startswith("_")]
        assert all(getattr(m, "__func__", m).__doc__ for m in [getattr(tl, name), *public]), name
