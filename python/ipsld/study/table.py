"""A study's figures as rows and columns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class Column(NamedTuple):
    name: str
    heading: str
    style: str = ""
    """A format specification. A column without one holds text."""


@dataclass(frozen=True, repr=False)
class Table:
    """A table of a study. `str()` gives Markdown, and `to_records()` the unrounded values."""

    title: str
    _columns: tuple[Column, ...]
    _rows: tuple[tuple[Any, ...], ...]

    def to_records(self) -> list[dict[str, Any]]:
        """One dict a row, for `pandas.DataFrame` or `polars.DataFrame`. What has no value is None."""
        return [dict(zip((column.name for column in self._columns), row, strict=True)) for row in self._rows]

    def __str__(self) -> str:
        columns = [_cells(column, [row[k] for row in self._rows]) for k, column in enumerate(self._columns)]
        return "\n".join([self.title, "", *(f"| {' | '.join(line)} |" for line in zip(*columns, strict=True))])

    __repr__ = _repr_markdown_ = __str__


def table(title: str, columns: Sequence[Column], rows: Iterable[Sequence[Any]]) -> Table:
    return Table(title, tuple(columns), tuple(map(tuple, rows)))


def _cells(column: Column, values: list[Any]) -> list[str]:
    heading, *texts = (text.replace("|", "\\|") for text in (column.heading, *(_text(v, column) for v in values)))
    width = max(3, len(heading), *map(len, texts))
    if column.style:
        return [heading.rjust(width), "-" * (width - 1) + ":", *(text.rjust(width) for text in texts)]
    return [heading.ljust(width), "-" * width, *(text.ljust(width) for text in texts)]


def _text(value: Any, column: Column) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return format(value, column.style) if isinstance(value, int | float) else str(value)
