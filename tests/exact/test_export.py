import json
import subprocess
import sys

import pytest

import ipsld
from ipsld.cli import main
from strategies import random_shop

# HiGHS runs in a process of its own, because OR-Tools holds another build of it.
HIGHS = """
import json, sys
from scipy.optimize._highspy._core import HighsStatus, _Highs
optima = []
for path in sys.argv[1:]:
    highs = _Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(path) != HighsStatus.kError, path
    highs.run()
    assert highs.modelStatusToString(highs.getModelStatus()) in ("Optimal", "Empty"), path
    optima.append(highs.getInfo().objective_function_value)
print(json.dumps(optima))
"""


def test_another_solver_finds_the_same_optimum_in_both_formats(tmp_path):
    pytest.importorskip("ortools")
    pytest.importorskip("scipy", minversion="1.15")
    odd_ids = ipsld.example().without_casts("3").replace(name="炉\nEnd").with_charge("1", release=0.01)
    paths, expected = [], []
    for k, instance in enumerate([odd_ids, odd_ids.replace(casts=[]), *(random_shop(s, 2, 2, 1) for s in range(14))]):
        try:
            cost = ipsld.solve(instance, "milp", time_limit=60, threads=1).cost.total
        except ipsld.InfeasibleError:
            continue
        for suffix in ("lp", "mps"):
            paths.append(tmp_path / f"{k}.{suffix}")
            expected.append(cost)
            ipsld.export_milp(instance, paths[-1])
    printed = subprocess.run([sys.executable, "-c", HIGHS, *paths], capture_output=True, text=True, check=True).stdout
    assert len(expected) > 20
    assert json.loads(printed.splitlines()[-1]) == pytest.approx(expected, rel=1e-5, abs=1e-3)


def test_the_command_writes_what_the_function_does(tmp_path):
    source = tmp_path / "shop.json"
    source.write_text(ipsld.example().model_dump_json())
    with pytest.raises(SystemExit) as ended:
        main(["export-milp", str(source), str(tmp_path / "a.mps")])
    ipsld.export_milp(source, tmp_path / "b.mps")
    assert ended.value.code == 0
    assert (tmp_path / "a.mps").read_text() == (tmp_path / "b.mps").read_text()


def test_a_refused_export_leaves_the_old_file(tmp_path):
    (path := tmp_path / "a.lp").write_text("old")
    with pytest.raises(ipsld.InputError, match=r"must be one of \.lp, \.mps"):
        ipsld.export_milp(ipsld.example(), tmp_path / "a.txt")
    with pytest.raises(ipsld.InputError, match="past its limit"):
        ipsld.export_milp(ipsld.generate(100, 300), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
