"""A place is not a size."""

import json

from harness import twistline
from numpy.testing import assert_allclose


def test_a_centre_may_be_as_near_to_an_axis_as_a_sine_leaves_it(tmp_path):
    def rlcg(y, lay=0, status=0):
        path = tmp_path / "cable.cfg"
        group = f'type = "pair"; centre = (1.8e-3, {y}); lay = {lay}; spacing = 1e-3;'
        path.write_text(
            f'model = "geometry"; shield = {{ diameter = 0.01; }};'
            f"wire = {{ diameter = 5e-4; }}; groups = ({{ {group} }});"
        )
        return twistline("rlcg", path, "--json", "--frequency=1MHz", status=status)

    exact, rounded = (json.loads(rlcg(y).stdout)["C"] for y in (0, 1.75e-19))
    assert_allclose(rounded, exact, 1e-12, equal_nan=False)
    assert "limits on a length" in rlcg(1e8, status=2).stderr
    assert "limits on a length" in rlcg(0, lay=1.75e-19, status=2).stderr
