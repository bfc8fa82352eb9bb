"""A shop's ladles by type, the longest-lived first."""

import math
from collections import defaultdict

from ipsld.model.errors import InputError
from ipsld.model.instance import Instance
from ipsld.model.parts import Ladle


def life_of(ladle: Ladle) -> float:
    return math.inf if ladle.life is None else ladle.life


def ladles_by_type(instance: Instance) -> list[list[Ladle]]:
    """Ladles that have no type are of one type if the same charges allow them."""
    lists = list({charge.ladles for charge in instance.charges if charge.ladles is not None})
    types: dict[object, list[Ladle]] = defaultdict(list)
    for ladle in instance.ladles:
        types[ladle.type or tuple(ladle.id in allowed for allowed in lists)].append(ladle)
    return [sorted(own, key=life_of, reverse=True) for own in types.values()]


def refuse_without_ladles(name: str, instance: Instance) -> None:
    if not instance.ladles:
        raise InputError(f"{name} has no ladles, and this study is about them; add some, or choose another instance")
