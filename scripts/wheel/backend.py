"""What pip calls: hatchling packs the wheel, and auditwheel copies its libraries into it.

The copies get names of their own, so they never meet another OpenBLAS or HDF5 in the process.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling import build as hatchling

build_sdist = hatchling.build_sdist


def build_wheel(
    wheel_directory: str,
    config_settings: dict[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    with tempfile.TemporaryDirectory() as folder:
        bare = Path(folder, hatchling.build_wheel(folder, config_settings, metadata_directory))
        # patchelf is beside this Python, whose environment need not have been activated.
        path = os.pathsep.join([os.environ.get("PATH", os.defpath), sysconfig.get_path("scripts")])
        subprocess.run(
            [sys.executable, "-m", "auditwheel", "repair", "-w", Path(folder, "whole"), bare],
            env=os.environ | {"PATH": path},
            check=True,
        )
        (whole,) = Path(folder, "whole").iterdir()
        os.makedirs(wheel_directory, exist_ok=True)
        shutil.copyfile(whole, Path(wheel_directory, whole.name))
    return whole.name
