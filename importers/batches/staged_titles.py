"""The titles that a waiting batch's untitled parts will borrow once it is published."""

from collections.abc import Collection, Iterator
from functools import cached_property

from catalog.content import LONGEST_NAME, MOST_LEVELS, ORDER, Content
from catalog.links.parts.ranks import places_of, rank_of
from catalog.models import Record
from catalog.models.parts import Part
from catalog.records.borrowed_titles import UNTITLED, borrowed_title
from catalog.records.items import CHUNK, contents_of
from catalog.support import bulk
from importers.batches.placing import places_after
from importers.batches.staging.parents import Outlook
from importers.models import Batch


class StagedTitles:
    """It reads nothing until a title is asked for."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch

    def of(self, part: int) -> str:
        positions: list[int] = []
        while part in self._outlook.above and len(positions) < MOST_LEVELS:
            if self._titles.get(part):
                break
            positions.append(self._positions[part])
            part = self._outlook.above[part]
        title = self._titles.get(part) or UNTITLED
        for position in reversed(positions):
            title = borrowed_title(title, position)
        return title

    @cached_property
    def _outlook(self) -> Outlook:
        return Outlook(self._batch)

    @cached_property
    def _titles(self) -> dict[int, str]:
        """The wholes' own titles."""
        wholes = set(self._outlook.above.values())
        return {number: each.title[:LONGEST_NAME] for number, each in self._contents(wholes)}

    @cached_property
    def _positions(self) -> dict[int, int]:
        """Each part's place among its siblings, both staged and public."""
        above, moved = dict(self._outlook.above), places_after(self._batch)
        for some in bulk.chunks(self._titles, CHUNK):
            public = Part.objects.filter(project=self._batch.project_id, above__in=some)
            rows = public.values_list("id", "above")
            above |= {part: whole for part, whole in rows if part not in self._outlook.replaced}
        siblings: dict[int, list[tuple[str, int]]] = {}
        for some in bulk.chunks(above, CHUNK):
            places = places_of(some)
            for part, content in self._contents(some):
                order = dict(content.extras).get(ORDER, "")
                rank = rank_of(part, moved.get(part) or places[part], order)
                siblings.setdefault(above[part], []).append((rank, part))
        ordered = (enumerate(sorted(each), 1) for each in siblings.values())
        return {part: position for each in ordered for position, (_rank, part) in each}

    def _contents(self, numbers: Collection[int]) -> Iterator[tuple[int, Content]]:
        for some in bulk.chunks(numbers, CHUNK):
            versions = dict(Record.objects.filter(id__in=some).values_list("id", "version"))
            staged = self._batch.entries.filter(record__in=some, stands=True)
            versions.update(staged.values_list("record", "version"))
            contents = contents_of(list(filter(None, versions.values())))
            yield from ((number, contents[each]) for number, each in versions.items() if each)
