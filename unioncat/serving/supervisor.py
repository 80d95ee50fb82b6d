"""Keeps child processes alive for exactly as long as this one lives."""

import logging
import math
import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn, Self

logger = logging.getLogger(__name__)

_PACKAGE_PARENT = str(Path(__file__).resolve().parents[2])
_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT)
_POLL_SECONDS = 0.1
# So that a child which cannot start does not take a core.
_SECONDS_BETWEEN_STARTS = 2
_SECONDS_TO_STOP = 12


@dataclass(slots=True)
class _Child:
    name: str
    work: Callable[[int], None]
    # Also the id of the child's own process group.
    pid: int | None = None
    started: float = -math.inf


class Supervisor:
    """Each child is given the lifeline: a pipe that closes when this process stops or is killed."""

    def __enter__(self) -> Self:
        self._children: list[_Child] = []
        self._lifeline, self._held_end = os.pipe()
        self._is_stopping = False
        for number in _STOP_SIGNALS:
            signal.signal(number, self._stop)
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        return self

    def __exit__(self, *exception: object) -> None:
        os.close(self._held_end)
        deadline = time.monotonic() + _SECONDS_TO_STOP
        for child in self._children:
            while child.pid and _exit_code(child.pid) is None:
                if time.monotonic() > deadline:
                    os.kill(child.pid, signal.SIGKILL)
                time.sleep(_POLL_SECONDS / 5)

    def keep(self, name: str, work: Callable[[int], None]) -> None:
        """Calls `work` in a forked process, with the lifeline's file descriptor."""
        self._children.append(child := _Child(name, work))
        self._restart_if_ended(child)

    def watch(self, until: Callable[[], bool] = lambda: False, seconds: float = math.inf) -> None:
        """Replaces children that end. Also returns on a signal to stop."""
        deadline = time.monotonic() + seconds
        while not (self._is_stopping or until() or time.monotonic() > deadline):
            for child in self._children:
                self._restart_if_ended(child)
            time.sleep(_POLL_SECONDS)

    def _restart_if_ended(self, child: _Child) -> None:
        if child.pid and (code := _exit_code(child.pid)) is not None:
            logger.warning("The %s ended with status %d, and is started again", child.name, code)
            child.pid = None
        if not child.pid and time.monotonic() - child.started > _SECONDS_BETWEEN_STARTS:
            child.started = time.monotonic()
            try:
                child.pid = os.fork() or self._work_and_exit(child.work)
            except OSError as error:
                logger.error("The %s could not be started: %s", child.name, error)

    def _work_and_exit(self, work: Callable[[int], None]) -> NoReturn:
        try:
            os.setsid()
            os.close(self._held_end)
            work(self._lifeline)
        except BaseException:
            logger.exception("A forked process failed")
            os._exit(1)
        os._exit(0)

    def _stop(self, *_signal: object) -> None:
        self._is_stopping = True


def become_job_runner(lifeline: int) -> None:
    """Replaces a forked process by `run_jobs`, with the lifeline as its standard input."""
    os.dup2(lifeline, 0)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    paths = os.pathsep.join(filter(None, [_PACKAGE_PARENT, os.environ.get("PYTHONPATH")]))
    command = [sys.executable, "-P", "-m", "unioncat.cli", "run_jobs", "--until-input-ends"]
    os.execve(sys.executable, command, {**os.environ, "PYTHONPATH": paths})


def _exit_code(pid: int) -> int | None:
    """The child's exit code, or None while it lives. Kills what an ended child had started."""
    ended, status = os.waitpid(pid, os.WNOHANG)
    if not ended:
        return None
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)
    return os.waitstatus_to_exitcode(status)
