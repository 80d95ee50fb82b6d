"""The benchmarks measure what they say, and a peer only as its users have it."""

import csv
import os
import re
import shutil
import subprocess
import sys
from collections import Counter

import pytest

from benchmarks import corpus, importing, measuring, pages
from benchmarks.broad_queries import broad_queries
from benchmarks.peers import catmandu, solr
from benchmarks.site import HERE, Site


@pytest.fixture
def printed_with(tmp_path, monkeypatch, capsys):
    """What the import benchmark prints beside a stand-in Catmandu with the given CSV parser."""
    program = tmp_path / "catmandu"
    program.write_text(f"#!{shutil.which('perl')}\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("PERL5LIB", str(tmp_path))
    monkeypatch.setattr(Site, "fill", lambda site, records, people: measuring.Run(1, 1))
    monkeypatch.setattr(solr, "is_installed", lambda: False)

    def printed_with(parser):
        (tmp_path / "Text").mkdir()
        (tmp_path / "Text/CSV.pm").write_text(f"package Text::CSV; sub backend {{ {parser} }} 1;")
        (scratch := tmp_path / "scratch").mkdir()
        importing.measure(Site(scratch), _corpus(), scratch, ["catmandu"])
        return capsys.readouterr().out

    return printed_with


@pytest.mark.needs("perl")
@pytest.mark.parametrize("parser", ["'Text::CSV_PP'", "die"])
def test_catmandu_is_refused_without_its_fast_parser(printed_with, parser):
    printed = printed_with(parser)
    assert "Install libtext-csv-xs-perl" in printed
    assert "we are" not in printed


@pytest.mark.needs("perl")
def test_catmandu_is_measured_with_it(printed_with):
    assert "we are" in printed_with("'Text::CSV_XS'")


@pytest.mark.needs("catmandu")
def test_solr_loads_from_catmandu_what_its_search_is_measured_on(tmp_path):
    records = corpus.Corpus([row._replace(format="高 3") for row in _corpus().originals], 5)
    assert catmandu.convert(records.write(tmp_path / "records"), tmp_path / "mapped")
    wanted = [solr.document(*each) for each in enumerate(records, 1)]
    assert list(catmandu.documents(tmp_path / "mapped")) == wanted


def test_memory_counts_a_child_that_another_thread_started():
    child = "import time; held = b'x' * 80 * 2**20; time.sleep(0.5)"
    parent = (
        "import subprocess, sys, threading;"
        f"threading.Thread(target=subprocess.run, args=[[sys.executable, '-c', {child!r}]]).start()"
    )
    assert measuring.run([sys.executable, "-c", parent]).megabytes >= 80


def _corpus(size=2):
    rows = [
        corpus.Row("青花蓮紋瓶", "故瓷000123", "瓷器", "", "清 乾隆", "", "a", ""),
        corpus.Row("清平調詩卷", "故書000045", "法書", "", "西元19世紀", "", "b", ""),
    ]
    return corpus.Corpus(rows, size)


def _judged(name):
    with (HERE / f"queries/{name}.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def test_the_judged_queries_are_dealt_evenly_and_never_repeat():
    tuning, held_out = _judged("tuning"), _judged("held-out")
    assert Counter(case["kind"] for case in tuning) == Counter(case["kind"] for case in held_out)
    assert len({case["query"] for case in tuning + held_out}) == len(tuning + held_out)
    for case in tuning + held_out:
        for condition in case["relevant"].split(" && "):
            assert not re.search(condition.split(":", 1)[1], "")


def test_the_broad_mix_has_every_kind_in_turn_and_no_query_twice():
    queries = broad_queries(_corpus(), 3)
    kinds = list(dict.fromkeys(case["kind"] for case in _judged("tuning")))
    assert [query.kind for query in queries] == kinds * 3
    assert len({query.text for query in queries}) == len(queries)
    assert queries == broad_queries(_corpus(), 3)


def test_the_broad_mix_is_worded_from_the_records_that_are_imported():
    numbers = {query.text for query in broad_queries(_corpus(1), 3) if query.kind == "number"}
    assert numbers == {"故瓷123", "故-瓷-000123"}


def test_the_exact_mix_asks_for_the_exact_search(monkeypatch):
    asked = []
    monkeypatch.setattr(measuring.Client, "get", lambda client, path: asked.append(path))
    pages.results_page(0, ["a&b"])
    assert asked == ["/search?match=exact&q=a%26b"]


@pytest.mark.parametrize(("is_current", "more"), [(True, []), (False, ["rebuild_index"])])
def test_a_kept_site_is_imported_once(tmp_path, monkeypatch, is_current, more):
    commands = []

    def run(site, command, *arguments):
        commands.append(command)
        return measuring.Run(1, 1)

    monkeypatch.setattr(Site, "run", run)
    monkeypatch.setattr(importing, "index_is_current", lambda: is_current)
    for _ in range(2):
        importing.prepare(Site(tmp_path), _corpus(), tmp_path)
    assert commands == ["migrate", "load_mapping", "import_records", "migrate", *more]
    with pytest.raises(SystemExit, match="holds other records"):
        importing.prepare(Site(tmp_path), _corpus(3), tmp_path)


@pytest.mark.parametrize(("part", "cause"), [("broad", "neither empty"), ("crowd", "changes the")])
def test_a_site_is_refused_before_it_could_be_changed(tmp_path, part, cause):
    (site := tmp_path / "site").mkdir()
    (database := site / "catalogue.sqlite3").touch()
    command = [sys.executable, "-m", "benchmarks", "--site", site, "--only", part]
    ended = subprocess.run(command, cwd=HERE.parent, capture_output=True, text=True, check=False)
    assert ended.returncode == 2
    assert cause in ended.stderr
    assert list(site.iterdir()) == [database]
