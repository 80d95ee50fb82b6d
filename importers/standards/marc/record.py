"""A MARC record, and the source fields that it gives. docs/marc.md lists their names."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from hashlib import blake2b
from typing import NamedTuple

from django.utils.translation import gettext as _

from importers.readers import limits
from importers.readers.source import DamagedRecord
from importers.rows.evaluator import Evaluator, last_step
from importers.rows.gathered import DIGEST, KEY, Gatherer
from importers.rows.nodes import Node
from importers.standards.coded_dates import year_span
from importers.standards.elements import without_sorting_marks
from importers.standards.terms import is_only_an_owner, worded_right

_Subfields = Sequence[tuple[str, str]]

LEADER = "leader"
HEADING, ROMANISED, OWNER = "@heading", "@romanised", "@owner"
WHEN, TYPE, RIGHT = "@when", "@type", "@right"

_OTHER_SCRIPT = "880"
_LINK = re.compile(r"\W*(0[1-9][0-9]|[1-9][0-9]{2})-([0-9]+)")
_NOT_LATIN = re.compile(r"[^\W\d\x00-\u036f\u1e00-\u1eff]")
_FIXED = (LEADER, "006", "007", "008")
_IS_NUMBERED = re.compile("[0-9]{3}").fullmatch
_is_name = re.compile("1[01][01]|7[0-2][0-2]").fullmatch
_is_still = re.compile(r"(?i)\bslides?\b|transparenc|filmstrip|幻燈|投影片").search
_ONGOING = "9999"
# Some libraries code the year of the Republic, which has a zero in front.
_is_western = re.compile("[12][0-9](?:[0-9]{2}|[0-9]u|uu)").fullmatch
_SUBJECTS = {"600", "610", "611", "630", "648", "650", "651", "655"}
_CMARC_SUBJECTS = {"600", "601", "602", "604", "605", "606", "607", "608"}
_CMARC_PEOPLE = {"600", "700", "701", "702"}
_ENDS_IN_HAN = re.compile(r"[\u3040-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]$").search


class Right(NamedTuple):
    """The codes of the subfields that state a right."""

    terms: str
    scope: str = "3"
    since: str = ""


RIGHTS = {"506": Right("abcdfu", since="g"), "540": Right("abcdfu", since="g"), "856": Right("rt")}
CMARC_RIGHTS = {"371": Right("abcd", scope="8")}


class Field(NamedTuple):
    tag: str
    # Only a control field has text of its own.
    text: str = ""
    indicators: str = ""
    subfields: _Subfields = ()

    def texts(self, codes: str) -> list[str]:
        """The non-blank subfields that have one of the codes."""
        return [text for code, text in self.subfields if code and code in codes and text.strip()]


class MarcGatherer(Gatherer):
    names = frozenset({HEADING, RIGHT, OWNER, WHEN, TYPE})

    def recognises(self, keys: Collection[str]) -> bool:
        return any(map(_IS_NUMBERED, keys))

    def read_again(self, row: Evaluator) -> Iterator[Node]:
        record = []
        for node in row.children(row.row):
            parts = [(last_step(each), row.text(each)) for each in row.children(node)]
            indicators = "".join(dict(parts).get(f"@ind{n}") or " " for n in (1, 2))
            subfields = [(name[1:], text) for name, text in parts if name[:1] == "$"]
            field = Field(node.name, row.text(node), indicators, subfields)
            # A field in another script goes by its partner's tag, which its $6 names.
            is_other_script = field.texts("6") and _link(field)[0] == field.tag
            if _IS_NUMBERED(field.tag) or field.tag == LEADER:
                record.append(field._replace(tag=_OTHER_SCRIPT) if is_other_script else field)
        return source_fields(record)


def check_size(size: int) -> None:
    if size > limits.MAX_MARC_RECORD_BYTES:
        message = _("It is longer than %(limit)s bytes.")
        raise DamagedRecord(message % {"limit": f"{limits.MAX_MARC_RECORD_BYTES:,}"})


def source_fields(record: list[Field]) -> Iterator[Node]:
    tags = {field.tag for field in record}
    is_cmarc = "200" in tags and "245" not in tags
    romanised = _romanised(record) if _OTHER_SCRIPT in tags else set()
    owners = _owners(record, is_cmarc)
    for position, field in enumerate(record):
        tag = _link(field)[0] if field.tag == _OTHER_SCRIPT else field.tag
        text = _with_blanks(field.text) if tag in _FIXED else field.text
        parts = list(_parts(field._replace(tag=tag), is_cmarc))
        parts += [(ROMANISED, "1")] if position in romanised else []
        parts += [(OWNER, "1")] if position in owners else []
        if _IS_NUMBERED(tag) or not parts:
            yield Node(tag, text if text.strip() else None, [Node(*each) for each in parts])
        else:
            # Only a tag of digits is a step of its own.
            yield from (Node(tag + "/" * (name[0] != "$") + name, text) for name, text in parts)
    yield from (Node(WHEN, text) for text in _when(record, is_cmarc))
    yield Node(TYPE, _type(record, is_cmarc))
    digest = _digest(record)
    yield Node(KEY, next((f.text for f in record if f.tag == "001" and f.text.strip()), digest))
    yield Node(DIGEST, digest)


def _parts(field: Field, is_cmarc: bool) -> Iterator[tuple[str, str]]:
    """A field's indicators, subfields and gathered values, each with its name."""
    for number, indicator in enumerate(field.indicators, 1):
        if indicator not in " #":
            yield f"@ind{number}", indicator
    is_coded = is_cmarc and field.tag.startswith("1")
    subfields = [(code, without_sorting_marks(text)) for code, text in field.subfields]
    for code, text in subfields:
        yield _subfield_name(code), _with_blanks(text) if is_coded else text
    if heading := _heading(field.tag, subfields, is_cmarc):
        yield HEADING, heading
    if right := (CMARC_RIGHTS if is_cmarc else RIGHTS).get(field.tag):
        terms, scope, since = (" ".join(map(str.strip, field.texts(codes))) for codes in right)
        if terms or since:
            yield RIGHT, worded_right(terms or "開放", scope, since=since)


