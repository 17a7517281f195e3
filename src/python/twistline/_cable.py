"""Cables as text, and from measured samples."""

import math

from ._errors import warn
from ._library import Handle, call, encode, library, make, quantity, text_of
from ._network import AnyNetwork, FilePath, Ports, open_network
from ._options import options


class Cable:
    """The text of a cable file. It stands wherever a dict, `set` or `rlcg` takes a cable.

    Attributes:
        text: As in the file.
        report: From `extract`: what was found, and how well it fits.
        warnings: From `extract`.
    """

    def __init__(self, text: str) -> None:
        with options() as chosen:
            make("cable", library.twl_cable_new, b"cable", encode(text), None, chosen)
        self.text, self.report = text, ""
        self.warnings: tuple[str, ...] = ()

    def write(self, path: FilePath) -> None:
        """Writes the cable's file, which a config can name."""
        call(library.twl_text_save, encode(self.text), encode(path))

    def __repr__(self) -> str:
        return f"<twistline.Cable: {len(self.text.splitlines())} lines>"


def extract(
    sample: AnyNetwork,
    length: float | str,
    *,
    near: Ports = None,
    far: Ports = None,
    differential: bool = False,
    stop: float | str = math.inf,
) -> Cable:
    """Fits a cable that serves at any length to a measured sample, as `twistline extract` does.

    Args:
        sample: A network, or the path of a Touchstone file.
        length: Of the sample.
        near, far: The ports of each end, counted from 1.
        differential: Each port is a pair, and not a wire.
        stop: Higher frequencies are left out.
    """
    band = quantity(length, "m", "length"), quantity(stop, "Hz", "stop")
    network, notes = open_network(sample, near, far)
    texts = [Handle("text") for _ in range(3)]
    call(library.twl_extract, network, *band, bool(differential), *(text.out for text in texts))
    text, report, own_notes = map(text_of, texts)
    made = Cable(text)
    made.report, made.warnings = report, warn(notes + own_notes.splitlines())
    return made
