"""A cost that no schedule can be below."""

from ipsld.model.instance import Instance


def lower_bound(instance: Instance) -> float:
    lookup = instance._lookup
    processing = sum(
        min(lookup.machines[machine].power * minutes for machine, minutes in options.items())
        for route in lookup.routes.values()
        for options in route.values()
    )
    return instance.weights.energy * processing
