"""The name that a record's file was delivered under, which is the one it is downloaded under.

It lies beside the file and not in the version, so that it marks no record as changed.
"""

import hashlib
import posixpath
import unicodedata
from pathlib import Path

from catalog.files.media import store
from catalog.files.media.kinds import suffix_of
from catalog.models import Project, Record
from catalog.records.items import Item
from catalog.support.atomic_files import whole_file

# In characters. File systems take 255 bytes.
_LONGEST_STEM = 80


def note(project: Project, key: str, kept: str, delivered: str) -> None:
    """Notes a file's delivered name, unless the file is public: staging must not rename that."""
    path, name = _path_of(project, key, kept), delivered.encode(errors="replace")
    if path.exists() and (path.read_bytes() == name or _is_public(project, key, kept)):
        return
    with whole_file(path) as file:
        file.write(name)


def is_noted(project: Project, key: str, kept: str) -> bool:
    return _path_of(project, key, kept).exists()


def delivered_name(item: Item, kept: str) -> str:
    return noted(item.project, item.key, kept)


def noted(project: Project, key: str, kept: str) -> str:
    path = _path_of(project, key, kept)
    return path.read_text("utf-8") if path.exists() else ""


def folded(name: str) -> str:
    """The name in the form in which Windows and macOS compare it."""
    return unicodedata.normalize("NFC", name).casefold()


def download_name(item: Item, kept: str) -> str:
    """The noted name, or else the record's title, with the ending that the content calls for."""
    name = delivered_name(item, kept) or item.content.title
    stem, ending = posixpath.splitext(name) if suffix_of(name) else (name, "")
    if suffix_of(name) != suffix_of(kept):
        ending = f".{suffix_of(kept)}"
    plain = (each if each.isprintable() and each not in "/\\" else " " for each in stem)
    return "".join(plain)[:_LONGEST_STEM] + ending


def _is_public(project: Project, key: str, kept: str) -> bool:
    shown = Record.objects.public().filter(project=project, key=key)
    return kept in (shown.values_list("version__extras__media", flat=True).first() or ())


def _path_of(project: Project, key: str, kept: str) -> Path:
    """The note's path. Each record has its own, since the same bytes may have several names."""
    owner = hashlib.sha256(f"{project.pk} {key}".encode()).hexdigest()[:16]
    return store.path_of(kept).with_suffix(f".{owner}.name")
