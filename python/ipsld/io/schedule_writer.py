"""A schedule as JSON or CSV."""

import json
from pathlib import Path

from ipsld.io.atomic import replacing
from ipsld.io.csv_text import write_rows
from ipsld.model.outcome import Outcome
from ipsld.model.schedule import Schedule


def schedule_json(schedule: Schedule, *, ascii_only: bool = False) -> str:
    """The schedule file, with one operation a line so that it can be read and compared."""
    encode = json.JSONEncoder(ensure_ascii=ascii_only).encode

    def field(name: str, value: object) -> str:
        if value and isinstance(value, list):
            return f' "{name}": [\n  ' + ",\n  ".join(map(encode, value)) + "\n ]"
        return f' "{name}": {encode(value)}'

    return "{\n" + ",\n".join(field(*item) for item in schedule.model_dump(mode="json").items()) + "\n}\n"


def write_json(outcome: Outcome, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_text(schedule_json(outcome.schedule), encoding="utf-8")


def write_csv(outcome: Outcome, path: Path) -> None:
    """One row an operation, always in minutes."""
    cast_of, columns = outcome.instance._lookup.cast_of, ("charge", "stage", "machine", "start", "end", "ladle")
    rows = [[cast_of[op["charge"]].id, *(op[name] for name in columns)] for op in outcome.schedule.to_records()]
    write_rows(path, [["cast", *columns], *rows])
