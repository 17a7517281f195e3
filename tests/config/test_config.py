"""Configs as people save and type them, and the errors for those that are wrong."""

import re

import numpy as np
import oracle
import pytest
from harness import ROOT, config, settings, twistline

CLEAN = """title = "Café";
sweep = { start = "1 MHz"; stop = "3 GHz"; points = 3; spacing = "log"; };
loop = ( { cable = "t05u"; length = "1.5 m"; } );
"""

SAME = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.replace('"log"', "“log”").encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "bare cr": ("# comment\n" + CLEAN).replace("\n", "\r"),
    "last comment without a newline": CLEAN + "# end",
    "no-break spaces": CLEAN.replace(" ", "\u00a0"),
    "curly quotes": re.sub('"(.*?)"', "“\\1”", CLEAN),
    "large integer": CLEAN.replace('"3 GHz"', "3000000000"),
    "long suffix": CLEAN.replace('"3 GHz"', "3000000000L"),
    "leading zero": CLEAN.replace('"1 MHz"', "01000000"),
    "whole float": CLEAN.replace("points = 3", "points = 3.0"),
    "trailing comma": CLEAN.replace("} )", "}, )"),
    "square brackets": CLEAN.replace("(", "[").replace(")", "]"),
    "decimal comma": CLEAN.replace("1.5 m", "1,5m"),
    "case": CLEAN.replace("log", "LOG").replace("t05u", "T05u").replace("1 MHz", "1mhz"),
    "colons and comments": CLEAN.replace(" = ", " /* is */ : ").replace(";\n", " // end\n"),
}


@pytest.mark.parametrize("name", SAME)
def test_everyday_forms_give_the_clean_result(run, name):
    clean, other = run(CLEAN), run(SAME[name])
    assert np.array_equal(other.s(), clean.s())
    assert other.summary["config"]["title"] == "Café"


WRONG = [
    ("loop =", "/* loop =", 3, "never closed"),
    ('"Café"', '"Café', 1, "quote is not closed"),
    ('"1.5 m"', "100 m", 3, 'needs quotes; write "100 m"'),
    ('"1.5 m"', "100m", 3, "needs quotes"),
    ('"1.5 m"', "1e400", 3, "too large"),
    ('"1.5 m"', ".", 3, "not a number"),
    ('"1.5 m"', "1,5", 3, "comma"),
    ('"1.5 m"', '"1,000 m"', 3, "ambiguous"),
    ('"1.5 m"', '"5 MHz"', 3, "wrong unit"),
    ('"1.5 m"', "-3", 3, "zero or more"),
    ('"1.5 m"', "true", 3, "needs a number"),
    ("points = 3", "points = 2.9", 2, "whole number"),
    ("points = 3", "points = 3; points = 4", 2, "set twice"),
    ('"log"', "log", 2, 'needs quotes; write "log"'),
    ('"t05u"', "câble 2.cfg ", 3, 'needs quotes; write "câble 2.cfg"'),
    ('"log"', '"lin"', 2, 'did you mean "linear"'),
    ('"1.5 m"', '("50" "100")', 3, 'follows "50" with no comma'),
    ('"log"', '"lgo"', 2, 'did you mean "log"'),
    ('"1 MHz"', "0", 2, "cannot start at 0 Hz"),
    ('"3 GHz"', "100", 2, "below start"),
    ("points = 3", 'profile = "gfast-106"', 2, "mixes"),
    ("length", "lenght", 3, 'did you mean "length"'),
    ('length = "1.5 m";', "", 3, 'no "length"'),
    ("t05u", "t50u", 3, 'did you mean "t05u"'),
    ("t05u", "cat6a", 3, 'did you mean "cat6a-futp"'),
    ("t05u", r"C:\new\table.cfg", 3, "backslash"),
    ("} );", "} ;", 3, "never closed"),
    ("} );", ") );", 3, "meets the {"),
    ("} );", "} {} );", 3, "unexpected"),
    ("} );", '}, { cable = "b05a"; length = 1; on = (2); } );', 3, r"no pair 2 in loop.0 \(t05u"),
    ("cable =", "cabel =", 3, 'did you mean "cable"'),
    (
        "cable =",
        "stub =",
        3,
        "of: cable, station, splice, shunt, series, tap, touchstone, connector$",
    ),
    ("} );", '}, { station = "A"; load = 1; } );', 3, '"load"; use one of: on, station(?!,)'),
    ("} );", '}, { station = "A"; shunt = 1; } );', 3, "shunt and station are two elements"),
    ("} );", '}, { tap = "30 m"; } );', 3, r"write tap = \( { cable ="),
    ("} );", "}, 5 );", 3, "needs a group"),
    ("loop =", 'terminations = { far = { differential = "open"; }; }; loop =', 3, "put { series ="),
    ("points = 3", 'step = "1 MHz"', 2, "no step; give the number of points"),
    ("sweep =", "# sweep =", 1, 'no "sweep"; add one such as sweep = { start'),
    (
        "loop =",
        'dsl = { profile = "gfast-106"; vectoring = false; }; loop =',
        3,
        "with and without",
    ),
    (
        "loop =",
        'limits = ("tia-cat6", "tia-cat5e"); loop =',
        3,
        "not a list; for several, add vary",
    ),
    ('"t05u"', "{ impedance = 100; }", 3, 'no "model"; use one of: .*datasheet'),
    ('"t05u"', '"test.cfg"', 1, "a config, not a cable; name its cable"),
    ("loop =", '@include "."\nloop =', 3, "directory"),
    ("loop =", '@include "test.cfg"\nloop =', 3, "includes itself"),
]


