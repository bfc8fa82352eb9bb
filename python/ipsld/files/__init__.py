"""Paths in and out: picks the reader or writer by a file's suffix."""

from ipsld.files.loading import InstanceLike, ScheduleLike, as_instance, as_schedule, check, load, load_schedule
from ipsld.files.saving import save

__all__ = ["InstanceLike", "ScheduleLike", "as_instance", "as_schedule", "check", "load", "load_schedule", "save"]
