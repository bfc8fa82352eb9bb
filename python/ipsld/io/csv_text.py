"""Tables as text: read with any usual separator, and written so that no cell runs as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from os import PathLike
from pathlib import Path

from ipsld.io.atomic import replacing
from ipsld.io.cells import number_text
from ipsld.io.columns import HEADER_WORDS, TITLE_ROWS, header_key
from ipsld.io.sheet import ERROR_CELL, Cell, Sheet, too_many_rows
from ipsld.model import limits
from ipsld.model.errors import InputError

_SEPARATORS = ",;\t|，"
_MOST_LINES = 1_100_000  # a spreadsheet may save every one of its blank rows
_ERRORS = r"#(?:N/A|NV|REF!|BEZUG!|DIV/0!|VALUE!|WERT!|NAME\?|NUM!|ZAHL!|NULL!|SPILL!|CALC!|##+)"
# Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
_RISKY = rf"(?=['\s]{{0,1000}}(?:[=+\-@＝＋－＠]|{_ERRORS}))"
_GUARD = re.compile(rf"(^|;){_RISKY}")
_GUARDED = re.compile(rf"(^|;)'{_RISKY}")
_SPECIAL = re.compile(rf'\s*(?:{_ERRORS}|="([^"]*)")\s*')


def write_rows(path: str | PathLike[str], rows: Iterable[Iterable[object]]) -> None:
    """Write UTF-8 with a mark, atomically. Text that a spreadsheet would run gets a leading apostrophe."""
    with replacing(Path(path)) as scratch, scratch.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([_written(value) for value in row] for row in rows)


def _written(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return number_text(value)
    return "" if value is None else _GUARD.sub(r"\1'", str(value))


def read_sheet(text: str, path: Path, most_rows: int = limits.VALUES) -> Sheet:
    if text.lstrip()[:1] == "<" and re.search("<(table|html|workbook)", text[:5000], re.IGNORECASE):
        raise InputError(f"{path}: is a web page or XML; open it in a spreadsheet program and save it as .xlsx")
    separator = max(_SEPARATORS, key=lambda candidate: _headers_found(text[:200_000], candidate))
    lines = max(text.count("\n"), text.count("\r"))
    if lines > _MOST_LINES or lines + text.count(separator) > limits.VALUES:
        raise InputError(f"{path}: is past the limit of {limits.VALUES:,} cells or {_MOST_LINES:,} lines")
    try:
        rows = _rows(text, separator, path, most_rows)
    except InputError:
        # Perhaps no more than spaces after a closing quote.
        rows = _rows(re.sub(f'" ++(?=[{separator}\r\n]|$)', '"', text), separator, path, most_rows)
    if any(sign in text for sign in "'#="):
        return Sheet(str(path), [[cell and _read(cell) for cell in row] if row else () for row in rows], separator)
    return Sheet(str(path), rows, separator)


def _read(cell: str) -> Cell:
    if special := _SPECIAL.fullmatch(cell):
        return ERROR_CELL if special[1] is None else special[1]
    return _GUARDED.sub(r"\1", cell) if "'" in cell else cell


def _rows(text: str, separator: str, path: Path, most_rows: int) -> list[Sequence[str]]:
    rows: list[Sequence[str]] = []
    filled = 0
    try:
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True):
            rows.append(row if any(row) else ())
            if rows[-1] and (filled := filled + 1) > most_rows:
                raise too_many_rows(str(path), most_rows)
    except csv.Error as error:
        cause = (
            "a cell is far too long" if "limit" in str(error) else "a quotation mark is not closed where its cell ends"
        )
        raise InputError(f"{path}, row {len(rows) + 1}: {cause}; look for a stray quotation mark") from None
    return rows


def _headers_found(text: str, separator: str) -> int:
    """The right separator is the one that splits some row into the most known headers."""
    most = 0
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
        for row in islice(reader, TITLE_ROWS):
            most = max(most, len(HEADER_WORDS.intersection(header_key(cell) for cell in row[:300] if cell)))
    return most
