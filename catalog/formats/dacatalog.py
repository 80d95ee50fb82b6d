"""DACatalog, the national union catalogue's submission format."""

from collections.abc import Iterator
from datetime import datetime
from itertools import filterfalse
from pathlib import Path

from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.content import THEME_MARK, Line, is_web_url
from catalog.files import images
from catalog.files.media import store
from catalog.files.media.captions import exported_names
from catalog.formats import THEME_ROOT
from catalog.formats.xml_text import tag
from catalog.records.items import Item
from catalog.text.folding import CharacterTable

PROJECT_ROOT = "典藏機構與計畫"
ENCODINGS = {"utf-8": "UTF-8", "big5": "Big5"}

_MIN_LEVELS = 3
# Big5's symbols, common characters and less common characters. The gaps hold vendors' additions.
_STANDARD = ((0xA140, 0xA3BF), (0xA440, 0xC67E), (0xC940, 0xF9D5))
# Codes that Windows, iconv and Java do not all read as the same character.
_DISPUTED = frozenset((0xA15A, 0xA1C3, 0xA1C5, 0xA1FE, 0xA240, 0xA2CC, 0xA2CD, 0xA2CE))


def dacatalog(item: Item, made: datetime, encoding: str = "utf-8", permalink: str = "") -> str:
    """Writes one record as a DACatalog document."""
    content, project = item.content, item.project
    generated = f"{timezone.localtime(made):%Y-%m-%d %H:%M:%S}"
    lines = [
        f'<?xml version="1.0" encoding="{ENCODINGS[encoding]}"?>',
        "<DACatalog>",
        "  <AdminDesc>",
        f"    {tag('Project', project.name, Creator=project.institution, GenDate=generated)}",
        "    <Catalog>",
        *(f"      {tag('Record', path)}" for path in _paths(item)),
        "    </Catalog>",
        f"    {tag('DigiArchiveID', item.key)}",
        f"    {tag('Hyperlink', content.link or permalink)}",
        *(f"    {tag('ICON', image)}" for image in _picture_files(item) or [""]),
        *(f"    {tag('Multimedia', each)}" for each in _media(item).values()),
        "  </AdminDesc>",
        "  <MetaDesc>",
        *(f"    {_element(line)}" for line in content.lines),
        "  </MetaDesc>",
        "</DACatalog>\n",
    ]
    return "\n".join(lines)


def problems(item: Item, permalink: str = "") -> Iterator[str]:
    """Yields each reason why the union catalogue's validator would reject the record."""
    if not item.content.themes:
        yield _("It has no theme (內容主題). Set theme in the mapping.")
    for path in _paths(item):
        levels = path.split(THEME_MARK)
        if len(levels) < _MIN_LEVELS or not all(map(str.strip, levels)):
            yield _("“%(path)s” needs three or more levels, none of them empty.") % {"path": path}
    if not is_web_url(item.content.link or permalink):
        yield _("It has no link to the original record, and no permalink until it is published.")
    for name, file in delivered_files(item).items():
        if not file.exists() and name in _picture_files(item):
            yield _("Its image %(name)s is missing from the data folder.") % {"name": name}
        elif not file.exists():
            yield _("Its file %(name)s is missing from the data folder.") % {"name": name}


def _picture_files(item: Item) -> list[str]:
    return list(dict.fromkeys(map(images.file_of, item.content.images)))


def delivered_files(item: Item) -> dict[str, Path]:
    """The record's pictures and media that we hold, by their names in the zip."""
    pictures = filterfalse(is_web_url, _picture_files(item))
    media = {shown: kept for kept, shown in _media(item).items() if not is_web_url(kept)}
    originals = {name: images.path_of(name, "original") for name in pictures}
    return originals | {shown: store.path_of(kept) for shown, kept in media.items()}


def _media(item: Item) -> dict[str, str]:
    """What the export calls each of the record's media."""
    return {each: each for each in item.properties["media"]} | exported_names(item)


def _paths(item: Item) -> list[str]:
    themes = [THEME_MARK.join([THEME_ROOT, theme]) for theme in item.content.themes]
    return [*themes, THEME_MARK.join([PROJECT_ROOT, item.project.institution, item.project.name])]


def _element(line: Line) -> str:
    label = {"field": line.label} if line.label else {}
    return tag(line.element.capitalize(), line.value, **label)


def _is_safe(character: str) -> bool:
    try:
        raw = character.encode("big5")
        agreed = raw.decode("big5") == raw.decode("cp950") == character
    except UnicodeError:
        return False
    code = int.from_bytes(raw)
    standard = any(first <= code <= last for first, last in _STANDARD) and code not in _DISPUTED
    return character.isascii() or (agreed and standard)


_SAFE = CharacterTable(lambda each: each if _is_safe(each) else f"&#{ord(each)};")


def as_big5(xml: str) -> bytes:
    """Encodes XML in Big5, with numeric references for characters that parsers disagree on."""
    return xml.translate(_SAFE).encode("big5")
