"""A repository that is busy, flaky or oddly placed."""

import gzip
import itertools
import time

import pytest
from django.core.management import CommandError

from importers.models import Batch, Upload
from importers.readers import limits
from tests.archive import codes, outcomes, run
from tests.importers.harvest.repository import (
    HANG_UP,
    error,
    page,
    repository,  # noqa: F401
)
from tests.loopback import never_answering

# ruff: noqa: F811
HTML5 = b"<!doctype html><html><meta charset=utf-8><title>Sorry</title><p>Later&nbsp;please<br>"
BODIES = {"empty": b"", "text": b"Slow down", "json": b'{"error": "busy"}', "html5": HTML5}
LAST = page("B")[2]
FAILURES = {
    "a dropped connection": HANG_UP,
    "408": (408, {}, b""),
    "500": (500, {}, HTML5),
    "502": (502, {}, b"Bad Gateway"),
    "504": (504, {}, b""),
    "fewer bytes than stated": (200, {"Content-Length": len(LAST)}, LAST[:-40]),
    "XML cut short": (200, {}, LAST[:-40]),
    "nothing": (200, {}, b""),
    "an error page": (200, {}, HTML5),
    "other XML": (200, {}, b"<status><ListRecords/></status>"),
    "bytes of no encoding": (200, {}, bytes(range(128, 256))),
    "false gzip": (200, {"Content-Encoding": "gzip"}, LAST),
    "gzip cut short": (200, {"Content-Encoding": "gzip"}, gzip.compress(LAST)[:-40]),
}


@pytest.mark.parametrize("status", [429, 503])
@pytest.mark.parametrize("body", BODIES)
def test_a_busy_repository_is_waited_for(repository, status, body):
    busy = (status, {"Retry-After": "7"}, BODIES[body])
    repository.at_first = [busy]
    summary = repository.harvest(page("A", "next"), busy, page("B"))
    assert (outcomes(summary), repository.waits) == ({"new": 2}, [7, 7])


@pytest.mark.parametrize(
    ("stated", "wait"),
    [
        ("2.5", 2.5),
        ("0", 1),
        ("Sat, 01 Mar 2036 08:01:30 GMT", 90),
        ("Saturday, 01-Mar-36 08:01:30 GMT", 90),
        ("Sat Mar  1 08:01:30 2036", 90),
        ("Sat, 01 Mar 2036 07:00:00 GMT", 1),
        ("-1", 5),
        ("soon", 5),
        ("", 5),
    ],
)
def test_each_form_of_retry_after(repository, stated, wait):
    headers = {"Retry-After": stated, "Date": "Sat, 01 Mar 2036 08:00:00 GMT"}
    repository.harvest((503, headers, b"Busy"), page("A"))
    assert repository.waits == [wait]


@pytest.mark.parametrize(
    ("headers", "cause", "waits"),
    [
        ({}, "tried 6 times", [5, 10, 20, 40, 80]),
        ({"Retry-After": "2"}, "tried 11 times", [2] * 10),
        ({"Retry-After": "86400"}, "a wait of 86400 seconds", []),
    ],
)
def test_waiting_has_an_end(repository, headers, cause, waits):
    with pytest.raises(CommandError, match=f"HTTP 503 .*{cause}"):
        repository.harvest((503, headers, b"Busy"))
    assert repository.waits == waits


@pytest.mark.parametrize("status", [401, 403, 404])
@pytest.mark.parametrize("body", BODIES)
def test_a_refusal_is_reported_by_its_status_at_once(repository, status, body):
    repository.at_first = [(status, {}, BODIES[body])]
    with pytest.raises(CommandError, match=f"HTTP {status}$"):
        repository.harvest()
    assert repository.waits == []


