"""Results that ask the library for each part when it is first used, and can still be pickled."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar, overload

from ._library import Handle

Value = TypeVar("Value")


class part(Generic[Value]):
    """Like functools.cached_property, whose lock would make all threads wait for each other."""

    def __init__(self, fetch: Callable[[Any], Value]) -> None:
        self.fetch = fetch
        self.__doc__ = fetch.__doc__

    @overload
    def __get__(self, owner: None, kind: type) -> "part[Value]": ...
    @overload
    def __get__(self, owner: object, kind: type) -> Value: ...
    def __get__(self, owner: object, kind: type) -> object:
        if owner is None:
            return self
        return vars(owner).setdefault(self.fetch.__name__, self.fetch(owner))


class Lazy:
    """A pickle has every part, under its name, and no handle. Stored ones must go on opening."""

    def __getstate__(self) -> dict[str, Any]:
        for name, value in vars(type(self)).items():
            if isinstance(value, part):
                getattr(self, name)
        return {k: v for k, v in vars(self).copy().items() if not isinstance(v, Handle)}
