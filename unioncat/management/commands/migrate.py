from typing import Any

from django.core.management.commands import migrate

from catalog.changes import link_all, links_format
from catalog.curating.people.authorities import key_all_names
from catalog.links.updating import LINKS_FORMAT
from catalog.management.base import CatalogCommand
from importers.repairs.examining import examine_all
from importers.repairs.upgrading import name_unsearched_documents, prepare_media, upgrade_projects

# With any of these, the tables may not be those of today's models.
_PARTIAL = ("app_label", "plan", "check_unapplied", "fake", "prune")


class Command(CatalogCommand, migrate.Command):
    help = "Updates the database, and brings over what an earlier release stored."
    needs_database = False

    def handle(self, *args: Any, **options: Any) -> None:
        migrate.Command.handle(self, *args, **options)
        if any(options[name] for name in _PARTIAL):
            return
        for step in (upgrade_projects, prepare_media, examine_all, name_unsearched_documents):
            for line in step(self.progress):
                self.say(line)
        if links_format() != LINKS_FORMAT:
            key_all_names()
            link_all(self.progress)
