from pathlib import Path

import pytest

import ipsld

EXAMPLE = ipsld.example()
HEATS = Path(__file__).parents[2] / "examples/heats.xlsx"


@pytest.fixture(scope="module")
def result():
    return ipsld.solve(EXAMPLE, max_evaluations=2000)


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_a_plan_given_as_the_shop_is_called_a_schedule(result, tmp_path, suffix):
    result.save(plan := tmp_path / f"plan.{suffix}")
    for arguments in ({}, {"plant": EXAMPLE}) if suffix == "xlsx" else ({},):
        with pytest.raises(ipsld.InputError, match="is a schedule, not an instance"):
            ipsld.load(plan, **arguments)
    with pytest.raises(ipsld.InputError, match="is a schedule, not an instance"):
        ipsld.load(HEATS, plant=plan)


def test_the_page_given_as_a_plan_points_to_the_forms_that_can_be_read(result, tmp_path):
    result.save(page := tmp_path / "plan.html")
    with pytest.raises(ipsld.InputError, match=r"only for viewing; give the plan as \.xlsx"):
        ipsld.load_schedule(page, EXAMPLE)
