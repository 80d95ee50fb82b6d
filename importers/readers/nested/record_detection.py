"""Finds which level of a nested file, XML or JSON, is the record."""

import re
from collections import Counter
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from importers.readers.source import ReadOptions, Source

Trail = tuple[str, ...]
_NAMES_IN_A_NOTE = 10
# A record has no more makers, or other parts of one kind, than this.
_MOST_PARTS = 12
_is_bookkeeping = re.compile(r"[-\d\s.:/+TZ]*|true|false", re.IGNORECASE).fullmatch


@dataclass
class Shape:
    """How often each path occurs near the top of a file, as a group of fields or as a value."""

    groups: Counter[Trail] = field(default_factory=Counter)
    values: Counter[Trail] = field(default_factory=Counter)
    # The values that are more than a count, a flag or a timestamp, as a wrapper's mostly are.
    worded: set[Trail] = field(default_factory=set)

    def add_value(self, path: Trail, text: str) -> None:
        self.values[path] += 1
        if not _is_bookkeeping(text):
            self.worded.add(path)

    def record(self, options: ReadOptions, file_format: str) -> Trail:
        below = self.fields_below()
        known = {group: options.count_known(names) for group, names in below.items()}
        most, usual = max(known.values()), dict(options.usual_records).get(file_format)
        if usual is not None and most:
            same = [group for group in below if _ends_with(group, usual, file_format)]
            if kept := [group for group in same if known[group] >= min(2, most)]:
                return max(kept, key=known.__getitem__)
        if most:
            best = [group for group in below if known[group] == most]
            outermost = [one for one in best if not any(self._is_part(one, of) for of in best)]
            return max(outermost, key=self.groups.__getitem__)
        size = {group: sum(names.values()) for group, names in below.items()}
        root = next(iter(below))
        for group in below:
            if self.groups[group] > 1 and size[group] * 2 > size[root]:
                around = (group[:depth] for depth in reversed(range(len(root), len(group))))
                return next((each for each in around if self._describes(each, group)), group)
        # Nothing repeats, so this is one record, perhaps inside wrappers.
        wrapped = [group for group in below if size[group] > size[root] * 0.75]
        return wrapped[-1] if wrapped else root

    def fields_below(self) -> dict[Trail, dict[str, int]]:
        """For each group, outermost first, its fields and how often each occurs."""
        below: dict[Trail, dict[str, int]] = {group: {} for group in sorted(self.groups, key=len)}
        for path, count in self.values.items():
            for depth in range(len(path)):
                if path[:depth] in below:
                    below[path[:depth]]["/".join(path[depth:])] = count
        return below

    def _is_part(self, inner: Trail, outer: Trail) -> bool:
        """Of two levels with the same fields, the outer is the record unless it holds very many."""
        is_within = inner != outer and inner[: len(outer)] == outer
        return is_within and self.groups[inner] <= self.groups[outer] * _MOST_PARTS

    def _describes(self, outer: Trail, inner: Trail) -> bool:
        """Whether a level says as much of itself as a record does, and is no mere wrapper."""
        own, theirs = ({p[-1] for p in self.values if p[:-1] == each} for each in (outer, inner))
        worded = {name for name in own if (*outer, name) in self.worded}
        is_full = len(own & theirs) >= 2 or len(worded) > max(2, len(theirs))
        return is_full and self._is_part(inner, outer)


def _ends_with(group: Trail, record: str, file_format: str) -> bool:
    """XML's record is named by its element alone, and JSON's by its whole path."""
    steps = tuple(filter(None, record.split("/")))
    return group[-1:] == steps[-1:] if file_format == "xml" else group == steps


def note_outside(source: Source, names: dict[str, None]) -> None:
    if names:
        source.add_note(
            _(
                "Values outside the records were not read: %(names)s. Set record in the "
                "mapping's [file] table if the wrong level was taken for the record."
            )
            % {"names": ", ".join(list(names)[:_NAMES_IN_A_NOTE])}
        )
