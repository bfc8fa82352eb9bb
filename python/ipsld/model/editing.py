"""The changed fields behind an instance's `with` and `without` methods."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from ipsld.model.errors import InputError
from ipsld.model.fields import as_id
from ipsld.model.parts import Cast, Charge, Ladle, Machine
from ipsld.model.record import suggestion

if TYPE_CHECKING:
    from ipsld.model.instance import Instance

Item = TypeVar("Item", Cast, Charge, Ladle, Machine)


def drop(kind: str, items: tuple[Item, ...], ids: Iterable[str | int]) -> list[Item]:
    gone = _known(kind, items, ids)
    return [item for item in items if item.id not in gone]


def change(kind: str, items: tuple[Item, ...], id_: str | int, changes: dict[str, Any]) -> list[Item | dict[str, Any]]:
    chosen = _known(kind, items, [id_])
    return [dict(item) | changes if item.id in chosen else item for item in items]


def change_charge(instance: "Instance", id_: str | int, changes: dict[str, Any]) -> dict[str, Any]:
    return _with_charges(instance, change("charge", instance.charges, id_, changes))


def drop_ladles(instance: "Instance", ids: Iterable[str | int]) -> dict[str, Any]:
    ladles = drop("ladle", instance.ladles, ids)
    names = {name for ladle in ladles for name in (ladle.id, ladle.type)}

    def allowed(charge: Charge) -> list[str] | None:
        return None if charge.ladles is None or not ladles else [name for name in charge.ladles if name in names]

    return _with_charges(instance, [dict(c) | {"ladles": allowed(c)} for c in instance.charges]) | {"ladles": ladles}


def drop_machines(instance: "Instance", ids: Iterable[str | int]) -> dict[str, Any]:
    machines = drop("machine", instance.machines, ids)
    kept = {machine.id for machine in machines}
    for charge, route in instance._lookup.routes.items():
        for stage, options in route.items():
            if kept.isdisjoint(options):
                raise InputError(f"charge {charge} would have no machine at {stage}; change its times or drop its cast")
    stages = [stage for stage in instance.stages if not kept.isdisjoint(instance._lookup.machines_at[stage])]
    names = kept.union(stages)
    charges = [dict(c) | {"times": {k: t for k, t in c.times.items() if k in names}} for c in instance.charges]
    links = [link for link in instance.transport if link.from_ in names and link.to in names]
    return _with_charges(instance, charges) | {"stages": stages, "machines": machines, "transport": links}


def _with_charges(instance: "Instance", charges: Iterable[Any]) -> dict[str, Any]:
    source = iter(charges)
    return {"casts": [dict(cast) | {"charges": [next(source) for _ in cast.charges]} for cast in instance.casts]}


def _known(kind: str, items: tuple[Item, ...], ids: Iterable[str | int]) -> set[str]:
    known, chosen = dict.fromkeys(item.id for item in items), {str(as_id(id_)) for id_ in ids}
    for id_ in sorted(chosen.difference(known)):
        raise InputError(f"there is no {kind} {id_}; {suggestion(id_, known)}")
    return chosen
