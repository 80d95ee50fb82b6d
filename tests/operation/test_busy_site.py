"""One web worker with no proxy before it, beside clients that are slow, many or greedy."""

import http.client
import os
import resource
import select
import signal
import socket
import sqlite3
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from urllib.parse import quote, urlsplit

import httpx2
import pytest

from tests.archive import Archive, csv_text, row
from tests.installation import Installation, fetch, request, wait_until

pytestmark = [pytest.mark.standalone, pytest.mark.slow]

HOST = "HTTP/1.1\r\nHost: localhost\r\n"
FORM = "Content-Type: application/x-www-form-urlencoded\r\n"
LARGE = f"GET /static/large.bin {HOST}\r\n"
LARGE_BYTES = 8 * 2**20
PASSWORD = "a long walk"
TOKEN = "a" * 32


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("busy")
    site = Installation(folder / "site").with_project()
    rows = csv_text(row(f"A{n}") for n in range(2000))
    site.run("import_records", "museum", Archive(folder / "in").file("a.csv", rows), "--publish")
    site.add_admin("boss", PASSWORD)
    # More than a socket's buffers hold.
    (site.folder / "static/large.bin").write_bytes(bytes(LARGE_BYTES))
    return site


@pytest.fixture(scope="module")
def address(site):
    with site.serving() as address:
        yield address


@pytest.fixture
def send(address):
    """Opens a connection that sends this much, and reads nothing until it is asked to."""
    with ExitStack() as clients:

        def send(text):
            client = clients.enter_context(socket.socket())
            client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65536)
            client.settimeout(60)
            client.connect(("127.0.0.1", urlsplit(address).port))
            client.sendall(text.encode())
            return client

        yield send


def answer(client):
    reply = http.client.HTTPResponse(client)
    reply.begin()
    return reply


def is_answered(client):
    poll = select.poll()
    poll.register(client, select.POLLIN)
    return bool(poll.poll(0))


def pages_answer(address):
    return all("玉" in fetch(address + path) for path in ("/item/1/", "/search?q=A1"))


@pytest.mark.parametrize(
    "sent",
    [
        "GET /sea",
        f"GET / {HOST}Accept: te",
        f"POST /oai {HOST}{FORM}Content-Length: 1000\r\n\r\nverb=",
        f"POST /oai {HOST}{FORM}Transfer-Encoding: chunked\r\n\r\n9\r\nverb=",
        LARGE,
        LARGE * 5,
    ],
    ids=["line", "headers", "body", "chunks", "download", "downloads sent ahead"],
)
def test_pages_answer_beside_200_slow_clients(address, send, sent):
    for _ in range(200):
        send(sent)
    assert pages_answer(address)


def test_a_slow_client_is_answered_in_the_end(address, send):
    asking, reading = send("GET /item/1/ HT"), send(LARGE)
    assert pages_answer(address)
    asking.sendall(b"TP/1.1\r\nHost: localhost\r\n\r\n")
    assert answer(asking).status == 200
    assert len(answer(reading).read()) == LARGE_BYTES


def test_the_quietest_connection_makes_room_for_a_new_one(address, send):
    allow_open_files(2000)
    first, *others = (send("GET /sea") for _ in range(1050))
    assert pages_answer(address)
    wait_until(lambda: is_answered(first))
    assert not is_answered(others[-1])


def allow_open_files(count):
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(allowed, count), most))


def test_answers_that_nobody_takes_are_not_kept_without_end(site, send):
    def files_kept():
        links = (link for pid in site.processes() for link in Path(f"/proc/{pid}/fd").iterdir())
        kept = 0
        for link in links:
            # The server may close a file between the listing and this look at it.
            with suppress(FileNotFoundError):
                kept += link.readlink().name == "large.bin"
        return kept

    clients = [send(LARGE) for _ in range(200)]
    wait_until(lambda: all(map(is_answered, clients)))
    wait_until(lambda: 0 < files_kept() < 150, seconds=30)


def test_requests_sent_ahead_are_left_for_another_connection(send):
    client = send(f"GET /robots.txt {HOST}\r\n" * 3)
    with client.makefile("rb") as replies:
        text = replies.read()
    assert (text.count(b"200 OK"), b"Connection: close" in text) == (1, True)


def test_head_has_no_body(send):
    for path in ("/item/1/", "/static/large.bin", "/search/download.csv"):
        with send(f"HEAD {path} {HOST}Connection: close\r\n\r\n").makefile("rb") as reply:
            head, _blank, body = reply.read().partition(b"\r\n\r\n")
        assert (b"200 OK" in head, b"Content-Length: 0" in head, body) == (True, False, b"")


