from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers import batches
from importers.batches.publishing import ShowsPrivate
from importers.management.base import BatchCommand
from importers.models import Batch


class Command(BatchCommand):
    help = "Puts back the records and the mapping as they were before a published batch."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--show-private", action="store_true", help="even if private fields become public again"
        )

    def act(self, batch: Batch, options: dict[str, Any]) -> None:
        try:
            batches.undo(batch, show_private=options["show_private"], progress=self.progress)
        except ShowsPrivate as refusal:
            advice = _("If that is meant, add --show-private.")
            raise Refused(f"{refusal} {advice}") from None
