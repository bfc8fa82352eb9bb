import json
import shutil
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest

import ipsld
from sample_plans import worked_plan

QUICK = "--max-evaluations 3000 --threads 1"


def test_the_version(run):
    assert run("--version").out == f"ipsld {ipsld.__version__}\n"


def test_solve_prints_a_summary_and_writes_each_output(run):
    done = run(f"solve example.json {QUICK} -o plan.json -o plan.xlsx --output plan.html")
    assert (done.code, done.err) == (0, "Wrote plan.json, plan.xlsx, plan.html\n")
    total = ipsld.load_schedule("plan.json").cost.total
    assert f"cost {total:,g}" in done.words
    checked = run("check example.json plan.xlsx")
    assert (checked.code, checked.err) == (0, "")
    assert checked.words.startswith("Every rule holds.")
    assert checked.words.endswith(f"total {total:,g}")


def test_json_prints_only_the_schedule_that_python_gives(run):
    Path("params.json").write_text('{"format_version": 1, "method": "embo", "params": {"birds": 5}}')
    expected = ipsld.solve("example.json", "embo", max_evaluations=50, seed=3, params={"birds": 5})
    for params in ('{"birds": 5}', "params.json"):
        done = run("solve example.json --json --method embo --max-evaluations 50 --seed 3 --params", params)
        assert (done.code, done.err) == (0, "")
        assert json.loads(done.out) == expected.schedule.model_dump(mode="json")


def test_a_hand_edit_of_the_workbook_is_checked(run):
    instance, schedule = worked_plan(start="2026-03-02T06:00")
    ipsld.save(instance, "shift.json")
    ipsld.save(instance, "plan.xlsx", schedule)
    book = openpyxl.load_workbook("plan.xlsx")
    for cell in ("E10", "F10"):
        book["timetable"][cell].value -= timedelta(minutes=10)
    book["timetable"]["G5"] = "L1"
    book.save("plan.xlsx")
    done = run("check shift.json plan.xlsx")
    assert done.code == 1
    assert done.out.splitlines()[:4] == [
        "3 rules broken:",
        "  charge b1 starts on CC1 10 min before it arrives",
        "  cast B starts 5 min before its setup on CC1 is done",
        "  charge a2 is tapped 5 min before ladle L1 is ready",
    ]


def test_convert_fills_a_folder_but_not_the_one_it_reads(run):
    assert run("convert example.json tables/").code == 0
    assert ipsld.load("tables") == ipsld.example()
    for command in ("convert tables tables/", "convert tables/charges.csv tables --plant example.json"):
        refused = run(command)
        assert (refused.code, "is one of the inputs" in refused.err) == (2, True)


def test_convert_goes_there_and_back(run):
    assert run("convert example.json shop.xlsx").code == run("convert shop.xlsx back.json").code == 0
    assert ipsld.load("back.json") == ipsld.example()


def test_charges_are_planned_on_a_plant(run):
    Path("heats.csv").write_text("cast,charge,LD,CC\nA,h1,70,50\n,h2,70,50\n")
    assert run(f"solve heats.csv --plant example.json {QUICK} -o plan.csv").code == 0
    assert run("check heats.csv plan.csv --plant example.json").code == 0
    assert run("convert heats.csv day.json --plant example.json").code == 0
    assert [charge.id for charge in ipsld.load("day.json").charges] == ["h1", "h2"]


def test_generate_prints_or_writes_the_instance_that_python_gives(run):
    command, expected = "generate --casts 3 --charges 8 --seed 4 --ladles 2", ipsld.generate(3, 8, seed=4, ladles=2)
    assert ipsld.Instance.model_validate_json(run(command).out) == expected
    assert run(f"{command} -o made.xlsx").out == ""
    assert ipsld.load("made.xlsx") == expected


