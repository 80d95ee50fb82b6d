"""The /oai view, and its answers to the six verbs."""

import re
from collections.abc import Callable
from datetime import UTC, datetime

from django.db.models import Min
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from catalog.formats import oai_dc
from catalog.formats.json_record import utc_stamp
from catalog.formats.xml_text import tag
from catalog.models import Change, Project, Record, SiteSettings
from catalog.oai import lists
from catalog.oai.arguments import ProtocolError, checked_arguments
from catalog.oai.lists import Position, Row
from catalog.records.addresses import base_url
from catalog.records.changes import seen_until
from catalog.records.items import Item, contents_of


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
            "GetRecord": lambda: self._records([self._row()])[0],
            "ListIdentifiers": lambda: self._list(self._headers),
            "ListRecords": lambda: self._list(self._records),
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

    def _list(self, write: lists.Write) -> str:
        given = self._arguments.get
        if token := given("resumptionToken"):
            position = Position.of_token(token)
        else:
            position = Position(given("set", ""), given("from", ""), given("until", ""))
        if position.set:
            _require_sets()
        entries, size, following = lists.page_at(position, write)
        if not (token or following) and len(entries) < lists.PAGE_SIZE:
            return "".join(entries)
        place = {"completeListSize": str(size), "cursor": str(position.cursor)}
        ending = tag("resumptionToken", following.token if following else "", **place)
        return "".join(entries) + ending

    def _row(self) -> Row:
        form = rf"oai:{re.escape(self._repository)}:([1-9][0-9]{{0,14}})"
        if found := re.fullmatch(form, self._arguments["identifier"]):
            for row in lists.rows_of(Record.objects.ever_published().filter(pk=int(found[1])), 1):
                return row
        raise ProtocolError("idDoesNotExist", "The repository has no such record.")

    def _headers(self, rows: list[Row]) -> list[str]:
        projects = Project.objects.in_bulk({row.project for row in rows})
        return [f"{self._header(row, projects[row.project])}\n" for row in rows]

    def _header(self, row: Row, project: Project) -> str:
        deleted = row.version is None
        return oai_dc.header(self._repository, row.number, row.updated, project.slug, deleted)

    def _records(self, rows: list[Row]) -> list[str]:
        projects = Project.objects.in_bulk({row.project for row in rows})
        contents = contents_of([row.version for row in rows if row.version])
        written = []
        for row in rows:
            project = projects[row.project]
            if row.version:
                item = Item(row.number, project, row.key, row.updated, contents[row.version])
                written.append(oai_dc.record(item, self._repository, self._base))
            else:
                written.append(f"<record>{self._header(row, project)}</record>\n")
        return written


def _require_sets() -> None:
    if not Project.objects.exists():
        raise ProtocolError("noSetHierarchy", "The repository has no sets yet.")


def _tags(**texts: str) -> str:
    return "".join(tag(name, text) for name, text in texts.items())
