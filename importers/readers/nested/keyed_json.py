"""JSON whose records are the members of one object, each under its id."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from importers.readers.nested.json_events import Event
from importers.readers.nested.record_detection import Shape, Trail
from importers.readers.source import ReadOptions

# Stands for any id in the record's path.
ANY_KEY = "*"
KEY_FIELD = "@key"


def keyed_object(shape: Shape, options: ReadOptions) -> Trail | None:
    """The path of the object that holds the records by id, if there is one."""
    below, members = shape.fields_below(), defaultdict(list)
    for group in below:
        if group and shape.groups[group[:-1]] == 1:
            members[group[:-1]].append(group)
    whole = shape.values.total()
    for parent, groups in members.items():
        names = Counter(name for group in groups for name in below[group])
        if options.known_keys:
            plainly = max(options.count_known(each) for each in below.values())
            known = options.count_known([KEY_FIELD, *names])
            is_as_good = known == plainly > options.count_known(below[parent])
            if known > plainly or (is_as_good and _are_alike(groups, names)):
                return parent
            if plainly:
                continue
        size = sum(sum(below[group].values()) for group in groups)
        if size > whole * 0.75 and _are_alike(groups, names):
            return parent
    return None


def _are_alike(groups: list[Trail], names: Counter[str]) -> bool:
    """Whether they share their fields, as records do and the parts of one record do not."""
    are_ids = all(any(map(str.isdigit, group[-1])) for group in groups)
    shared = sum(count for count in names.values() if count * 2 > len(groups))
    if len(groups) < 3 and not are_ids:
        return False
    return shared * 2 >= names.total() > 0


def with_keys(events: Iterable[Event], parent: Trail) -> Iterator[Event]:
    """Gives every member the same path, and its id as a field."""
    depth = len(parent)
    for kind, path, place, text in events:
        is_member = len(path) > depth and path[:depth] == parent
        if not is_member or (kind == "value" and len(path) == depth + 1):
            yield Event(kind, path, place, text)
            continue
        common = (*parent, ANY_KEY, *path[depth + 1 :])
        yield Event(kind, common, place, text)
        if kind == "open" and len(path) == depth + 1:
            yield Event("value", (*common, KEY_FIELD), (*place, 0), path[depth])
