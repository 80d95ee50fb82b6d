"""Whether a harvested list is whole, and where the next one starts."""

import json
from datetime import UTC, datetime, timedelta

import pytest
from django.core.management import CommandError

from importers.models import Batch, Upload
from tests.archive import PASSTHROUGH, codes, csv_text, outcomes, problem, row, run, run_json
from tests.importers.harvest.repository import (
    HANG_UP,
    NOW,
    error,
    page,
    record,
    reply,
    repository,  # noqa: F401
)
from tests.installation import Installation

# ruff: noqa: F811
COMPLETE = ("--publish", "--complete")
# The overlap before NOW.
BEFORE = "2026-02-26T08:00:00Z"
FUTURE = f"{datetime.now(UTC).year + 10}-03-01T08:00:00Z"
SHORT_LISTS = {
    "it just ends": [page("A", "next", 4), page("B", size=4)],
    "only the first page tells": [page("A", "next", 4), page("B", size=2)],
    "only a later page tells": [page("A", "next", 1), page("B", size=4)],
    "noRecordsMatch": [page("AB", "next", 4), error("noRecordsMatch")],
    "repeats fill it up": [page("AB", "next", 4), page("AB", size=4)],
}
WHOLE_LISTS = {
    "noRecordsMatch at the end": [page("AB", "1"), page("C", "2"), error("noRecordsMatch")],
    "one token throughout": [page("A", "t"), page("B", "t"), page("", "t"), page("C")],
    "empty pages": [page("A", "a"), *(page("", str(n)) for n in range(20)), page("BC")],
    "more than announced": [page("AB", "next", 2), page("C", size=0)],
    "a size that is no number": [page("AB", "next", "many"), page("C", size="")],
    "one edited meanwhile": [page("AB", "next", 3), page("CA", size=4)],
    "one token, a lost reply, and a size": [page("A", "t", 3), HANG_UP, page("B", "t"), page("C")],
    "a cursor that keeps count": [page("AB", "next", cursor=0), page("C", cursor=2)],
    "a cursor that counts from one": [page("AB", "next", cursor=1), page("C", cursor=3)],
    "a token that expires": [page("DA", "old"), error("badResumptionToken"), page("ABC")],
}


@pytest.mark.parametrize("kind", SHORT_LISTS)
def test_a_list_shorter_than_announced_withdraws_nothing(repository, archive, kind):
    repository.harvest(page("ABCD"))
    with pytest.raises(CommandError, match=r"announced 4 records, and sent 2\. A complete"):
        repository.harvest(*SHORT_LISTS[kind], flags=COMPLETE)
    assert (Batch.objects.count(), Upload.objects.count()) == (1, 1)

    summary = repository.harvest(*SHORT_LISTS[kind])
    assert "announced 4 records, and sent 2" in json.dumps(problem(summary, "doubtful-list"))
    assert len(archive.items()) == 4


@pytest.mark.parametrize("kind", WHOLE_LISTS)
def test_a_whole_list_withdraws_what_it_lacks(repository, archive, kind):
    repository.harvest(page("ABCD"))
    summary = repository.harvest(*WHOLE_LISTS[kind], flags=COMPLETE)
    assert "doubtful-list" not in codes(summary)
    assert sorted(archive.titles().values()) == ["A", "B", "C"]


@pytest.mark.parametrize(
    "replies", [[page("A", "t"), page("A")], [page("A", "t", cursor=0), page("C", cursor=2)]]
)
def test_a_list_that_loses_its_place_withdraws_nothing(repository, replies):
    with pytest.raises(CommandError, match="skipped part of the list"):
        repository.harvest(*replies, flags=COMPLETE)


def test_a_lost_reply_may_skip_a_page_where_one_token_serves_for_all(repository):
    with pytest.raises(CommandError, match="may have been skipped"):
        repository.harvest(page("A", "t"), HANG_UP, page("C", "t"), page("D"), flags=COMPLETE)


@pytest.mark.parametrize("empty", [error("noRecordsMatch"), reply("<ListRecords/>")])
def test_an_empty_list_withdraws_nothing(repository, empty):
    repository.harvest(page("A"))
    with pytest.raises(CommandError, match="The list is empty"):
        repository.harvest(empty, flags=COMPLETE)
    assert outcomes(repository.harvest(empty)) == {}


@pytest.mark.parametrize(
    ("replies", "cause"),
    [
        ([page("A", "t")], "round in a circle"),
        ([page("A", "a"), page("B", "b")] * 9, "round in a circle"),
        ([page("A", str(n)) for n in range(200)], "100 pages in a row"),
        ([page("", str(n)) for n in range(200)], "100 pages in a row"),
        ([page("A", "t"), error("badResumptionToken")] * 2 + [page("A")], "badResumptionToken"),
        ([page("A", "t"), error("badArgument")], "badArgument"),
    ],
)
def test_nothing_is_staged_from_a_list_with_no_end(repository, replies, cause):
    with pytest.raises(CommandError, match=f"broke off.*{cause}"):
        repository.harvest(*replies)
    assert not Batch.objects.exists()
    assert not Upload.objects.exists()


