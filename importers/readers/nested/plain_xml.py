"""Any XML whose records are elements. It takes the files that no other dialect does."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from lxml import etree

from catalog.errors import Refused
from importers.readers.dialect import XmlDialect
from importers.readers.nested.record_detection import Shape, Trail
from importers.readers.nested.xml_events import Element, RecordElement, local_name
from importers.readers.nested.xml_fields import attribute_names
from importers.readers.source import ReadOptions

_SCHEMA = "{http://www.w3.org/2001/XMLSchema}"
_has_groups_within = etree.XPath("boolean(*/* | */@*)")


class PlainXml(XmlDialect):
    name = "xml"
    fits_envelopes = False

    def is_marked_by(self, tag: str) -> bool:
        return False

    def find_record(self, root: Element) -> None:
        """Nothing marks a file as plain."""

    def choose_record(
        self, root: Element, stated: Sequence[str], options: ReadOptions
    ) -> RecordElement:
        """The element at the end of the path that the mapping states, or else the likeliest."""
        if stated:
            nested = any(local_name(child.tag) == local_name(root.tag) for child in root)
            return RecordElement(stated[-1], "", 2 if nested else 1, tuple(stated[:-1]))
        # Counting paths is the dearest part of reading a small file, and most need none of it.
        if len(root) and not _has_groups_within(root):
            return RecordElement(local_name(root.tag))
        shape = Shape()
        _count_paths(root, (local_name(root.tag),), shape)
        if not shape.groups:
            raise Refused(_("The file holds no records."))
        path = shape.record(options, self.name)
        return RecordElement(
            path[-1], least_depth=2 if path[0] in path[1:] else 1, rival=shape.rival
        )


def _count_paths(element: Element, path: Trail, shape: Shape) -> None:
    attributes = attribute_names(element) if element.keys() else ()
    is_leaf, text = not len(element), element.text or ""
    if is_leaf and (not attributes or text.strip()):
        shape.add_value(path, text)
    else:
        shape.groups[path] = shape.groups.get(path, 0) + 1
    for name in attributes:
        shape.add_value((*path, f"@{local_name(name)}"), "")
    for child in () if is_leaf else element.iterchildren("*"):
        # Access and .NET put a schema in front of the records.
        if not (tag := str(child.tag)).startswith(_SCHEMA):
            _count_paths(child, (*path, local_name(tag)), shape)
