"""Search charge orders with SciPy's differential evolution. Each charge has a key, and the keys' rank is the order."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import differential_evolution

import ipsld

instance = ipsld.example()
evaluator = ipsld.Evaluator(instance)


def values(keys: NDArray[np.float64]) -> NDArray[np.float64]:
    """SciPy gives a column for each member of its population, and the evaluator takes a row."""
    return np.asarray(evaluator(keys.T.argsort(axis=1)))


bounds = [(0, 1)] * len(instance.charges)
found = differential_evolution(values, bounds, vectorized=True, updating="deferred", polish=False, maxiter=50, seed=1)
verdict = ipsld.check(instance, evaluator.decode(found.x.argsort()))
assert verdict.cost is not None
print(f"The best order costs {verdict.cost.total:.2f}, with a makespan of {verdict.cost.makespan:.0f} min.")
