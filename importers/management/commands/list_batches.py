import json
from argparse import ArgumentParser
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.formats.json_record import utc_stamp
from catalog.management.base import CatalogCommand
from importers.batches import fail_interrupted
from importers.batches.summary import counts
from importers.management.batch_text import headline, tally
from importers.models import Batch
from importers.projects.state import project_named


class Command(CatalogCommand):
    help = "Lists batches, oldest first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("project", nargs="?", help="only this project's")
        parser.add_argument("--json", action="store_true", help="print a JSON list")

    def handle(self, *args: Any, **options: Any) -> None:
        for batch in Batch.objects.filter(state=Batch.State.STAGING):
            fail_interrupted(batch.project)
        found = Batch.objects.select_related("project").order_by("id")
        if options["project"]:
            found = found.filter(project=project_named(options["project"]))
        if options["json"]:
            self.say(json.dumps([_as_json(batch) for batch in found], ensure_ascii=False))
        else:
            self.say("\n".join(map(_as_text, found)) or _("There are no batches."))


def _as_text(batch: Batch) -> str:
    when = timezone.localtime(batch.created).strftime("%Y-%m-%d %H:%M")
    return f"{headline(batch)}  {when}  {batch.failure or tally(batch)}"


def _as_json(batch: Batch) -> dict[str, Any]:
    return {
        "batch": batch.pk,
        "project": batch.project.slug,
        "kind": batch.kind,
        "state": batch.state,
        "created": utc_stamp(batch.created),
        **counts(batch),
    }
