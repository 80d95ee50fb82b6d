"""Messages between a process and its worker."""

import socket
from collections.abc import Callable
from typing import Any, get_type_hints

from msgspec import msgpack

_LENGTH_BYTES = 8


def send(channel: socket.socket, message: bytes) -> None:
    channel.sendall(len(message).to_bytes(_LENGTH_BYTES) + message)


def receive(channel: socket.socket) -> bytes:
    """Raises EOFError once the other side has gone."""
    return _exactly(channel, int.from_bytes(_exactly(channel, _LENGTH_BYTES)))


def _exactly(channel: socket.socket, count: int) -> bytes:
    received = b""
    while len(received) < count:
        # In one call, or a busy thread would keep this one waiting after every piece.
        if not (more := channel.recv(count - len(received), socket.MSG_WAITALL)):
            raise EOFError
        received += more
    return received


def decoders(work: Callable[[Any], Any]) -> tuple[Callable[[bytes], Any], Callable[[bytes], Any]]:
    """For the function's one argument and for its result, by their annotations."""
    job, result = get_type_hints(work).values()
    return msgpack.Decoder(job).decode, msgpack.Decoder(result).decode
