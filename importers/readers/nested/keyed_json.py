"""JSON whose records are the members of one object, each under its id."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from importers.readers.nested.json_events import Event
from importers.readers.nested.record_detection import Shape, Trail, is_part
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
    known = {group: options.count_known(names) for group, names in below.items()}
    usual = dict(options.usual_records).get("json", ANY_KEY)
    wants_key = KEY_FIELD in options.known_keys
    if not (wants_key or usual.endswith(ANY_KEY)) and known.get(
        tuple(filter(None, usual.split("/")))
    ):
        return None
    for parent, groups in members.items():
        names = Counter(name for group in groups for name in below[group])
        within, plainly = options.count_known([KEY_FIELD, *names]), max(known.values())
        if within > plainly and (wants_key or shape.lists.isdisjoint(groups)):
            return parent
        if not shape.lists.isdisjoint(groups) or not _are_alike(groups, names):
            continue
        around = [parent[:depth] for depth in range(len(parent) + 1)]
        # Such as the makers of the record around them.
        has_owner = any(len(names.keys() & below.get(each, {}).keys()) >= 2 for each in around)
        if has_owner and parent and is_part(parent[-1].lower(), "", len(groups)):
            continue
        size = sum(sum(below[group].values()) for group in groups)
        if within == plainly > known.get(parent, 0) or (
            not plainly and size > shape.values.total() * 0.75
        ):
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
    for kind, path, text in events:
        is_member = len(path) > depth and path[:depth] == parent
        if not is_member or (kind == "value" and len(path) == depth + 1):
            yield Event(kind, path, text)
            continue
        common = (*parent, ANY_KEY, *path[depth + 1 :])
        yield Event(kind, common, text)
        if kind == "open" and len(path) == depth + 1:
            yield Event("value", (*common, KEY_FIELD), path[depth])
