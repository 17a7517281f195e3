"""The `twistline` command of the Python package. It stands apart so that it need not load NumPy."""

import os
import signal
import sys


def main() -> None:
    """Becomes the program that the package carries."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and that would be inherited
    program = os.path.join(os.path.dirname(__file__), "twistline", "twistline")
    os.execv(program, [program, *sys.argv[1:]])
