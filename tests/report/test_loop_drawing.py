"""The drawing of the loop, read back from its SVG."""

import re
from xml.etree import ElementTree

import pytest
from harness import config, save_touchstone

SVG = "{http://www.w3.org/2000/svg}"
PIECE = {"cable": "awg26", "length": 2}


class Drawing:
    def __init__(self, run, loop, **more):
        case = {"sweep": {"frequencies": [1e6]}, "loop": loop, **more}
        results = run(case, write="report", env={"PATH": "/nowhere"})  # it needs no gnuplot
        self.page = (results.folder / "report.html").read_text()
        self.root = ElementTree.parse(results.folder / "plots/loop.svg").getroot()
        self.texts = list(self.root.iter(SVG + "text"))
        self.words = [text.text for text in self.texts]
        groups = (g for g in self.root.iter(SVG + "g") if g.find(SVG + "title") is not None)
        self.elements = {g[0].text.split(":")[0]: g for g in groups if "loop." in g[0].text}

    def caption(self, key):
        return [text.text for text in self.elements[key].findall(SVG + "text")]

    def at(self, key):
        text = self.elements[key].find(SVG + "text")
        return float(text.get("x")), float(text.get("y"))

    def lanes_under(self, key):
        """The labels that are level with the element's boxes."""
        paths = self.elements[key].findall(SVG + "path")
        spans = [re.match(r"M\d+ (\d+)h\d+V(\d+)", path.get("d")).groups() for path in paths]
        labels = [text for text in self.texts if text.get("text-anchor") == "end"]
        return [t.text for t in labels if any(int(a) < int(t.get("y")) < int(b) for a, b in spans)]


def test_an_element_lies_on_its_own_pairs_and_the_others_share_lanes(run):
    binder = {"cable": "binder-10", "length": 3}
    loop = [binder, PIECE | {"on": [4, 10]}, binder | {"continues": True}]
    drawing = Drawing(run, loop, terminations={"far": {"differential": 135}})
    assert drawing.lanes_under("loop.0") == ["1–3", "4", "5–9", "10"]
    assert drawing.lanes_under("loop.1") == ["4", "10"]
    assert drawing.caption("loop.1") == ["awg26", "2 m, 2 pairs"]
    assert drawing.caption("loop.2") == ["binder-10", "3 m, continued"]
    assert drawing.words[drawing.words.index("far end") + 1] == "135 Ω"


def test_branches_hang_below_their_row_and_never_overlap(run):
    nested = {"tap": [PIECE, {"tap": [PIECE, PIECE], "end": "short"}, PIECE], "end": 120}
    drawing = Drawing(run, [PIECE, nested, nested, PIECE])
    places = {key: drawing.at(key) for key in drawing.elements}
    assert len(set(places.values())) == 14
    for key, (_, y) in places.items():
        assert ".tap" not in key or y > places[key.rsplit(".tap", 1)[0]][1]
    assert drawing.words.count("short") == drawing.words.count("120 Ω") == 2


def test_a_long_loop_is_wrapped_and_counts_what_it_leaves_out(run):
    drawing = Drawing(run, [PIECE, {"tap": [PIECE]}] * 100)
    width, height = (float(drawing.root.get(side)) for side in ("width", "height"))
    assert width < 1240 and height < 3000
    assert all(x < width and y < height for x, y in map(drawing.at, drawing.elements))
    left_out = int(re.search(r"(\d+) more elements", drawing.page)[1])
    assert len(drawing.elements) + left_out == 300 and "loop.199.tap.0" in drawing.elements


def test_a_name_stays_text_and_is_shortened_between_characters(run, tmp_path):
    name = "<b>&'ääääääääääääää.s2p"
    save_touchstone(tmp_path / name, [1e6], [[[0, 0.9], [0.9, 0]]])
    drawing = Drawing(run, [PIECE, {"touchstone": name}])
    assert drawing.caption("loop.1")[0] == "<b>&'ää…äää.s2p"
    assert name in drawing.elements["loop.1"][0].text and "<b>&" not in drawing.page


@pytest.mark.parametrize("limited", [[], ["eltctl", "skew"]])
def test_conversion_is_always_plotted_and_skew_only_with_a_limit(run, limited):
    case = config("quad-dual-slope", 1, [1e6, 2e6])
    if limited:
        case["limits"] = {"lines": [{"quantity": q, "start": 1e6, "stop": 2e6} for q in limited]}
    results = run(case, write="report", status=None)
    drawn = {path.stem for path in results.folder.glob("plots/*.svg")}
    assert drawn & {"tcl", "tctl", "eltctl", "skew"} == {"tcl", "tctl", *limited}
