"""Makes the served copies that kept media lack, and finds the names that they came under."""

from collections.abc import Iterator
from functools import cache

from django.utils.translation import gettext as _

from catalog.content import is_web_url
from catalog.errors import Refused
from catalog.files.media import names, store
from catalog.records.items import CHUNK
from catalog.support.progress import Progress
from importers.batches.attachments.finder import ImageFinder, map_row
from importers.mapping import Mapper
from importers.models import Holding
from importers.projects.state import live_revision


def prepare(progress: Progress) -> Iterator[str]:
    """Gives a line for each public file that cannot be served."""
    shown = Holding.objects.filter(record__version__extras__has_key="media")
    holdings = shown.select_related("record__project", "record__version").order_by("record")
    tools = cache(lambda project: (Mapper(live_revision(project).mapping), ImageFinder(project)))
    for done, holding in enumerate(holdings.iterator(CHUNK)):
        progress(_("Preparing sound, film and documents"), done, None)
        record = holding.record
        assert record.version
        media = (record.version.extras or {})["media"]
        kept = [name for name in media if not is_web_url(name) and store.is_kept(name)]
        is_named = all(names.is_noted(record.project, record.key, name) for name in kept)
        if not is_named and (row := holding.entry.published_row) and row.file.batch.upload:
            # The finder notes the name of each file that it finds.
            mapper, finder = tools(record.project)
            map_row(mapper, row, finder)
        for name in kept:
            try:
                store.served_path(name)
            except Refused as refusal:
                message = _("%(slug)s: a file of the record “%(key)s” is not served. %(cause)s")
                yield message % {"slug": record.project.slug, "key": record.key, "cause": refusal}
