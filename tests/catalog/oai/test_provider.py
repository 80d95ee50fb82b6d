from datetime import UTC, datetime, timedelta
from threading import Event, Thread

import pytest
from django.db import connection
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from catalog.changes import changing
from catalog.models import Record
from catalog.oai import lists
from tests.archive import row, run
from tests.catalogue import content, project, put

OAI = {"o": "http://www.openarchives.org/OAI/2.0/", "dc": "http://purl.org/dc/elements/1.1/"}
LIST = "verb=ListRecords&metadataPrefix=oai_dc"
GET = "verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:unioncat.example.org:"


class Reply:
    def __init__(self, root):
        self.root = root

    def all(self, path):
        return self.root.xpath(path, namespaces=OAI)

    @property
    def numbers(self):
        return [int(each.split(":")[-1]) for each in self.all("//o:header/o:identifier/text()")]

    @property
    def token(self):
        return self.all("string(//o:resumptionToken)")

    @property
    def error(self):
        return self.all("string(//o:error/@code)")


@pytest.fixture
def ask(db, client, shared, monkeypatch):
    """Every reply is validated against the schemas."""
    monkeypatch.setattr(lists, "PAGE_SIZE", 2)
    schema = etree.XMLSchema(file=shared / "data/oai-schemas/all.xsd")

    def ask(query, post=False):
        if post:
            reply = client.post("/oai", query, "application/x-www-form-urlencoded")
        else:
            reply = (
                client.get("/oai", query)
                if isinstance(query, dict)
                else client.get(f"/oai?{query}")
            )
        assert reply.status_code == 200
        schema.assertValid(root := etree.fromstring(reply.content))
        return Reply(root)

    return ask


def records(count, start=0, into=None):
    made = {f"K{n}": content(title=[("品名", f"玉{n}")]) for n in range(start, start + count)}
    return list(put(made, into).values())


def pages(ask, query):
    found = [ask(query)]
    while found[-1].token:
        found.append(ask({"verb": "ListRecords", "resumptionToken": found[-1].token}))
    return found


def harvested(ask, query=LIST):
    return [number for page in pages(ask, query) for number in page.numbers]


@pytest.mark.parametrize("post", [False, True])
def test_each_verb_answers(ask, post):
    (number,) = records(1)
    assert ask("verb=Identify", post).all("//o:deletedRecord/text()") == ["persistent"]
    assert ask("verb=ListMetadataFormats", post).all("//o:metadataPrefix/text()") == ["oai_dc"]
    assert ask("verb=ListSets", post).all("//o:setSpec/text()") == ["museum"]
    assert ask("verb=ListIdentifiers&metadataPrefix=oai_dc", post).numbers == [number]
    for query in (LIST, f"{GET}{number}"):
        assert ask(query, post).all("//dc:title/text()") == ["品名：玉0"]


def test_an_empty_repository(ask):
    assert not ask("verb=Identify").error
    assert ask("verb=ListSets").error == "noSetHierarchy"
    assert ask(LIST).error == "noRecordsMatch"


def test_each_error_has_its_code(ask):
    records(1)
    errors = {
        "": "badVerb",
        "verb=Identify&verb=Identify": "badVerb",
        "verb=Identify&x=1": "badArgument",
        "verb=ListRecords": "badArgument",
        f"{LIST}&from=2026-13-01": "badArgument",
        f"{LIST}&from=2026-01-01&until=2026-01-02T00:00:00Z": "badArgument",
        f"{LIST}&from=2026-02-01&until=2026-01-01": "badArgument",
        f"{LIST}&resumptionToken=x": "badArgument",
        "verb=ListRecords&resumptionToken=%00<x>": "badResumptionToken",
        "verb=ListRecords&metadataPrefix=marc": "cannotDisseminateFormat",
        f"{GET}999999": "idDoesNotExist",
        "verb=ListMetadataFormats&identifier=oai:x.org:1": "idDoesNotExist",
        f"{LIST}&set=none": "noRecordsMatch",
        f"{LIST}&until=2000-01-01": "noRecordsMatch",
    }
    assert {query: ask(query).error for query in errors} == errors


