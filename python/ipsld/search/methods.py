"""The methods by name. Each is a module with `search(run, params)`, which loads when it is first used."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from os import PathLike
from typing import Any, TypeAlias

from ipsld.model.errors import InputError
from ipsld.model.record import suggestion
from ipsld.search import params
from ipsld.search.run import Run

ParamsLike: TypeAlias = params.Params | Mapping[str, Any] | str | PathLike[str] | None

DEFAULT = "embo+"


@dataclass(frozen=True)
class Method:
    name: str
    module: str
    model: type[params.Params]
    over_orders: bool = False

    def search(self, run: Run, chosen: params.Params) -> None:
        import_module(f"ipsld.search.{self.module}").search(run, chosen)

    def resolve(self, given: ParamsLike) -> params.Params:
        """This method's parameters from a model, a dict or a parameter file."""
        if isinstance(given, params.Params) and type(given) is not self.model:
            raise InputError(f"params: {self.name} takes {self.model.__name__}, not {type(given).__name__}")
        try:
            return self.model.model_validate({} if given is None else given)
        except InputError as error:
            raise InputError(f"params of {self.name}: {error}") from None


METHODS = {
    method.name: method
    for method in [
        Method("embo+", "plans.flock", params.EmboPlusParams),
    ]
}


def find_method(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"method: there is no method {name!r}; {suggestion(str(name), METHODS)}")
    return METHODS[name]
