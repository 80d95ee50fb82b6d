"""Warns of the rows whose themes the site's tree lacks, after its moves."""

import msgspec
from django.db.models import TextField
from django.db.models.functions import Cast

from catalog.support import bulk
from catalog.support.caching import bounded_cache
from catalog.themes.site import site_tree
from importers.batches.staging.key_states import CHUNK
from importers.batches.staging.rows import Staging
from importers.models import ACCEPTED_OUTCOMES
from importers.problems import Problem

_paths_in = msgspec.json.Decoder(tuple[str, ...]).decode


def note_unknown_themes(staging: Staging) -> None:
    tree, field = site_tree(), staging.mapper.field_behind("theme")

    @bounded_cache
    def warnings(themes: str) -> list[Problem]:
        lacking = dict.fromkeys(tree.lacking(tree.moved(path)) for path in _paths_in(themes))
        return [Problem("unknown-theme", field, path) for path in lacking if path]

    entries = staging.batch.entries.filter(outcome__in=ACCEPTED_OUTCOMES, version__isnull=False)
    themes = Cast("version__themes", TextField())
    # The database tells far sooner that there is nothing to warn of.
    if any(map(warnings, entries.values_list(themes, flat=True).distinct().iterator(CHUNK))):
        rows = entries.order_by("id").values_list("id", themes).iterator(CHUNK)
        found = ((entry, "", each) for entry, stored in rows for each in warnings(stored))
        for some in bulk.chunks(found, 10 * CHUNK):
            staging.writer.note(some)
