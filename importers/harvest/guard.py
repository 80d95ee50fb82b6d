"""Guards against SSRF: a URL typed in the workbench may not reach the server's own networks."""

import socket
from collections.abc import Callable
from contextlib import suppress
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network

import httpx2
from django.conf import settings
from django.utils.translation import gettext as _

from importers.harvest.errors import HarvestFailed

Address = IPv4Address | IPv6Address

_GLOBAL_UNICAST = IPv6Network("2000::/3")
_NAT64 = IPv6Network("64:ff9b::/96")
_ISATAP_MARKS = (b"\x00\x00\x5e\xfe", b"\x02\x00\x5e\xfe")
# These networks are not public, though `is_global` is true of them in some versions of Python.
_NOT_PUBLIC = (
    IPv4Network("168.63.129.16/32"),  # Azure's services for the machine itself
    IPv4Network("192.0.0.0/24"),
    IPv4Network("192.88.99.0/24"),
    IPv6Network("2001::/23"),  # Teredo among others
    IPv6Network("2002::/16"),  # 6to4
    IPv6Network("3fff::/20"),
)


class Forbidden(HarvestFailed):
    """The host may not be contacted."""


def is_public(address: Address) -> bool:
    """Whether the address, and any IPv4 address embedded in it, is on the public internet."""
    if isinstance(address, IPv6Address):
        inner = IPv4Address(address.packed[12:])
        if address.ipv4_mapped or address in _NAT64:
            return is_public(inner)
        if address not in _GLOBAL_UNICAST:
            return False
        if address.packed[8:12] in _ISATAP_MARKS and not is_public(inner):
            return False
    is_special = address.is_multicast or any(address in each for each in _NOT_PUBLIC)
    return address.is_global and not is_special


def is_allowed(address: Address) -> bool:
    """Whether the address is public, or in a network that `HARVEST_NETWORKS` lists."""
    plain = getattr(address, "ipv4_mapped", None) or address
    return is_public(address) or any(plain in each for each in _allowed_networks())


def checked_addresses(host: str, allows: Callable[[Address], bool] = is_allowed) -> list[Address]:
    """The host's IP addresses. Raises Forbidden if any is not allowed, and OSError if DNS fails."""
    addresses = _addresses_of(host)
    if not all(map(allows, addresses)):
        # The message omits the addresses, which would reveal the private network's layout.
        message = _(
            "“%(host)s” is on a private network, or is this server itself, so it may not be "
            "harvested. Use the repository's public address, or ask whoever runs this site to "
            "allow that network."
        )
        raise Forbidden(message % {"host": host})
    return addresses


class GuardedTransport(httpx2.BaseTransport):
    """Checks the host of every request, redirects included, and connects to the checked address.

    It uses no proxy, which would look the name up again.
    """

    def __init__(self, allows: Callable[[Address], bool] = is_allowed) -> None:
        self._allows = allows
        # No connection is kept: one whose certificate suited one name must not serve another.
        self._direct = httpx2.HTTPTransport(limits=httpx2.Limits(max_keepalive_connections=0))

    def handle_request(self, request: httpx2.Request) -> httpx2.Response:
        if request.url.scheme not in ("http", "https"):
            raise HarvestFailed(_("“%(url)s” is not an http(s) address.") % {"url": request.url})
        try:
            *others, last = checked_addresses(request.url.raw_host.decode(), self._allows)
        except OSError as error:
            raise httpx2.ConnectError(str(error)) from None
        for address in others:
            with suppress(httpx2.ConnectError, httpx2.ConnectTimeout):
                return self._send(request, address)
        return self._send(request, last)

    def close(self) -> None:
        self._direct.close()

    def _send(self, request: httpx2.Request, address: Address) -> httpx2.Response:
        # The Host header and the TLS certificate check still use the host's name.
        pinned = httpx2.Request(
            request.method,
            request.url.copy_with(host=str(address)),
            headers=request.headers,
            stream=request.stream,
            extensions={**request.extensions, "sni_hostname": request.url.raw_host.decode()},
        )
        return self._direct.handle_request(pinned)


def _addresses_of(host: str) -> list[Address]:
    with suppress(ValueError):
        return [ip_address(host)]
    with suppress(OSError, ValueError):
        # An IPv4 address may also be spelt 2130706433, 0x7f.1 or 127.1.
        return [IPv4Address(socket.inet_aton(host.removesuffix(".")))]
    found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    return list(dict.fromkeys(ip_address(each[4][0]) for each in found))


def _allowed_networks() -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(each) for each in settings.HARVEST_NETWORKS]
    except ValueError as error:
        raise Forbidden(f"UNIONCAT_HARVEST_NETWORKS: {error}") from None
