"""A plan for an instance: who is where when, in which ladle, at what cost."""

from typing import Annotated, Any

from pydantic import Field

from ipsld.model import limits
from ipsld.model.fields import Id, InBatches, Number, Text, Version
from ipsld.model.record import Record

# Wide, so that a schedule with absurd times still loads and the checker can say what it breaks.
Moment = Annotated[Number, Field(ge=-1e12, le=1e12)]


class Operation(Record):
    """One charge on one machine, in minutes from time 0."""

    charge: Id
    stage: Id
    machine: Id
    start: Moment
    end: Moment


class LadleUse(Record):
    """One trip of a ladle, from the tap until it is freed. The times follow from the operations."""

    charge: Id
    ladle: Id
    start: Moment | None = None
    end: Moment | None = None


class Cost(Record):
    """The weighted total, and each part before weighting, in minutes or energy."""

    total: Number = 0.0
    makespan: Number = 0.0
    processing: Number = 0.0
    idle: Number = 0.0
    baking: Number = 0.0
    startup: Number = 0.0
    waiting: Number = 0.0
    earliness: Number = 0.0
    tardiness: Number = 0.0

    @property
    def energy(self) -> float:
        """Processing, idle, baking and startup together."""
        return self.processing + self.idle + self.baking + self.startup


class Schedule(Record):
    """Operations and ladle uses. `model_dump(mode="json")` is the schedule file."""

    format_version: Version = limits.FORMAT_VERSION
    instance: Text = ""
    operations: Annotated[tuple[Operation, ...], InBatches]
    ladle_uses: Annotated[tuple[LadleUse, ...], InBatches] = ()
    cost: Cost | None = None

    def to_records(self) -> list[dict[str, Any]]:
        """One dict an operation, with its charge's ladle, for `pandas.DataFrame` or `polars.DataFrame`."""
        ladles = {use.charge: use.ladle for use in self.ladle_uses}
        return [dict(operation) | {"ladle": ladles.get(operation.charge)} for operation in self.operations]
