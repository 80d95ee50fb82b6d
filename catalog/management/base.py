"""The base class of unioncat's commands: their language, progress bar and error messages."""

import os
import sys
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import translation
from django.utils.translation import gettext as _
from tqdm import tqdm

from catalog.errors import Refused
from catalog.models import Project
from catalog.search import Unavailable
from catalog.support import readiness


class ProgressBar:
    """Shows progress on standard error, if that is a terminal."""

    def __init__(self) -> None:
        self._step = ""
        self._bar: tqdm[Any] | None = None

    def __call__(self, step: str, done: int, total: int | None, /) -> None:
        if self._bar is None or step != self._step:
            self.close()
            self._step = step
            self._bar = tqdm(desc=step, unit="", leave=False, disable=None, file=sys.stderr)
        self._bar.total = total
        self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None


class CatalogCommand(BaseCommand):
    requires_system_checks = []
    needs_database = True
    finishes_a_restore = False
    progress: ProgressBar

    def execute(self, *args: Any, **options: Any) -> str | None:
        self.progress = ProgressBar()
        with translation.override(_terminal_language()):
            try:
                unfinished = "" if self.finishes_a_restore else readiness.unfinished_restore()
                if cause := readiness.outdated_library() or unfinished:
                    raise Refused(cause)
                if self.needs_database:
                    _require_migrations()
                return super().execute(*args, **options)
            except Refused as refusal:
                raise CommandError(refusal) from refusal
            except Unavailable as error:
                message = _("Stopped by the search index: %(cause)s")
                raise CommandError(message % {"cause": error.__cause__ or error}) from error
            except (OSError, OperationalError) as error:
                message = _("Stopped by the disk or the database: %(cause)s") % {"cause": error}
                raise CommandError(message) from error
            finally:
                self.progress.close()

    def say(self, text: str) -> None:
        self.progress.close()
        try:
            self.stdout.write(text)
            self.stdout.flush()
        except BrokenPipeError:
            # A reader such as `head` has had enough. That is no failure of the work.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _terminal_language() -> str:
    locale = os.environ.get("LC_ALL") or os.environ.get("LC_MESSAGES") or os.environ.get("LANG", "")
    return "zh-hant" if locale.startswith("zh") else "en"


def _require_migrations() -> None:
    executor = MigrationExecutor(connection)
    is_behind = executor.migration_plan(executor.loader.graph.leaf_nodes())
    if is_behind or Project.objects.filter(needs_upgrade=True).exists():
        raise Refused(_("The database is not ready for this version. Run the migrate command."))
