"""Finds which level of a nested file, XML or JSON, is the record."""

from collections import Counter
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from importers.readers.source import ReadOptions, Source

Trail = tuple[str, ...]
_NAMES_IN_A_NOTE = 10


@dataclass
class Shape:
    """How often each path occurs near the top of a file, as a group of fields or as a value."""

    groups: Counter[Trail] = field(default_factory=Counter)
    values: Counter[Trail] = field(default_factory=Counter)

    def record(self, options: ReadOptions) -> Trail:
        by_depth = sorted(self.groups, key=len)
        below: dict[Trail, dict[str, int]] = {group: {} for group in by_depth}
        for path, count in self.values.items():
            for depth in range(len(path)):
                if path[:depth] in below:
                    below[path[:depth]]["/".join(path[depth:])] = count
        known = {group: options.count_known(below[group]) for group in by_depth}
        if most := max(known.values()):
            best = [group for group in by_depth if known[group] == most]
            return max(best, key=self.groups.__getitem__)
        size = {group: sum(below[group].values()) for group in by_depth}
        root = by_depth[0]
        for group in by_depth:
            if self.groups[group] > 1 and size[group] * 2 > size[root]:
                return group
        # Nothing repeats, so this is one record, perhaps inside wrappers.
        wrapped = [group for group in by_depth if size[group] > size[root] * 0.75]
        return wrapped[-1] if wrapped else root


def note_outside(source: Source, names: dict[str, None]) -> None:
    if names:
        source.add_note(
            _(
                "Values outside the records were not read: %(names)s. Set record in the "
                "mapping's [file] table if the wrong level was taken for the record."
            )
            % {"names": ", ".join(list(names)[:_NAMES_IN_A_NOTE])}
        )
