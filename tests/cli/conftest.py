from types import SimpleNamespace

import pytest

import ipsld
from ipsld.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command in a folder that holds example.json."""
    monkeypatch.chdir(tmp_path)
    ipsld.save(ipsld.example(), "example.json")

    def run_(command, *more):
        with pytest.raises(SystemExit) as exit_:
            main([*command.split(), *more])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=exit_.value.code, out=out, err=err, words=" ".join(out.split()))

    return run_
