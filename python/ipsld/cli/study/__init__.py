"""`ipsld study`: one thin file for each of the paper's experiments."""

import typer

from ipsld.cli.study import calibrate, compare, exact, ladles, separation, tradeoff
from ipsld.cli.study.shared import with_shared_options

app = typer.Typer(no_args_is_help=True, help="Rerun the paper's experiments, on its generator or on your instances.")
for command in (
    calibrate.calibrate,
    compare.compare,
    exact.exact,
    separation.separation,
    ladles.ladles,
    tradeoff.tradeoff,
):
    app.command()(with_shared_options(command))
