"""Proofs, made before any search, that a shop has no schedule."""

from ipsld.model.errors import InfeasibleError, fault_lines
from ipsld.model.instance import Instance


def refuse_if_impossible(instance: Instance) -> None:
    lookup = instance._lookup
    faults = [
        f"cast {cast.id}: no caster may pour all of its charges" for cast in instance.casts if not lookup.casters(cast)
    ]
    if instance.ladles:
        faults += [f"charge {charge.id}: no ladle fits it" for charge in instance.charges if not lookup.fitting(charge)]
    if faults:
        raise InfeasibleError(fault_lines(faults))
