"""Basic migrating birds optimisation, as in the paper's section IV: the flock without its three enhancements."""

from ipsld.search.orders import embo
from ipsld.search.params import EmboParams, MboParams
from ipsld.search.run import Run


def search(run: Run, params: MboParams) -> None:
    embo.search(run, EmboParams(**dict(params), greedy=False, annealing=False, competition=False))
