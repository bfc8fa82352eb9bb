"""An instance or a schedule from whatever a caller has: the object, a dict or a path."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from ipsld.checker import Verdict, check_schedule
from ipsld.model.instance import Instance
from ipsld.model.schedule import Schedule

InstanceLike: TypeAlias = Instance | Mapping[str, Any] | str | PathLike[str]
ScheduleLike: TypeAlias = Schedule | Mapping[str, Any] | str | PathLike[str]


def load(path: str | PathLike[str]) -> Instance:
    """Read an instance."""
    return Instance.model_validate_json(Path(path).read_bytes())


def load_schedule(path: str | PathLike[str]) -> Schedule:
    """Read a schedule."""
    return Schedule.model_validate_json(Path(path).read_bytes())


def as_instance(instance: InstanceLike) -> Instance:
    if isinstance(instance, Instance):
        return instance
    return load(instance) if isinstance(instance, str | PathLike) else Instance.model_validate(instance)


def as_schedule(schedule: ScheduleLike) -> Schedule:
    if isinstance(schedule, Schedule):
        return schedule
    return load_schedule(schedule) if isinstance(schedule, str | PathLike) else Schedule.model_validate(schedule)


def check(instance: InstanceLike, schedule: ScheduleLike) -> Verdict:
    """Hold anyone's schedule against every rule, and work out its cost afresh."""
    return check_schedule(as_instance(instance), as_schedule(schedule))
