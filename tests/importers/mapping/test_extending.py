"""A rule's option or a record's property, declared in its one file, works everywhere."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from catalog.records.properties import Themes
from tests.needs import ROOT

pytestmark = pytest.mark.standalone

EXTENDED = Path(__file__).with_name("extended")
COPIED = ("catalog", "importers", "workbench", "unioncat", "templates", "static", "locale", "tests")
NEW_COLUMNS = """
    founded = models.DateTimeField(auto_now_add=True)
    order = models.JSONField(default=dict)
"""


def add_after(path, mark, addition):
    before, found, after = path.read_text().partition(mark)
    assert found, f"{path.name} lacks {mark!r}"
    path.write_text(before + found + addition + after)


def declare(path, list_name, addition):
    """Puts the throw-away classes above the module's list, and `addition` straight after it."""
    before, _, after = path.read_text().partition(f"\n{list_name}: ")
    listing, _, rest = after.partition("\n\n")
    classes = (EXTENDED / f"{path.stem}.txt").read_text()
    path.write_text(f"{before}\n{classes}{list_name}: {listing}\n{addition}\n{rest}")


@pytest.mark.slow
def test_throw_away_declarations_work_in_a_copy_of_the_product(tmp_path):
    for name in COPIED:
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    declare(
        tmp_path / "importers/mapping/transforms.py",
        "TRANSFORMS",
        "TRANSFORMS += (Unless, Append)",
    )
    declare(
        tmp_path / "catalog/records/properties.py",
        "PROPERTIES",
        "PROPERTIES |= {each.name: each for each in (Spot(), Initial())}",
    )
    add_after(tmp_path / "catalog/models/records.py", "class Project(models.Model):", NEW_COLUMNS)

    checks = EXTENDED.relative_to(ROOT) / "checks.py"
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "--no-migrations", checks],
        cwd=tmp_path,
        env={name: value for name, value in os.environ.items() if name != "DATABASE_URL"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr


@pytest.mark.parametrize(("value", "cell"), [(0, "0"), (None, ""), ((), ""), ((1, 2), "1\n2")])
def test_only_a_missing_value_leaves_its_cell_empty(value, cell):
    assert Themes().as_cells(value, "") == [cell]
