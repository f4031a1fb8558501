"""A small table of named columns that displays itself."""

from __future__ import annotations

import html
from collections.abc import Iterator, Mapping

from .validate import Array

MAX_ROWS = 32
"""Longer tables display their first and last rows only."""


class Table(Mapping[str, Array]):
    """Columns of equal length, read as ``table["s"]`` or ``table.s``."""

    def __init__(self, **columns: tuple[str, Array]) -> None:
        self._headings = [heading for heading, _ in columns.values()]
        self._columns = {name: values for name, (_, values) in columns.items()}

    def __getitem__(self, name: str) -> Array:
        if name not in self._columns:
            raise KeyError(f"no column {name!r}; the columns are {', '.join(self)}")
        return self._columns[name]

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self[name]
        except KeyError as error:
            raise AttributeError(*error.args) from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Table):
            return NotImplemented
        return list(self) == list(other) and all(self[name].tolist() == other[name].tolist() for name in self)

    def _rows(self) -> list[list[str]]:
        def row(k: int) -> list[str]:
            return [f"{c[k]:.3f}" if c.dtype.kind == "f" else str(c[k]) for c in self.values()]

        length = len(next(iter(self.values())))
        if length <= MAX_ROWS:
            return [row(k) for k in range(length)]
        return [*map(row, range(8)), ["…"] * len(self), *map(row, range(-8, 0))]

    def __repr__(self) -> str:
        rows = [self._headings, *self._rows()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)

    def _repr_html_(self) -> str:
        def line(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        body = "".join(line("td", row) for row in self._rows())
        return f'<table class="dataframe"><thead>{line("th", self._headings)}</thead><tbody>{body}</tbody></table>'
