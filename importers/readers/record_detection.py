"""Finds which level of a nested file, XML or JSON, is the record."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from importers.readers.source import ReadOptions, Source
from importers.rows.gathered import KEY

Trail = tuple[str, ...]
# In a record's path, any id of a JSON object that holds its records by id.
ANY_KEY = "*"
_NAMES_IN_A_NOTE = 10
# Model-labelled names of levels. They decide which of two with the same fields is the record.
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
    # Set by `record`: a level within the chosen one that has the same fields.
    rival: str = ""

    def add_value(self, path: Trail, text: str) -> None:
        self.values[path] = self.values.get(path, 0) + 1
        if text and path not in self.worded and not _is_bookkeeping(text):
            self.worded.add(path)

    def record(self, options: ReadOptions, file_format: str) -> Trail:
        """The likeliest record level: by the mapping's fields, or else by what repeats."""
        below = self.fields_below()
        known = {group: options.count_known(names) for group, names in below.items()}
        most, usual = max(known.values()), dict(options.usual_records).get(file_format)
        if usual is not None and most:
            # XML's record is named by its element alone, and JSON's by its whole path.
            end = -1 if file_format == "xml" else 0
            same = [group for group in below if group[end:] == _steps(usual)[end:]]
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

    def rivals_of(self, record: Trail) -> list[Trail]:
        """The other levels that a draft may try as the record, those with most values first."""
        size = {group: sum(names.values()) for group, names in self.fields_below().items()}
        described = {path[:-1] for path in self.worded}
        # A level around the record may have nothing but a flag.
        described |= {path[:-1] for path in self.values if path[:-1] == record[: len(path) - 1]}
        rivals = [
            group
            for group in size
            if group in described and not _names_a_part("".join(group[-1:]).lower())
            # A group that each record has once is a part of it, and would only lose the rest.
            if group[: len(record)] != record or self.groups[group] > self.groups[record]
        ]
        return sorted(rivals, key=lambda group: -size[group])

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
        return _is_a_part(name, "".join(outer[-1:]).lower(), each)

    def _describes(self, outer: Trail, inner: Trail) -> bool:
        """Whether the outer level has enough values of its own to be the record."""
        own, theirs = ({p[-1] for p in self.values if p[:-1] == each} for each in (outer, inner))
        worded = {name for name in own if (*outer, name) in self.worded}
        is_full = len(own & theirs) >= 2 or len(worded) > max(2, len(theirs))
        return is_full and self._is_part(inner, outer)


def _is_a_part(name: str, outer_name: str, count: float) -> bool:
    """Whether a level that occurs `count` times in each outer one is a part, such as a maker."""
    if _names_a_part(name):
        return count <= _MOST_PARTS
    is_listed = _names_a_record(name) or _names_a_wrapper(outer_name)
    return not is_listed and count <= _MOST_UNNAMED_PARTS


def keyed_object(shape: Shape, options: ReadOptions) -> Trail | None:
    """The path of the object that holds the records by id, if there is one."""
    below, members = shape.fields_below(), defaultdict(list)
    for group in below:
        if group and shape.groups[group[:-1]] == 1:
            members[group[:-1]].append(group)
    known = {group: options.count_known(names) for group, names in below.items()}
    usual = dict(options.usual_records).get("json", ANY_KEY)
    wants_key = KEY in options.known_keys
    if not (wants_key or usual.endswith(ANY_KEY)) and known.get(_steps(usual)):
        return None
    for parent, groups in members.items():
        names = Counter(name for group in groups for name in below[group])
        within, plainly = options.count_known([KEY, *names]), max(known.values())
        if within > plainly and (wants_key or shape.lists.isdisjoint(groups)):
            return parent
        if not shape.lists.isdisjoint(groups) or not _are_alike(groups, names):
            continue
        around = [parent[:depth] for depth in range(len(parent) + 1)]
        # The members may be parts of a record around them, such as its makers.
        has_owner = any(len(names.keys() & below.get(each, {}).keys()) >= 2 for each in around)
        if has_owner and parent and _is_a_part(parent[-1].lower(), "", len(groups)):
            continue
        size = sum(sum(below[group].values()) for group in groups)
        if within == plainly > known.get(parent, 0) or (
            not plainly and size > shape.values.total() * 0.75
        ):
            return parent
    return None


def _are_alike(groups: list[Trail], names: Counter[str]) -> bool:
    """Whether the groups share their fields, as records do and one record's parts do not."""
    are_ids = all(any(map(str.isdigit, group[-1])) for group in groups)
    shared = sum(count for count in names.values() if count * 2 > len(groups))
    if len(groups) < 3 and not are_ids:
        return False
    return shared * 2 >= names.total() > 0


def note_rival(source: Source, rival: str) -> None:
    if rival:
        message = _(
            "“%(name)s” was taken for a part of each record, though it has the same fields. If "
            "those are the records, name it in the mapping as one record."
        )
        source.add_note(message % {"name": rival})


def _steps(path: str) -> Trail:
    return tuple(filter(None, path.split("/")))


def note_outside(source: Source, names: dict[str, None]) -> None:
    if names:
        source.add_note(
            _(
                "Values outside the records were not read: %(names)s. If the wrong level was "
                "taken for one record, name the right one in the mapping."
            )
            % {"names": ", ".join(list(names)[:_NAMES_IN_A_NOTE])}
        )
