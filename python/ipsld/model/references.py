"""The faults of an instance that no single field shows: duplicates, unknown names, too much work."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ipsld.model import limits
from ipsld.model.record import suggestion

if TYPE_CHECKING:
    from ipsld.model.instance import Instance


def naming_faults(instance: "Instance") -> Iterator[str]:
    yield from _duplicates("stage", instance.stages)
    yield from _duplicates("machine", (machine.id for machine in instance.machines))
    yield from _duplicates("cast", (cast.id for cast in instance.casts))
    yield from _duplicates("charge", (charge.id for charge in instance.charges))
    yield from _duplicates("ladle", (ladle.id for ladle in instance.ladles))
    yield from _duplicates("transport", (f"from {link.from_} to {link.to}" for link in instance.transport))
    yield from _machine_faults(instance)
    stage_of = {stage: stage for stage in instance.stages} | {m.id: m.stage for m in instance.machines}
    for link in instance.transport:
        for end in (link.from_, link.to):
            if end not in stage_of:
                place = f"transport from {link.from_} to {link.to}"
                yield f"{place}: {end} is no stage or machine; {suggestion(end, stage_of)}"
    yield from _charge_faults(instance, stage_of)


def horizon_faults(instance: "Instance") -> Iterator[str]:
    """Work that could not end within the horizon, however it were planned."""
    lookup, past = instance._lookup, f"past the limit of {limits.HORIZON:,} minutes"
    load = dict.fromkeys(instance.stages, 0.0)
    for cast in instance.casts:
        pouring = 0.0
        for charge in cast.charges:
            least = {stage: min(options.values()) for stage, options in lookup.routes[charge.id].items()}
            for stage, minutes in least.items():
                load[stage] += minutes
            pouring += least[instance.stages[-1]]
            if charge.release + sum(least.values()) > limits.HORIZON:
                yield f"charge {charge.id}: it would end {past}; check that its times are minutes"
        if pouring > limits.HORIZON:
            yield f"cast {cast.id}: it would pour {past}; check that its times are minutes"
    for stage, minutes in load.items():
        if minutes > limits.HORIZON * len(lookup.machines_at[stage]):
            yield f"stage {stage}: its work runs {past}; check that times are minutes, or plan fewer charges at once"


def _duplicates(kind: str, ids: Iterable[str]) -> Iterator[str]:
    for id_, count in Counter(ids).items():
        if count > 1:
            yield f"{kind} {id_}: is given {count} times; rename or remove all but one"


def _machine_faults(instance: "Instance") -> Iterator[str]:
    for machine in instance.machines:
        if machine.stage not in instance.stages:
            yield f"machine {machine.id}: {machine.stage} is no stage; {suggestion(machine.stage, instance.stages)}"
        elif machine.id in instance.stages and machine.id != machine.stage:
            yield f"machine {machine.id}: has the name of another stage; rename it"
    staffed = {machine.stage for machine in instance.machines}
    yield from (f"stage {s}: has no machine; add one, or remove the stage" for s in instance.stages if s not in staffed)


def _charge_faults(instance: "Instance", stage_of: dict[str, str]) -> Iterator[str]:
    ladle_names = dict.fromkeys(name for ladle in instance.ladles for name in (ladle.type, ladle.id) if name)
    for charge in instance.charges:
        for name in charge.times:
            if name not in stage_of:
                yield f"charge {charge.id}, times: {name} is no stage or machine; {suggestion(name, stage_of)}"
        visited = {stage_of.get(name) for name in charge.times}
        for stage, which in ((instance.stages[0], "first"), (instance.stages[-1], "last")):
            if stage not in visited and None not in visited:
                yield f"charge {charge.id}, times: every charge visits the {which} stage; give it a time for {stage}"
        for name in charge.ladles or ():
            if name not in ladle_names:
                yield f"charge {charge.id}, ladles: {name} is no ladle or ladle type; {suggestion(name, ladle_names)}"
