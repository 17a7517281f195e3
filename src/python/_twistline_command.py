"""The `twistline` command of the Python package. It stands apart so that it need not load NumPy."""

import os
import signal
import sys


def main() -> None:
    """Becomes the program that the package carries."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and that would be inherited
    folder = os.path.join(os.path.dirname(os.path.abspath(__file__)), "twistline")
    if not os.path.exists("/proc/self/exe"):
        # The loader looks there for the program's folder, from which it finds the libraries.
        os.environ["LD_ORIGIN_PATH"] = folder
    program = os.path.join(folder, "twistline")
    os.execv(program, [program, *sys.argv[1:]])
