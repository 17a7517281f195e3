"""The rules of the tree that docs/code.md states."""

import graphlib
import re
import subprocess
from collections import Counter

from harness import PROGRAM, ROOT, slow

LAYERS = (
    "base linalg network field cable segment loop analysis formats config study report batch"
).split()
SOURCES = sorted(ROOT.glob("src/**/*.[ch]"))


def layer(path):
    return path.relative_to(ROOT).parts[1]


def test_a_folder_includes_only_those_above_it_and_the_program_only_the_public_api():
    assert set(map(layer, SOURCES)) == {*LAYERS, "cli"}
    for path in SOURCES:
        own = layer(path)
        allowed = ["cli"] if own == "cli" else LAYERS[: LAYERS.index(own) + 1]
        assert set(re.findall(r'#include "(\w+)/', path.read_text())) <= set(allowed), path


def test_no_folder_is_crowded():
    assert max(Counter(path.parent for path in SOURCES).values()) <= 32


def test_every_file_opens_with_its_job_or_with_the_header_that_states_it():
    for path in SOURCES:
        own = path.with_suffix(".h").relative_to(ROOT / "src")
        assert path.read_text().startswith(("/*", f'#include "{own}"')), path


@slow
def test_calls_go_only_to_the_folders_above_and_never_in_a_circle():
    defined, used = {}, {}
    for path in SOURCES:
        built = PROGRAM.parent / "obj" / path.relative_to(ROOT).with_suffix(".o")
        if path.suffix == ".c" and built.exists():
            symbols = subprocess.check_output(["nm", built], text=True)
            defined |= dict.fromkeys(re.findall(r" T (\w+)", symbols), path)
            used[path] = re.findall(r" U (\w+)", symbols)
    calls = {path: {defined[n] for n in names if n in defined} for path, names in used.items()}
    assert len(calls) > 100
    order = [*LAYERS, "cli"]
    for path, called in calls.items():
        assert all(order.index(layer(c)) <= order.index(layer(path)) for c in called), path
    graphlib.TopologicalSorter(calls).prepare()
