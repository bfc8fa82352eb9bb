"""The flock of embo+."""

import math

from ipsld import _core
from ipsld.search.params import EmboPlusParams
from ipsld.search.run import Run


def search(run: Run, params: EmboPlusParams) -> None:
    horizon = _core.Horizon(
        run.shop, past=None, guide=run.initial_timetable, window=int(150), seed=run.seed, threads=run.threads
    )
    if horizon.is_last_window:
        legs = int(1)
        for k in range(legs):
            leg(run, horizon, (k + 1) / legs)
        return
    while True:
        f = run.budget.fraction
        ov = int(20)
        share = 1 if horizon.is_last_window else (horizon.size[1] - ov) / (horizon.charges_left - ov)
        leg(run, horizon, f + (1 - f) * share)
        if horizon.is_last_window:
            return
        horizon.advance(ov, int(150))


def leg(run, horizon, until):
    b0, b1 = 8, 2
    birds = int(b0)
    horizon.hatch(0, birds)
    dearest, cheapest, typical = horizon.scale
    hot, cold = 0.4 * typical * dearest, 0.02 * typical * cheapest**0.5 * dearest ** (1 - 0.5)
    penalty = 2 * dearest
    begin = run.budget.fraction
    means = [0.0] * birds
    best = math.inf
    regroups, done = 40, 0
    while run.going and (x := (run.budget.fraction - begin) / (until - begin)) < 1:
        temp = hot * (cold / hot) ** x
        bursts = horizon.fly([(int(4000) // birds, temp, penalty)] * birds, run.budget.seconds_left)
        run.spend(sum(b[0] for b in bursts))
        valid = sum(b[2] for b in bursts) / birds
        target = 0.3 + (0.7 - 0.3) * x
        penalty = min(max(penalty * (1.05 if valid < target else 0.95), 0.5 * dearest), 1e4 * dearest)
        means = [m + b[1] for m, b in zip(means, bursts)]
        cost, violation = horizon.best
        if violation == 0 and cost < best and horizon.is_last_window:
            best = cost
            total, table = horizon.timetable()
            run.offer(total, lambda table=table: table)
        if x * regroups > done + 1:
            done = int(x * regroups)
            order = sorted(range(birds), key=means.__getitem__)
            birds = max(1, round(b0 * (b1 / b0) ** min(1, x / 0.8)))
            order = order[:birds]
            for k in range(min(birds // 2, math.ceil(birds * 0.12))):
                horizon.follow(order[-1 - k], order[k])
            horizon.retain(order)
            means = [0.0] * birds
