"""Writes new versions. They become public only when a change points a record at them."""

from collections.abc import Sequence
from hashlib import blake2b

import msgspec

from catalog.content import Content
from catalog.models import PackedLines, Version
from catalog.support import bulk


class StoredContent(msgspec.Struct, array_like=True, gc=False):
    """A record's content as the database takes it."""

    # The columns of `Version`, from its digest on.
    columns: tuple[str, str, str, str, int | None, int | None, str | None]
    packed_lines: str

    @property
    def digest(self) -> str:
        return self.columns[0]


def digest_of(content: Content) -> str:
    # Digests are stored, so the order of these parts is fixed, and an extra joins only if filled.
    parts = (
        content.lines,
        content.link,
        content.images,
        content.themes,
        content.years,
        *content.extras,
    )
    return blake2b(msgspec.json.encode(parts), digest_size=16).hexdigest()


def stored_form(content: Content) -> StoredContent:
    first, last = content.years or (None, None)
    return StoredContent(
        (
            digest_of(content),
            content.link,
            bulk.as_json(content.images),
            bulk.as_json(content.themes),
            first,
            last,
            bulk.as_json(dict(content.extras)) if content.extras else None,
        ),
        bulk.as_json(content.lines),
    )


def write_versions(contents: Sequence[Content]) -> Sequence[int]:
    """Stores the contents and gives their ids. Call it inside a transaction."""
    return write_stored(list(map(stored_form, contents)))


def write_stored(contents: Sequence[StoredContent]) -> Sequence[int]:
    ids = bulk.reserve_ids(Version, len(contents))
    versions = list(zip(ids, contents, strict=True))
    bulk.insert(
        Version,
        ("id", "digest", "link", "images", "themes", "year_from", "year_to", "extras"),
        [(version, *content.columns) for version, content in versions],
    )
    bulk.insert(
        PackedLines,
        ("id", "lines"),
        [(version, content.packed_lines) for version, content in versions],
    )
    return ids
