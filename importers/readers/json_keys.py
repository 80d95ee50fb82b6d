"""Reads a JSON object whose keys are data, such as `{"王甲": "攝影"}`, as one repeated field.

Each member becomes an occurrence of the object's own field, with its key as `@key`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from importers.readers import limits
from importers.readers.source import ReadOptions, Row
from importers.rows.gathered import KEY
from importers.rows.nodes import Node, holders_of, name_below
from importers.rows.paths import fields_tested_by
from importers.rows.values import field_key

# The evidence comes from the first rows, up to either of these.
_SAMPLE_ROWS, _SAMPLE_NODES = 2000, 50_000
_FEWEST_OBJECTS = 3
# So many different keys are data, if at least this share of them occurs only once.
_KEYS_AND_SHARE = ((limits.MAX_FIELDS // 2, 0), (200, 1 / 3), (40, 2 / 3))
# Fewer keys need a larger share, and a further sign.
_FEWEST_KEYS, _SHARE_OF_FEW = 4, 3 / 4


def with_keys_as_values(rows: Iterator[Row], options: ReadOptions) -> Iterator[Row]:
    """The rows, in which each object whose keys are data has become a repeated field."""
    sample, folder = list(_sample_of(rows)), _Folder(options)
    folder.learn([each.tree for each in sample], "")
    yield from sample
    for row in rows:
        if folder.keyed:
            folder.fold(row.tree, "")
        yield row


class _Folder:
    def __init__(self, options: ReadOptions) -> None:
        named = options.known_keys.union(*map(fields_tested_by, options.known_fields))
        # A member that the mapping names, as in `staff/王甲`, stays a field of that name.
        self._named = named.union(*map(holders_of, named))
        # Folding an object that a mapping takes for a text would publish its members.
        self._read_whole = options.known_keys
        # The paths of the objects whose keys are data.
        self.keyed = {each.removesuffix(f"/{KEY}") for each in named if each.endswith(f"/{KEY}")}

    def learn(self, parents: Sequence[Node], outer: str) -> None:
        """Finds and folds the keyed objects within all the sample's nodes of one path."""
        for path, objects in _objects_within(parents, outer).items():
            if path not in self._read_whole and _has_data_keys(objects):
                self.keyed.add(path)
        for parent in parents:
            self._fold_children(parent, outer)
        for path, objects in _objects_within(parents, outer).items():
            self.learn(objects, path)

    def fold(self, parent: Node, outer: str) -> None:
        self._fold_children(parent, outer)
        for node in parent.children:
            if node.children:
                self.fold(node, _path_of(node, outer))

    def _fold_children(self, parent: Node, outer: str) -> None:
        parent.children = [each for node in parent.children for each in self._folded(node, outer)]

    def _folded(self, node: Node, outer: str) -> list[Node]:
        if not node.children or (path := _path_of(node, outer)) not in self.keyed:
            return [node]
        if any(each.name == KEY for each in node.children):
            return [node]
        kept, members = Node(node.name), []
        for each in node.children:
            if _path_of(each, path) in self._named:
                kept.children.append(each)
            else:
                members.append(Node(node.name, each.text, [Node(KEY, each.name), *each.children]))
        return [kept, *members] if kept.children else members


def _has_data_keys(objects: Sequence[Node]) -> bool:
    """Whether new keys keep turning up. A schema's fields recur, however sparse they are."""
    members = [each for node in objects for each in node.children]
    counts = Counter(key for node in objects for key in {each.name for each in node.children})
    if len(objects) < _FEWEST_OBJECTS or len(counts) < _FEWEST_KEYS or KEY in counts:
        return False
    if len(counts) <= limits.MAX_FIELDS // 2 and max(counts.values()) == len(objects):
        # A key that is always there is a real field, and so the others are likely to be.
        return False
    share = sum(count == 1 for count in counts.values()) / len(counts)
    if any(len(counts) >= keys and share >= least for keys, least in _KEYS_AND_SHARE):
        return True
    are_ids = all(any(map(str.isdigit, key)) for key in counts)
    return share >= _SHARE_OF_FEW and (are_ids or _are_alike(members))


def _are_alike(members: Sequence[Node]) -> bool:
    """Whether the members repeat their words or their inner fields, as those of one field do."""
    worded = [each for each in members if each.children or any(map(str.isalpha, each.text or ""))]
    kinds = {each.text or frozenset(inner.name for inner in each.children) for each in worded}
    return len(kinds) * 2 <= len(worded) > len(members) / 2


def _objects_within(parents: Iterable[Node], outer: str) -> dict[str, list[Node]]:
    found = defaultdict(list)
    for node in chain.from_iterable(parent.children for parent in parents):
        if node.children:
            found[_path_of(node, outer)].append(node)
    return found


def _path_of(node: Node, outer: str) -> str:
    return name_below(outer, field_key(node.name))


def _sample_of(rows: Iterator[Row]) -> Iterator[Row]:
    nodes = 0
    for count, row in enumerate(rows, 1):
        nodes += _size_of(row.tree)
        yield row
        if count == _SAMPLE_ROWS or nodes >= _SAMPLE_NODES:
            return


def _size_of(node: Node) -> int:
    return len(node.children) + sum(_size_of(each) for each in node.children if each.children)
