"""Shares pure computation with other processes, so that a long job uses more than one core."""

import gc
import logging
import multiprocessing
import os
import shutil
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from itertools import count, islice
from multiprocessing.connection import Connection
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from types import ModuleType
from typing import Any, TypeVar, get_type_hints

import django
from django.conf import settings
from django.utils import translation
from msgspec import msgpack

logger = logging.getLogger(__name__)

# Less work than this would be over before a worker had started.
JOBS_BEFORE_WORKERS = 2
# This many rows go through each step of a job together, to stay in the CPU's caches.
CHUNK_ROWS = 50
# The parent could not keep up with more, and each takes 70 MB.
_MAX_WORKERS = 2
# Enough to keep a worker busy while the parent does a job and stores some results.
_JOBS_PER_WORKER = 8
_MAX_JOBS_AHEAD = 16

Note = TypeVar("Note")
Job = TypeVar("Job")
Result = TypeVar("Result")


@contextmanager
def shared_out(
    work: Callable[[Job], Result], jobs: Iterable[tuple[Note, Job]]
) -> Iterator[Iterator[tuple[Note, Result]]]:
    """Runs `work` on each job, here or in a worker, and gives the results in the jobs' order.

    Each job comes with a note, which stays in this process and comes back with the result. `work`
    is a module's function that changes nothing and asks no database, and whose annotations msgspec
    can decode. A few jobs are read ahead, but an error is raised only after the results before it.
    """

    def results(rest: Iterator[tuple[Note, Job]]) -> Iterator[tuple[Note, Result]]:
        for note, job in islice(rest, JOBS_BEFORE_WORKERS):
            yield note, work(job)
        yield from _in_order(work, rest, _Pool(work, stack))

    with ExitStack() as stack:
        yield results(iter(jobs))


def spare_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return (cores or 1) - 1


def _in_order(
    work: Callable[[Job], Result], jobs: Iterator[tuple[Note, Job]], pool: "_Pool"
) -> Iterator[tuple[Note, Result]]:
    """Feeds the workers first, yields what is ready next, and works only if it would else wait."""
    # Each job has the future of the worker that took it, or else its result.
    ahead: deque[tuple[Note, Job, Future[Path] | None, Any]] = deque()

    def take_first() -> tuple[Note, Result]:
        note, job, future, result = ahead.popleft()
        return note, pool.result(job, future) if future else result

    failure = None
    while True:
        has_room = pool.has_room(sum(not each[2].done() for each in ahead if each[2]))
        is_ready = ahead and (not ahead[0][2] or ahead[0][2].done())
        if (is_ready and not has_room) or len(ahead) >= _MAX_JOBS_AHEAD:
            yield take_first()
            continue
        try:
            note, job = next(jobs)
            future = pool.submit(job) if has_room else None
            ahead.append((note, job, future, None if future else work(job)))
        except StopIteration:
            break
        except Exception as error:
            failure = error
            break
    # Rather than wait for the last jobs, take back those that no worker has begun.
    for at in reversed(range(len(ahead))):
        note, job, future, _result = ahead[at]
        if future and future.cancel():
            with suppress(Exception):
                ahead[at] = note, job, None, work(job)
    while ahead:
        yield take_first()
    if failure:
        raise failure


class _Pool:
    """Worker processes that start with the first job. If they fail, the parent works alone.

    Jobs and results travel in temporary files, since the executor waits for ever for the rest of
    a long message if the worker that was sending it is killed.
    """

    def __init__(self, work: Callable[[Any], Any], stack: ExitStack) -> None:
        self._work, self._stack = work, stack
        self._size = min(spare_cores(), _MAX_WORKERS)
        self._numbers = count()
        self._probes: list[Future[int]] = []

    def has_room(self, unfinished: int) -> bool:
        is_starting = self._probes and not any(probe.done() for probe in self._probes)
        return not is_starting and unfinished < self._size * _JOBS_PER_WORKER

    def submit(self, job: object) -> "Future[Path] | None":
        """Gives the job to a worker, or returns None if the parent must do it."""
        try:
            if not self._probes:
                self._start()
                if not self.has_room(0):
                    return None
            path = self._folder / str(next(self._numbers))
            path.write_bytes(msgpack.encode(job))
            return self._executor.submit(_do_job, self._work, path)
        except Exception as error:
            self._give_up(error)
            return None

    def result(self, job: object, future: "Future[Path]") -> Any:
        if error := future.cancelled() or future.exception():
            if isinstance(error, BrokenExecutor):
                self._give_up(error)
            # An error of the work itself is raised again here, where it can be handled.
            return self._work(job)
        encoded = future.result().read_bytes()
        future.result().unlink()
        return msgpack.decode(encoded, type=get_type_hints(self._work)["return"])

    def _start(self) -> None:
        enter, context = self._stack.enter_context, multiprocessing.get_context("spawn")
        self._folder = Path(
            enter(TemporaryDirectory(prefix="unioncat-", ignore_cleanup_errors=True))
        )
        lifeline, held_end = context.Pipe(duplex=False)
        language = translation.get_language() or settings.LANGUAGE_CODE
        setup = (enter(lifeline), self._folder, str(settings.DATA_DIR), language)
        self._executor = enter(ProcessPoolExecutor(self._size, context, _start_worker, setup))
        # Closed first, so that the executor waits for no worker to start or to finish.
        enter(held_end)
        # The executor's threads must get their turn while this one computes.
        self._stack.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(0.001)
        # A spawned process imports the main module, which would run a user's script again.
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            self._probes = [self._executor.submit(int) for _ in range(self._size)]
        finally:
            sys.modules["__main__"] = main

    def _give_up(self, cause: BaseException) -> None:
        if self._size:
            logger.warning("A worker has failed, and the work goes on without it: %r", cause)
        self._size = 0


def _start_worker(lifeline: Connection, folder: Path, data_dir: str, language: str) -> None:
    def end_with_parent() -> None:
        # The pipe closes when the parent has finished, or is killed.
        lifeline.poll(None)
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)

    Thread(target=end_with_parent, daemon=True).start()
    # Ctrl-C is for the parent to answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(100_000, 10, 10)
    os.environ["UNIONCAT_DATA"] = data_dir
    django.setup()
    translation.activate(language)
    gc.freeze()


def _do_job(work: Callable[[Any], Any], path: Path) -> Path:
    """Replaces the job in the file by its result."""
    job_type, _result_type = get_type_hints(work).values()
    path.write_bytes(msgpack.encode(work(msgpack.decode(path.read_bytes(), type=job_type))))
    return path
