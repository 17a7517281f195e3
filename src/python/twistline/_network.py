"""Networks: S-parameters as arrays, in Touchstone files and in scikit-rf."""

import ctypes
import operator
import os
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError, warn
from ._library import (
    Complexes,
    Handle,
    Reals,
    call,
    choice,
    encode,
    library,
    listed,
    make,
    view,
)

if TYPE_CHECKING:
    import skrf

    SkrfNetwork: TypeAlias = skrf.Network
else:
    SkrfNetwork = object  # scikit-rf is optional, and slow to import

FilePath: TypeAlias = str | os.PathLike[str]
Ports: TypeAlias = Collection[SupportsIndex] | None

WIRES, PAIRS, ONE_PATH = 1, 2, 4  # twl_trait
FORMS = ("s", "z", "y", "t", "a")  # twl_form


class Network:
    """S-parameters against frequency. Where it has two ends, the near ports come first.

    Attributes:
        frequencies: In Hz.
        s: Frequency × port × port.
        references: A resistance for each port.
        differential: True if each port is a pair, False if it is a wire, None if that is not said.
        name: For messages and pages.
        one_path: Whether its file was measured from one end only.
        warnings: From the call that made it.
    """

    def __init__(
        self,
        frequencies: ArrayLike,
        s: ArrayLike,
        references: ArrayLike = 50,
        *,
        differential: bool | None = None,
        name: str | None = None,
    ) -> None:
        own = np.array(s, complex, order="C")
        self.frequencies, self.s, self.references = _checked(frequencies, own, references)
        self.differential, self.name, self.one_path = differential, name, False
        self.warnings: tuple[str, ...] = ()

    @property
    def ports(self) -> int:
        """The number of ports."""
        return int(self.s.shape[1])

    def __repr__(self) -> str:
        return f"<twistline.Network: {self.ports} ports, {describe_sweep(self.frequencies)}>"

    def write(
        self, path: FilePath, *, to: str = "s", format: str = "ri", version: int | None = None
    ) -> None:
        """Writes a Touchstone file of "s", "z" or "y", as "ri", "ma" or "db", in version 1 or 2."""
        call(
            library.twl_network_write,
            handle_of(self),
            encode(path),
            choice(to, FORMS[:3], "to"),
            choice(format, ("ri", "ma", "db"), "format"),
            0 if version is None else 1 + choice(str(version), ("1", "2"), "version"),
        )

    def reorder(self, near: Ports = None, far: Ports = None) -> "Network":
        """The network with these ports first and second. They count from 1, as in `(1, 3)`."""
        return _made(*open_network(self, near, far), self.name)

    def renormalise(self, references: ArrayLike) -> "Network":
        """The same device against another resistance, or against one for each port."""
        old, notes = open_network(self, None, None, two_ends=False)
        ohms = _references(references, library.twl_network_ports(old))
        return _made(
            make("network", library.twl_network_renormalise, old, ohms.ctypes.data),
            notes,
            self.name,
        )

    def to_skrf(self) -> SkrfNetwork:
        """A copy for scikit-rf. Ports that are pairs get the mode "D"."""
        try:
            import skrf
        except ModuleNotFoundError as cause:
            raise ImportError("this needs scikit-rf: pip install scikit-rf") from cause
        made = skrf.Network(
            frequency=skrf.Frequency.from_f(self.frequencies.copy(), unit="Hz"),
            s=self.s.copy(),
            z0=np.tile(self.references, (len(self.frequencies), 1)),
            name=self.name,
        )
        if self.differential:
            made.port_modes = np.array(["D"] * self.ports)
        return made

    @classmethod
    def from_skrf(cls, network: SkrfNetwork, *, differential: bool | None = None) -> "Network":
        """A copy from scikit-rf. Every function that takes a network also takes one of those.

        References that are complex, or change with frequency, become 50 ohm (100 for pairs).
        """
        name, modes = network.name or None, set(getattr(network, "port_modes", "S"))
        if not len(network.f):
            raise InputError(f"{name or 'the network'} has no frequencies")
        if len(modes) > 1:
            raise InputError(
                f"{name or 'the network'} has mixed modes; make them single wires with its gmm2se, "
                "or take the differential ports alone with its subnetwork"
            )
        if differential is None and modes == {"D"}:
            differential = True
        notes = []
        if np.any(network.z0 != network.z0[:1].real):
            ohms = 100 if differential else 50
            network = network.copy()
            network.renormalize(ohms)
            notes.append(
                f"{name or 'the network'}: its references are complex or change with frequency, so "
                f"it is renormalised to {ohms} ohm"
            )
        made = cls(network.f, network.s, network.z0[0].real, differential=differential, name=name)
        made.warnings = warn(notes)
        return made


AnyNetwork: TypeAlias = Network | SkrfNetwork | FilePath


def read(path: FilePath, *, near: Ports = None, far: Ports = None) -> Network:
    """Reads a Touchstone file. `near` and `far` list the ports of each end, counted from 1."""
    opened, notes = open_network(path, near, far, two_ends=False)
    made = network_of(opened, os.fspath(path))
    made.warnings = warn(notes)
    return made


