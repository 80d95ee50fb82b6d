"""The server's sockets, driven by hand as Waitress drives them."""

import socket
from contextlib import ExitStack, suppress

import pytest

from unioncat.serving import connections
from unioncat.serving.connections import Listener

pytestmark = pytest.mark.standalone


@pytest.fixture
def listener():
    with Listener(socket.create_server(("127.0.0.1", 0)), room=2) as listener:
        yield listener


@pytest.fixture
def connect(listener):
    """Gives the visitor's end, the server's end and the address of a client that has asked."""
    with ExitStack() as stack:

        def connect():
            visitor = stack.enter_context(socket.create_connection(listener.getsockname(), 60))
            client, (host, port) = listener.accept()
            stack.enter_context(client)
            visitor.sendall(b"GET / HTTP/1.1\r\n\r\n")
            client.recv(100)
            client.setblocking(False)
            return visitor, client, (host, str(port))

        yield connect


def test_an_idle_client_is_dropped_unless_it_waits_for_us(listener, connect, monkeypatch):
    (visitor, idle, _address), (_visitor, waiting, address) = connect(), connect()
    listener.drop_slow_clients()
    assert idle.is_open
    monkeypatch.setattr(connections, "IDLE_SECONDS", -1)
    with listener.answering(*address):
        listener.drop_slow_clients()
    assert (visitor.recv(1), idle.is_open, waiting.is_open) == (b"", False, True)


def test_a_client_that_waits_for_us_does_not_make_room(listener, connect):
    (_visitor, waiting, address), (_other, quiet, _address) = connect(), connect()
    with listener.answering(*address):
        waiting.last_active = 0
        newcomer = connect()[1]
    assert [each.is_open for each in (waiting, quiet, newcomer)] == [True, False, True]


def test_a_fast_reader_gives_way_after_a_megabyte(connect):
    visitor, client, _address = connect()
    sent = 0
    with suppress(BlockingIOError):
        while sent < 2**22:
            sent += len(visitor.recv(client.send(bytes(4096)), socket.MSG_WAITALL))
    assert (sent, client.send(b".")) == (2**20, 1)
