"""Everything that ipsld raises or warns."""

from collections.abc import Iterable

MOST_FAULTS_SHOWN = 50
EXTRAS = {"exact": "ortools>=9.12", "dask": "dask[distributed]>=2024.8"}


class Error(Exception):
    """The base of every error that ipsld raises."""


class InputError(Error, ValueError):
    """Input that is malformed. The message has one line for each fault."""


class InfeasibleError(Error):
    """A well-formed shop that is proven to have no schedule."""


class NoScheduleError(Error):
    """No schedule was found, though one may exist."""


class MissingExtraError(Error, ImportError):
    """An optional library is needed. The message gives the command that installs it."""


class InputWarning(UserWarning):
    """Input that is accepted, but may not be what was meant."""


def fault_lines(faults: Iterable[str]) -> str:
    """One line a fault, cut where a reader would stop."""
    lines = list(dict.fromkeys(faults))
    hidden = len(lines) - MOST_FAULTS_SHOWN
    return "\n".join(lines[:MOST_FAULTS_SHOWN] + ([f"… and {hidden} more"] if hidden > 0 else []))


def missing_extra(extra: str, purpose: str) -> MissingExtraError:
    """Its command names the library, and so needs no checkout of ipsld."""
    return MissingExtraError(f'{purpose} needs the extra "{extra}". Run: pip install "{EXTRAS[extra]}"')
