"""Each method's parameters."""

from pydantic import Field

from ipsld.model.record import Record


class Params(Record):
    """The base of each method's frozen parameters."""


class EmboPlusParams(Params):
    """The default search sets itself from the instance and the budget, so these are only for studying it."""

    birds: int = Field(default=12, ge=1, le=1000)