def test_pages_answer_while_logins_meet_a_publish(site, address, send):
    form = f"username=boss&password={quote(PASSWORD)}"
    cookies = f"Cookie: csrftoken={TOKEN}; django_language=en\r\nX-CSRFToken: {TOKEN}\r\n"
    login = f"POST /staff/login/ {HOST}{FORM}{cookies}Content-Length: {len(form)}\r\n\r\n{form}"
    with closing(sqlite3.connect(site.folder / "catalogue.sqlite3")) as publisher:
        publisher.execute("BEGIN IMMEDIATE")
        logins = [send(login) for _ in range(8)]
        assert pages_answer(address)
        for reply in map(answer, logins):
            assert (reply.status, b"A publish is running" in reply.read()) == (503, True)
    assert answer(send(login)).status == 302


def test_a_download_that_was_abandoned_gives_up_its_place(send):
    for _ in range(20):
        with send(f"GET /search/download.xlsx {HOST}\r\n") as client:
            client.shutdown(socket.SHUT_RDWR)
    assert answer(send(f"GET /search/download.csv?q=A1 {HOST}\r\n")).status == 200


@pytest.mark.parametrize(
    ("path", "count", "refusal"),
    [
        ("/search/download.xlsx", 20, 429),
        ("//search/%64ownload.csv", 30, 429),
        ("/oai?verb=ListRecords&metadataPrefix=oai_dc", 120, 503),
        ("/sitemap-1.xml", 120, 429),
    ],
)
def test_a_crowd_of_costly_requests_is_thinned(site, address, send, path, count, refusal):
    clients = [send(f"GET {path} {HOST}") for _ in range(count)]
    assert pages_answer(address)
    # They all arrive at once, however slowly this test sends them.
    servers = [pid for pid, words in site.processes().items() if "serve" in words]
    for pid in servers:
        os.kill(pid, signal.SIGSTOP)
    for client in clients:
        client.sendall(b"\r\n")
    for pid in servers:
        os.kill(pid, signal.SIGCONT)
    assert pages_answer(address)
    replies = {(reply.status, reply.headers["Retry-After"]) for reply in map(answer, clients)}
    assert replies == {(200, None), (refusal, "10")}


def test_a_huge_address_is_refused_before_it_is_all_sent(address, send):
    unfinished = answer(send("GET /search?q=" + "z" * 200_000))
    assert (unfinished.status, b"zzz" in unfinished.read()) == (431, False)
    assert request(f"{address}/search?q={'z' * 8_000_000}")[0] == 431
    status, _headers, page = request(f"{address}/search?q={quote('玉' * 301)}")
    assert (status, b"300" in page) == (400, True)


@pytest.mark.parametrize("path", ["/oai", "/staff/login/", "/staff/projects/museum/upload/"])
@pytest.mark.parametrize(
    "header", ["", "Cookie: sessionid=madeupbyme\r\n", "Expect: 100-continue\r\n"]
)
def test_a_large_body_from_a_stranger_is_refused_unread(send, path, header):
    reply = answer(send(f"POST {path} {HOST}{FORM}{header}Content-Length: 2000000\r\n\r\n"))
    assert (reply.status, b"1,048,576" in reply.read()) == (413, True)


@pytest.mark.parametrize(
    "start",
    [
        f"POST /staff/login/ {HOST}Transfer-Encoding: chunked\r\n\r\nffffff\r\n",
        f"\r\n\r\nPOST /staff/login/ {HOST}Content-Length: 9000000\r\n\r\n",
    ],
    ids=["chunks", "after blank lines"],
)
def test_a_strangers_body_is_cut_off_at_the_limit_and_not_kept(site, send, start):
    def temporary_files():
        links = (link for pid in site.processes() for link in Path(f"/proc/{pid}/fd").iterdir())
        return {each for each in map(os.path.realpath, links) if each.endswith("(deleted)")}

    before = temporary_files()
    reply = answer(send(start + "z" * 1_500_000))
    assert (reply.status, b"1,048,576" in reply.read()) == (413, True)
    wait_until(lambda: temporary_files() <= before, seconds=30)


def test_the_limit_on_a_body_is_for_each_request_of_a_connection(send):
    client = send("")
    for _ in range(3):
        head = f"POST /staff/login/ {HOST}{FORM}Content-Length: {2**20}\r\n\r\n"
        client.sendall(head.encode() + b"z" * 2**20)
        reply = answer(client)
        # Django's refusal of a form without a token.
        assert (reply.status, b"<html" in reply.read()) == (403, True)


def test_staff_can_upload_a_large_file(site, address):
    records = csv_text(row(f"B{n}", note="note " * 4000) for n in range(1000)).encode()
    with httpx2.Client(base_url=address, trust_env=False, timeout=300) as staff:
        staff.get("/staff/login/")
        account = {"username": "boss", "password": PASSWORD}
        staff.post(
            "/staff/login/", data=account, headers={"X-CSRFToken": staff.cookies["csrftoken"]}
        )
        started = staff.post(
            "/staff/projects/museum/upload/",
            files={"files": ("large.csv", records)},
            headers={"X-CSRFToken": staff.cookies["csrftoken"]},
        )
        wait_until(lambda: staff.get(started.headers["Location"] + "progress").json()["ended"])
    (kept,) = site.folder.glob("uploads/**/large.csv")
    assert kept.read_bytes() == records
