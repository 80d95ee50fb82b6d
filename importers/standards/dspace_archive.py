"""DSpace's Simple Archive Format: a folder for each item, read through its `dublin_core.xml`."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers.dialect import BinaryDialect, Table
from importers.readers.files.signatures import Kind
from importers.readers.nested.xml_events import xml_events
from importers.readers.opening import FILE_READERS
from importers.readers.refusals import naming
from importers.readers.source import ReadOptions, Row, Source
from importers.readers.text.decoding import CHUNK, text_of
from importers.standards.dspace import PICTURE, dspace_draft, named_value, with_key
from importers.standards.dspace_access import RESTRICTED
from importers.standards.worked_out import attribute, is_picture

if TYPE_CHECKING:
    from importers.drafting.profile import Profile

MAX_FILE_BYTES = 20 * 1024**2

_MAIN = "dublin_core.xml"
_FIRST_TAG = re.compile(rb"<([A-Za-z_][\w:.-]*)")
_is_listing = re.compile(rb"[^\t<]+\t+(?:bundle|permissions|description|primary):").match
_lets_anyone_read = re.compile(r"(?i)permissions:\s*-r\s*(['\"]?)anonymous\1").fullmatch
_is_own_field = re.compile(r"(?:dc|dcterms)\.").match


class SimpleArchive(BinaryDialect):
    name = "dspace-saf"

    def recognises(self, head: bytes) -> bool:
        if _is_listing(head):
            return True
        first = _FIRST_TAG.search(head) if head.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] == b"<" else None
        return first is not None and first[1] == b"dublin_core"

    def read(self, file: BinaryIO, options: ReadOptions) -> Source:
        path, head = Path(file.name), file.read(CHUNK)
        is_listing = _is_listing(head)
        is_part = (is_listing or path.name.startswith("metadata_")) and _beside(path, _MAIN)
        # A mapping that was written for the files as plain XML goes on working.
        is_plain = options.known_keys and not any(map(_is_own_field, options.known_keys))
        if is_plain or options.passthrough or (is_listing and not is_part):
            return FILE_READERS[Kind.TEXT](file, head, options)
        # Each of an item's files gives the whole item, which is then counted as repeated.
        main = path.with_name(_MAIN) if is_part else path
        source = Source(self.name, False)
        fields = with_key(list(_item(main, options)), _handle(main, options))
        source.rows = iter([Row(1, source.tree_from(1, fields))])
        return source

    def draft(self, profile: "Profile") -> Table | None:
        return dspace_draft(profile)


def _item(path: Path, options: ReadOptions) -> Iterator[tuple[str, str]]:
    if path.name != _MAIN:
        yield from _values(path, options)
        return
    with naming(_MAIN):
        yield from _values(path, options)
    for other in filter(Path.is_file, sorted(path.parent.glob("metadata_*.xml"))):
        with naming(other.name):
            yield from _values(other, options)
    if listing := _beside(path, "contents"):
        with naming(listing.name):
            yield from map(_listed_file, filter(str.strip, _text(listing, options).splitlines()))


def _values(path: Path, options: ReadOptions) -> Iterator[tuple[str, str]]:
    events = list(xml_events([_text(path, options)]))
    root = events[0][1]
    schema = attribute(root, "schema")
    return (named_value(each, schema) for each in root.iterchildren("{*}dcvalue"))


def _listed_file(line: str) -> tuple[str, str]:
    """A picture is shown if it is one of the item's own files, and anyone may read it."""
    name, *settings = (part.strip() for part in line.split("\t"))
    # A file that was registered, and not uploaded, has its store before its name.
    name = re.sub(r"^-r\s+-s\s+[0-9]+\s+-f\s+", "", name)
    is_own = all(each == "bundle:ORIGINAL" for each in settings if each.startswith("bundle:"))
    # Any permission replaces the file's usual ones, so even one to write takes away the public's.
    permissions = [each for each in settings if each.lower().startswith("permissions:")]
    is_open = all(map(_lets_anyone_read, permissions))
    if is_own and is_picture(name):
        return PICTURE if is_open else RESTRICTED, name
    return "contents/other" if is_open else "contents/other-restricted", name


def _handle(path: Path, options: ReadOptions) -> str:
    if path.name != _MAIN or not (file := _beside(path, "handle")):
        return ""
    with naming(file.name):
        return _text(file, options).strip()


def _beside(path: Path, name: str) -> Path | None:
    other = path.with_name(name)
    return other if other.is_file() and other.stat().st_size else None


def _text(path: Path, options: ReadOptions) -> str:
    if path.stat().st_size > MAX_FILE_BYTES:
        raise Refused(
            _("A file that describes one DSpace item may hold at most %(limit)s MB.")
            % {"limit": MAX_FILE_BYTES // 1024**2}
        )
    with path.open("rb") as file:
        return "".join(text_of(file, file.read(CHUNK), options).chunks())
