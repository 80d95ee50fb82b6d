"""Harvests an OAI-PMH repository. Its pages are saved as an upload, and staged like any other."""

import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx2
from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _
from lxml import etree
from oaipmh_scythe import Scythe
from oaipmh_scythe.config import HTTPConfig
from oaipmh_scythe.exceptions import NoRecordsMatch, OAIPMHException

from catalog.content import is_web_url
from catalog.errors import Refused
from catalog.formats.json_record import utc_stamp
from catalog.models import Project
from catalog.progress import Progress, silent
from importers import batches, uploads
from importers.models import Batch
from importers.projects import live_revision

_OAI = "{http://www.openarchives.org/OAI/2.0/}"
_TRIES = 6
_USUAL_WAIT_SECONDS, _LONGEST_WAIT_SECONDS = 5, 3600
# Scythe's own parser recovers from a reply that was cut short, which would hide the loss.
_STRICT = etree.XMLParser(resolve_entities=False, no_network=True)


def harvest(
    project: Project,
    url: str,
    set_spec: str = "",
    *,
    full: bool = False,
    progress: Progress = silent,
) -> Batch:
    """Asks for what changed since the last published harvest of the same list.

    With `full` it asks for everything, and withdraws the project's records that are not there.
    """
    live_revision(project)
    if not is_web_url(url):
        raise Refused(_("“%(url)s” is not an http(s) address.") % {"url": url})
    request = {"url": url, "set": set_spec}
    since = "" if full else _last_harvested(project, request)
    with TemporaryDirectory(dir=settings.DATA_DIR) as folder, _Repository(url) as repository:
        pages = []
        for number, page in enumerate(repository.pages(set_spec, since), 1):
            pages.append(Path(folder, f"page-{number}.xml"))
            pages[-1].write_bytes(page)
            progress(_("Harvesting pages"), number, None)
        upload = uploads.receive(project, pages)
    request["seen_until"] = repository.seen_until
    try:
        return batches.stage_upload(
            upload, kind=Batch.Kind.HARVEST, complete=full, request=request, progress=progress
        )
    except Refused:
        uploads.remove(upload)
        raise


def _last_harvested(project: Project, request: dict[str, str]) -> str:
    done = Batch.objects.filter(
        project=project, kind=Batch.Kind.HARVEST, state=Batch.State.PUBLISHED
    )
    earlier = done.order_by("-published_move").values_list("request", flat=True)
    return next((each["seen_until"] for each in earlier if request.items() <= each.items()), "")


class _Repository(Scythe):
    def __init__(self, url: str) -> None:
        super().__init__(url, http_config=HTTPConfig(user_agent="unioncat"))
        # By the repository's own clock, from before the list was asked for.
        self.seen_until = ""

    def __enter__(self) -> "_Repository":
        self.client.follow_redirects = True
        return self

    def pages(self, set_spec: str, since: str) -> Iterator[bytes]:
        identity = self._parsed(self._ask({"verb": "Identify"}), "Identify")
        self.seen_until = self._response_date(identity)
        is_by_day = "T" not in identity.findtext(f".//{_OAI}granularity", "")
        selection = {"set": set_spec, "from": since[:10] if is_by_day else since}
        query = {"metadataPrefix": "oai_dc", **{k: v for k, v in selection.items() if v}}
        tokens: set[str] = set()
        while query:
            try:
                page = self._ask({"verb": "ListRecords", **query})
            except NoRecordsMatch as error:
                if tokens:
                    raise self._failure(error) from None
                yield f'<OAI-PMH xmlns="{_OAI[1:-1]}"/>'.encode()
                return
            listed = self._parsed(page, "ListRecords")
            token = listed.findtext(f"{_OAI}ListRecords/{_OAI}resumptionToken", "").strip()
            if token in tokens:
                raise self._failure(_("The list goes round in a circle."))
            yield page
            tokens.add(token)
            query = {"resumptionToken": token} if token else {}

    def _ask(self, query: dict[str, str], tries: int = _TRIES) -> bytes:
        try:
            return self.harvest(query).http_response.content
        except NoRecordsMatch:
            if query["verb"] == "ListRecords":
                raise
            raise self._failure("noRecordsMatch") from None
        except httpx2.HTTPStatusError as error:
            reply = error.response
            wait = _seconds_to_wait(reply.headers.get("Retry-After", ""))
            if reply.status_code not in (429, 503) or tries == 1 or wait > _LONGEST_WAIT_SECONDS:
                raise self._failure(f"HTTP {reply.status_code}") from None
        # Scythe meets a reply with no XML in it with an AttributeError.
        except (OAIPMHException, httpx2.HTTPError, httpx2.InvalidURL, AttributeError) as error:
            raise self._failure(error) from None
        time.sleep(wait)
        return self._ask(query, tries - 1)

    def _parsed(self, reply: bytes, verb: str) -> etree._Element:
        try:
            root = etree.fromstring(reply, _STRICT)
        except etree.XMLSyntaxError as error:
            raise self._failure(error) from None
        if root.find(_OAI + verb) is None:
            raise self._failure(_("The reply is not OAI-PMH's %(verb)s.") % {"verb": verb})
        return root

    def _response_date(self, reply: etree._Element) -> str:
        """Empty if it cannot be read, and then the next harvest takes everything again."""
        with suppress(ValueError):
            moment = datetime.fromisoformat(reply.findtext(f"{_OAI}responseDate", "").strip())
            return utc_stamp(moment) if moment.tzinfo else ""
        return ""

    def _failure(self, cause: Exception | str) -> Refused:
        if isinstance(cause, AttributeError):
            cause = _("The reply is not XML.")
        said = cause if isinstance(cause, str) else f"{type(cause).__name__}: {cause}"
        message = _("The harvest of %(url)s broke off, and nothing was staged. %(cause)s")
        return Refused(message % {"url": self.endpoint, "cause": said})


def _seconds_to_wait(retry_after: str) -> float:
    if retry_after.strip().isdecimal():
        return int(retry_after)
    with suppress(ValueError, TypeError):
        return max(0, (parsedate_to_datetime(retry_after) - timezone.now()).total_seconds())
    return _USUAL_WAIT_SECONDS
