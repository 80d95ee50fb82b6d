from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.search.index import sync
from catalog.support.command import CatalogCommand


class Command(CatalogCommand):
    help = "Uploads the Solr config set, then creates and fills the collection, unless it exists."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.SOLR_URL:
            raise Refused(
                _("Set UNIONCAT_SOLR_URL first, such as http://127.0.0.1:8983/solr/name.")
            )
        sync.catch_up(self.progress)
        self.say(_("The collection is ready."))
