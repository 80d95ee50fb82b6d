"""Which addresses the workbench may reach. No name is looked up, and no socket is opened, but to
this file's own server on loopback."""

import socket
import ssl
import subprocess
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer
from ipaddress import ip_address

import httpx2
import pytest
from django.http import QueryDict

from importers.harvest import guard
from importers.harvest.errors import HarvestFailed
from importers.harvest.repository import Repository
from importers.models import HarvestSchedule
from importers.readers import ReadOptions
from tests.importers.harvest.repository import reply
from workbench.harvests import HarvestForm

pytestmark = pytest.mark.standalone

PUBLIC, OTHER_PUBLIC = "140.109.1.1", "2001:288:1001::1"
IDENTITY = b"HTTP/1.1 200 OK\r\n\r\n" + reply("<Identify/>")[2]
NOT_PUBLIC = """
    0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 100.100.100.200 127.0.0.1 127.255.0.9 169.254.169.254
    168.63.129.16 172.16.0.1 172.31.255.255 192.0.0.192 192.0.2.1 192.88.99.1 192.168.0.1 198.18.0.1
    224.0.0.1 239.1.1.1 240.0.0.1 255.255.255.255 :: ::1 fe80::1 fe80::1%eth0 fec0::1 fd00:ec2::254
    ff02::1 ff0e::1 100::1 2001:db8::1 3fff::1 ::ffff:127.0.0.1 ::ffff:100.64.0.1 ::127.0.0.1
    ::ffff:0:10.0.0.1 64:ff9b::10.0.0.1 64:ff9b:1::1 2002:7f00:1:: 2001:0:1::80ff:fffe
    2001:288::5efe:10.0.0.1
"""


class FakeSocket:
    def __init__(self, network):
        self._network, self._unread = network, network.replies.pop(0)

    def send(self, data):
        self._network.sent += bytes(data)
        return len(data)

    def recv(self, size):
        data, self._unread = self._unread, b""
        return data

    def setsockopt(self, *arguments):
        pass

    settimeout = close = setsockopt


class FakeNetwork:
    """A name gives each of its answers in turn, and the last one from then on."""

    def __init__(self):
        self.names, self.replies, self.unreachable = {}, [], set()
        self.connections, self.sent = [], b""

    def look_up(self, host, *arguments, **options):
        if not (answers := self.names.get(host)):
            raise socket.gaierror("no such name")
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        return [(0, 0, 0, "", (address, 0)) for address in answer.split()]

    def connect(self, place, *arguments, **options):
        self.connections.append(place)
        if place[0] in self.unreachable:
            raise OSError("unreachable")
        return FakeSocket(self)


@pytest.fixture
def network(monkeypatch):
    network = FakeNetwork()
    monkeypatch.setattr(socket, "getaddrinfo", network.look_up)
    monkeypatch.setattr(socket, "create_connection", network.connect)
    monkeypatch.setattr(socket, "socket", lambda *arguments: pytest.fail("a real socket"))
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    return network


@pytest.fixture
def identify(network, tmp_path):
    def identify(url="http://archive.example/oai"):
        with closing(Repository(url, ReadOptions(), guard.GuardedTransport())) as repository:
            return repository.ask("Identify", {}, tmp_path / "reply.xml")

    return identify


def redirect(url):
    return f"HTTP/1.1 302 Found\r\nLocation: {url}\r\nContent-Length: 0\r\n\r\n".encode()


def test_the_rule():
    assert [each for each in NOT_PUBLIC.split() if guard.is_allowed(ip_address(each))] == []
    public = [PUBLIC, OTHER_PUBLIC, "172.32.0.1", f"::ffff:{PUBLIC}", f"64:ff9b::{PUBLIC}"]
    assert [each for each in public if not guard.is_allowed(ip_address(each))] == []


