"""Queues jobs, runs them, and tells a running job from one whose process died."""

import errno
import logging
import multiprocessing
import os
import shutil
import threading
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import OperationalError, close_old_connections, connections
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from huey import SqliteHuey, crontab

from catalog.errors import Refused
from catalog.search import Unavailable
from catalog.search.index import sync
from catalog.support import locks
from catalog.support.locks import Busy, forget, lock
from importers.harvest.runs import run_due
from workbench.jobs.store import Job, State, stored_jobs
from workbench.jobs.work import KINDS, stage_asked

logger = logging.getLogger(__name__)

KEPT_FOR = timedelta(days=7)
# Harvests wait on other people's servers. Those that are due take at most one worker, and those
# that were asked for another, so that one is always left.
_WORKERS = 3
_HARVEST_RETRY_SECONDS = 2
_BRIEF_WAIT_SECONDS = 2.0


def start(job: Job) -> None:
    """Saves and queues the job, and deletes the project's expired ones."""
    for old in stored_jobs(job.project_id):
        if old.has_ended and old.created < timezone.now() - KEPT_FOR:
            shutil.rmtree(old.folder, ignore_errors=True)
            forget(f"job-{old.id}")
    job.save()
    _run_task()(job.project_id, job.id)


def find(project_id: int, job_id: str) -> Job | None:
    return next(map(_failed_if_killed, stored_jobs(project_id, job_id)), None)


def recent(project_id: int) -> list[Job]:
    """The project's jobs, newest first."""
    jobs = map(_failed_if_killed, stored_jobs(project_id))
    return sorted(jobs, key=lambda job: job.created)[::-1]


def wait_briefly(job: Job) -> None:
    """Waits a moment for the job to end, so that quick work needs no progress page."""
    deadline = time.monotonic() + _BRIEF_WAIT_SECONDS
    while not _reread(job).has_ended and time.monotonic() < deadline:
        time.sleep(0.05)


def run_forever() -> None:
    huey, tasks = task_queue(settings.DATA_DIR)
    # The jobs' own files are the truth. The queue may lack a job that a dying runner took, or
    # name tasks as an earlier release did. A job that is queued twice still runs once.
    huey.flush()
    for job in sorted(stored_jobs(), key=lambda job: job.created):
        if job.state == State.QUEUED:
            _run_task()(job.project_id, job.id)
    tasks["check_index"]()
    tasks["run_due"]()
    huey.pre_execute()(lambda task: close_old_connections())
    # Huey's workers are daemons, which may start no process lest it be orphaned. A long job starts
    # some through `shared_out`, and those end with their parent by themselves.
    huey.on_startup()(lambda: setattr(multiprocessing.current_process(), "daemon", False))
    huey.storage.close()
    connections.close_all()
    options = {"initial_delay": 0.1, "max_delay": 0.2}
    _tie_children_to_this_process()
    locks.announce(locks.JOB_RUNNER)
    huey.create_consumer(workers=_WORKERS, worker_type="process", **options).run()


def _tie_children_to_this_process() -> None:
    """Makes Huey's workers end with the runner. They would go on taking jobs after it is killed."""
    runner, is_runner = os.getpid(), True

    def end_with_runner() -> None:
        while os.getppid() == runner:
            time.sleep(0.2)
        # Every job is all or nothing, so none needs time to finish.
        os._exit(1)

    def watch() -> None:
        nonlocal is_runner
        # Not in a process that a job forks in turn.
        if is_runner:
            is_runner = False
            threading.Thread(target=end_with_runner, daemon=True).start()

    os.register_at_fork(after_in_child=watch)


@cache
def task_queue(data_dir: Path) -> tuple[Any, dict[str, Any]]:
    """The Huey queue of a data folder, and its tasks by name."""
    huey = SqliteHuey("unioncat", filename=str(data_dir / "tasks.sqlite3"), results=False)
    return huey, {
        "run": huey.task(name="run")(_run),
        "check_index": huey.task(name="check_index")(_check_index),
        "run_due": huey.periodic_task(crontab(minute="*"), name="run_due")(run_due),
    }


def _run_task() -> Any:
    return task_queue(settings.DATA_DIR)[1]["run"]


def _check_index() -> None:
    try:
        sync.repair()
    except Unavailable as error:
        logger.warning("The search index could not be checked: %r", error.__cause__ or error)


def _run(project_id: int, job_id: str) -> None:
    """Does the job, unless it has been started before."""
    with lock(f"job-{job_id}"):
        job = next(stored_jobs(project_id, job_id), None)
        if not (job and job.state == State.QUEUED):
            return
        try:
            # One requested harvest runs at a time. The others wait in the queue, not in a worker.
            with lock("asked-harvests", wait=False) if job.kind == "harvest" else nullcontext():
                job.state = State.RUNNING
                job.save()
                with translation.override(job.language):
                    job.state = _attempt(job)
                job.save()
        except Busy:
            _run_task().schedule((project_id, job_id), delay=_HARVEST_RETRY_SECONDS)


def _attempt(job: Job) -> State:
    """Does the job's work, and turns any error into its message."""
    try:
        work: Callable[..., object] = KINDS.get(job.kind) or stage_asked
        work(job, **job.arguments)
    except Refused as refusal:
        job.message = str(refusal)
    except (OSError, OperationalError) as error:
        cause = getattr(error, "strerror", None) or error
        if getattr(error, "errno", None) == errno.ENOSPC:
            cause = _("No space left on device")
        job.message = _("Stopped by the disk or the database: %(cause)s") % {"cause": cause}
    except Exception:
        logger.exception("The job %s failed", job.id)
        job.message = _("Something went wrong in unioncat. The server's log has the details.")
    else:
        return State.DONE
    return State.FAILED


def _reread(job: Job) -> Job:
    return next(stored_jobs(job.project_id, job.id), job)


def _failed_if_killed(job: Job) -> Job:
    """Marks a running job as failed if no process holds its lock."""
    if job.state == State.RUNNING:
        with suppress(Busy), lock(f"job-{job.id}", wait=False):
            if (job := _reread(job)).state == State.RUNNING:
                job.state = State.FAILED
                job.message = _(
                    "The server stopped during this work. Nothing is left half done: the "
                    "project's page shows how each batch stands."
                )
                job.save()
    return job
