"""Has the Makefile build the package, and tells hatchling what to put in the wheel."""

import os
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BUILD = "build/wheel"
SHARED = {
    "docs/twistline.1": "share/man/man1/twistline.1",
    "scripts/completion.bash": "share/bash-completion/completions/twistline",
}


class MakeHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if subprocess.call(["scripts/packages", "check", "build", "wheel"], cwd=self.root):
            raise SystemExit("Install those packages, and then run pip again.")
        flags = os.environ.get("CFLAGS", "-O2")
        words = [
            f"-j{os.cpu_count() or 1}",
            f"BUILD={BUILD}",
            f"CFLAGS={flags}",
            "MPI=",
            "SANITIZE=",
        ]
        subprocess.run(["make", "python", *words], cwd=self.root, check=True)
        staged = Path(self.root, BUILD, "python")
        build_data["force_include"] = {str(path): path.name for path in staged.iterdir()}
        examples = (f"configs/{path.name}" for path in Path(self.root, "configs").glob("*.cfg"))
        build_data["shared_data"] = SHARED | {name: f"share/twistline/{name}" for name in examples}
        # Any Python 3 can load the library, since it is no extension module.
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_")
        build_data["pure_python"] = False
