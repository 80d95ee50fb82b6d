"""A job's request and progress, kept as JSON in a folder that also holds the job's files."""

import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Any

import msgspec
from django.conf import settings
from django.utils import timezone

from catalog.models import Project
from catalog.support.atomic_files import whole_file

_FILE_NAME = "job.json"
_SECONDS_BETWEEN_SAVES = 0.3


class State(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


class Job(msgspec.Struct, dict=True):
    project_id: int
    # A key of `work.KINDS` or a kind of batch, and the arguments of its function.
    kind: str
    arguments: dict[str, Any]
    author: str
    language: str
    # The page to go back to if it fails, and the one to go on to once it is done.
    origin: str
    destination: str = ""
    id: str = msgspec.field(default_factory=lambda: uuid.uuid4().hex)
    created: datetime = msgspec.field(default_factory=timezone.now)
    state: State = State.QUEUED
    step: str = ""
    done: int = 0
    total: int | None = None
    # The job's outcome, or why it failed.
    message: str = ""
    # The label of each file to download, by its name in the job's folder.
    files: dict[str, str] = {}
    # Whether the message of a job that did not fail asks for more work.
    is_warning: bool = False
    is_dismissed: bool = False
    # When its progress was last saved, by this process's clock. It is not stored.
    _reported = 0.0

    @property
    def project(self) -> Project:
        return Project.objects.get(pk=self.project_id)

    @property
    def folder(self) -> Path:
        return Path(settings.DATA_DIR, "jobs", str(self.project_id), self.id)

    @property
    def has_ended(self) -> bool:
        return self.state in (State.DONE, State.FAILED)

    @property
    def has_failed(self) -> bool:
        return self.state == State.FAILED

    def report(self, step: str, done: int, total: int | None, /) -> None:
        """Saves the job's progress, a few times a second at most."""
        if step != self.step or time.monotonic() - self._reported > _SECONDS_BETWEEN_SAVES:
            self.step, self.done, self.total, self._reported = step, done, total, time.monotonic()
            self.save()

    def save(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        with whole_file(self.folder / _FILE_NAME) as file:
            file.write(msgspec.json.encode(self))


def stored_jobs(project_id: int | str = "*", job_id: str = "*") -> Iterator[Job]:
    for path in Path(settings.DATA_DIR, "jobs").glob(f"{project_id}/{job_id}/{_FILE_NAME}"):
        with suppress(FileNotFoundError, msgspec.DecodeError):
            yield msgspec.json.decode(path.read_bytes(), type=Job)
