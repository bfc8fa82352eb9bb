"""Trade makespan against energy with pymoo's NSGA-II, then polish the cheapest order into a timed plan."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.optimize import minimize

import ipsld

instance = ipsld.generate(casts=6, charges=18, seed=1)
evaluator = ipsld.Evaluator(instance)


class MeltShop(Problem):  # type: ignore[misc]
    def _evaluate(self, orders: NDArray[Any], out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        parts = evaluator.parts(orders)  # the whole population in one call
        energy = parts["processing"] + parts["idle"] + parts["baking"] + parts["startup"]
        out["F"] = np.column_stack([parts["makespan"], energy])
        out["G"] = parts["violation"]


size = len(instance.charges)
algorithm = NSGA2(
    pop_size=60, sampling=evaluator.random_orders(60, seed=1), crossover=OrderCrossover(), mutation=InversionMutation()
)
front = minimize(MeltShop(n_var=size, n_obj=2, n_ieq_constr=1, xl=0, xu=size - 1), algorithm, ("n_gen", 40), seed=1)
for makespan, energy in np.unique(front.F.round(1), axis=0):
    print(f"makespan {makespan:.0f} min, energy {energy:.1f}")

cheapest = front.X[evaluator(front.X).argmin()]
polished = ipsld.solve(instance, initial=cheapest, max_evaluations=100_000)
print(f"The cheapest order costs {evaluator(cheapest):.2f}, and {polished.cost.total:.2f} once polished.")
