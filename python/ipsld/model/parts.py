"""The records that an instance is made of. Times are minutes from time 0, and rates are per minute."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictBool, field_validator, model_serializer, model_validator

from ipsld.model.fields import Count, Id, InBatches, Minutes, Rate, Times
from ipsld.model.record import Record
from ipsld.model.ticks import show


class Machine(Record):
    """A furnace, refining station or caster. It holds one charge at a time."""

    id: Id
    stage: Id
    power: Rate = 0.0
    available_from: Minutes = 0.0
    downtime: Annotated[tuple[tuple[Minutes, Minutes], ...], InBatches] = ()

    @field_validator("downtime")
    @classmethod
    def _stops_run_forward(cls, stops: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        for start, end in stops:
            if end <= start:
                raise ValueError(f"the stop from {show(start)} to {show(end)} must end after it starts")
        return stops


class Charge(Record):
    """A heat of steel. `times` is by stage name or machine id, and `ladles` by ladle id or type."""

    id: Id
    times: Times
    release: Minutes = 0.0
    due: Minutes | None = None
    max_wait: Minutes | None = None
    ladles: Annotated[tuple[Id, ...] | None, InBatches] = None


class Cast(Record):
    """Charges that are poured back to back on one caster, in the order given."""

    id: Id
    setup: Minutes | None = None
    charges: Annotated[tuple[Charge, ...], InBatches] = Field(min_length=1)


class Ladle(Record):
    """A vessel that carries a charge from its tap to its caster, `life` times at most."""

    id: Id
    type: Id | None = None
    life: Count | None = None
    available_from: Minutes = 0.0
    hot: StrictBool = False
    preheat_time: Minutes = 0.0
    return_time: Minutes = 0.0
    baking_rate: Rate = 0.0
    startup_energy: Rate = 0.0


class Transport(Record):
    """Minutes from one machine or stage to another. In files `from_` is spelled `from`."""

    from_: Id = Field(alias="from")
    to: Id
    time: Minutes

    @model_serializer
    def _as_in_files(self) -> dict[str, Any]:
        return {"from": self.from_, "to": self.to, "time": self.time}


class Rules(Record):
    """The shop's settings, which hold wherever a cast, charge or link has none of its own."""

    cast_setup: Minutes = 0.0
    transport: Minutes = 0.0
    max_wait: Minutes | None = None
    ladle_free_at: Literal["casting_start", "casting_end"] = "casting_start"
    reheat_gap: Minutes | None = None


class Weights(Record):
    """The price of each cost part. Any that is left out is 0."""

    makespan: Rate = 0.0
    energy: Rate = 0.0
    waiting: Rate = 0.0
    earliness: Rate = 0.0
    tardiness: Rate = 0.0

    @model_validator(mode="after")
    def _not_all_zero(self) -> Self:
        if not (self.makespan or self.energy or self.waiting or self.earliness or self.tardiness):
            raise ValueError("all are 0, so every schedule would cost the same; give at least one a value")
        return self
