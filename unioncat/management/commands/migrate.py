from typing import Any

from django.core.management.commands import migrate
from django.utils.translation import gettext as _

from catalog.support.command import CatalogCommand
from importers.batches.earlier_leaks import take_down
from importers.batches.earlier_years import reread_years
from importers.batches.permalinks import resolve_entities_in_keys
from importers.maintenance import served_media
from importers.repairs.examining import examine_all

# With any of these, the tables may not be those of today's models.
_PARTIAL = ("app_label", "plan", "check_unapplied", "fake", "prune")


class Command(CatalogCommand, migrate.Command):
    help = "Updates the database, and takes down what a project's own mapping keeps private."
    needs_database = False

    def handle(self, *args: Any, **options: Any) -> None:
        migrate.Command.handle(self, *args, **options)
        if any(options[name] for name in _PARTIAL):
            return
        resolve_entities_in_keys()
        reread_years()
        cut = _("%(slug)s: “%(field)s” is private, and was taken out of the record “%(key)s”.")
        withdrawn = _(
            "%(slug)s: the record “%(key)s” cannot be made without the private field “%(field)s”, "
            "and was withdrawn. It returns once its row or the mapping is mended."
        )
        for slug, (entry, field, mended) in take_down(self.progress):
            key = entry.record.key if entry.record else ""
            self.say((cut if mended else withdrawn) % {"slug": slug, "key": key, "field": field})
        for line in served_media.prepare(self.progress):
            self.say(line)
        for line in examine_all(self.progress):
            self.say(line)
