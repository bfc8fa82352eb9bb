"""Paths in and out, for the layers above."""

from ipsld.files.saving import save
from ipsld.io.loading import InstanceLike, ScheduleLike, as_instance, as_schedule, check, load, load_schedule

__all__ = ["InstanceLike", "ScheduleLike", "as_instance", "as_schedule", "check", "load", "load_schedule", "save"]
