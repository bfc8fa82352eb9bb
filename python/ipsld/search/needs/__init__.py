"""What every schedule needs, in ticks: the facts behind the lower bound and the proofs of impossibility."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from ipsld.model.instance import Instance
from ipsld.model.lookup import Lookup
from ipsld.search.needs.casts import CastNeeds
from ipsld.search.needs.fleet import Fleet
from ipsld.search.needs.routes import RouteNeeds


@dataclass(frozen=True)
class Needs:
    fleet: Fleet
    routes: RouteNeeds
    casts: CastNeeds


_known: WeakKeyDictionary[Lookup, Needs] = WeakKeyDictionary()


def needs_of(instance: Instance) -> Needs:
    """Worked out once for an instance, which must have casts."""
    if (needs := _known.get(instance._lookup)) is None:
        fleet = Fleet(instance)
        routes = RouteNeeds(instance, fleet)
        needs = _known[instance._lookup] = Needs(fleet, routes, CastNeeds(instance, routes, fleet))
    return needs