@pytest.mark.parametrize("old, new, line, cause", WRONG)
def test_an_error_names_the_file_the_line_and_the_cause(run, old, new, line, cause):
    results = run(CLEAN.replace(old, new), status=2)
    assert re.search(rf"test\.cfg:{line}: .*{cause}", results.stderr), results.stderr
    assert not results.folder.exists()


def test_includes_and_cables_resolve_from_the_file_that_names_them(run, tmp_path):
    folder = tmp_path / "mes câbles"
    folder.mkdir()
    (folder / "pair.cfg").write_text(twistline("cables", "t05u").stdout)
    (folder / "loop.inc").write_text('\nloop = ({ cable = "pair.cfg"; length = 1.5; });')
    text = CLEAN.split("loop")[0] + '@include "mes câbles/loop.inc"'
    assert np.array_equal(run(text, cwd="/").s(), run(CLEAN).s())
    (folder / "loop.inc").write_text("\nlop = 1;")
    assert "loop.inc:2: unknown key" in run(text, status=2).stderr


def test_the_users_cable_folder_comes_first(run, tmp_path):
    (tmp_path / "T05U.cfg").write_text(twistline("cables", "awg26").stdout)
    own = run(CLEAN, env={"TWISTLINE_CABLES": f"/nowhere:{tmp_path}"})
    assert np.array_equal(own.s(), run(CLEAN.replace("t05u", "awg26")).s())


def test_mixed_integers_and_floats_make_one_array(run):
    results = run(CLEAN, "--set", 'sweep.frequencies=[0, 1.5e3, "2 MHz"]')
    assert list(results.table()["frequency_hz"]) == [0, 1500, 2e6]


@pytest.mark.parametrize(
    "profile, first, last, count",
    [
        ("vdsl2-17a", 4312.5, 17659687.5, 4095),
        ("vdsl2-35b", 4312.5, 35323687.5, 8191),
        ("gfast-106", 2225250, 105932250, 2005),
        ("gfast-212", 2225250, 211916250, 4053),
    ],
)
def test_tone_profiles(run, profile, first, last, count):
    tones = run(CLEAN, "--set", f"sweep.profile={profile}").table()["frequency_hz"]
    assert np.array_equal(tones, np.linspace(first, last, count))


@pytest.mark.parametrize("ohms", ["500 ohm/km", "50 ohm/100m", "152.4 Ω/1000 ft"])
def test_set_reaches_into_a_library_cable(run, ohms):
    results = run(config("t05u", 100, [0]), "--set", f"loop.0.cable.Rs0={ohms}")
    assert results.s()[0, 1, 0] == pytest.approx(200 / 250)
    assert results.summary["config"]["loop"][0]["cable"]["Rs0"] == ohms


