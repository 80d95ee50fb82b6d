from urllib.parse import parse_qs, urlsplit

import pytest
from django.core.management import CommandError

from importers import harvesting
from importers.models import Batch, Upload
from tests.archive import PASSTHROUGH, csv_text, outcomes, row, run, run_json
from tests.installation import Installation
from tests.loopback import answering

IDENTIFY = "<Identify><granularity>YYYY-MM-DD</granularity></Identify>"
ELEMENTS = ("title", "identifier", "subject", "publisher", "format", "rights")


def reply(body):
    start = '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
    text = f"{start}<responseDate>2026-03-01T08:00:00Z</responseDate>{body}</OAI-PMH>"
    return 200, {"Content-Type": "text/xml"}, text.encode()


def page(key, token=""):
    lines = "".join(f"<dc:{name}>{key}</dc:{name}>" for name in ELEMENTS)
    return reply(
        f"<ListRecords><record><header><identifier>oai:a.example:{key}</identifier></header>"
        '<metadata><dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/" '
        f'xmlns:dc="http://purl.org/dc/elements/1.1/">{lines}</dc></metadata></record>'
        f"<resumptionToken>{token}</resumptionToken></ListRecords>"
    )


@pytest.fixture
def harvest(archive):
    """Harvests a repository that gives these replies in turn. `harvest.asked` has the queries."""
    archive.map(PASSTHROUGH)
    waiting = []

    def answer(method, path):
        query = parse_qs(urlsplit(path).query)
        harvest.asked.append(query)
        return reply(IDENTIFY) if query["verb"] == ["Identify"] else waiting.pop(0)

    def harvest(*replies, flags=("--publish",)):
        waiting[:], harvest.asked = replies, []
        return run_json("harvest", "museum", f"{address}/oai", *flags)

    with answering(answer) as address:
        yield harvest


def test_a_busy_repository_is_waited_for(harvest, monkeypatch):
    monkeypatch.setattr(harvesting.time, "sleep", (waits := []).append)
    summary = harvest(page("A", "next"), (503, {"Retry-After": "7"}, b""), page("B"))
    assert (outcomes(summary), waits) == ({"new": 2}, [7])


@pytest.mark.parametrize(
    "broken",
    [
        (500, {}, b""),
        (200, {}, b""),
        (200, {}, b"<html>Log in</html>"),
        (200, {}, page("B")[2][:-40]),
        reply('<error code="badResumptionToken"/>'),
        page("B", "next"),
    ],
)
def test_nothing_is_staged_from_a_list_that_broke_off(harvest, broken):
    with pytest.raises(CommandError, match="broke off"):
        harvest(page("A", "next"), broken)
    assert not Batch.objects.exists()
    assert not Upload.objects.exists()


def test_only_a_published_harvest_of_the_same_set_moves_the_start(harvest):
    harvest(page("A"), flags=())
    harvest(page("A"))
    assert "from" not in harvest.asked[-1]
    assert harvest(reply('<error code="noRecordsMatch"/>'))["rows"] == 0
    assert harvest.asked[-1]["from"] == ["2026-03-01"]
    harvest(page("B"), flags=("--set", "b"))
    assert "from" not in harvest.asked[-1]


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
