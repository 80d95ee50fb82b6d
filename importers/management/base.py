"""The base classes of the commands that stage a batch or act on one."""

import json
from argparse import ArgumentParser
from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.management.base import CatalogCommand
from catalog.models import Project
from importers import batches
from importers.batches.stops import cause_to_stop
from importers.batches.summary import json_summary
from importers.management.batch_text import describe, headline, tally
from importers.models import Batch
from importers.projects.state import project_named, working_on


def batch_numbered(number: int) -> Batch:
    """Finds a batch, and marks it as failed if the process that was staging it has died."""
    if batch := Batch.objects.filter(pk=number).first():
        if batch.state == Batch.State.STAGING:
            batches.fail_interrupted(batch.project)
            batch.refresh_from_db()
        return batch
    raise Refused(_("There is no batch %(batch)d.") % {"batch": number})


def _as_json(batch: Batch | None) -> str:
    return json.dumps(json_summary(batch), ensure_ascii=False)


class StagingCommand(CatalogCommand):
    """Stages a batch, and publishes it if asked to."""

    # The first argument, from which `project` finds the project.
    first_argument: dict[str, Any] = {"dest": "project", "help": "the project's slug"}

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(**self.first_argument)
        parser.add_argument("--publish", action="store_true", help="publish the batch at once")
        parser.add_argument("--json", action="store_true", help="print only a JSON summary")

    def project(self, options: dict[str, Any]) -> Project:
        return project_named(options["project"])

    def stage(self, project: Project, options: dict[str, Any]) -> Batch | None:
        raise NotImplementedError

    def without_batch(self, project: Project) -> str:
        """What to print if `stage` made no batch."""
        message = _("The mapping of “%(slug)s” is saved. It has no published records to change.")
        return message % {"slug": project.slug}

    def handle(self, *args: Any, **options: Any) -> None:
        project = self.project(options)
        # The lock is held until publishing, so that no other import makes this batch stale.
        with working_on(project):
            batch = self.stage(project, options)
            stop = cause_to_stop(batch) if batch and options["publish"] else ""
            if batch and options["publish"] and not stop:
                batches.publish(batch, progress=self.progress)

        if options["json"]:
            self.say(_as_json(batch))
        else:
            self.say(describe(batch) if batch else self.without_batch(project))
        if batch and batch.state == Batch.State.STAGED:
            next_step = _("Batch %(batch)d is staged. To publish it, run: publish_batch %(batch)d")
            next_step %= {"batch": batch.pk}
            if stop:
                raise Refused(f"{stop}\n{next_step}")
            if not options["json"]:
                self.say(f"\n{next_step}")


class BatchCommand(CatalogCommand):
    """Acts on one batch, named by its number."""

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("batch", type=int, help="the batch's number")
        parser.add_argument("--json", action="store_true", help="print only a JSON summary")

    def act(self, batch: Batch, options: dict[str, Any]) -> None:
        raise NotImplementedError

    def handle(self, *args: Any, **options: Any) -> None:
        batch = batch_numbered(options["batch"])
        self.act(batch, options)
        self.say(_as_json(batch) if options["json"] else f"{headline(batch)}\n{tally(batch)}")


class KeysCommand(StagingCommand):
    """Stages a batch for records named by their keys."""

    request: Callable[[Project, list[str]], Batch]

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("keys", nargs="+", metavar="key")

    def stage(self, project: Project, options: dict[str, Any]) -> Batch:
        return self.request(project, options["keys"])
