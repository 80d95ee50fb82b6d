"""The /oai view, and its answers to the six verbs."""

import re
from collections.abc import Callable, Iterator
from datetime import UTC, datetime

from django.db.models import Min
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from catalog.changes import seen_until
from catalog.formats import oai_dc
from catalog.formats.json_record import utc_stamp
from catalog.formats.xml_text import tag
from catalog.models import Change, Project, Record, SiteSettings
from catalog.oai import lists
from catalog.oai.arguments import ProtocolError, checked_arguments
from catalog.oai.lists import Position, Row
from catalog.records.items import Item, base_url, contents_of
from catalog.support import bulk


@csrf_exempt
@require_http_methods(["GET", "HEAD", "POST"])
def oai(request: HttpRequest) -> HttpResponse:
    # Taken before any record is read, since harvesters ask for what changed from then on.
    moment, base = seen_until(), base_url(request)
    echoed: dict[str, str] = {}
    try:
        echoed = checked_arguments(request.POST if request.method == "POST" else request.GET)
        answer = Provider(echoed, base).answer()
    except ProtocolError as error:
        answer = tag("error", str(error), code=error.code)
    reply = oai_dc.reply_start(base, moment, echoed) + answer + oai_dc.REPLY_END
    return HttpResponse(reply, "text/xml; charset=utf-8")


_IDENTIFIERS = "http://www.openarchives.org/OAI/2.0/oai-identifier"
# How many records are read at once, since a page of long ones may end early.
_CHUNK = 100
_BEFORE_ANY_RECORD = datetime(1970, 1, 1, tzinfo=UTC)


class Provider:
    """Answers one request. Each verb's method returns the XML inside that verb's element."""

    def __init__(self, arguments: dict[str, str], base: str) -> None:
        self._arguments, self._base = arguments, base
        self._site = SiteSettings.current()
        self._repository = self._site.repository_id

    def answer(self) -> str:
        verbs: dict[str, Callable[[], str]] = {
            "Identify": self._identify,
            "ListMetadataFormats": self._list_metadata_formats,
            "ListSets": self._list_sets,
            "GetRecord": lambda: next(self._entries([self._row()])),
            "ListIdentifiers": self._list,
            "ListRecords": self._list,
        }
        if self._arguments.get("metadataPrefix", oai_dc.PREFIX) != oai_dc.PREFIX:
            raise ProtocolError("cannotDisseminateFormat", "The only format is oai_dc.")
        verb = self._arguments["verb"]
        return f"<{verb}>\n{verbs[verb]()}</{verb}>"

    def _identify(self) -> str:
        earliest = Change.objects.aggregate(at=Min("datestamp"))["at"] or _BEFORE_ANY_RECORD
        facts = _tags(
            repositoryName=self._site.name,
            baseURL=self._base + reverse("oai"),
            protocolVersion="2.0",
            adminEmail=self._site.contact,
            earliestDatestamp=utc_stamp(earliest),
            deletedRecord="persistent",
            granularity="YYYY-MM-DDThh:mm:ssZ",
        )
        scheme = _tags(
            scheme="oai",
            repositoryIdentifier=self._repository,
            delimiter=":",
            sampleIdentifier=f"oai:{self._repository}:1",
        )
        return (
            f'{facts}<description><oai-identifier xmlns="{_IDENTIFIERS}" {oai_dc.XSI} '
            f'xsi:schemaLocation="{_IDENTIFIERS} {_IDENTIFIERS}.xsd">{scheme}'
            "</oai-identifier></description>"
        )

    def _list_metadata_formats(self) -> str:
        if "identifier" in self._arguments:
            self._row()
        facts = _tags(
            metadataPrefix=oai_dc.PREFIX, schema=oai_dc.SCHEMA, metadataNamespace=oai_dc.NAMESPACE
        )
        return f"<metadataFormat>{facts}</metadataFormat>"

    def _list_sets(self) -> str:
        if "resumptionToken" in self._arguments:
            raise ProtocolError("badResumptionToken", "The sets come in one reply.")
        _require_sets()
        projects = Project.objects.order_by("slug")
        return "".join(f"<set>{_tags(setSpec=p.slug, setName=p.name)}</set>\n" for p in projects)

    def _list(self) -> str:
        given = self._arguments.get
        if token := given("resumptionToken"):
            position = Position.of_token(token)
        else:
            position = Position(given("set", ""), given("from", ""), given("until", ""))
        if position.set:
            _require_sets()
        return lists.page_at(position, self._entries)

    def _row(self) -> Row:
        form = rf"oai:{re.escape(self._repository)}:([1-9][0-9]{{0,14}})"
        if found := re.fullmatch(form, self._arguments["identifier"]):
            for row in lists.rows_of(Record.objects.ever_published().filter(pk=int(found[1])), 1):
                return row
        raise ProtocolError("idDoesNotExist", "The repository has no such record.")

    def _entries(self, rows: list[Row]) -> Iterator[str]:
        """Yields each row's record, or only its header for ListIdentifiers."""
        repository, is_whole = self._repository, self._arguments["verb"] != "ListIdentifiers"
        projects = Project.objects.in_bulk({row.project for row in rows})
        for chunk in bulk.chunks(rows, _CHUNK):
            contents = contents_of([row.version for row in chunk if row.version and is_whole])
            for number, project_id, key, _change, updated, version in chunk:
                project = projects[project_id]
                if version and is_whole:
                    item = Item(number, project, key, updated, contents[version])
                    yield oai_dc.record(item, repository, self._base)
                else:
                    header = oai_dc.header(repository, number, updated, project.slug, not version)
                    yield f"<record>{header}</record>\n" if is_whole else f"{header}\n"


def _require_sets() -> None:
    if not Project.objects.exists():
        raise ProtocolError("noSetHierarchy", "The repository has no sets yet.")


def _tags(**texts: str) -> str:
    return "".join(tag(name, text) for name, text in texts.items())
