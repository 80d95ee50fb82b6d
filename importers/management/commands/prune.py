from typing import Any

from django.utils.translation import gettext as _

from catalog.support.command import CatalogCommand
from importers.maintenance.pruning import prune


class Command(CatalogCommand):
    help = "Deletes discarded batches' versions and rows, and files that nothing uses."

    def handle(self, *args: Any, **options: Any) -> None:
        message = _("Cleared: %(batches)d batches, %(uploads)d uploads, %(images)d images")
        cleared = prune()
        self.say(message % cleared)
        if cleared["media"]:
            self.say(_("Sound, film and PDF files cleared: %(media)d") % cleared)
