"""JSON text to plain data, refusing what would otherwise be lost in silence."""

import json
from collections import Counter
from typing import Any

from ipsld.model.errors import InputError


def parse_json(text: str | bytes | bytearray) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_unique_keys)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be an ipsld file") from None
    except ValueError as error:
        raise InputError(f"not valid JSON: {error}") from None


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = (
            f"the object with id {found['id']}" if "id" in found else f"the object with {', '.join(list(found)[:6])}"
        )
        raise InputError(f"{key} is given twice in {owner}; keep one")
    return found