def test_the_setting_allows_its_networks_and_no_others(settings):
    settings.HARVEST_NETWORKS = ["10.0.0.0/24", "::1"]
    allowed = [each for each in NOT_PUBLIC.split() if guard.is_allowed(ip_address(each))]
    assert allowed == ["10.0.0.1", "::1"]
    settings.HARVEST_NETWORKS = ["campus"]
    with pytest.raises(guard.Forbidden, match="UNIONCAT_HARVEST_NETWORKS: 'campus'"):
        guard.is_allowed(ip_address("10.0.0.1"))


@pytest.mark.parametrize(
    "host",
    [
        *("127.0.0.1", "2130706433", "0x7f.1", "127.1", "017700000001", "0177.0.0.1", "0"),
        *("127.0.0.1.", "[::1]", "[::ffff:7f00:1]", "inside.example", "mixed.example"),
    ],
)
def test_a_private_host_is_refused_typed_or_redirected_to(network, identify, host):
    network.names = {
        "archive.example": [PUBLIC],
        "inside.example": ["10.0.0.1"],
        "mixed.example": [f"{PUBLIC} ::1"],
    }
    url = f"http://{host}/oai"
    form = HarvestForm(QueryDict(f"url={url}"), HarvestSchedule())
    assert "url" in form.errors
    with pytest.raises(HarvestFailed, match=r"private network|Invalid IPv4"):
        identify(url)
    assert network.connections == []

    network.replies = [redirect(url)]
    # The client itself takes 0177.0.0.1 for no address, and does not follow.
    with pytest.raises(HarvestFailed, match="302" if "0177." in host else "private network"):
        identify()
    assert network.connections == [(PUBLIC, 80)]


@pytest.mark.parametrize(
    "url",
    [
        "ftp://a.example/",
        "http://",
        "http://[x/",
        "http://a.example:70000/",
        "http://a:b@a.example/",
    ],
)
def test_the_form_refuses_other_faulty_addresses(network, url):
    assert "url" in HarvestForm(QueryDict(f"url={url}"), HarvestSchedule()).errors


def test_the_form_takes_a_name_that_cannot_be_looked_up_yet(network):
    assert "url" not in HarvestForm(QueryDict("url=http://a.example/"), HarvestSchedule()).errors


def test_a_name_that_changes_its_answer_gains_nothing(network, identify):
    network.names = {"archive.example": [PUBLIC, "10.0.0.1"]}
    network.replies = [redirect("/elsewhere")]
    with pytest.raises(guard.Forbidden):
        identify()
    assert network.connections == [(PUBLIC, 80)]


def test_public_redirects_and_second_addresses_are_used_and_no_proxy(
    network, identify, monkeypatch
):
    for name in ("http_proxy", "HTTP_PROXY", "ALL_PROXY"):
        monkeypatch.setenv(name, "http://proxy.example:3128")
    network.names = {"archive.example": [PUBLIC], "new.example": [f"{OTHER_PUBLIC} {PUBLIC}"]}
    network.replies, network.unreachable = (
        [redirect("//new.example:81/"), IDENTITY],
        {OTHER_PUBLIC},
    )
    assert identify().response_date
    assert network.connections == [(PUBLIC, 80), (OTHER_PUBLIC, 81), (PUBLIC, 81)]
    assert b"Host: archive.example\r\n" in network.sent
    assert b"Host: new.example:81\r\n" in network.sent


@pytest.mark.needs("openssl")
def test_a_certificate_must_suit_the_name(settings, monkeypatch, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test"
    names = ["-addext", "subjectAltName=DNS:archive.example,IP:127.0.0.1"]
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), *names, *files], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    settings.HARVEST_NETWORKS = ["127.0.0.1"]

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.wfile.write(b"HTTP/1.1 204 No Content\r\n\r\n")

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        ours = [(socket.AF_INET, socket.SOCK_STREAM, 0, "", server.server_address)]
        monkeypatch.setattr(socket, "getaddrinfo", lambda *arguments, **options: ours)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            with httpx2.Client(transport=guard.GuardedTransport()) as client:
                port = server.server_port
                assert client.get(f"https://archive.example:{port}/").status_code == 204
                with pytest.raises(httpx2.ConnectError, match=r"other\.example"):
                    client.get(f"https://other.example:{port}/")
        finally:
            server.shutdown()
