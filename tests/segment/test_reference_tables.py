"""The reference tables follow from their configs, without the program."""

import subprocess
import sys

from harness import REFERENCE, ROOT, slow, table
from numpy.testing import assert_allclose

ROUND_OFF_NEXT = 180
TOLERANCES_DB = {
    "long-2500m": 1e-6,
    "twisted-100m": 1e-6,
    "twisted-100m-continuous": 1e-4,  # the stored table is only this near the limit
    "standard-pairs-100m": 1e-6,
}


@slow
def test_the_script_regenerates_the_stored_tables(tmp_path):
    subprocess.run([sys.executable, ROOT / "tests/reference/regenerate.py", tmp_path], check=True)
    for name, tolerance in TOLERANCES_DB.items():
        made, stored = table(tmp_path / f"{name}.csv"), table(REFERENCE / f"{name}.csv")
        assert list(made) == list(stored)
        for column, values in stored.items():
            kept = values < ROUND_OFF_NEXT if column.startswith("next") else slice(None)
            assert_allclose(made[column][kept], values[kept], 0, tolerance, err_msg=name + column)
