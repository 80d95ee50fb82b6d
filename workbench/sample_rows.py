"""A row of an upload as staging will take it, for the page beside the mapping form."""

from catalog.models import Project
from importers.batches.staging.corrected_rows import Layers, layers_of
from importers.batches.staging.key_states import key_states_of
from importers.batches.staging.picture_sources import MERGE_KIND
from importers.corrections.merging import merged
from importers.drafting.profile import Profile, Sample
from importers.mapping import Mapper
from importers.models import Absence, SourceRow
from importers.readers.tables.workbooks import TABLE_FORMATS
from importers.rows.nodes import Node
from workbench.mapping.editor import MappingEditor


def as_staged(
    project: Project, editor: MappingEditor, mapper: Mapper, profile: Profile, row: Sample
) -> Node:
    """With its record's corrections, its mends in the batch, and what a merge leaves alone."""
    if not editor.upload:
        return row.tree
    batch, layers = editor.batch, Layers(row.tree)
    mends = batch.request.get("mends", ()) if batch else ()
    by_row = {(each["file"], each["row"]): each["changes"] for each in mends}
    changes = by_row.get((row.file, row.number), {})
    key = mapper.key_of(layers.changed(changes, "").tree, row.format)
    if (state := key_states_of(project, [key]).get(key)) and state.row:
        kept, source = layers_of(SourceRow.objects.get(pk=state.row)), row.tree
        merges = batch.kind == MERGE_KIND if batch else editor.merges
        if merges and state.absence != Absence.SOURCE:
            source = merged(
                kept.source if kept.source.children else kept.tree, source, _columns(profile, row)
            )
        layers = kept.over(source)
    return layers.changed(changes, "").tree


def _columns(profile: Profile, row: Sample) -> list[str] | None:
    if row.format not in TABLE_FORMATS:
        return None
    if len(profile.readings) > 1:
        # The profile does not say which of the files has which column.
        return [name for name, _value in row.cells]
    inner = {name for _outer, name in profile.cell_fields}
    return [column.name for column in profile.columns if column.name not in inner]
