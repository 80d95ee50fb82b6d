"""Finds the versions that show something which a mapping keeps private.

The mapping's own versions cannot. One that a held-back row carries past a change of mapping may.
"""

from collections.abc import Collection, Iterator

from msgspec.structs import replace

from catalog.content import Content
from catalog.records.items import contents_of
from catalog.records.properties import STORED
from importers.batches.inspection import map_row
from importers.batches.staging.image_finder import ImageFinder
from importers.mapping import Mapper, showing
from importers.models import Entry, MappingRevision, Outcome, SourceRow
from importers.rows.values import clean_value


class Exposure:
    def __init__(self, revision: MappingRevision) -> None:
        self._mapper, self._images = Mapper(revision.mapping), ImageFinder(revision.project)
        # By revision: its own rules, with what either mapping keeps private.
        self._makers: dict[int, Mapper] = {}

    def among(self, entry_ids: Collection[int]) -> dict[int, list[str]]:
        """The private fields that each entry's version shows. At most a chunk of entries."""
        origins = _origins(entry_ids)
        contents = contents_of([each.version_id or 0 for each in origins.values()])
        rows = SourceRow.objects.prefetch_related("file__batch__upload").in_bulk(
            [origin.published_row_id for origin in origins.values()]
        )
        found = {
            entry: self._private(each, contents[each.version_id or 0], rows[each.published_row_id])
            for entry, each in origins.items()
        }
        return {entry: list(dict.fromkeys(fields)) for entry, fields in found.items()}

    def _private(self, origin: Entry, content: Content, row: SourceRow) -> Iterator[str]:
        maker, tree, kind = self._maker(origin), row.tree, row.file.format
        shown = showing.lines_shown(content, origin.rule_ids.split(), maker.mapping, kind)
        shown += showing.properties_shown(content, maker.mapping, kind)
        yield from showing.private_paths(shown, tree, kind, self._mapper)
        if pruned := showing.pruned_paths(shown, tree, self._mapper):
            # The version may have been made without the private part already.
            safe = map_row(maker, row, self._images).content
            texts = {_bare(line.value) for line in safe.lines}
            same = {each.key for each in STORED if each.of(safe) == each.of(content)}
            for line, paths, _rule in shown:
                if _bare(line.value) not in texts if line.value else line.element not in same:
                    yield from (pruned[path] for path in paths if path in pruned)

    def _maker(self, origin: Entry) -> Mapper:
        if (revision := origin.batch.revision_id) not in self._makers:
            own = MappingRevision.objects.get(pk=revision).mapping
            unmapped = (*own.unmapped, *self._mapper.mapping.unmapped)
            self._makers[revision] = Mapper(replace(own, unmapped=unmapped))
        return self._makers[revision]


def _origins(entry_ids: Collection[int]) -> dict[int, Entry]:
    """For each entry, the one that made its version, which held-back rows only carried on."""
    origins: dict[int, Entry] = {}
    sought = {entry: entry for entry in entry_ids}
    while sought:
        found = Entry.objects.prefetch_related("batch").in_bulk(list(sought.values()))
        origins.update({entry: found[each] for entry, each in sought.items()})
        sought = {
            entry: previous
            for entry in sought
            if origins[entry].outcome == Outcome.HELD and (previous := origins[entry].previous_id)
        }
    return origins


def _bare(text: str) -> str:
    return "".join(clean_value(text).split())
