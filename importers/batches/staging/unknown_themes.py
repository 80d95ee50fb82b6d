"""Warns of the rows whose themes the site's tree lacks, after its moves."""

import msgspec
from django.db import connection
from django.db.models import TextField
from django.db.models.functions import Cast

from catalog.search.limits import MAX_QUERY_LENGTH
from catalog.support import bulk
from catalog.themes.site import site_tree
from importers.batches.staging.key_states import CHUNK
from importers.batches.staging.rows import Staging
from importers.models import ACCEPTED_OUTCOMES

_paths_in = msgspec.json.Decoder(tuple[str, ...]).decode
_WARNINGS = """
    INSERT INTO importers_problem (batch_id, entry_id, file_name, code, field, detail)
    SELECT e.batch_id, e.id, '', 'unknown-theme', %s, lacking.path
    FROM importers_entry e CROSS JOIN catalog_version v CROSS JOIN lacking_themes lacking
    WHERE e.batch_id = %s AND e.outcome IN ('new', 'changed', 'unchanged')
    AND v.id = e.version_id AND lacking.themes = CAST(v.themes AS text)
    ORDER BY e.id
"""


def note_unknown_themes(staging: Staging) -> None:
    """Only each different list of themes is read here. The database finds the rows that have it."""
    tree, field = site_tree(), staging.mapper.field_behind("theme")
    entries = staging.batch.entries.filter(outcome__in=ACCEPTED_OUTCOMES, version__isnull=False)
    different = entries.values_list(Cast("version__themes", TextField()), flat=True).distinct()
    lacking = [
        (themes, path[:MAX_QUERY_LENGTH])
        for themes in different.iterator(CHUNK)
        for path in dict.fromkeys(tree.lacking(tree.moved(each)) for each in _paths_in(themes))
        if path
    ]
    if lacking:
        with bulk.joining_whole_tables(), connection.cursor() as cursor:
            cursor.execute("CREATE TEMPORARY TABLE lacking_themes (themes text, path text)")
            cursor.executemany("INSERT INTO lacking_themes VALUES (%s, %s)", lacking)
            cursor.execute(_WARNINGS, [field, staging.batch.pk])
            cursor.execute("DROP TABLE lacking_themes")