@pytest.mark.parametrize("failure", FAILURES)
def test_a_page_that_fails_once_is_asked_for_again(repository, failure):
    summary = repository.harvest(page("A", "next"), FAILURES[failure], page("B"))
    assert outcomes(summary) == {"new": 2}
    assert "doubtful-list" not in codes(summary)
    assert repository.asked("resumptionToken") == [None, "next", "next"]


@pytest.mark.parametrize("failure", FAILURES)
def test_nothing_is_staged_if_it_keeps_failing(repository, data_dir, failure):
    with pytest.raises(CommandError, match=r"broke off.*tried 6 times"):
        repository.harvest(page("A", "next"), FAILURES[failure])
    assert not Batch.objects.exists()
    assert not Upload.objects.exists()
    assert not list(data_dir.rglob("*.xml"))


def test_each_page_has_tries_of_its_own(repository):
    pages = [page(key, key) for key in "ABCDEFG"] + [page("H")]
    replies = [each for good in pages for each in (HANG_UP, good)]
    assert repository.harvest(*replies)["new"] == 8


def test_an_address_that_is_no_repository_is_soon_given_up(repository):
    repository.at_first = [(200, {}, HTML5)] * 9
    with pytest.raises(CommandError, match="is a web page"):
        repository.harvest()
    assert repository.waits == [1, 3]


def test_silence_times_out_and_is_tried_again(repository, monkeypatch):
    monkeypatch.setattr("importers.harvest.repository.READ_TIMEOUT", 0.01)
    with never_answering() as address, pytest.raises(CommandError, match=r"timed out \(tried 3"):
        run("harvest", "museum", address)


def test_a_reply_that_trickles_for_ever_is_given_up(repository, monkeypatch):
    monkeypatch.setattr(time, "monotonic", itertools.count(step=4000).__next__)
    with pytest.raises(CommandError, match="still coming after an hour"):
        repository.harvest(page("A"))


def test_a_reply_is_bounded_by_its_unpacked_size(repository, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10_000)
    with pytest.raises(CommandError, match="A reply is larger than"):
        repository.harvest((200, {"Content-Encoding": "gzip"}, gzip.compress(LAST + b" " * 10_000)))


def test_gzip_and_redirects(repository):
    moved = (301, {"Location": "/new?verb=ListRecords"}, b"")
    packed = (200, {"Content-Encoding": "gzip"}, gzip.compress(LAST))
    assert repository.harvest(moved, packed)["new"] == 1
    with pytest.raises(CommandError, match="too many redirects"):
        repository.harvest(moved)


@pytest.mark.parametrize("status", [400, 404, 422])
def test_the_protocols_errors_count_under_an_error_status(repository, status):
    assert repository.harvest((status, {}, error("noRecordsMatch")[2]))["rows"] == 0
    with pytest.raises(CommandError, match="cannotDisseminateFormat"):
        repository.harvest((status, {}, error("cannotDisseminateFormat")[2]))


@pytest.mark.parametrize(
    ("path", "start"),
    [
        ("/index.php?page=oai", "/index.php?page=oai&verb="),
        ("/index.php?/oai&site=%A5x#top", "/index.php?/oai&site=%A5x&verb="),
        ("/index.php?verb=Identify&page=oai", "/index.php?page=oai&verb="),
        ("/oai?", "/oai?verb="),
    ],
)
def test_the_addresss_own_query_stays_in_every_request(repository, path, start):
    assert repository.harvest(page("A", "a+b &amp;c=%2F/玉"), page("B"), path=path)["new"] == 2
    assert [each[: len(start)] for each in repository.paths] == [start] * 3
    assert repository.asked("resumptionToken") == [None, "a+b &c=%2F/玉"]


@pytest.mark.parametrize("url", ["ftp://127.0.0.1/", "http://127.0.0.1:port/", "http://[::1/"])
def test_a_malformed_address_is_refused(repository, url):
    with pytest.raises(CommandError, match=r"127\.0\.0\.1|::1"):
        run("harvest", "museum", url)
    assert repository.waits == []
