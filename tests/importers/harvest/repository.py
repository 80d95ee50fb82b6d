"""An OAI-PMH repository on loopback that gives the replies that a test writes for it."""

import time
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.archive import PASSTHROUGH, run_json
from tests.loopback import answering

HANG_UP = None
NOW = "2026-03-01T08:00:00Z"
_ELEMENTS = ("identifier", "subject", "publisher", "format", "rights")


def reply(body, date=NOW):
    start = '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
    text = f"{start}<responseDate>{date}</responseDate>{body}</OAI-PMH>"
    return 200, {"Content-Type": "text/xml"}, text.encode()


def error(code):
    return reply(f'<error code="{code}"/>')


def record(key, title=None):
    lines = "".join(f"<dc:{name}>{key}</dc:{name}>" for name in _ELEMENTS)
    return (
        f"<record><header><identifier>oai:a.example:{key}</identifier></header>"
        '<metadata><dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/" '
        f'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{title or key}</dc:title>{lines}'
        "</dc></metadata></record>"
    )


def page(keys, token="", size=None, title=None, cursor=None):
    """`keys` has one letter for each record."""
    records = "".join(record(key, title) for key in keys)
    announced = "" if size is None else f' completeListSize="{size}"'
    announced += "" if cursor is None else f' cursor="{cursor}"'
    end = f"<resumptionToken{announced}>{token}</resumptionToken>"
    return reply(f"<ListRecords>{records}{end}</ListRecords>")


class Repository:
    def __init__(self):
        self.date, self.granularity = NOW, "YYYY-MM-DDThh:mm:ssZ"
        # Given before the true answer to Identify.
        self.at_first = []
        self.address, self.paths, self.waits, self._replies = "", [], [], []

    def will_send(self, *replies):
        """ListRecords gets the replies in turn, and the last one from then on."""
        self._replies, self.paths = list(replies), []

    def harvest(self, *replies, flags=("--publish",), path="/oai"):
        """Runs the command."""
        self.will_send(*replies)
        return run_json("harvest", "museum", self.address + path, *flags)

    def asked(self, name):
        """The argument's value in each ListRecords request of the last harvest."""
        queries = [dict(parse_qsl(urlsplit(path).query)) for path in self.paths]
        return [query.get(name) for query in queries if query.get("verb") == "ListRecords"]

    def answer(self, method, path):
        self.paths.append(path)
        if self.at_first:
            return self.at_first.pop(0)
        if "verb=Identify" in path:
            identity = f"<Identify><granularity>{self.granularity}</granularity></Identify>"
            return reply(identity, self.date)
        return self._replies.pop(0) if len(self._replies) > 1 else self._replies[0]


@pytest.fixture
def repository(archive, monkeypatch):
    """Waits are noted in `repository.waits`, and take no time."""
    archive.map(PASSTHROUGH)
    repository = Repository()
    monkeypatch.setattr(time, "sleep", repository.waits.append)
    with answering(repository.answer) as repository.address:
        yield repository
