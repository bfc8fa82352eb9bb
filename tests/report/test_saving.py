import csv
import json
import os
from xml.etree import ElementTree

import pytest

import ipsld
from sample_plans import AWKWARD, worked_plan, worked_result

OPENINGS = {
    ".json": b"{",
    ".xlsx": b"PK",
    ".csv": b"\xef\xbb\xbfcast,",
    ".html": b"<!doctype html>",
    ".png": b"\x89PNG",
    ".svg": b"<?xml",
    ".pdf": b"%PDF",
}


@pytest.mark.parametrize("suffix", OPENINGS)
def test_even_a_plan_with_no_casts_is_written_in_the_form_of_its_suffix(tmp_path, suffix):
    path = tmp_path / f"plan{suffix.upper()}"
    ipsld.solve(ipsld.generate(0).replace(start="2026-03-02T06:00")).save(path)
    assert path.read_bytes().startswith(OPENINGS[suffix])
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("suffix", OPENINGS)
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch, suffix):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / f"plan{suffix}"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(ipsld.InputError, match=rf"plan\{suffix}: cannot be written \(No space"):
        worked_result().save(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_the_json_file_is_the_schedule_with_its_cost_worked_out_afresh(tmp_path):
    instance, schedule = worked_plan(AWKWARD)
    ipsld.save(instance, str(tmp_path / "plan.json"), schedule=schedule.replace(cost={"total": 1}))
    written = json.loads((tmp_path / "plan.json").read_bytes())
    assert written == worked_result(AWKWARD).schedule.model_dump(mode="json")


def test_the_csv_has_minutes_a_ladle_on_each_row_and_no_formula(tmp_path):
    worked_result({"a1": "=1+1"}, start="2026-03-02T06:00").save(tmp_path / "plan.csv")
    assert list(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))[:3] == [
        ["cast", "charge", "stage", "machine", "start", "end", "ladle"],
        ["A", "'=1+1", "LD", "LD1", "10", "50", "L1"],
        ["A", "'=1+1", "LF", "LF1", "55", "75", "L1"],
    ]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("plan.txt", "must be one of .json, .xlsx"),
        ("plan", "must be one of"),
        ("missing/plan.json", "there is no folder"),
        ("folder.json", "is not a plain file"),
        ("x" * 300 + ".json", "cannot be written"),
        ("nul\0.json", "cannot be written"),
    ],
)
def test_a_path_that_will_not_do_is_refused(tmp_path, name, message):
    (tmp_path / "folder.json").mkdir()
    with pytest.raises(ipsld.InputError, match=message):
        worked_result().save(tmp_path / name)


def test_an_instance_alone_has_no_chart(tmp_path):
    with pytest.raises(ipsld.InputError, match=r"one of \.json, \.xlsx"):
        ipsld.save(ipsld.example(), tmp_path / "shop.png")


def test_an_instance_becomes_csv_files_in_a_folder(tmp_path):
    ipsld.save(ipsld.generate(3), f"{tmp_path}/day.1/")
    assert ipsld.load(tmp_path / "day.1") == ipsld.generate(3)
    ipsld.save(ipsld.example(), tmp_path / "day.1")
    assert ipsld.load(tmp_path / "day.1") == ipsld.example()


@pytest.mark.parametrize("path", ["", "new", "missing/new/", "file/", "folder.json", "nul\0/"])
def test_what_is_no_folder_for_an_instance(tmp_path, monkeypatch, path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    (tmp_path / "folder.json").mkdir()
    with pytest.raises(ipsld.InputError):
        ipsld.save(ipsld.example(), path)
    assert sorted(found.name for found in tmp_path.rglob("*")) == ["file", "folder.json"]


def test_a_result_is_not_taken_for_its_parts(tmp_path):
    result = worked_result()
    with pytest.raises(ipsld.InputError, match=r"schedule must be .* not Result; pass its \.schedule"):
        ipsld.save(result.instance, tmp_path / "plan.json", result)
    with pytest.raises(ipsld.InputError, match=r"instance must be .* not Result; pass its \.instance"):
        ipsld.save(result, tmp_path / "plan.json")


def test_a_notebook_shows_a_small_table():
    table = ElementTree.fromstring(worked_result(AWKWARD)._repr_html_())
    rows = {row[0].text.strip(): row[1].text for row in table.iter("tr")}
    assert rows.items() > {"cost": "415", "makespan": "245 min", "gap": "20 %", "baking": "175"}.items()
    assert table.find("caption").text.startswith(AWKWARD["shift"])
