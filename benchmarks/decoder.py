"""How fast `Evaluator` decodes: python benchmarks/decoder.py [INSTANCE]...

Figures for one thread are CPU time, so a busy machine hardly moves them. The gain of all threads is by the wall clock.
"""

import sys
import time
import timeit
from collections.abc import Callable

import ipsld


def microseconds(work: Callable[[], object], count: int, clock: Callable[[], float] = time.process_time) -> float:
    return min(timeit.repeat(work, timer=clock, number=1, repeat=7)) / count * 1e6


def measure(instance: ipsld.Instance) -> str:
    one, every, size = ipsld.Evaluator(instance, threads=1), ipsld.Evaluator(instance), len(instance.charges)
    orders = one.random_orders(500_000 // size, seed=1)
    few = list(orders[: max(1, len(orders) // 10)])
    good = list(orders[one(orders).argsort()[: max(1, 1_000_000 // size**2)]])
    figures = [
        microseconds(lambda: [one(order) for order in few], len(few)),
        microseconds(lambda: one(orders), len(orders)),
        microseconds(lambda: [one.best_insert(order, k * 37 % size) for k, order in enumerate(good)], len(good)),
        microseconds(lambda: [one.best_swap(order, k * 37 % size) for k, order in enumerate(good)], len(good)),
        microseconds(lambda: one(orders), 1, time.perf_counter)
        / microseconds(lambda: every(orders), 1, time.perf_counter),
    ]
    return f"| {instance.name} | {size} | " + " | ".join(f"{figure:.2f}" for figure in figures) + " |"


def main() -> None:
    instances = [ipsld.load(path) for path in sys.argv[1:]]
    print("| instance | charges | alone, µs | in a batch, µs | best_insert, µs | best_swap, µs | gain of all threads |")
    print("|---|---|---|---|---|---|---|")
    for instance in instances or [ipsld.generate(casts, size) for casts, size in ((10, 30), (34, 115), (340, 1150))]:
        print(measure(instance), flush=True)


if __name__ == "__main__":
    main()
