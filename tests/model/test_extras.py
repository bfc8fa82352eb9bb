import tomllib
from pathlib import Path

from ipsld.model.errors import missing_extra


def test_a_missing_extra_gives_the_command_that_installs_what_it_declares():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    for extra, (library,) in project["optional-dependencies"].items():
        assert str(missing_extra(extra, "It")).endswith(f'pip install "{library}"')
