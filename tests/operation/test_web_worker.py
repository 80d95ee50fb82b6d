"""A web worker's loop, turned by hand."""

import socket
from contextlib import closing

import pytest
from waitress import wasyncore

from unioncat.serving import worker

pytestmark = pytest.mark.standalone


def test_a_newcomer_is_not_taken_for_the_idle_client_whose_file_number_it_gets():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        server = worker.Server(lambda *_request: [], listener)
        with closing(server), socket.create_connection(listener.getsockname()):
            wasyncore.poll2(60, server._map)
            (idle,) = server.active_channels.values()
            idle.last_activity = server.next_channel_cleanup = 0
            with socket.create_connection(listener.getsockname()) as newcomer:
                wasyncore.poll2(60, server._map)
                kept = list(server.active_channels.values())
                assert [client.addr for client in kept] == [newcomer.getsockname()]
                kept[0].drop()