def test_reschedule_takes_a_clock_time_and_shows_what_changed(run):
    instance, schedule = worked_plan(start="2026-03-02T06:00")
    ipsld.save(instance, "plan.xlsx", schedule)
    ipsld.save(instance.with_machine("LD1", downtime=[(100, 160)]), "shift.json")
    done = run(f"reschedule shift.json plan.xlsx --now 07:35 --stability 2 {QUICK} -o new.xlsx")
    assert (done.code, done.err) == (0, "Wrote new.xlsx\n")
    assert "rescheduled at 07:35" in done.words
    assert "stability cost 60 " in done.words
    assert "cast B" in done.words.partition("Changes")[2]
    assert run("check shift.json new.xlsx").code == 0


def test_an_impossible_shop_exits_with_1(run):
    ipsld.save(ipsld.example().with_ladle("L3", life=1).with_ladle("L4", life=1), "worn.json")
    done = run("solve worn.json -o plan.json")
    assert (done.code, done.out) == (1, "")
    assert done.err.startswith("error: ")
    assert not Path("plan.json").exists()


def test_a_warning_is_one_plain_line(run):
    with pytest.warns(ipsld.InputWarning):
        ipsld.save(ipsld.example().with_charge("1", due=300), "due.json")
    done = run(f"solve due.json {QUICK} --json")
    assert (done.code, done.err.count("\n")) == (0, 1)
    assert done.err.startswith("warning: ")
    assert "due dates" in done.err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve missing.json", "missing.json"),
        ("solve example.json --method embo++", "did you mean embo+?"),
        ("solve example.json --time-limit nan", "above 0"),
        ("solve example.json --threads 0", "1 or more"),
        ("solve example.json --seed many", "--seed"),
        ("solve example.json --params {birds", "--params"),
        ('solve example.json --params {"bird":3}', "did you mean birds?"),
        ("solve example.json --params missing.json", "missing.json"),
        ("check example.json example.json", "not a schedule"),
        ("reschedule example.json plan.json", "--now"),
        ("convert example.json shop.png", "one of .json, .xlsx"),
        ("generate --casts 2 --charges 11", "from 2 to 10"),
    ],
)
def test_bad_input_exits_with_2(run, command, message):
    done = run(command)
    assert (done.code, done.out) == (2, "")
    assert message in done.err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve example.json -o plan.xlsx -o plan.doc", "plan.doc: the suffix"),
        ("solve example.json -o nowhere/plan.xlsx", "there is no folder"),
        ("solve example.json -o tables/../example.json", "is one of the inputs"),
        ("solve example.json -o soft.json", "is one of the inputs (example.json)"),
        ("solve soft.json -o hard.json", "is one of the inputs (soft.json)"),
        ("solve tables/charges.csv --plant copy.json -o copy.json", "is one of the inputs"),
        ("solve tables -o tables/charges.csv", "is one of the inputs"),
        ("solve pr_cast.json -o pr_pt.csv", "is one of the inputs"),
        ("solve example.json --params copy.json -o copy.json", "is one of the inputs"),
        ("reschedule example.json copy.json --now 5 -o copy.json", "is one of the inputs"),
        ("convert example.json soft.json", "is one of the inputs"),
    ],
)
def test_a_bad_output_is_refused_before_anything_is_read(run, monkeypatch, command, message):
    Path("tables").mkdir()
    for name in ("copy.json", "tables/charges.csv", "pr_cast.json", "pr_pt.csv"):
        shutil.copy("example.json", name)
    Path("soft.json").symlink_to("example.json")
    Path("hard.json").hardlink_to("example.json")
    before = set(Path().rglob("*"))
    monkeypatch.setattr(ipsld, "load", lambda *_, **__: pytest.fail("the work began"))
    done = run(command)
    assert done.code == 2
    assert message in done.err
    assert set(Path().rglob("*")) == before


def test_one_output_that_fails_late_does_not_cost_the_others(run, monkeypatch):
    def solve_and_lose_the_folder(*arguments, solve=ipsld.solve, **options):
        Path("gone").rmdir()
        return solve(*arguments, **options)

    Path("gone").mkdir()
    monkeypatch.setattr(ipsld, "solve", solve_and_lose_the_folder)
    done = run(f"solve example.json {QUICK} -o gone/plan.xlsx -o plan.json")
    assert done.code == 2
    assert "error: gone/plan.xlsx" in done.err
    assert ipsld.check("example.json", "plan.json").ok
