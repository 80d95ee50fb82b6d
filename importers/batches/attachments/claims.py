"""Decides which row gets a file that two patterns match, as A1-*.jpg and A1-1-*.jpg may."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property

from catalog.errors import Refused
from catalog.files.media.names import folded
from catalog.models import Project
from importers.batches.attachments.listings import fits, path_parts
from importers.mapping.mapper import Mapper
from importers.models import Holding, Upload
from importers.projects.state import read_options_for
from importers.readers import open_source, record_files
from importers.rows.nodes import Node, decode

# Stands for the key where a field is expected.
_KEY = ""


class Claimants:
    """Collects a project's keys, or a field's values, from all its rows, public or not."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.kept, self.arriving = cache(self._kept), cache(self._arriving)

    def _kept(self, field: str, mapper: Mapper) -> set[str]:
        holdings = Holding.objects.filter(record__project=self._project)
        if field == _KEY:
            return set(map(folded, holdings.values_list("record__key", flat=True).iterator()))
        rows = holdings.filter(entry__row__isnull=False).values_list(
            "entry__row__stored_cells", flat=True
        )
        return _values(field, mapper, ((decode(row), "") for row in rows.iterator()))

    def _arriving(self, field: str, mapper: Mapper, upload: Upload) -> set[str]:
        """Reads the whole upload ahead of staging, since a longer key may be in a later row."""
        options = read_options_for(self._project, mapper.mapping, cuts_long_values=True)
        found: set[str] = set()
        for path in record_files(upload.path, options):
            # Staging itself says what is wrong with a file.
            with suppress(Refused), open_source(path, path.name, options) as source:
                found |= _values(field, mapper, ((row.tree, source.format) for row in source.rows))
        return found


class RowClaim:
    """Tells which files are one row's, assuming that other rows name theirs in the same way."""

    def __init__(
        self,
        claimants: Claimants,
        mapper: Mapper,
        row: Node,
        kind: str,
        arriving: Callable[[], list[Upload]],
    ) -> None:
        self._claimants, self._arriving = claimants, arriving
        self.mapper, self._row, self._kind = mapper, row, kind

    @cached_property
    def key(self) -> str:
        return self.mapper.key_of(self._row, self._kind)

    def keeps(self, pattern: str, name: str) -> bool:
        """Whether this row keeps a file that its pattern matches. A longer key's claim wins."""
        stems, references = self._naming
        steps, parts = path_parts(pattern), path_parts(name)
        places = (
            (field, stem, place)
            for field, stem in stems
            for place in range(-min(len(steps), len(parts)), 0)
            if stem in steps[place]
        )
        if not (first := next(places, None)):
            return True
        field, stem, place = first
        forms = {each[place] for each in (steps, *references) if len(each) >= -place}
        rivals = {each for form in forms for each in _rivals(stem, form, parts[place])}
        if not rivals:
            return True
        known = [self._claimants.arriving(field, self.mapper, each) for each in self._arriving()]
        return all(map(rivals.isdisjoint, [*known, self._claimants.kept(field, self.mapper)]))

    @cached_property
    def _naming(self) -> tuple[list[tuple[str, str]], list[tuple[str, ...]]]:
        """The (field, value) pairs that its files may be named after, and the names it gives."""
        values, every = self.mapper.values_of(self._row), self.mapper.mapping.record.templates()
        templates = [every[name] for name in ("image", "media") if name in every]
        stems = [(_KEY, self.key)]
        stems += [
            (key, text) for each in templates for key in each.keys for text in values.get(key, ())
        ]
        stems = [(field, folded(text)) for field, text in stems if text and "*" not in text]
        references = [path_parts(text) for each in templates for text in each.fill(values)]
        return sorted(stems, key=lambda stem: -len(stem[1])), references


def _rivals(stem: str, form: str, name: str) -> Iterator[str]:
    """The longer keys that would also match this file's name: `A12`, for `A1*` and `A12.jpg`."""
    for slot in re.finditer(re.escape(stem), form):
        before, after = form[: slot.start()], form[slot.end() :]
        starts = [at for at in range(len(name)) if fits(name[:at], before)]
        ends = [at for at in range(len(name) + 1) if fits(name[at:], after)]
        texts = (name[start:end] for start in starts for end in ends)
        yield from (text for text in texts if stem in text and text != stem)


def _values(field: str, mapper: Mapper, rows: Iterable[tuple[Node, str]]) -> set[str]:
    if field == _KEY:
        return {folded(mapper.key_of(row, kind)) for row, kind in rows}
    return {folded(text) for row, _kind in rows for text in mapper.values_of(row).get(field, ())}
