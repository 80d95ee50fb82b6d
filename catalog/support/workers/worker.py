"""The parent's end of a worker process."""

import logging
import os
import socket
import subprocess
import sys
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from django.conf import settings
from django.utils.translation import get_language
from msgspec import msgpack

from catalog.support.workers import wire

logger = logging.getLogger(__name__)

Job = TypeVar("Job")
Result = TypeVar("Result")


@dataclass(slots=True)
class Reply:
    # None until it has come. Empty if the worker failed.
    message: bytes | None = None


class Worker(Generic[Job, Result]):
    def __init__(self, work: Callable[[Job], Result]) -> None:
        self._work, self._decode = work, wire.decoders(work)[1]
        self._greeting = Reply()
        self._awaited = deque([self._greeting])
        self._channel, theirs = socket.socketpair()
        self._channel.setblocking(True)
        self._process: subprocess.Popen[bytes] | None = None
        try:
            with theirs:
                self._process = _start(work, theirs.fileno())
        except OSError as error:
            self._give_up(error)

    def has_room(self, most: int) -> bool:
        """False while it starts, and once it has died."""
        while self._awaited and self._has_spoken():
            self._listen()
        return bool(self._process) and self._greeting.message == b"" and len(self._awaited) < most

    def give(self, job: Job) -> Reply:
        self._awaited.append(reply := Reply())
        try:
            wire.send(self._channel, msgpack.encode(job))
        except OSError as error:
            self._give_up(error)
        return reply

    def result(self, job: Job, reply: Reply) -> Result:
        while reply.message is None:
            self._listen()
        result: Result = self._decode(reply.message) if reply.message else self._work(job)
        return result

    def close(self) -> None:
        self._channel.close()
        if self._process:
            self._process.kill()
            self._process.wait()
            self._process = None

    def _has_spoken(self) -> bool:
        try:
            self._channel.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT)
        except OSError as error:
            return not isinstance(error, BlockingIOError)
        return True

    def _listen(self) -> None:
        try:
            self._awaited[0].message = wire.receive(self._channel)
            self._awaited.popleft()
        except (EOFError, OSError) as error:
            self._give_up(error)

    def _give_up(self, cause: Exception) -> None:
        logger.warning("A worker process has stopped, and the work goes on without it: %r", cause)
        self.close()
        while self._awaited:
            self._awaited.pop().message = b""


def _start(work: Callable[[Job], Result], descriptor: int) -> "subprocess.Popen[bytes]":
    function, language = f"{work.__module__}:{work.__name__}", get_language()
    program = [sys.executable, "-P", "-X", "utf8", "-m", f"{__package__}.process"]
    return subprocess.Popen(
        [*program, str(descriptor), function, language or settings.LANGUAGE_CODE],
        env={
            **os.environ,
            "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
            "UNIONCAT_DATA": str(settings.DATA_DIR),
        },
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        pass_fds=[descriptor],
        # Ctrl-C is for the parent to answer.
        start_new_session=True,
    )