@pytest.mark.parametrize(
    "setting, cause",
    [
        ("loop.1.length=3", "no item"),
        ("loop.0.lenght=3", "did you mean"),
        ("title.x=3", "single value"),
        ("seed", "no value"),
        ("loop..x=1", "empty part"),
        ("loop[0].length=3", "no brackets"),
    ],
)
def test_a_bad_set_names_itself(run, setting, cause):
    said = run(CLEAN, "--set", setting, status=2).stderr
    assert re.match(f"--set {re.escape(setting)}: .*{cause}", said)


def test_a_config_is_not_taken_for_a_touchstone_file():
    said = twistline("report", ROOT / "configs/reach.cfg", status=2).stderr
    assert "reach.cfg:1: this is a config" in said


@pytest.mark.parametrize("name", ["sample.S2P", "sample.ts"])
def test_a_touchstone_file_is_not_taken_for_a_config_or_a_cable(run, tmp_path, name):
    (tmp_path / name).write_text("! From an analyser\n# Hz RI\n1 0 0 0.5 0 0.5 0 0 0\n")
    for given in (tmp_path / name, CLEAN.replace("t05u", name)):
        assert f"{name}:1: this is a Touchstone file" in run(given, status=2).stderr


@pytest.mark.parametrize(
    "setting, cause",
    [
        ("é" * 900, "no value"),
        ("loop.0.length=" + "é" * 900, "too long"),
        (f"loop.0.length={[1.5] * 900}", "needs a number"),
    ],
    ids=["key", "text", "list"],
)
def test_long_input_does_not_crowd_out_the_cause(run, setting, cause):
    message = run(CLEAN, "--set", setting, status=2).stderr
    assert message.startswith("--set " + setting[:20]) and cause in message
    assert "\ufffd" not in message


def test_a_long_path_keeps_its_name_its_line_and_the_cause(run, tmp_path):
    path = tmp_path.joinpath(*["é" * 100] * 8, "deep.cfg")
    path.parent.mkdir(parents=True)
    path.write_text(CLEAN.replace("length", "lenght"))
    assert re.search('deep.cfg:3: .*did you mean "length"', run(path, status=2).stderr)


IMPOSSIBLE = [
    ({"L": [[3e-7, 1e-7], [2e-7, 3e-7]]}, "L is not symmetric"),
    ({"L": [[3e-7, 4e-7], [4e-7, 3e-7]]}, "L is not positive definite"),
    ({"C": [[5e-11, -6e-11], [-6e-11, 5e-11]]}, "C is not positive definite"),
    ({"C": [[5e-11, 2e-11], [2e-11, 5e-11]]}, "Maxwell form"),
    ({"R": [[0.1, 0], [0, -0.1]]}, "R has negative loss"),
    ({"Gd": [[1e-14, -2e-14], [-2e-14, 1e-14]]}, "Gd has negative loss"),
    ({"R": [[0.1, 0], [0]]}, "a row of R has 1 values"),
    ({"R": np.eye(3)}, "R has 3 rows"),
    ({"pairs": [(1, 1)]}, "paired twice"),
    ({"pairs": [(1, 3)]}, "from 1 to 2"),
    ({"ripple": [{"period": 0.1, "L": np.eye(2) * 1e-6}]}, "with its ripple, L is not"),
    ({"random": [{"correlation_length": 1, "C": np.eye(2) * 3e-11}]}, "random part"),
]


@pytest.mark.parametrize("change, cause", IMPOSSIBLE)
def test_a_cable_that_cannot_exist_is_refused(run, tmp_path, change, cause):
    cable = oracle.random_cable(np.random.default_rng(1), 2) | change
    (tmp_path / "bad.cfg").write_text(settings(cable))
    assert re.search(rf"bad\.cfg:\d+: .*{cause}", run(config("bad.cfg", 1, [1e6]), status=2).stderr)


@pytest.mark.parametrize(
    "case, advice",
    [
        (config("twisted-quad", 1, [1e6], "80 mm"), "too long for the lay"),
        (config("t05u", 1, {"start": 1, "stop": 100}), '"100 MHz"'),
        (config("awg26", 1, [2e9]), "far outside the band"),
        (config("t05u", 1, [2e6, 1e6]), "rising order"),
    ],
)
def test_likely_slips_get_a_warning(run, case, advice):
    assert re.search(rf"warning: .*test\.cfg:\d+: .*{advice}", run(case).stderr)
