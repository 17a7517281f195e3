import functools
import itertools
import json
import os
import sys

import numpy as np
import pytest
from harness import PROGRAM, Results, settings, twistline

# The package that `make python` lays out, unless the tests are run on an installed one.
if not os.environ.get("TWISTLINE_INSTALLED"):
    sys.path.insert(0, str(PROGRAM.parent / "python"))


@pytest.fixture
def run(tmp_path):
    """Runs a config, given as a path, a dict, text or bytes, into a fresh folder."""
    numbers = itertools.count()

    def run(config, *flags, backend=None, write="losses,touchstone", env=None, **options):
        if isinstance(config, dict):
            config = settings(config)
        if isinstance(config, (str, bytes)):
            text, config = config, tmp_path / "test.cfg"
            config.write_bytes(text.encode() if isinstance(text, str) else text)
        if backend:
            flags += ("--engine", backend[0])
            env = {"TWISTLINE_ISA": backend[1]}
        folder = tmp_path / f"out-{next(numbers)}"
        flags += ("--write", write) if write else ()
        return Results(folder, twistline("run", config, "-o", folder, *flags, env=env, **options))

    return run


@pytest.fixture
def rlcg(tmp_path):
    def rlcg(frequency=1e6, *flags, status=0, **cable):
        (tmp_path / "c.cfg").write_text(settings({"model": "geometry"} | cable))
        words = ("rlcg", tmp_path / "c.cfg", "--frequency", frequency, "--json", *flags)
        done = twistline(*words, status=status)
        return done.stderr if status else json.loads(done.stdout)

    return rlcg


# Two results that are both NaN do not agree. The test modules import this after it is replaced.
np.testing.assert_allclose = functools.partial(np.testing.assert_allclose, equal_nan=False)
