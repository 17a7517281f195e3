"""report.html and the plots, and users' text in every output."""

import html
import re
import subprocess
import xml.dom.minidom

import pytest
from harness import cases, config, settings, touchstone

NASTY = (
    "</title><script>document.write('x')</script><img src=\"http://a.invalid/x\">"
    " `touch owned` @m \\ &amp;\n# GHz Z"
)
SHOWN = NASTY.replace("\n", " ")
BAND = {"start": 1e6, "stop": 1e8, "points": 30}


def nasty_batch(run, tmp_path):
    titles = {
        "key": "title",
        "values": ["`touch owned` \"<b>&' @m", '=1+1,"x"', "';system('touch owned');'"],
    }
    case = config(
        "binder-10",
        5,
        BAND,
        title=NASTY.replace("\n", "NEWLINE"),
        vary=[titles],
        limits="ansi-1pct",
    )
    return run(
        settings(case).replace("NEWLINE", "\\n"), write=None, cwd=tmp_path, status=None
    ), titles["values"]


def test_users_text_stays_text_in_every_file(run, tmp_path):
    results, titles = nasty_batch(run, tmp_path)
    page = (results.folder / "report.html").read_text()
    assert (
        not list(tmp_path.rglob("owned"))
        and "<script" not in page
        and "<img" not in page
        and "<b>" not in page
    )
    assert html.unescape(re.search("<h1>(.*)</h1>", page)[1]) == SHOWN
    assert [row["title"] for row in cases(results.folder)] == [
        titles[0],
        "'" + titles[1],
        titles[2],
    ]
    assert results.summary["config"]["title"] == SHOWN
    assert "`" not in (results.folder / "plots/il.gp").read_text()
    legend = xml.dom.minidom.parse(str(results.folder / "plots/il.svg")).toxml()
    assert "1: `touch owned` " in legend and "3: " + titles[2] in legend


def test_a_title_cannot_end_a_touchstone_comment(run):
    results = run(config("t05u", 1, [1e6]), '--set=title="a\\n# GHz Z\\r1 2 3"')
    lines = (results.folder / "pairs.s2p").read_text().splitlines()
    assert [line[0] for line in lines] == list("!!#1") and len(
        touchstone(results.folder / "pairs.s2p")[0]
    ) == 1


def test_a_page_has_its_plots_and_stays_small_at_8191_tones(run):
    results = run(config("binder-10", 10, {"profile": "vdsl2-35b"}), write="report")
    page = (results.folder / "report.html").read_text()
    drawn = {path.stem for path in results.folder.glob("plots/*.svg")}
    assert drawn == {
        "il",
        "rl",
        "next",
        "fext",
        "elfext",
        "next-map",
        "elfext-map",
        "cross-section",
        "loop",
    }
    assert page.count("<svg") == len(drawn) and len(page) < 500_000
    again = subprocess.run(
        ["gnuplot", "next.gp"], cwd=results.folder / "plots", capture_output=True
    )
    assert again.stdout == (results.folder / "plots/next.svg").read_bytes() and not again.stderr


@pytest.mark.parametrize(
    "frequencies", [[0], [1e6], [0, 1e6], {"start": 0, "stop": 1e8, "points": 50}]
)
def test_odd_sweeps_can_be_plotted(run, frequencies):
    results = run(config("twisted-quad", 10, frequencies), write="report")
    assert (results.folder / "plots/il.svg").exists() and not results.stderr


def test_without_gnuplot_the_numbers_are_written_with_one_note(run):
    vary = [{"key": "seed", "values": [1, 2]}]
    results = run(config("twisted-quad", 1, BAND, vary=vary), write=None, env={"PATH": "/nowhere"})
    assert results.stderr.count("gnuplot could not be run") == 1
    assert (results.folder / "case-002/losses.csv").exists() and (
        results.folder / "report.html"
    ).exists()


def browse(page, tmp_path):
    """The page as the browser holds it, and what it wrote to its console."""
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--enable-logging=stderr", "--dump-dom"]
    flags += [
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path}/profile",
    ]
    done = subprocess.run(
        ["chromium", *flags, page.as_uri()], capture_output=True, text=True, check=True, timeout=120
    )
    return done.stdout, [line for line in done.stderr.splitlines() if "CONSOLE" in line]


@pytest.mark.system
def test_pages_load_in_a_browser_without_errors_or_network(run, tmp_path):
    results, _ = nasty_batch(run, tmp_path)
    for page in (results.folder / "case-001/report.html", results.folder / "report.html"):
        document, console = browse(page, tmp_path)
        assert not console and document.count("<svg") >= 5
        assert not re.search("<(script|img|iframe)", document)
    assert html.unescape(re.search("<h1>(.*)</h1>", document)[1]) == SHOWN
    # The page's policy turns any request into a console error, as this one shows.
    page.write_text(page.read_text().replace("<h2>", '<img src="missing.png"><h2>', 1))
    assert browse(page, tmp_path)[1]
