"""Checks whether a project's links and images still answer, without burdening their hosts."""

import threading
import time
from argparse import ArgumentParser
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, Literal, NamedTuple

import httpx2
from django.utils.translation import get_language, override
from django.utils.translation import gettext as _

from catalog.content import is_web_url
from catalog.errors import Refused
from catalog.management.base import CatalogCommand
from catalog.records.items import items_numbered
from catalog.support import bulk
from importers.harvest.errors import HarvestFailed
from importers.harvest.guard import Forbidden, GuardedTransport, is_public
from importers.projects.state import project_named

_RECORDS_AT_ONCE = 50
_HOSTS_AT_ONCE = 8
_MAX_REDIRECTS = 8
# After this many connect timeouts in a row, a host's remaining URLs are not tried.
_MAX_TIMEOUTS = 5
_FAULTS = (HarvestFailed, httpx2.HTTPError, httpx2.InvalidURL, OSError, ValueError, OverflowError)


class Command(CatalogCommand):
    help = "Lists the dead links and images of a project's published records."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("project", help="the project's slug")
        parser.add_argument("--timeout", type=float, default=10, help="seconds; default: 10")
        parser.add_argument(
            "--rate", type=float, default=2, help="requests a second to one host; default: 2"
        )
        parser.add_argument("--allow-private", action="store_true", help="check private addresses")

    def handle(self, *args: Any, **options: Any) -> None:
        if not (options["rate"] > 0 and options["timeout"] > 0):
            raise Refused(_("--rate and --timeout must be more than 0."))
        records = project_named(options["project"]).records.filter(version__isnull=False)
        numbers = list(records.order_by("id").values_list("id", flat=True))
        checker = LinkChecker(**{key: options[key] for key in ("timeout", "rate", "allow_private")})
        verdicts: dict[str, Verdict] = {}
        tally: Counter[str] = Counter(alive=0, dead=0, skipped=0)
        for done, chunk in enumerate(bulk.chunks(numbers, _RECORDS_AT_ONCE)):
            self.progress(_("Checking links"), done * _RECORDS_AT_ONCE, len(numbers))
            addresses = list(_addresses(chunk))
            verdicts |= checker.check(url for _key, _part, url in addresses if url not in verdicts)
            for key, part, url in addresses:
                state, cause = verdicts[url]
                tally[state] += 1
                if state != "alive":
                    self.say("\t".join([state, part, " ".join(key.split()), url, cause]))
        self.say(_("%(alive)d answered, %(dead)d dead, %(skipped)d skipped") % tally)


def _addresses(numbers: list[int]) -> Iterator[tuple[str, str, str]]:
    """The record's key, the part ("link", "image" or "media") and the URL, for each URL."""
    for item in items_numbered(numbers):
        found = [("link", item.content.link), *(("image", each) for each in item.content.images)]
        found += [("media", each) for each in item.properties["media"]]
        yield from ((item.key, part, url) for part, url in found if is_web_url(url))


class Verdict(NamedTuple):
    state: Literal["alive", "dead", "skipped"]
    cause: str = ""


@dataclass
class _Host:
    lock: threading.Lock = field(default_factory=threading.Lock)
    next_request: float = 0.0
    timeouts: int = 0


class LinkChecker:
    def __init__(self, *, timeout: float, rate: float, allow_private: bool) -> None:
        """`rate` is the most requests a second to one host."""
        self._timeout, self._gap, self._allow_private = timeout, 1 / rate, allow_private
        self._hosts: dict[str, _Host] = {}
        self._language = get_language()

    def check(self, urls: Iterable[str]) -> dict[str, Verdict]:
        by_host: dict[str, list[str]] = defaultdict(list)
        for url in dict.fromkeys(urls):
            by_host[url.split("/")[2].lower()].append(url)
        with ThreadPoolExecutor(_HOSTS_AT_ONCE) as pool:
            return dict(chain.from_iterable(pool.map(self._check_all, by_host.values())))

    def _check_all(self, urls: list[str]) -> list[tuple[str, Verdict]]:
        transport = GuardedTransport(lambda address: self._allow_private or is_public(address))
        headers = {"User-Agent": "unioncat link check"}
        client = httpx2.Client(timeout=self._timeout, transport=transport, headers=headers)
        with client, override(self._language):
            return [(url, self._verdict(client, url)) for url in urls]

    def _verdict(self, client: httpx2.Client, address: str) -> Verdict:
        try:
            url = httpx2.URL(address)
            for _hop in range(_MAX_REDIRECTS):
                reply = self._request(client, "HEAD", url)
                if reply.is_error and reply.status_code != 429:
                    # Many servers get HEAD wrong.
                    reply = self._request(client, "GET", url)
                if not reply.has_redirect_location:
                    return _verdict_on(reply)
                url = url.join(reply.headers["Location"])
        except Forbidden:
            return Verdict("skipped", _("a private address; --allow-private checks it"))
        except httpx2.TimeoutException:
            return Verdict("dead", _("timed out"))
        except _FAULTS as error:
            return Verdict("dead", str(error) or type(error).__name__)
        return Verdict("dead", _("too many redirects"))

    def _request(self, client: httpx2.Client, method: str, url: httpx2.URL) -> httpx2.Response:
        host = self._hosts.setdefault(url.host, _Host())
        with host.lock:
            if host.timeouts >= _MAX_TIMEOUTS:
                raise OSError(_("its host has stopped answering"))
            time.sleep(max(0, host.next_request - time.monotonic()))
            try:
                with client.stream(method, url) as reply:
                    host.timeouts = 0
                    return reply
            except httpx2.ConnectTimeout:
                host.timeouts += 1
                raise
            finally:
                host.next_request = time.monotonic() + self._gap


def _verdict_on(reply: httpx2.Response) -> Verdict:
    if reply.status_code == 429:
        return Verdict("skipped", _("its host asks for a lower --rate"))
    return Verdict("dead", f"HTTP {reply.status_code}") if reply.is_error else Verdict("alive")
