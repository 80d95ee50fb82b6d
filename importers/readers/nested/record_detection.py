"""Finds which level of a nested file, XML or JSON, is the record."""

import re
from collections import Counter
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from importers.readers.source import ReadOptions, Source

Trail = tuple[str, ...]
_NAMES_IN_A_NOTE = 10
# Model-labelled names of levels. They settle which of two with the same fields is the record.
_names_a_part = re.compile(
    "[者人家]$|作家|人物|人名|圖|画像|影像|附件|主題|關鍵|地點|author|creator|contributor|maker|artist"
    "|person|people|agent|donor|owner|editor|constituent|image|picture|media|subject|keyword|place"
).search
_names_a_record = re.compile(
    "(?:品|[紀記]錄|資料|文物|item|entry|entrie|record|row|result|data|object|doc|work|book)s?$"
).search
_names_a_wrapper = re.compile("channel|feed|collection|catalog|list|dataset|清[單冊]|目錄").search
# The most parts of one kind that a record has, and the most where their name says nothing.
_MOST_PARTS, _MOST_UNNAMED_PARTS = 50, 3
_is_bookkeeping = re.compile(r"[-\d\s.:/+TZ]*|true|false", re.IGNORECASE).fullmatch


@dataclass
class Shape:
    """How often each path occurs near the top of a file, as a group of fields or as a value."""

    groups: Counter[Trail] = field(default_factory=Counter)
    values: Counter[Trail] = field(default_factory=Counter)
    # The values that are more than a count, a flag or a timestamp, as a wrapper's mostly are.
    worded: set[Trail] = field(default_factory=set)
    # JSON's paths that hold a list.
    lists: set[Trail] = field(default_factory=set)
    # After `record`: the level within the record that could as well have been it.
    rival: str = ""

    def add_value(self, path: Trail, text: str) -> None:
        self.values[path] = self.values.get(path, 0) + 1
        if text and path not in self.worded and not _is_bookkeeping(text):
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
            chosen = max(outermost, key=self.groups.__getitem__)
            self.rival = next((one[-1] for one in best if self._is_part(one, chosen)), "")
            return chosen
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
        """Of two levels with the same fields, whether the inner is only a part of the outer."""
        if inner == outer or inner[: len(outer)] != outer:
            return False
        name, each = inner[-1].lower(), self.groups[inner] / self.groups[outer]
        return is_part(name, "".join(outer[-1:]).lower(), each)

    def _describes(self, outer: Trail, inner: Trail) -> bool:
        """Whether a level says as much of itself as a record does, and is no mere wrapper."""
        own, theirs = ({p[-1] for p in self.values if p[:-1] == each} for each in (outer, inner))
        worded = {name for name in own if (*outer, name) in self.worded}
        is_full = len(own & theirs) >= 2 or len(worded) > max(2, len(theirs))
        return is_full and self._is_part(inner, outer)


def is_part(name: str, outer_name: str, count: float) -> bool:
    if _names_a_part(name):
        return count <= _MOST_PARTS
    is_listed = _names_a_record(name) or _names_a_wrapper(outer_name)
    return not is_listed and count <= _MOST_UNNAMED_PARTS


def note_rival(source: Source, rival: str) -> None:
    if rival:
        message = _(
            "“%(name)s” was taken for a part of each record, though it has the same fields. If "
            "those are the records, name it in the mapping as one record."
        )
        source.add_note(message % {"name": rival})


def _ends_with(group: Trail, record: str, file_format: str) -> bool:
    """XML's record is named by its element alone, and JSON's by its whole path."""
    steps = tuple(filter(None, record.split("/")))
    return group[-1:] == steps[-1:] if file_format == "xml" else group == steps


def note_outside(source: Source, names: dict[str, None]) -> None:
    if names:
        source.add_note(
            _(
                "Values outside the records were not read: %(names)s. If the wrong level was "
                "taken for one record, name the right one in the mapping."
            )
            % {"names": ", ".join(list(names)[:_NAMES_IN_A_NOTE])}
        )
