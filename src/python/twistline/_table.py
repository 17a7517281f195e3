"""Columns by name."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from ._library import Reals


class Table(Mapping[str, Reals]):
    """The columns of a CSV file of the command line, as a mapping from names to arrays.

    A column is worked out when it is first used. `dict(table)` suits pandas and `numpy.savez`.
    """

    def __init__(self, names: Iterable[str], fetch: Callable[[str], Reals]) -> None:
        self._columns: dict[str, Reals | None] = dict.fromkeys(names)
        self._fetch = fetch

    def __getitem__(self, name: str) -> Reals:
        if name not in self._columns:
            close = difflib.get_close_matches(str(name), self._columns, cutoff=0)
            hint = f"there are such as {', '.join(close)}" if close else "this table is empty"
            raise KeyError(f"no column {name!r}; {hint}")
        column = self._columns[name]
        if column is None:
            column = self._columns[name] = self._fetch(name)
        return column

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        more = f" and {len(self) - 4} more" if len(self) > 4 else ""
        return f"<twistline.Table: {', '.join(list(self)[:4]) or 'empty'}{more}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return table_of, (dict(self),)


def table_of(columns: dict[str, Reals]) -> Table:
    return Table(columns, columns.__getitem__)
