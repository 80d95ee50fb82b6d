from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.management.base import CatalogCommand
from catalog.search.engines.solr.client import client_for
from catalog.search.engines.solr.layout import MOST_SHARDS, Cluster, Layout, asking_for
from catalog.search.index import sync
from catalog.support.locks import PUBLISHER, lock


class Command(CatalogCommand):
    help = "Creates and fills the Solr collection, unless it exists with these shards and replicas."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--shards", type=int, help="default: as before, or 1")
        parser.add_argument(
            "--replicas", type=int, help="of each shard; default: as before, or one a node, up to 3"
        )

    def handle(self, *args: Any, shards: int | None, replicas: int | None, **options: Any) -> None:
        if shards is not None and not 1 <= shards <= MOST_SHARDS:
            raise Refused(_("--shards must be from 1 to %(most)d.") % {"most": MOST_SHARDS})
        if replicas is not None and replicas < 1:
            raise Refused(_("--replicas must be at least 1."))
        if not settings.SOLR_URL:
            raise Refused(
                _("Set UNIONCAT_SOLR_URL first, such as http://127.0.0.1:8983/solr/name.")
            )
        client, asked = client_for(settings.SOLR_URL), Layout(shards, replicas)
        with lock(PUBLISHER), asking_for(asked):
            (sync.catch_up if Cluster(client).has(asked) else sync.rebuild)(self.progress)
        self.say(_("The collection is ready."))
        made = Cluster(client).layout._asdict()
        self.say(_("Shards: %(shards)d. Replicas of each: %(replicas)d.") % made)
