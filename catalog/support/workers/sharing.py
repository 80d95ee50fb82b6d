"""Runs a function on a stream of jobs, here and in workers, and gives the results in order."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import TypeVar

from catalog.support.workers.worker import Job, Reply, Result, Worker

# A worker takes about as long to start as these jobs take, so less work starts none.
JOBS_BEFORE_WORKERS = 6
# With more, this process could not keep up with them, and each takes 70 MB.
_MOST_WORKERS = 2
# Enough for a worker to keep busy while this process does a job and stores some results.
_JOBS_PER_WORKER = 8
_MOST_UNDER_WAY = 16
# So many rows go through each step of a job together. Code and data then stay in the CPU's caches.
LOT = 50

Note = TypeVar("Note")


@contextmanager
def shared_out(
    work: Callable[[Job], Result], jobs: Iterable[tuple[Note, Job]]
) -> Iterator[Iterator[tuple[Note, Result]]]:
    """Each job comes with a note, which stays in this process and comes back with the result.

    `work` is a module's function that changes nothing and asks no database, and whose annotations
    msgspec can decode. A few jobs are read ahead, but errors are raised in their turn.
    """
    with ExitStack() as stack:

        def start() -> list[Worker[Job, Result]]:
            return [stack.enter_context(closing(Worker(work))) for _ in range(_spare_cores())]

        yield _in_order(work, iter(jobs), start)


def _in_order(
    work: Callable[[Job], Result],
    jobs: Iterator[tuple[Note, Job]],
    start: Callable[[], list[Worker[Job, Result]]],
) -> Iterator[tuple[Note, Result]]:
    for count, (note, job) in enumerate(jobs, 1):
        yield note, work(job)
        if count == JOBS_BEFORE_WORKERS:
            yield from _with_workers(work, jobs, start())


def _with_workers(
    work: Callable[[Job], Result],
    jobs: Iterator[tuple[Note, Job]],
    workers: list[Worker[Job, Result]],
) -> Iterator[tuple[Note, Result]]:
    """Feeds the workers first, hands over what is ready next, and works only if it would wait."""
    under_way: deque[tuple[Note, Reply, Callable[[], Result]]] = deque()
    failure = None
    while True:
        free = next((each for each in workers if each.has_room(_JOBS_PER_WORKER)), None)
        is_ready = under_way and under_way[0][1].message is not None
        if (is_ready and not free) or len(under_way) >= _MOST_UNDER_WAY:
            note, _reply, finish = under_way.popleft()
            yield note, finish()
            continue
        try:
            note, job = next(jobs)
            if free:
                reply = free.give(job)
                under_way.append((note, reply, partial(free.result, job, reply)))
            else:
                under_way.append((note, Reply(b""), partial(_as_it_is, work(job))))
        except StopIteration:
            break
        except Exception as error:
            failure = error
            break
    for note, _reply, finish in under_way:
        yield note, finish()
    if failure:
        raise failure


def _as_it_is(result: Result) -> Result:
    return result


def _spare_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min((cores or 1) - 1, _MOST_WORKERS)
