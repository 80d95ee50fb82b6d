"""A MARC record, and the source fields that it gives. docs/marc.md lists their names."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from hashlib import blake2b
from typing import NamedTuple

from importers.readers.dialects.marc import headings, relators
from importers.readers.fields.nesting import RawField

LEADER = "leader"
KEY, DIGEST = "@key", "@digest"
HEADING, ROMANISED, OWNER = "@heading", "@romanised", "@owner"

_OTHER_SCRIPT = "880"
_LINK = re.compile(r"\W*(0[1-9][0-9]|[1-9][0-9]{2})-([0-9]+)")
_NOT_LATIN = re.compile(r"[^\W\d\x00-\u036f\u1e00-\u1eff]")
_FIXED = (LEADER, "006", "007", "008")
_IS_NUMBERED = re.compile("[0-9]{3}").fullmatch
# They enclose an article that sorting passes over.
_SORTING_MARKS = re.compile("[\x88\x89\x98\x9c]")


class Field(NamedTuple):
    tag: str
    # All that a control field has.
    text: str = ""
    indicators: str = ""
    subfields: Sequence[tuple[str, str]] = ()


def source_fields(record: list[Field]) -> Iterator[RawField]:
    tags = {field.tag for field in record}
    is_cmarc = "200" in tags and "245" not in tags
    romanised = _romanised(record) if _OTHER_SCRIPT in tags else set()
    owners = _owners(record)
    seen = Counter[str]()
    for position, field in enumerate(record):
        tag = _link(field)[0] if field.tag == _OTHER_SCRIPT else field.tag
        occurrence = seen[tag]
        seen[tag] += 1
        if field.text.strip():
            yield tag, _with_blanks(field.text) if tag in _FIXED else field.text, (occurrence,)
        parts = list(_parts(field._replace(tag=tag), is_cmarc))
        parts += [(f"/{ROMANISED}", "1")] if position in romanised else []
        parts += [(f"/{OWNER}", "1")] if position in owners else []
        within: dict[str, int] = {}
        for part, text in parts:
            nth = within[part] = within.get(part, -1) + 1
            # Only a tag of digits is a step of its own.
            yield (tag + part, text, (occurrence, nth)) if _IS_NUMBERED(tag) else (tag + part, text)
    digest = _digest(record)
    yield KEY, next((f.text for f in record if f.tag == "001" and f.text.strip()), digest)
    yield DIGEST, digest


def _parts(field: Field, is_cmarc: bool) -> Iterator[tuple[str, str]]:
    """Each by what follows the tag in its name."""
    for number, indicator in enumerate(field.indicators, 1):
        if indicator not in " #":
            yield f"/@ind{number}", indicator
    is_coded = is_cmarc and field.tag.startswith("1")
    subfields = [(code, _SORTING_MARKS.sub("", text)) for code, text in field.subfields]
    for code, text in subfields:
        yield _subfield_name(code), _with_blanks(text) if is_coded else text
    if heading := headings.heading_of(field.tag, subfields, is_cmarc=is_cmarc):
        yield f"/{HEADING}", heading


def _subfield_name(code: str) -> str:
    if not (code.isascii() and code.isalnum()):
        return "/other"
    # CNMARC has pinyin in $A, and field names match whatever their case.
    return f"/capital-{code}" if code.isupper() else f"${code}"


def _with_blanks(text: str) -> str:
    """Values are trimmed, which would shift a fixed field's positions."""
    rest = text.lstrip(" ")
    return rest.rjust(len(text), "#") if rest else ""


def _link(field: Field) -> tuple[str, int]:
    """The tag and the number in $6. A field with no partner has the number 0."""
    found = next((_LINK.match(text) for code, text in field.subfields if code == "6"), None)
    return (found[1], int(found[2][:9])) if found else (field.tag, 0)


def _romanised(record: list[Field]) -> set[int]:
    """Of linked fields, the positions of the more Latin. Libraries put either script in 880."""
    linked: dict[tuple[str, int], dict[int, int]] = {}
    for position, field in enumerate(record):
        tag, number = _link(field)
        if number:
            letters = sum(len(_NOT_LATIN.findall(text)) for _code, text in field.subfields)
            own_tag = tag if field.tag == _OTHER_SCRIPT else field.tag
            linked.setdefault((own_tag, number), {})[position] = letters
    found: set[int] = set()
    for letters_at in linked.values():
        half = max(letters_at.values()) / 2
        found.update(position for position, letters in letters_at.items() if letters < half)
    return found


def _owners(record: list[Field]) -> set[int]:
    """The positions of donors' and owners' names. Of linked fields, only one may say so."""
    names = {
        position: (_link(field)[0] if field.tag == _OTHER_SCRIPT else field.tag, _link(field)[1])
        for position, field in enumerate(record)
        if field.tag.startswith(("1", "7", _OTHER_SCRIPT))
    }
    said = {at for at in names if relators.names_an_owner(names[at][0], record[at].subfields)}
    links = {names[at] for at in said}
    return said | {at for at, (tag, number) in names.items() if number and (tag, number) in links}


def _digest(record: list[Field]) -> str:
    """Of the description, which stays the same when a record is exported again or gains a copy."""
    parts = [
        f"{field.tag}{code}{text.strip()}"
        for field in record
        if "010" <= field.tag < "800"
        for code, text in field.subfields
    ]
    description = unicodedata.normalize("NFKC", "\n".join(parts))
    return blake2b(description.encode(errors="replace"), digest_size=8).hexdigest()