def _when(record: list[Field], is_cmarc: bool) -> list[str]:
    """The record's coded dates as a span of years, or else its dates as catalogued."""
    if is_cmarc:
        codes = [text[8:17] for each in record if each.tag == "100" for text in each.texts("a")]
    else:
        codes = [each.text[6:15] for each in record if each.tag == "008"]
    if codes and (span := _coded_span(codes[0], is_cmarc)):
        return [span]
    tags, code = (("210", "214"), "d") if is_cmarc else (("260", "264"), "c")
    imprints = [each for each in record if each.tag in tags and each.texts(code)]
    # The second indicator of these marks distribution, manufacture or copyright.
    own = [each for each in imprints if each.indicators[1:] not in ("2", "3", "4")]
    return [text for each in own or imprints for text in each.texts(code)]


def _coded_span(code: str, is_cmarc: bool) -> str:
    """Reads a type of date and two dates: 008/06-14, or CMARC's 100$a/08-16."""
    # The types whose second date ends a span, and those of them that run on until an end is known.
    spans, serials = ("abcfgl", "ac") if is_cmarc else ("cdikmqu", "cu")
    first, last = (re.sub("[^0-9]", "u", code[at : at + 4].ljust(4)) for at in (1, 5))
    if not _is_western(first):
        return ""
    if code[0] in serials and not _is_western(last):
        last = _ONGOING
    is_end = last == _ONGOING or (_is_western(last) and last >= first.replace("u", "0"))
    return year_span([first, last] if code[0] in spans and is_end else [first])


def _type(record: list[Field], is_cmarc: bool) -> str:
    """leader/06, but a picture's code for slides, which share theirs with films."""
    kind = next((each.text[6:7] for each in record if each.tag == LEADER), "")
    if kind != "g" or is_cmarc:
        return kind
    said = [each.text[33:34] in ("f", "s", "t") for each in record if each.tag == "008"]
    said += [any(map(_is_still, each.texts("a"))) for each in record if each.tag == "300"]
    return "k" if any(said) else kind


def _subfield_name(code: str) -> str:
    if not (code.isascii() and code.isalnum()):
        return "other"
    # CNMARC has pinyin in $A, and field names match whatever their case.
    return f"capital-{code}" if code.isupper() else f"${code}"


