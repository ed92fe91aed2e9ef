import importlib
import re
from pathlib import Path

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "api.md").read_text("utf-8")


def test_the_example_prints_what_the_page_says(tmp_path, monkeypatch, capsys):
    program, printed = re.search(r"```python\n(.*?)```\s*```text\n(.*?)```", PAGE, re.DOTALL).groups()
    monkeypatch.chdir(tmp_path)
    exec(program, {})
    assert capsys.readouterr().out == printed
    assert "North" in (tmp_path / "schedule.csv").read_text("utf-8-sig")


def test_every_listed_name_exists():
    rows = re.findall(r"^\| `(solver_core[\w.]+)` \| (.*) \|$", PAGE, re.MULTILINE)
    assert len(rows) == 7
    for module, names in rows:
        for name in re.findall(r"`(\w+)", names.split(", which")[0]):
            assert hasattr(importlib.import_module(module), name), f"{module}.{name}"
