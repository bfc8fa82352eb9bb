"""The arguments that every search shares, checked."""

import math
from numbers import Integral, Real
from typing import Any

from ipsld import _core
from ipsld.model.errors import InputError

_MOST_THREADS = 1024


def whole(name: str, value: Any, least: int, most: int = 2**63 - 1) -> int:
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not is_whole or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
    if int(value) > most:
        raise InputError(f"{name} must be at most {most:,}")
    return int(value)


def positive(name: str, value: Any, *, or_zero: bool = False) -> float:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    number = float(value) if is_number and abs(value) < 1e15 else math.nan
    if not (number > 0 or (or_zero and number == 0)):
        raise InputError(f"{name} must be a finite number, {'0 or more' if or_zero else 'above 0'}, not {value!r}")
    return number


def seed_of(seed: Any) -> int:
    return whole("seed", seed, 0, 2**64 - 1)


def threads_of(threads: Any) -> int:
    """None is every core that this process may use."""
    return _core.cores() if threads is None else whole("threads", threads, 1, _MOST_THREADS)