def _with_blanks(text: str) -> str:
    """Writes leading blanks as #, since trimming them would shift a fixed field's positions."""
    rest = text.lstrip(" ")
    return rest.rjust(len(text), "#") if rest else ""


def _link(field: Field) -> tuple[str, int]:
    """The tag and the number in $6. A field with no partner has the number 0."""
    found = next((_LINK.match(text) for code, text in field.subfields if code == "6"), None)
    return (found[1], int(found[2][:9])) if found else (field.tag, 0)


def _romanised(record: list[Field]) -> set[int]:
    """The positions of the linked fields that are romanised. Either script may be in the 880."""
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


def _owners(record: list[Field], is_cmarc: bool) -> set[int]:
    """The positions of donors' and owners' names. It is enough that a linked field says so."""
    names = {
        position: (_link(field)[0] if field.tag == _OTHER_SCRIPT else field.tag, _link(field)[1])
        for position, field in enumerate(record)
        if field.tag.startswith(("1", "7", _OTHER_SCRIPT))
    }
    said = {at for at in names if _names_an_owner(names[at][0], record[at], is_cmarc)}
    links = {names[at] for at in said}
    return said | {at for at, (tag, number) in names.items() if number and (tag, number) in links}


def _names_an_owner(tag: str, field: Field, is_cmarc: bool) -> bool:
    # In CMARC, and in MARC 21's meetings, $e is a place or a unit.
    codes = "4" if is_cmarc else "j4" if tag.endswith("11") else "e4"
    return bool(_is_name(tag)) and is_only_an_owner(field.texts(codes))


def _digest(record: list[Field]) -> str:
    """A digest of the description, which a new export or an added copy does not change."""
    parts = [
        f"{field.tag}{code}{text.strip()}"
        for field in record
        if "010" <= field.tag < "800"
        for code, text in field.subfields
    ]
    description = unicodedata.normalize("NFKC", "\n".join(parts))
    return blake2b(description.encode(errors="replace"), digest_size=8).hexdigest()


def _heading(tag: str, subfields: _Subfields, is_cmarc: bool) -> str:
    """A subject, or CMARC's name or link, as a catalogue shows it. Empty for any other field."""
    if is_cmarc and tag.startswith("4"):
        return _linked_title(subfields)
    is_person = is_cmarc and tag in _CMARC_PEOPLE
    is_subject = tag in (_CMARC_SUBJECTS if is_cmarc else _SUBJECTS)
    if not (is_person or is_subject):
        return ""
    filled = [(code, text.strip()) for code, text in subfields if text.strip()]
    main, subdivisions = ("abcdefhit", "jxyz") if is_cmarc else ("abcdnpqt", "vxyz")
    start = _person(filled) if is_person else " ".join(_texts(filled, main))
    levels = [start, *_texts(filled, subdivisions if is_subject else "")]
    return "--".join(filter(None, levels))


def _linked_title(subfields: _Subfields) -> str:
    """The title in a linking field, which may embed whole fields, each after a $1 and its tag."""
    tag, found = "", []
    for code, text in subfields:
        if code == "1":
            tag = text[:3]
        elif tag in ("", "200", "500", "530") and code in ("ahiv" if tag else "atv"):
            found.append(text.strip())
    return " ".join(filter(None, found))


def _person(subfields: _Subfields) -> str:
    """A person's name for display: （唐）杜甫, or Hugo, Victor (1802-1885)."""
    family, given = (" ".join(_texts(subfields, code)).strip(", ") for code in "ab")
    between = "" if _ENDS_IN_HAN(family) or not given else ", "
    dynasty = "".join(f"（{text.strip('()（）')}）" for text in _texts(subfields, "s"))
    additions = (f"({text.strip('()（）, ')})" for text in _texts(subfields, "cfg"))
    name = f"{dynasty}{family}{between}{given}"
    return " ".join([name, *_texts(subfields, "d"), *additions, *_texts(subfields, "t")]).strip()


def _texts(subfields: _Subfields, codes: str) -> list[str]:
    return [text for code, text in subfields if code and code in codes]
