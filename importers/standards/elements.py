"""Helpers to read XML records, and to gather values from several elements into added attributes.

A record's own fields stay as plain XML gives them, so a mapping written for those reads the same.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from hashlib import blake2b

from lxml import etree

from catalog.records.references import PICTURE_ENDINGS
from importers.readers.dialect import XmlDialect
from importers.readers.xml_events import Element, local_name
from importers.readers.xml_fields import Fields
from importers.rows.evaluator import Evaluator, last_step
from importers.rows.gathered import DIGEST, KEY, Gatherer
from importers.rows.nodes import Node
from importers.rows.values import clean_value, field_key

_HAN = "\u3000-\u30ff\u3400-\u9fff\uff00-\uffef"
_SPACE = re.compile(r"[ \t\r\n]+")
_is_han = re.compile(f"[{_HAN}]").match
# They enclose an article that sorting passes over. Around Chinese, << >> stand for 《 》.
_SORTING_MARKS = re.compile(rf"[\x88\x89\x98\x9c]|<<([^<>{_HAN}]{{1,12}})>>|¬([^¬{_HAN}]{{1,12}})¬")
_LONGEST_KEY = 120

is_picture = re.compile(rf"\.(?:{PICTURE_ENDINGS})(?:$|[?#])", re.IGNORECASE).search
# Most browsers cannot show these, so a record's other pictures are preferred.
is_master = re.compile(r"\.(?:tiff?|jp2|hei[cf]|hif)$", re.IGNORECASE).search


class GatheringDialect(XmlDialect, Gatherer):
    """A dialect whose `fields` include gathered ones, which follow their parts' corrections."""

    def read_again(self, row: Evaluator) -> Fields:
        """Turns the row back into XML, without gathered fields or pruned text, and reads that."""

        def fill(element: Element, node: Node) -> None:
            element.text = row.text(node)
            for child in row.children(node):
                name = last_step(child)
                # A column that was merged into the row may have a name that XML does not allow.
                with suppress(ValueError):
                    if name[:1] != "@" and not node.text:
                        fill(etree.SubElement(element, name), child)
                    elif name[:1] == "@" and field_key(name) not in self.names:
                        element.set(name[1:], row.text(child))

        fill(record := etree.Element("record"), row.row)
        return self.fields(record)


def add(element: Element, name: str, text: str) -> None:
    """Gives the element the field `@name`, unless the file has one of that name."""
    if text and not attribute(element, name):
        element.set(name, clean_value(text))


def add_key(record: Element, identifiers: Iterable[str], description: Iterable[str]) -> None:
    """Gives the record its `@key` and `@digest`."""
    add(record, KEY[1:], key_from(identifiers, description))
    add(record, DIGEST[1:], digest([text_of(record)]))


def key_from(identifiers: Iterable[str], description: Iterable[str]) -> str:
    """The first identifier, or else a digest of the few values that describe the record."""
    key = next(filter(None, identifiers), "") or digest(description)
    return key if len(key) <= _LONGEST_KEY else digest([key])


def digest(texts: Iterable[str]) -> str:
    return blake2b("\n".join(texts).encode(), digest_size=8).hexdigest()


def attribute(element: Element, name: str) -> str:
    """The attribute's trimmed value, whatever its namespace."""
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
    """Puts a text on one line, with no space where Chinese was wrapped."""

    def space(run: re.Match[str]) -> str:
        is_wrap = "\n" in run[0] and _is_han(text, run.start() - 1) and _is_han(text, run.end())
        return "" if is_wrap else " "

    return _SPACE.sub(space, text).strip()


def joined(mark: str, texts: Iterable[str]) -> str:
    """Joins the texts, without blanks or repeats."""
    return mark.join(dict.fromkeys(filter(None, texts)))


def full_name(parts: list[str]) -> str:
    """Joins a name's parts, which have the family name first: 王小明, but Wang, Ming."""
    is_chinese = len(parts) == 2 and len(parts[0]) <= 2 and all(map(_is_han, parts))
    return "".join(parts) if is_chinese else ", ".join(part.rstrip(", ") for part in parts)


def without_sorting_marks(text: str) -> str:
    return _SORTING_MARKS.sub(r"\1\2", text)


def theme_level(text: str) -> str:
    """Makes a text one level of a theme's path, in which a colon would start another."""
    return text.replace(":", "：")


@cache
def _in_any_namespace(path: str) -> str:
    return "/".join(step and (step if step in ".*" else f"{{*}}{step}") for step in path.split("/"))
