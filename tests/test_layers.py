"""The rules of the tree that docs/code.md states."""

import re

from harness import ROOT

LAYERS = (
    "base linalg network field cable segment loop analysis formats config study report batch"
).split()


def test_a_folder_includes_only_those_above_it_and_the_program_only_the_public_api():
    sources = list(ROOT.glob("src/*/*.[ch]"))
    assert {path.parent.name for path in sources} == {*LAYERS, "cli"}
    for path in sources:
        own = path.parent.name
        allowed = ["cli"] if own == "cli" else LAYERS[: LAYERS.index(own) + 1]
        assert set(re.findall(r'#include "(\w+)/', path.read_text())) <= set(allowed), path
