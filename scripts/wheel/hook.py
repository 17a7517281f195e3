"""Has the Makefile build the package, and tells hatchling what to put in the wheel."""

import os
import re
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


def printed_by(*words: str | Path) -> str:
    """Nothing, where the system has no such program."""
    try:
        return subprocess.run(words, capture_output=True, text=True).stdout
    except FileNotFoundError:
        return ""


def licences_of(library: Path) -> dict[str, str]:
    """Debian's notices for all that a library links and the licences they cite, by their paths."""
    linked = [
        os.path.realpath(path) for path in re.findall(r"=> (/\S+)", printed_by("ldd", library))
    ]
    # dpkg knows some files of /usr/lib by their older place, /lib.
    owners = printed_by(
        "dpkg-query", "-S", *linked, *(path.removeprefix("/usr") for path in linked)
    )
    names = {}
    for package in re.findall(r"^([\w.+-]+):", owners, re.MULTILINE):
        notice = Path("/usr/share/doc", package, "copyright")
        if notice.is_file():
            names[str(notice)] = f"licences/{package}"
            text = notice.read_text(errors="replace")
            for cited in Path("/usr/share/common-licenses").glob("*"):
                if str(cited) in text:
                    names[str(cited)] = f"licences/common-licenses/{cited.name}"
    return names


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
        build_data["extra_metadata"] = licences_of(staged / "twistline/libtwistline.so")
        # Any Python 3 can load the library, since it is no extension module.
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_")
        build_data["pure_python"] = False
