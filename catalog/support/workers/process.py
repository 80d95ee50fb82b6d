"""A worker: `python -m catalog.support.workers.process SOCKET MODULE:FUNCTION LANGUAGE`."""

import gc
import os
import pkgutil
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread

from catalog.support.workers import wire


def main(descriptor: str, function: str, language: str) -> None:
    channel = socket.socket(fileno=int(descriptor))
    jobs, results = SimpleQueue[bytes](), SimpleQueue[bytes]()
    # With a thread for each direction, neither process ever waits for the other to listen.
    _while_connected(lambda: jobs.put(wire.receive(channel)))
    _while_connected(lambda: wire.send(channel, results.get()))
    sys.setswitchinterval(0.001)
    gc.set_threshold(100_000, 10, 10)

    # Slow to import, so only now that the parent's death would be noticed.
    import django
    from django.utils import translation
    from msgspec import msgpack

    django.setup()
    translation.activate(language)
    work = pkgutil.resolve_name(function)
    decode, _ = wire.decoders(work)
    gc.freeze()
    results.put(b"")
    while True:
        job, result = jobs.get(), b""
        # The parent then does the job itself, and so raises the error where it can be handled.
        with suppress(Exception):
            result = msgpack.encode(work(decode(job)))
        results.put(result)


def _while_connected(step: Callable[[], None]) -> None:
    """Repeats the step in a thread. However the parent ends, this process ends with it."""

    def repeat() -> None:
        try:
            while True:
                step()
        finally:
            os._exit(0)

    Thread(target=repeat, daemon=True).start()


if __name__ == "__main__":
    main(*sys.argv[1:])
