import time
from ipaddress import ip_address
from itertools import pairwise

import pytest

from importers.harvest.guard import is_public
from tests.archive import run
from tests.catalogue import content, put
from tests.loopback import answering, never_answering


@pytest.fixture
def host(db):
    asked = []

    def answer(method, path):
        asked.append(time.monotonic())
        status = {"/gone": 404, "/moved": 301, "/loop": 302}.get(path, 200)
        if path == "/no-head" and method == "HEAD":
            status = 405
        return status, {"Location": "/fine" if path == "/moved" else "/loop"}, b""

    with answering(answer) as address:
        paths = ("fine", "gone", "moved", "loop", "no-head")
        put({each: content(f"{address}/{each}", [f"{address}/fine"], title="玉") for each in paths})
        yield asked


def test_dead_links_are_listed_with_the_cause_at_the_given_rate(host):
    printed = run("check_links", "museum", "--allow-private", "--rate", 40, "--timeout", 120)
    *lines, tally = [line.split("\t") for line in printed.splitlines()]
    assert {line[2]: line[4] for line in lines} == {
        "gone": "HTTP 404",
        "loop": "too many redirects",
    }
    assert tally == ["8 answered, 2 dead, 0 skipped"]
    assert min(later - earlier for earlier, later in pairwise(host)) >= 1 / 40


def test_a_redirect_to_another_protocol_is_dead(db):
    with answering(lambda method, path: (302, {"Location": "ftp://127.0.0.1/a"}, b"")) as address:
        put({"moved": content(address, title="玉")})
        printed = run("check_links", "museum", "--allow-private")
    assert printed.endswith("is not an http(s) address.\n0 answered, 1 dead, 0 skipped\n")


def test_a_host_that_says_nothing_times_out(db):
    with never_answering() as address:
        put({"silent": content(f"{address}/silent", title="玉")})
        printed = run("check_links", "museum", "--allow-private", "--timeout", 0.05)
    assert printed.endswith("\ttimed out\n0 answered, 1 dead, 0 skipped\n")


def test_a_private_address_is_not_contacted_unless_allowed(host):
    assert run("check_links", "museum").endswith("0 answered, 0 dead, 10 skipped\n")
    assert host == []


def test_which_addresses_are_private():
    private = ("127.0.0.1", "10.0.0.1", "169.254.0.1", "::1", "::ffff:10.0.0.1", "fd00::1")
    assert not any(is_public(ip_address(each)) for each in private)
    assert is_public(ip_address("140.109.0.1"))
