"""The arguments that every search shares, checked."""

from typing import Any

from ipsld import _core
from ipsld.model.arguments import positive, seed_of, whole

__all__ = ["positive", "seed_of", "threads_of", "whole"]

_MOST_THREADS = 1024


def threads_of(threads: Any) -> int:
    """None is every core that this process may use."""
    return _core.cores() if threads is None else whole("threads", threads, 1, _MOST_THREADS)
