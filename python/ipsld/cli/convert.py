"""`ipsld convert`"""

from pathlib import Path
from typing import Annotated

import typer

import ipsld
from ipsld.cli import options
from ipsld.cli.outputs import refuse_bad_outputs
from ipsld.cli.terminal import say
from ipsld.files.saving import INSTANCE_SUFFIXES


def convert(
    instance: options.InstanceArgument,
    out: Annotated[Path, typer.Argument(metavar="OUT", help="A .json file or an .xlsx workbook.")],
    plant: options.PlantOption = None,
) -> None:
    """Write an instance in another form, without loss. The workbook also serves as a template."""
    refuse_bad_outputs([out], INSTANCE_SUFFIXES, [instance, plant])
    ipsld.save(ipsld.load(instance, plant=plant), out)
    say(f"Wrote {out}", stderr=True)
