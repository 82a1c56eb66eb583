"""The Python blocks of a page, joined, are one program."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [x for x in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))] if "import teuksep" in x.read_text()]


@pytest.mark.parametrize("page", PAGES, ids=lambda x: x.stem)
def test_a_page_runs_and_prints_what_it_says(page, tmp_path, monkeypatch):
    code = "".join(re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL))
    monkeypatch.setenv("MPLBACKEND", "agg")
    run = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0 and "AccuracyWarning" not in run.stderr, run.stderr
    claims = re.findall(r"print\(.*\)  # (.*)", code)
    assert claims and [x for x in claims if x not in run.stdout] == [], run.stdout
