"""Each stated limit at its edge and just past it, under a cap on memory and processor time."""

import re
import resource

import pytest
from harness import SANITIZED, config, settings, twistline

PAIR = settings(config("t05u", 1, [1e6]))
LINE = '{ cable = "t05u"; length = 1; }'


def capped():
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
    if not SANITIZED:  # ASan reserves terabytes of address space
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


def diagonal(n, value):
    return [[value * (i == j) for j in range(n)] for i in range(n)]


def nested(depth):
    return "(" * depth + ")" * depth


def included(folder, depth, count):
    for level in range(1, depth):
        (folder / f"{level}.inc").write_text(f'@include "{level + 1}.inc"')
    (folder / f"{depth}.inc").write_text("")
    return PAIR + '\n@include "1.inc"' * count


def padded(size):
    return PAIR + "\n#" + "x" * (size - len(PAIR) - 2)


def straight_wires(n):
    groups = [{"type": "wire", "centre": (k * 1e-3, 0)} for k in range(n)]
    return {"model": "geometry", "wire": {"diameter": 5e-4}, "groups": groups, "reference": 1}


def binder(pairs):
    return {"model": "binder", "pair": "t05u", "pairs": pairs}


LIMITS = {
    "wires": (
        256,
        lambda n, _: config(
            {"model": "matrix", "L": diagonal(n, 3e-7), "C": diagonal(n, 8e-11)}, 1, [1e6]
        ),
    ),
    "wires of a geometry": (64, lambda n, _: config(straight_wires(n), 1, [1e6])),
    "pairs of a binder": (100, lambda n, _: config(binder(n), 1, [1e6])),
    "frequencies": (
        10**6,
        lambda n, _: config("t05u", 1, {"start": 1e6, "stop": 1e8, "points": n}),
    ),
    "sections": (10**9, lambda n, _: config("t05u", n / 1000, [1e6], 0.001)),
    "elements": (10**4, lambda n, _: PAIR.split("loop")[0] + f"loop = ({', '.join([LINE] * n)});"),
    "realisations": (10**6, lambda n, _: config("t05u", 1, [1e6], realisations=n)),
    "include depth": (10, lambda n, folder: included(folder, n, 1)),
    "includes": (1000, lambda n, folder: included(folder, 1, n)),
    "config size": (32, lambda n, _: padded((32 << 20) + n - 32)),
}


def dry_run(tmp_path, case, status):
    (tmp_path / "c.cfg").write_text(case if isinstance(case, str) else settings(case))
    return twistline(
        "run", tmp_path / "c.cfg", "--dry-run", status=status, preexec_fn=capped
    ).stderr


@pytest.mark.parametrize("name", LIMITS)
def test_the_edge_is_accepted_and_one_more_is_refused(tmp_path, name):
    edge, make = LIMITS[name]
    dry_run(tmp_path, make(edge, tmp_path), 0)
    assert re.search(
        rf"\.(cfg|inc)[:\d]*: .*\b{edge}\b", dry_run(tmp_path, make(edge + 1, tmp_path), 2)
    )


@pytest.mark.parametrize(
    "case, cause",
    [
        (PAIR + f"x = {nested(32)};", "unknown key"),
        (PAIR + f"x = {nested(33)};", "limit is 32"),
        (PAIR + f"x = {nested(10**6)};", "limit is 32"),
        ("".join(f"k{n} = 1;" for n in range(1001)), "limit is 1000"),
        (config("t05u", 1, [1.001e12]), "limit is 1 THz"),
        (config("t05u", "10001 km", [1e6]), "10000 km"),
        (
            config(
                "t05u",
                1,
                [1e6],
                vary=[
                    {"key": k, "start": 1, "stop": n, "step": 1}
                    for k, n in (("seed", 101), ("loop.0.length", 9901))
                ],
            ),
            "1000000 cases",
        ),
        (config(binder(100), 1, {"start": 1e6, "stop": 1e8, "points": 10**6}), "GB of memory"),
    ],
    ids=lambda x: x if isinstance(x, str) and len(x) < 20 else "",
)
def test_the_other_limits_are_refused_with_their_value(tmp_path, case, cause):
    assert re.search(rf"c\.cfg:\d+: .*{cause}", dry_run(tmp_path, case, 2))


@pytest.mark.parametrize(
    "header, cause",
    [
        ("[Number of Ports] 513", "512"),
        ("[Number of Ports] 1000000000", "512"),
        ("[Number of Ports] 512\n[Number of Frequencies] 1000000", "512 ports need"),
    ],
)
def test_a_short_touchstone_file_that_claims_much_takes_no_memory(tmp_path, header, cause):
    (tmp_path / "a.ts").write_text(f"[Version] 2.0\n#\n{header}\n[Network Data]\n1 0 0\n")
    assert cause in twistline("check", tmp_path / "a.ts", status=2, preexec_fn=capped).stderr


def test_a_data_file_past_the_limit_is_not_read(tmp_path):
    with open(tmp_path / "a.s2p", "wb") as file:
        file.truncate((2000 << 20) + 1)
    assert "2000 MiB" in twistline("check", tmp_path / "a.s2p", status=2, preexec_fn=capped).stderr


def test_a_loss_beyond_a_double_gets_a_note(run):
    results = run(config("awg26", "100 km", [1e4, 1e8]), write=None)
    assert "at 100 MHz no signal gets through" in results.stderr
    for name in ("losses.csv", "pairs.s2p", "summary.json", "report.html"):
        assert not re.search(r"\bnan\b", (results.folder / name).read_text(), re.IGNORECASE)
