"""DACatalog, the national union catalogue's submission format."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import filterfalse
from pathlib import Path
from typing import IO

from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.content import THEME_MARK, Line, is_web_url
from catalog.files import images
from catalog.files.media import store
from catalog.formats.big5 import as_big5
from catalog.formats.export import Export
from catalog.formats.xml_text import tag
from catalog.formats.zip_stream import ZipStream
from catalog.records.items import Item

THEME_ROOT = "內容主題"
PROJECT_ROOT = "典藏機構與計畫"
ENCODINGS = {"utf-8": "UTF-8", "big5": "Big5"}

_LEAST_LEVELS = 3


def dacatalog(item: Item, made: datetime, encoding: str = "utf-8", permalink: str = "") -> str:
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
        *(f"    {tag('Multimedia', each)}" for each in item.properties["media"]),
        "  </AdminDesc>",
        "  <MetaDesc>",
        *(f"    {_element(line)}" for line in content.lines),
        "  </MetaDesc>",
        "</DACatalog>\n",
    ]
    return "\n".join(lines)


def problems(item: Item, permalink: str = "") -> Iterator[str]:
    """What the union catalogue's validator would reject, as far as can be told offline."""
    if not item.content.themes:
        yield _("It has no theme (內容主題). Set theme in the mapping.")
    for path in _paths(item):
        levels = path.split(THEME_MARK)
        if len(levels) < _LEAST_LEVELS or not all(map(str.strip, levels)):
            yield _("“%(path)s” needs three or more levels, none of them empty.") % {"path": path}
    if not is_web_url(item.content.link or permalink):
        yield _("It has no link to the original record, and no permalink until it is published.")
    for name, file in _delivered(item).items():
        if not file.exists() and name in _picture_files(item):
            yield _("Its image %(name)s is missing from the data folder.") % {"name": name}
        elif not file.exists():
            yield _("Its file %(name)s is missing from the data folder.") % {"name": name}


def write_dacatalog(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    made, written = timezone.now(), set[str]()
    with ZipStream(file, timezone.localtime(made)) as archive:
        for item in items:
            needs_permalink = not item.content.link and export.is_public(item)
            permalink = export.base + item.path if needs_permalink else ""
            if causes := list(problems(item, permalink)):
                export.leave_out(item, " ".join(causes))
                continue
            text = dacatalog(item, made, export.encoding, permalink)
            encoded = as_big5(text) if export.encoding == "big5" else text.encode()
            archive.add(f"{item.number}.xml", encoded)
            for name, path in _delivered(item).items():
                if name not in written:
                    archive.add_file(name, path)
                    written.add(name)


def _picture_files(item: Item) -> list[str]:
    return list(dict.fromkeys(map(images.file_of, item.content.images)))


def _delivered(item: Item) -> dict[str, Path]:
    pictures = filterfalse(is_web_url, _picture_files(item))
    media = filterfalse(is_web_url, item.properties["media"])
    originals = {name: images.path_of(name, "original") for name in pictures}
    return originals | {name: store.path_of(name) for name in media}


def _paths(item: Item) -> list[str]:
    themes = [THEME_MARK.join([THEME_ROOT, theme]) for theme in item.content.themes]
    return [*themes, THEME_MARK.join([PROJECT_ROOT, item.project.institution, item.project.name])]


def _element(line: Line) -> str:
    label = {"field": line.label} if line.label else {}
    return tag(line.element.capitalize(), line.value, **label)
