"""Checks whether addresses still answer, without burdening their hosts."""

import ipaddress
import socket
import threading
import time
from collections import defaultdict
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Literal, NamedTuple

import httpx2
from django.utils.translation import get_language, override
from django.utils.translation import gettext as _

from importers.harvest.guard import is_public

_HOSTS_AT_ONCE = 8
_MOST_REDIRECTS = 8
# After so many failures to connect in a row, a host's other addresses are not tried.
_PATIENCE = 5


class Verdict(NamedTuple):
    state: Literal["alive", "dead", "skipped"]
    cause: str = ""


class _Host:
    def __init__(self) -> None:
        self.turn = threading.Lock()
        self.next_request = 0.0
        self.failures = 0


class _Private(Exception):
    pass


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
            return {
                k: v
                for each in pool.map(self._check_all, by_host.values())
                for k, v in each.items()
            }

    def _check_all(self, urls: list[str]) -> dict[str, Verdict]:
        # No connection is kept: one made to an address must not be reused for another name.
        limits = httpx2.Limits(max_keepalive_connections=0)
        client = httpx2.Client(timeout=self._timeout, trust_env=False, limits=limits)
        with client, override(self._language):
            return {url: self._verdict(client, url) for url in urls}

    def _verdict(self, client: httpx2.Client, address: str) -> Verdict:
        try:
            url = httpx2.URL(address)
            for _hop in range(_MOST_REDIRECTS):
                reply = self._request(client, "HEAD", url)
                if reply.is_error and reply.status_code != 429:
                    # Many servers get HEAD wrong.
                    reply = self._request(client, "GET", url)
                if not reply.has_redirect_location:
                    return _judged(reply)
                url = url.join(reply.headers["Location"])
        except _Private:
            return Verdict("skipped", _("a private address; --allow-private checks it"))
        except httpx2.TimeoutException:
            return Verdict("dead", _("timed out"))
        except (httpx2.HTTPError, httpx2.InvalidURL, OSError, ValueError, OverflowError) as error:
            return Verdict("dead", str(error) or type(error).__name__)
        return Verdict("dead", _("too many redirects"))

    def _request(self, client: httpx2.Client, method: str, url: httpx2.URL) -> httpx2.Response:
        name = url.raw_host.decode()
        host = self._hosts.setdefault(name, _Host())
        with host.turn:
            if host.failures >= _PATIENCE:
                raise OSError(_("its host has stopped answering"))
            # Connects to the address that was checked, so that DNS cannot answer otherwise later.
            pinned = url.copy_with(host=self._address_of(name))
            headers = {"Host": url.netloc.decode(), "User-Agent": "unioncat link check"}
            time.sleep(max(0, host.next_request - time.monotonic()))
            try:
                with client.stream(
                    method, pinned, headers=headers, extensions={"sni_hostname": name}
                ) as reply:
                    host.failures = 0
                    return reply
            except httpx2.ConnectTimeout:
                host.failures += 1
                raise
            finally:
                host.next_request = time.monotonic() + self._gap

    def _address_of(self, name: str) -> str:
        found = socket.getaddrinfo(name, None, type=socket.SOCK_STREAM)
        addresses = sorted(
            {ipaddress.ip_address(each[4][0]) for each in found}, key=lambda a: a.version
        )
        if not self._allow_private and not all(map(is_public, addresses)):
            raise _Private
        return str(addresses[0])


def _judged(reply: httpx2.Response) -> Verdict:
    if reply.status_code == 429:
        return Verdict("skipped", _("its host asks for a lower --rate"))
    return Verdict("dead", f"HTTP {reply.status_code}") if reply.is_error else Verdict("alive")
