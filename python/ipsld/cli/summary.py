"""A plan or a verdict, for the terminal."""

from ipsld.checker import Verdict
from ipsld.cli.terminal import say
from ipsld.model.instance import Instance
from ipsld.model.outcome import Outcome


def print_summary(outcome: Outcome) -> None:
    say(repr(outcome))


def print_verdict(instance: Instance, verdict: Verdict) -> None:
    say("\n".join(map(str, verdict.violations)) or "Every rule holds.")
