from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Record
from catalog.support.command import CatalogCommand
from catalog.support.locks import PUBLISHER, lock
from importers.maintenance.verifying import problems
from importers.repairs.examining import examine_all

_FAULTS_LISTED = 50


class Command(CatalogCommand):
    help = "Compares the database with its batches, its images and the search index."

    def handle(self, *args: Any, **options: Any) -> None:
        # A project's lock comes before the publisher's.
        repairs = list(examine_all(self.progress))
        with lock(PUBLISHER):
            found = list(islice(problems(self.progress), _FAULTS_LISTED + 1))
            count = Record.objects.public().count()
        if found or repairs:
            listed = found[:_FAULTS_LISTED] + ["…"] * (len(found) > _FAULTS_LISTED)
            raise Refused("\n".join(listed + repairs))
        message = _("The database and the index agree. Published records: %(count)d")
        self.say(message % {"count": count})
