"""Streams XML as start and end events. Nothing outside the file is ever loaded."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple, TypeAlias, cast

from django.utils.translation import gettext as _
from lxml import etree

from catalog.errors import Refused
from importers.readers import limits
from importers.rows.values import field_key

Element: TypeAlias = etree.Element
Event: TypeAlias = tuple[str, Element]

# Old exporters write control characters, raw or as references, which no parser accepts.
_controls = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_reference = re.compile(r"&#(?:([0-9]{1,8})|x([0-9a-fA-F]{1,8}));")
_LONGEST_REFERENCE = 12
_PARSING: dict[str, Any] = {
    "encoding": "utf-8",
    "resolve_entities": "internal",
    "no_network": True,
    "load_dtd": False,
    "remove_comments": True,
    "remove_pis": True,
}
# An element's or attribute's name without its namespace.
local_name: Callable[[Any], str] = lru_cache(4096)(lambda tag: str(tag).rpartition("}")[2])
# Setting a parser up takes longer than parsing a record.
# Threads may share these: lxml locks them.
_parser = etree.XMLParser(**_PARSING)
_is_too_deep = etree.XPath(f"boolean({'/*' * (limits.MAX_NESTING + 1)})")


class Document:
    """A short file that was parsed at once. Iterating over it gives its events."""

    def __init__(self, root: Element) -> None:
        self.root = root

    def __iter__(self) -> Iterator[Event]:
        return iter(events_of(self.root))


class RecordElement(NamedTuple):
    """Which elements of a file are its records."""

    name: str
    # Any, if empty. It tells a record from a wrapper of the same name in another namespace.
    namespace: str = ""
    # 2 if the root has the same name as the records in it.
    least_depth: int = 1
    # The elements that it must lie directly within, outermost first.
    parents: tuple[str, ...] = ()
    # An element within it that could as well have been the record.
    rival: str = ""
    # Those that a draft may try instead.
    levels: tuple[str, ...] = ()

    @property
    def path(self) -> str:
        return "/".join([*self.parents, self.name])

    def first_in(self, root: Element) -> Element | None:
        return next(root.iter(f"{{{self.namespace or '*'}}}{self.name}"), None)

    def each_in(
        self, events: Iterable[Event], pass_over: Callable[[Element], None]
    ) -> Iterator[Element]:
        """Yields each whole record, and then frees it. Other elements go to `pass_over`."""
        if isinstance(events, Document) and self._is_root(events.root):
            yield events.root
            return
        wanted, depth = field_key(self.name), 0
        prefix = f"{{{self.namespace}}}" if self.namespace else ""
        record: Element | None = None
        for kind, element in events:
            if record is not None and element is not record:
                continue
            if kind == "start":
                depth += 1
                tag = str(element.tag)
                is_named = field_key(local_name(tag)) == wanted and tag.startswith(prefix)
                if is_named and depth >= self.least_depth and self._is_within(element):
                    record = element
                continue
            depth -= 1
            if record is None:
                pass_over(element)
            else:
                yield record
                record = None
            release(element)

    def _is_root(self, root: Element) -> bool:
        namespace, _brace, name = str(root.tag).rpartition("}")
        is_named = name == self.name and self.namespace in ("", namespace[1:])
        return is_named and self.least_depth == 1 and not self.parents

    def _is_within(self, element: Element) -> bool:
        around = islice(element.iterancestors(), len(self.parents))
        names = [field_key(local_name(each.tag)) for each in around]
        return names == list(map(field_key, reversed(self.parents)))


def document_of(text: str) -> Document | None:
    """Parses a short file at once. Gives None if `xml_events` must repair or refuse it."""
    # Even in a CDATA section, where a parser lets them be, references are repaired.
    if "<!ENTITY" in text or ("&#" in text and "<![CDATA[" in text):
        return None
    try:
        root = etree.fromstring(text.encode(), _parser)
    except (etree.XMLSyntaxError, UnicodeError):
        return None
    if text.count("<") > 2 * limits.MAX_NESTING and _is_too_deep(root):
        return None
    return Document(root)


def xml_events(chunks: Iterable[str]) -> Iterator[Event]:
    parser = etree.XMLPullParser(("start", "end"), **_PARSING)
    depth = 0
    try:
        for chunk in _repaired(chunks):
            if chunk is None:
                parser.close()
            else:
                parser.feed(chunk.encode())
            for event in cast(Iterator[Event], parser.read_events()):
                depth += 1 if event[0] == "start" else -1
                if depth > limits.MAX_NESTING:
                    limits.check_nesting(depth)
                yield event
    except etree.XMLSyntaxError as error:
        raise _malformed(error) from None


def events_of(element: Element) -> list[Event]:
    """The events of an element that is parsed already. A list, so that its parts may be freed."""
    return list(cast(Iterator[Event], etree.iterwalk(element, events=("start", "end"))))


def release(element: Element) -> None:
    """Frees an element that has been read, and those before it."""
    element.clear()
    if (parent := element.getparent()) is not None:
        while element.getprevious() is not None:
            del parent[0]


def _repaired(chunks: Iterable[str]) -> Iterator[str | None]:
    """Yields the text without leading space or control characters, and None at its end."""
    carried, started = "", False
    for chunk in chunks:
        text = _controls.sub("", carried + chunk)
        if not started:
            text = text.lstrip()
            started = bool(text)
        cut = text.rfind("&", -_LONGEST_REFERENCE)
        text, carried = (text, "") if cut < 0 else (text[:cut], text[cut:])
        yield _reference.sub(_parsable, text) if "&#" in text else text
    if carried:
        yield carried
    yield None


def _parsable(reference: re.Match[str]) -> str:
    code = int(reference[1]) if reference[1] else int(reference[2], 16)
    if 0xD800 <= code <= 0xDFFF or code > sys.maxunicode:
        # Left as text. Cleaning joins a surrogate with its other half.
        return f"&amp;{reference[0][1:]}"
    return "" if _controls.match(chr(code)) else reference[0]


def _malformed(error: etree.XMLSyntaxError) -> Refused:
    """Words the parser's error again, since it speaks only English."""
    said = error.msg or ""
    if "Excessive depth" in said:
        limits.check_nesting(limits.MAX_NESTING + 1)
    if entity := re.match("Entity '(.*)' not defined", said):
        message = _(
            "Line %(line)s uses “%(entity)s”, which the file does not spell out. External "
            "entities are never loaded."
        )
        return Refused(message % {"line": error.lineno, "entity": f"&{entity[1]};"})
    if tag := re.match(r"Opening and ending tag mismatch: (\S+)", said):
        cause = _("<%(tag)s> is not closed.") % {"tag": tag[1]}
    elif prefix := re.match(r"Namespace prefix (\S+)", said):
        cause = _("The prefix “%(prefix)s” is not declared.") % {"prefix": prefix[1]}
    elif "EntityRef" in said:
        cause = _("An “&” in a text must be written “&amp;”.")
    elif "Extra content" in said:
        cause = _("Something follows the last closing tag.")
    elif "too long" in said or "limit" in said or "amplification" in said:
        cause = _("One text is longer than can be read.")
    else:
        cause = _("The file ends too early, or a tag is written wrongly.")
    message = _("The XML is cut short or malformed at line %(line)s. %(cause)s")
    return Refused(message % {"line": error.lineno, "cause": cause})
