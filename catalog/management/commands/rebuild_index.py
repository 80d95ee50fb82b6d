from typing import Any

from django.utils.translation import gettext as _

from catalog.management.base import CatalogCommand
from catalog.models import Record
from catalog.search.index import sync


class Command(CatalogCommand):
    help = "Builds a new search index beside the live one, then swaps them."

    def handle(self, *args: Any, **options: Any) -> None:
        sync.rebuild(self.progress)
        self.say(_("Records indexed: %(count)d") % {"count": Record.objects.public().count()})
