"""Let Optuna choose how many ladles of each type to keep in service, when each one has an upkeep."""

import optuna

import ipsld

UPKEEP = 60  # for one ladle over the whole programme, in the units of the plan's cost

shop = ipsld.generate(casts=6, charges=18, seed=1)


def cost_with_upkeep(trial: optuna.Trial) -> float:
    spare = []
    for kind in ("A", "B"):
        longest_lived = sorted((p for p in shop.ladles if p.type == kind), key=lambda ladle: -(ladle.life or 0))
        spare += [ladle.id for ladle in longest_lived[trial.suggest_int(kind, 1, len(longest_lived)) :]]
    instance = shop.without_ladles(*spare)
    try:
        result = ipsld.solve(instance, max_evaluations=20_000)
    except (ipsld.InfeasibleError, ipsld.NoScheduleError) as error:
        raise optuna.TrialPruned(str(error)) from error
    return result.cost.total + UPKEEP * len(instance.ladles)


optuna.logging.set_verbosity(optuna.logging.WARNING)
study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=1))
study.optimize(cost_with_upkeep, n_trials=20)
best = study.best_params
print(f"Keep {best['A']} ladles of type A and {best['B']} of type B, for {study.best_value:.1f} with their upkeep.")