def test_a_list_of_ever_new_records_is_bounded(repository, monkeypatch):
    monkeypatch.setattr("importers.harvest.listing.MAX_LIST_BYTES", 2000)
    with pytest.raises(CommandError, match="The list is larger than"):
        repository.harvest(*(page(key, key) for key in "ABCDEFGH"))


def next_start(repository, *flags):
    repository.harvest(error("noRecordsMatch"), flags=flags)
    return repository.asked("from")[0]


def test_only_a_published_harvest_of_the_same_set_moves_the_start(repository):
    repository.harvest(page("A"), flags=())
    assert next_start(repository) is None
    repository.harvest(page("A"))
    assert next_start(repository) == BEFORE
    assert next_start(repository, "--set", "b") is None
    repository.granularity = "YYYY-MM-DD"
    assert next_start(repository) == "2026-02-26"


def test_the_overlap_undoes_nothing_that_was_done_since(repository, archive):
    deletion = record("B").replace("<header>", '<header status="deleted">')
    sent = reply(f"<ListRecords>{record('A')}{deletion}{record('C')}</ListRecords>")
    repository.harvest(page("B"))
    repository.harvest(sent)
    run("reinstate", "museum", "oai:a.example:B", "--publish")
    saved = archive.file("saved.xml", page("A", title="Mended")[2])
    run("import_records", "museum", saved, "--publish")
    for _night in range(2):
        assert outcomes(repository.harvest(sent)) == {"unchanged": 2}
    assert sorted(archive.titles().values()) == ["B", "C", "Mended"]
    assert outcomes(repository.harvest(page("A", title="Edited there"))) == {"changed": 1}


def test_a_harvest_that_stays_staged_does_not_move_the_start(repository):
    repository.harvest(page("A"))
    repository.date = "2026-03-20T08:00:00Z"
    with pytest.raises(CommandError):
        repository.harvest(page("A", title="請洽 0912-345-678"))
    assert next_start(repository) == BEFORE


def test_a_repository_that_refuses_the_seconds_it_claims_is_asked_by_day(repository):
    repository.harvest(page("A"))
    assert repository.harvest(error("badArgument"), page("B"))["new"] == 1
    assert repository.asked("from") == [BEFORE, "2026-02-26"]


def test_a_doubtful_list_does_not_move_the_start(repository):
    repository.harvest(page("A"))
    repository.date = "2026-03-02T08:00:00Z"
    repository.harvest(page("B", size=2))
    assert next_start(repository) == BEFORE


def test_a_clock_that_is_ahead_gives_way_to_ours(repository):
    repository.date = FUTURE
    before = datetime.now(UTC)
    repository.harvest(page("A"))
    assert (
        before + timedelta(seconds=1) - datetime.fromisoformat(next_start(repository))
    ).days in (2, 3)


@pytest.mark.parametrize("date", ["", "today", "2026-03-01T08:00:00", "0001-01-01T00:00:00+08:00"])
def test_after_an_unreadable_date_everything_is_asked_for(repository, date):
    repository.date = date
    repository.harvest(page("A"))
    assert next_start(repository) is None


@pytest.mark.parametrize(
    ("stored", "start"), [([NOW, NOW], BEFORE), ([NOW, FUTURE], None), ([FUTURE, NOW], None)]
)
def test_what_was_missed_after_a_stored_future_date_is_fetched_once(repository, stored, start):
    for seen_until in stored:
        batch = Batch.objects.filter(pk=repository.harvest(page("A"))["batch"])
        batch.update(
            request={"url": f"{repository.address}/oai", "set": "", "seen_until": seen_until}
        )
    assert next_start(repository, "--publish") == start
    assert next_start(repository) == BEFORE


@pytest.mark.slow
@pytest.mark.standalone
def test_one_installation_follows_another(archive, tmp_path):
    source = Installation(tmp_path / "source").with_project()

    def publish(rows):
        path = archive.file("source.csv", csv_text(rows))
        source.run("import_records", "museum", path, "--publish", "--complete")

    publish([row("A1"), row("A2", "玉琮"), row("A3", "玉圭")])
    archive.map(PASSTHROUGH)
    with source.serving() as address:
        assert run_json("harvest", "museum", f"{address}/oai", "--publish")["new"] == 3
        publish([row("A1", "白玉璧"), row("A3", "玉圭")])
        summary = run_json("harvest", "museum", f"{address}/oai", "--publish")
    assert (summary["changed"], summary["withdrawn"]) == (1, 1)
    assert sorted(archive.titles().values()) == ["玉圭", "白玉璧"]
    assert archive.items()["oai:unioncat.example.org:1"].content.link == "https://example.org/A1"
    assert "agree" in run("verify")
