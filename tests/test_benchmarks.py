"""The benchmarks measure what they say, and a peer only as its users have it."""

import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from http.client import HTTPException

import pytest

from benchmarks import corpus, documents, importing, judged, measuring, pages
from benchmarks.broad_queries import SENTENCE_KINDS, broad_queries
from benchmarks.peers import catmandu, solr
from benchmarks.site import HERE, Site
from catalog.search import SearchState, search
from importers.mapping import parse_mapping, read_mapping_file
from tests.catalogue import content, put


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


def _kinds(name):
    return Counter(case.kind for case in judged.read_cases(judged.QUERIES / name))


def test_the_judged_queries_are_dealt_evenly_and_never_repeat():
    for path in judged.QUERIES.glob("*held-out.tsv"):
        assert _kinds(path.name) == _kinds(path.name.replace("held-out", "tuning"))
    cases = [case for path in judged.QUERIES.glob("*.tsv") for case in judged.read_cases(path)]
    assert len({case.query for case in cases}) == len(cases) > 0
    assert not [case for case in cases if any(c.pattern.search("") for c in case.conditions)]


def test_the_mappings_of_the_judged_catalogues_are_valid_and_named_after_their_projects():
    paths = sorted(judged.QUERIES.glob("mappings/*.toml"))
    slugs = [parse_mapping(read_mapping_file(path)).project.slug for path in paths]
    assert slugs == [path.stem for path in paths] != []


@pytest.mark.parametrize(
    ("relevant", "found", "leading", "is_good"),
    [
        (40, 40, 7, True),
        (40, 40, 6, False),
        (40, 20, 10, True),
        (41, 20, 10, False),
        (40, 500, 10, True),
        (40, 501, 10, False),
        (4, 4, 3, True),
        (3, 3, 2, False),
        (0, 0, 0, False),
    ],
)
def test_a_good_query_leads_with_what_is_relevant_and_finds_about_as_much(
    relevant, found, leading, is_good
):
    assert judged.Outcome(relevant, found, leading).is_good is is_good


def _record(**values):
    return {"lines": [{"element": name, "value": value} for name, value in values.items()]}


_RECORDS = [
    _record(title="青花碗", subject="瓷器"),
    _record(title="琺瑯碗", subject="琺瑯器", description="仿青花"),
    _record(title="青花盤", subject="瓷器", creator="甲:乙"),
]


def _cases(tmp_path, *rows):
    path = tmp_path / "queries.tsv"
    path.write_text("\n".join(["kind\tquery\trelevant", *rows]), "utf-8")
    return judged.read_cases(path)


@pytest.mark.parametrize(
    ("relevant", "count"),
    [
        ("title:青花", 2),
        ("*:青花", 3),
        ("subject|description:瓷|仿", 3),
        ("title:碗$ && subject:^瓷", 1),
        ("creator:甲:乙", 1),
        ("date:.", 0),
    ],
)
def test_a_record_is_relevant_if_each_condition_holds_for_some_line(tmp_path, relevant, count):
    (case,) = _cases(tmp_path, f"plain\t碗\t{relevant}")
    assert case.relevant_among(_RECORDS) == count


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("plain\t碗", "2 cells"),
        ("plain\t碗\t碗", "is not elements"),
        ("plain\t碗\ttitel:碗", "is not elements"),
        ("plain\t碗\ttitle:(碗", "unterminated"),
    ],
)
def test_a_faulty_judged_query_is_refused_with_its_line(tmp_path, row, cause):
    with pytest.raises(SystemExit, match=f"line 3: .*{cause}"):
        _cases(tmp_path, "", row)


def test_the_score_counts_each_kind_and_shows_the_poor_queries(tmp_path, capsys):
    def search(query):
        if query == "壞":
            raise HTTPException("400")
        found = [each for each in _RECORDS if query.strip('"') in each["lines"][0]["value"]]
        return len(found), found

    rows = ['plain\t"碗"\ttitle:碗', "topic\t瓷\tsubject:瓷", "plain\t青花\t*:仿", "slip\t壞\t*:碗"]
    judged.score("mine.tsv", _cases(tmp_path, *rows), _RECORDS, search)
    assert [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()] == [
        "mine.tsv 1/4 are good",
        "plain 1/2",
        "poor 青花: 1 are relevant; found 2, with 0 in the first 2 (青花碗; 青花盤)",
        "topic 0/1",
        "poor 瓷: 2 are relevant; found 0",
        "slip 0/1",
        "poor 壞: refused with 400",
    ]


def test_judging_is_skipped_without_the_real_catalogues(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(judged, "DATA", tmp_path)
    judged.measure([], tmp_path)
    assert "skipped" in capsys.readouterr().out
    assert not list(tmp_path.glob("judged*"))


def test_the_broad_mix_has_every_kind_in_turn_and_no_query_twice():
    queries = broad_queries(_corpus(), 3)
    assert [query.kind for query in queries] == [*_kinds("tuning.tsv"), *SENTENCE_KINDS] * 3
    assert len({query.text for query in queries}) == len(queries)
    assert queries == broad_queries(_corpus(), 3)


def test_the_sentences_ask_for_the_makers_materials_and_subjects_in_titles():
    rows = [_corpus().originals[0]._replace(title=t) for t in ("清何紹基隸書聯", "象牙雕牡丹盒")]
    queries = broad_queries(corpus.Corpus(rows, 2), 5)
    for kind, word in (("maker", "何紹基"), ("material", "象牙"), ("subject", "牡丹")):
        assert sum(word in query.text for query in queries if query.kind == kind) >= 3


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


def test_the_sites_with_and_without_documents_take_turns_at_going_first():
    asked = []
    sides = [lambda query, side=side: asked.append(side + query) for side in "ab"]
    taken = documents.in_turn(sides, "123")
    assert asked == ["a1", "b1", "b2", "a2", "a3", "b3"]
    assert list(map(len, taken)) == [3, 3]
    ratios = documents.ratios([10, 10, 20], [10, 11, 39])
    assert ratios == "1.50 times in all, 1.10 at the median, 1.95 at p95"


def test_the_documents_are_published_and_have_what_is_asked_of_them(db, tmp_path):
    descriptions = ["口微侈，深弧壁外繪纏枝蓮紋。", "此冊為乾隆皇帝御題詩文。"]
    (source := tmp_path / "source").write_text(json.dumps(descriptions))
    put({key: content(title="玉璧") for key in "abc"})
    documents.write_texts(source, 2)
    documents.publish(2)
    lengths = [len(page.text) for page in documents.pages_of(descriptions, 0)]
    assert len(lengths) == 100
    assert 800 <= min(lengths) < max(lengths) <= 1000
    for (query,) in documents.text_queries(descriptions, 1).values():
        assert search(SearchState(advanced=(("text", query),))).count == 2
