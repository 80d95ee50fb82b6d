"""Values that a standard spreads over several elements, put together as added attributes.

A record's own fields stay as plain XML gives them, so a mapping written for those reads the same.
"""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import cache
from hashlib import blake2b

from lxml import etree

from importers.readers.nested.xml_events import Element, local_name
from importers.rows.evaluator import Evaluator, last_step
from importers.rows.gathered import DIGEST, KEY
from importers.rows.nodes import Node
from importers.rows.values import clean_value, field_key

_HAN = "\u3000-\u30ff\u3400-\u9fff\uff00-\uffef"
_SPACE = re.compile(r"[ \t\r\n]+")
_is_han = re.compile(f"[{_HAN}]").match
# They enclose an article that sorting passes over. Around Chinese, << >> stand for 《 》.
_SORTING_MARKS = re.compile(rf"[\x88\x89\x98\x9c]|<<([^<>{_HAN}]{{1,12}})>>|¬([^¬{_HAN}]{{1,12}})¬")
_LONGEST_KEY = 120

is_picture = re.compile(r"\.(?:jpe?g|png|gif|tiff?|webp|bmp|jp2)(?:$|[?#])", re.IGNORECASE).search


def add(element: Element, name: str, text: str) -> None:
    """Gives the element the field `@name`, unless the file has one of that name."""
    if text and not attribute(element, name):
        element.set(name, clean_value(text))


def add_key(record: Element, identifiers: Iterable[str], description: Iterable[str]) -> None:
    """The first identifier. A record with none is known by the few values that describe it."""
    add(record, KEY[1:], key_from(identifiers, description))
    add(record, DIGEST[1:], digest([text_of(record)]))


def record_of(row: Evaluator, gathered: Collection[str]) -> Element:
    """A row as an XML record again, without its gathered fields and its pruned text."""

    def fill(element: Element, node: Node) -> None:
        element.text = row.text(node)
        for child in row.children(node):
            name = last_step(child)
            # A column that was merged into the row may have a name that XML does not allow.
            with suppress(ValueError):
                if name[:1] != "@" and not node.text:
                    fill(etree.SubElement(element, name), child)
                elif name[:1] == "@" and field_key(name) not in gathered:
                    element.set(name[1:], row.text(child))

    fill(record := etree.Element("record"), row.row)
    return record


def key_from(identifiers: Iterable[str], description: Iterable[str]) -> str:
    key = next(filter(None, identifiers), "") or digest(description)
    return key if len(key) <= _LONGEST_KEY else digest([key])


def digest(texts: Iterable[str]) -> str:
    return blake2b("\n".join(texts).encode(), digest_size=8).hexdigest()


def attribute(element: Element, name: str) -> str:
    """In any namespace."""
    found = (value for key, value in element.items() if local_name(key) == name)
    return next(found, "").strip()


def below(element: Element, path: str) -> list[Element]:
    """The elements at a path of local names."""
    return element.findall(_in_any_namespace(path))


def texts_at(element: Element, *paths: str) -> list[str]:
    return [text for path in paths for each in below(element, path) if (text := text_of(each))]


def first_text(element: Element, *paths: str) -> str:
    return next((texts[0] for path in paths if (texts := texts_at(element, path))), "")


def text_of(element: Element) -> str:
    return unwrapped("".join(map(str, element.itertext())))


def unwrapped(text: str) -> str:
    """On one line. Chinese that an editor has wrapped gets no space."""

    def space(run: re.Match[str]) -> str:
        is_wrap = "\n" in run[0] and _is_han(text, run.start() - 1) and _is_han(text, run.end())
        return "" if is_wrap else " "

    return _SPACE.sub(space, text).strip()


def joined(mark: str, texts: Iterable[str]) -> str:
    """Each different text once."""
    return mark.join(dict.fromkeys(filter(None, texts)))


def full_name(parts: list[str]) -> str:
    """Family name first: 王小明, but Wang, Ming."""
    is_chinese = len(parts) == 2 and len(parts[0]) <= 2 and all(map(_is_han, parts))
    return "".join(parts) if is_chinese else ", ".join(part.rstrip(", ") for part in parts)


def without_sorting_marks(text: str) -> str:
    return _SORTING_MARKS.sub(r"\1\2", text)


def theme_level(text: str) -> str:
    """A colon would start another level."""
    return text.replace(":", "：")


@cache
def _in_any_namespace(path: str) -> str:
    return "/".join(step and (step if step in ".*" else f"{{*}}{step}") for step in path.split("/"))
