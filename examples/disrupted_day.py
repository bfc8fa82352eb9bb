"""One day, three disruptions: a furnace stops, a rush order comes in, and a ladle wears out.

Each mended plan is the one that the next disruption meets. The last is written to disrupted_day.html.
"""

from pathlib import Path

import ipsld

EFFORT = 200_000  # moves; unlike a time limit, this gives the same day on every run


def mend(what: str, shop: ipsld.Instance, plan: ipsld.Result, now: float) -> ipsld.Result:
    mended = ipsld.reschedule(shop, plan.schedule, now=now, stability=0.1, max_evaluations=EFFORT)
    print(f"\nMinute {now}: {what}. The day now ends at {mended.cost.makespan:g} and costs {mended.cost.total:g}.")
    for change in mended.changes:
        if change.kind.startswith("cast"):
            print(f"  {change}")
    return mended


def main() -> None:
    plan = ipsld.solve(ipsld.generate(casts=10, charges=30, seed=1), max_evaluations=EFFORT)
    print(f"The morning's plan ends at minute {plan.cost.makespan:g} and costs {plan.cost.total:g}.")

    plan = mend("LD2 must stop from 500 to 590", plan.instance.with_machine("LD2", downtime=[(500, 590)]), plan, 150)

    times = {"LD": 55, "LF": 45, "CC": 50}
    rush = {"id": "rush", "charges": [{"id": f"rush{k}", "times": times, "ladles": ["A"]} for k in (1, 2)]}
    plan = mend("a rush cast comes in", plan.instance.with_cast(rush), plan, 420)

    now, uses = 700, plan.schedule.ladle_uses
    worn = max(uses, key=lambda use: use.start or 0).ladle
    trips = sum(use.ladle == worn and (use.start or 0) < now for use in uses)
    plan = mend(f"ladle {worn} is worn out", plan.instance.with_ladle(worn, life=trips), plan, now)
    plan.save(Path("disrupted_day.html"))


if __name__ == "__main__":
    main()
