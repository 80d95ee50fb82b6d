"""The index's format follows the code that writes it, and nothing else."""

import shutil

import pytest

from catalog.search.index.fingerprint import fingerprint, sources
from catalog.search.index.schema import FORMAT, FORMAT_MODULES
from tests.needs import ROOT


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(ROOT / "catalog", tmp_path / "catalog", ignore=lambda *_: ["__pycache__"])
    return tmp_path


def append(path, text):
    path.write_bytes(path.read_bytes() + text.encode())


def test_it_is_the_same_in_another_folder_and_with_other_line_ends(copy):
    for name, source in sources(*FORMAT_MODULES).items():
        (copy / name).write_bytes(source.replace(b"\n", b"\r\n"))
    assert fingerprint(*FORMAT_MODULES, root=copy) == FORMAT


def test_it_changes_with_what_is_indexed_but_not_with_what_is_asked_or_shown(copy):
    changes_it = {
        "search/facets/declared.py": True,
        "search/facets/tree.py": True,
        "search/index/documents.py": True,
        "search/index/schema.py": True,
        "search/engines/tantivy/schema.py": True,
        "search/engines/solr/solrconfig.xml": True,
        "text/keywords.py": True,
        "text/tokens.py": True,
        "text/variants.txt": True,
        "text/readings.txt": True,
        "text/strokes.txt": True,
        "content.py": True,
        "search/facets/listing.py": False,
        "search/query/ranking.py": False,
        "search/engines/tantivy/queries.py": False,
        "text/highlighting.py": False,
        "pages/results.py": False,
        "records/items.py": False,
    }
    for name, expected in changes_it.items():
        before = fingerprint(*FORMAT_MODULES, root=copy)
        append(copy / "catalog" / name, "\n")
        assert (fingerprint(*FORMAT_MODULES, root=copy) != before) == expected, name


@pytest.mark.parametrize(
    "statement",
    [
        "from catalog.eras.table import ERAS",
        "from catalog.eras import table",
        "from catalog.eras import (\n    other,\n    table as eras,\n)",
        "import catalog.eras.table",
        "def late():\n    from catalog.eras import table",
    ],
)
def test_it_follows_a_new_import_to_the_table_that_it_reads(tmp_path, statement):
    (eras := tmp_path / "catalog/eras").mkdir(parents=True)
    (eras / "table.py").write_text('ERAS = read("eras.tsv")')
    (eras / "eras.tsv").write_text("Song")
    (tmp_path / "catalog/start.py").write_text(statement)
    before = fingerprint("catalog.start", root=tmp_path)
    append(eras / "eras.tsv", "\tYuan")
    assert fingerprint("catalog.start", root=tmp_path) != before