def cascade(
    *networks: AnyNetwork, near: Ports = None, far: Ports = None, method: str = "s"
) -> Network:
    """Joins each network's far ports to the near ports of the next, as `twistline cascade` does.

    `near` and `far` apply to all of them. `method` is "s", "z", "y", "t" or "a".
    """
    form = choice(method, FORMS, "method")
    parts = [open_network(one, near, far) for one in networks]
    addresses = (ctypes.c_void_p * len(parts))(*(part._as_parameter_ for part, _ in parts))
    earlier = [note for _, notes in parts for note in notes]
    joined = make("network", library.twl_network_cascade, len(parts), addresses, form)
    return _made(joined, earlier, None)


def describe_sweep(frequencies: Reals) -> str:
    if len(frequencies) == 1:
        return f"{frequencies[0] / 1e6:.4g} MHz"
    return f"{len(frequencies)} frequencies to {frequencies[-1] / 1e6:.4g} MHz"


def _reals(values: ArrayLike, name: str) -> Reals:
    array = np.asarray(values)
    if np.iscomplexobj(array) and np.any(array.imag):
        raise InputError(f"{name} must be real")
    return np.array(array.real, float, order="C")


def _references(references: ArrayLike, ports: int) -> Reals:
    ohms = _reals(references, "references")
    if ohms.shape not in ((), (1,), (ports,)):
        raise InputError(f"references needs one resistance, or {ports}")
    return np.full(ports, ohms)


def _checked(
    frequencies: ArrayLike, s: ArrayLike, references: ArrayLike
) -> tuple[Reals, Complexes, Reals]:
    f, matrices = _reals(frequencies, "frequencies"), np.ascontiguousarray(s, complex)
    ports = matrices.shape[-1]
    if f.ndim != 1 or not f.size or matrices.shape != (f.size, ports, ports):
        raise InputError(
            f"s has the shape {matrices.shape} and frequencies {f.shape}; they must be "
            "frequency × port × port, and a list of one frequency or more"
        )
    return f, matrices, _references(references, ports)


def is_network(value: object) -> bool:
    return isinstance(value, Network) or all(hasattr(value, name) for name in ("f", "s", "z0"))


def handle_of(given: Network | SkrfNetwork) -> Handle:
    """The library's copy of its arrays as they are now."""
    network = given if isinstance(given, Network) else Network.from_skrf(given)
    f, s, ohms = _checked(network.frequencies, network.s, network.references)
    arrays = f.ctypes.data, ohms.ctypes.data, FORMS.index("s"), s.ctypes.data
    plain = make("network", library.twl_network_new, len(ohms), len(f), *arrays)
    ports_are = 0 if network.differential is None else PAIRS if network.differential else WIRES
    name = encode(network.name) if network.name else None
    traits = ports_are | (ONE_PATH if network.one_path else 0)
    return make("network", library.twl_network_label, plain, name, traits)


def network_of(source: Handle | int, name: str | None) -> Network:
    """A copy of one of the library's."""
    ports, points = library.twl_network_ports(source), library.twl_network_points(source)
    traits = library.twl_network_traits(source)
    made = Network(
        view(library.twl_network_frequencies(source), (points,), float),
        view(library.twl_network_s(source), (points, ports, ports), complex),
        view(library.twl_network_references(source), (ports,), float),
        differential={WIRES: False, PAIRS: True}.get(traits & ~ONE_PATH),
        name=name,
    )
    made.one_path = bool(traits & ONE_PATH)
    return made


def _made(source: Handle, earlier: Sequence[str], name: str | None) -> Network:
    made = network_of(source, name)
    made.warnings = warn([*earlier, *listed(library.twl_network_warning, source)])
    return made


def _reordered(source: Handle, near: Ports, far: Ports) -> Handle:
    ports = library.twl_network_ports(source)
    ends = [None if end is None else [operator.index(port) for port in end] for end in (near, far)]
    named = [port for end in ends if end for port in end]
    rest = [port for port in range(1, ports + 1) if port not in named]
    order = rest + named if near is None else named + rest
    if len(order) != ports or any(end is not None and 2 * len(end) != ports for end in ends):
        raise InputError(
            f"near and far must each list half of the ports 1 to {ports}, and none twice"
        )
    indices = (ctypes.c_int * ports)(*(port - 1 for port in order))
    return make("network", library.twl_network_reorder, source, indices)


def open_network(
    source: AnyNetwork, near: Ports, far: Ports, two_ends: bool = True
) -> tuple[Handle, list[str]]:
    """With its warnings. One that is to have two ends is checked for a path between them."""
    if isinstance(source, (str, os.PathLike)):
        opened = make("network", library.twl_network_read, encode(source))
    elif is_network(source):
        opened = handle_of(source)
    else:
        raise TypeError(
            f"a network is a path, a Network or one of scikit-rf, not a {type(source).__name__}; "
            "a Result has two, `pairs` and `wires`"
        )
    notes = listed(library.twl_network_warning, opened)
    even = library.twl_network_ports(opened) % 2 == 0
    if near is not None or far is not None or (two_ends and even):
        opened = _reordered(opened, near, far)
        notes += listed(library.twl_network_warning, opened)
    return opened, notes
