"""The command line: one thin file a command. `app.py` lists them."""

from ipsld.cli.app import main

__all__ = ["main"]