@pytest.mark.slow
@given(
    verb=st.sampled_from(["GetRecord", "ListRecords", "ListMetadataFormats"]),
    name=st.sampled_from(["identifier", "set", "from", "resumptionToken", "\x03"]),
    value=st.text(max_size=12),
)
def test_whatever_is_asked_gets_a_valid_error(ask, verb, name, value):
    assert ask({"verb": verb, "metadataPrefix": "oai_dc", name: value}).error


@pytest.mark.parametrize("count", [2, 4, 5])
def test_the_last_page_has_an_empty_token_even_when_full(ask, count):
    numbers = records(count)
    found = pages(ask, LIST)
    assert [number for page in found for number in page.numbers] == numbers
    assert len(found) == -(-count // 2)
    assert found[-1].all("//o:resumptionToken/@completeListSize") == [str(count)]


def test_a_token_keeps_its_filter_and_gives_the_same_page_again(ask):
    ours = records(3)
    records(3, into=project("other"))
    ours += records(2, start=3)
    query = f"{LIST}&set=museum&from=2000-01-01"
    assert harvested(ask, query) == ours
    again = {"verb": "ListRecords", "resumptionToken": ask(query).token}
    assert ask(again).numbers == ask(again).numbers == ours[2:4]


def test_a_default_edited_at_seven_in_taipei_is_stamped_the_day_before(ask, archive, monkeypatch):
    archive.publish([row("A1")])
    monkeypatch.setattr(timezone, "now", lambda: datetime(2099, 3, 1, 23, 0, 0, 500, UTC))
    run("set_default", "museum", "type", "文字", "--publish")
    assert ask(LIST).all("//o:datestamp/text()") == ["2099-03-01T23:00:00Z"]
    for moment in ("2099-03-01", "2099-03-01T23:00:00Z"):
        assert ask(f"{LIST}&from={moment}&until={moment}").numbers
    assert ask(f"{LIST}&from=2099-03-02").error == "noRecordsMatch"


def test_what_is_withdrawn_or_undone_is_deleted_and_what_is_staged_is_unknown(ask, archive):
    archive.publish([row("A1")])
    run("undo_batch", archive.publish([row("A2")])["batch"])
    run("withdraw", "museum", "A1", "--publish")
    archive.stage([row("A3")])
    assert ask(LIST).all("//o:header/@status") == ["deleted", "deleted"]
    assert ask(f"{GET}{Record.objects.get(key='A1').pk}").all("//o:header/@status") == ["deleted"]
    assert ask(f"{GET}{Record.objects.get(key='A3').pk}").error == "idDoesNotExist"


def test_a_record_changed_during_a_harvest_is_not_missed(ask):
    numbers = records(4)
    first = ask(LIST)
    put({"K0": content(title="改"), "K3": content(title="改")})
    rest = harvested(ask, {"verb": "ListRecords", "resumptionToken": first.token})
    assert rest == [numbers[2], numbers[0], numbers[3]]


@pytest.mark.django_db(transaction=True)
def test_a_harvest_during_a_publish_and_the_next_miss_nothing(ask, monkeypatch):
    (number,) = records(1)
    inside, may_commit = Event(), Event()

    def publish_slowly():
        with changing() as change:
            Record.objects.update(version=None, change=change, datestamp=change.datestamp)
            inside.set()
            may_commit.wait()
        connection.close()

    (publisher := Thread(target=publish_slowly)).start()
    try:
        assert inside.wait(300)
        monkeypatch.setattr(timezone, "now", lambda: datetime.now(UTC) + timedelta(hours=1))
        during = ask(LIST)
    finally:
        may_commit.set()
        publisher.join()
    assert not during.all("//o:header/@status")
    following = ask(f"{LIST}&from={during.all('string(//o:responseDate)')}")
    assert (following.numbers, following.all("//o:header/@status")) == ([number], ["deleted"])
