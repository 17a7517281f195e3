"""The Python examples of the manual, run from top to bottom."""

import importlib.util
import re
import shutil

import pytest
from harness import ROOT, slow


@slow
@pytest.mark.filterwarnings("error::twistline.TwistlineWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_run_without_a_warning(tmp_path, monkeypatch, page):
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S):
        if "import skrf" not in block or importlib.util.find_spec("skrf"):
            exec(block, names)
    assert names["result"].s.shape[1:] == (4, 4)
