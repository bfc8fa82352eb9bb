import runpy
from pathlib import Path


def test_a_day_is_taken_through_three_disruptions(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(Path(__file__).parents[2] / "examples" / "disrupted_day.py", run_name="__main__")
    printed = capsys.readouterr().out
    assert printed.count("The day now ends") == 3
    assert "cast rush is new" in printed
    assert "rush2" in (tmp_path / "disrupted_day.html").read_text(encoding="utf-8")
