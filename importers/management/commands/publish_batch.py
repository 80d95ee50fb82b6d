from typing import Any

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers import batches
from importers.batches.publishing import Stale
from importers.management.base import BatchCommand
from importers.models import Batch


class Command(BatchCommand):
    help = "Publishes a staged batch, whole or not at all."

    def act(self, batch: Batch, options: dict[str, Any]) -> None:
        try:
            batches.publish(batch, progress=self.progress)
        except Stale as stale:
            advice = _("To see what it would change now, run: restage_batch %(batch)d")
            raise Refused(f"{stale} {advice % {'batch': batch.pk}}") from None
