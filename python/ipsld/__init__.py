"""ipsld plans a melt shop's production and its ladles together, for the least makespan and energy.

What is listed in `__all__` here, in `ipsld.study` and in `ipsld.plot` is public. All else may change.
"""

import importlib as _importlib
import typing as _typing

from ipsld._core import __version__
from ipsld.checker import Verdict, Violation
from ipsld.files import check, load, load_schedule, save
from ipsld.model.errors import Error, InfeasibleError, InputError, InputWarning, MissingExtraError, NoScheduleError
from ipsld.model.instance import Instance
from ipsld.model.outcome import Change, Progress
from ipsld.model.parts import Cast, Charge, Ladle, Machine, Rules, Transport, Weights
from ipsld.model.samples import example, generate
from ipsld.model.schedule import Cost, LadleUse, Operation, Schedule
from ipsld.search.evaluator import Evaluator
from ipsld.search.exact.export import export_milp
from ipsld.search.params import (
    AbcParams,
    EmboParams,
    EmboPlusParams,
    GaParams,
    MboParams,
    MilpParams,
    SaParams,
    TlboParams,
)
from ipsld.search.rescheduling.mending import reschedule
from ipsld.search.result import Result
from ipsld.search.solver import solve

__all__ = [
    "AbcParams",
    "Cast",
    "Change",
    "Charge",
    "Cost",
    "EmboParams",
    "EmboPlusParams",
    "Error",
    "Evaluator",
    "GaParams",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Instance",
    "Ladle",
    "LadleUse",
    "Machine",
    "MboParams",
    "MilpParams",
    "MissingExtraError",
    "NoScheduleError",
    "Operation",
    "Progress",
    "Result",
    "Rules",
    "SaParams",
    "Schedule",
    "TlboParams",
    "Transport",
    "Verdict",
    "Violation",
    "Weights",
    "__version__",
    "check",
    "example",
    "export_milp",
    "generate",
    "load",
    "load_schedule",
    "reschedule",
    "save",
    "solve",
]

if _typing.TYPE_CHECKING:
    from ipsld import plot as plot
    from ipsld import study as study
else:

    def __getattr__(name: str) -> object:
        if name in ("plot", "study"):  # loaded on first use, since they are slow to import
            return _importlib.import_module(f"ipsld.{name}")
        raise AttributeError(f"module 'ipsld' has no attribute {name!r}")
