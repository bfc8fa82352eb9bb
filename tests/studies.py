"""What the tests of the studies share."""

import csv
import os
import time
from concurrent.futures import Executor, Future
from pathlib import Path

import ipsld
from ipsld.study import Run


class Inline(Executor):
    """Makes each run at once, in this process, and counts them."""

    def __init__(self):
        self.trials = []

    def submit(self, fn, /, *args):
        self.trials.append(args[0])
        future = Future()
        try:
            future.set_result(fn(*args))
        except Exception as error:
            future.set_exception(error)
        return future


def quickly(**options):
    return {"runs": 2, "max_evaluations": 300, "executor": Inline()} | options


def made(instance, variant, total, seed=0, **more):
    """A run with this total cost, or one that found no schedule."""
    outcome = {"status": "none found"} if total is None else {"status": "solved", "cost": ipsld.Cost(total=total)}
    return Run(instance=instance, variant=variant, seed=seed, seconds=1.0, **outcome | more)


def rows_of(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def keys_of(path):
    return [(row["instance"], row["variant"], int(row["seed"])) for row in rows_of(path)]


def lines_in(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.01)


def environment():
    """For a child process that imports this ipsld from any folder."""
    return os.environ | {"PYTHONPATH": str(Path(ipsld.__file__).parents[1])}
