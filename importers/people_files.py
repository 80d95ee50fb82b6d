"""Reads an authority's people from a BiogRef table, DILA's TEI, or a table with named columns."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import starmap
from pathlib import Path
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.content import is_web_url
from catalog.curating.people.joining import Listed
from catalog.derived.patterns import HAN
from catalog.derived.people.identifying import era_of
from catalog.derived.years.spans import Span, hull
from catalog.errors import Refused
from catalog.search.vocabulary.site import keyed_terms
from catalog.search.vocabulary.site_store import group_text, tidy_term
from importers.readers import ReadOptions, Row, Source
from importers.readers.source import naming
from importers.rows.nodes import Node
from importers.rows.values import clean_value, field_key
from importers.vocabulary_files import Vocabulary, naming_row, read_rows, refusal_at, terms_in

MAX_ID_LENGTH = 200
MAX_ADDRESSES = 20
_LONGEST_LIFE = 130
_LONGEST_DYNASTY = 40

# Where the authorities show their people, by the start of an id.
_PAGES = {
    "dila": "https://authority.dila.edu.tw/person/?fromInner={}",
    "ctext": "https://ctext.org/datawiki.pl?if=gb&res={}",
    "cbdb": "https://cbdb.fas.harvard.edu/cbdbapi/person.php?id={}",
    "wikidata": "https://www.wikidata.org/wiki/{}",
    "viaf": "https://viaf.org/viaf/{}",
}
_LOCAL = "/"
# 字懶雲，號甫三; 懶雲/甫三; 懶雲 甫三.
_BETWEEN_NAMES = re.compile(rf"[/／]|(?<={HAN}{{2}})\s+(?={HAN}{{2}})")
_KIND_OF_NAME = re.compile(
    rf"^(?:[又一別自晚小乳本原筆藝法譜]?[字號]|[又一別小乳本原筆藝法譜]名)[:：]?\s*(?={HAN}{{2}})"
)
_DILA_ID = re.compile(r"A[0-9]{6}")
_WITH_AUTHORITY = re.compile(rf"({'|'.join(_PAGES)}):(\w+)", re.IGNORECASE | re.ASCII)
# 1037, -551, +0383-01-01, 1895/2/2 or 1895年.
_YEAR = re.compile(r"([+-]?[0-9]{1,4})(?:\.0|年.*|[-/][0-9]{1,2}(?:[-/][0-9]{1,2})?(?:[ T].*)?)?")
_TEI_DAYS = re.compile(r"([+-]?[0-9]{4})-[0-9]{2}-[0-9]{2}")
_is_name_heading = re.compile(r".*(?:名|名稱|標目|name|heading)").fullmatch


class Columns(NamedTuple):
    """The fields of a table of people. Those left empty are BiogRef's, if the table has them."""

    # Rows that share its value are one person. If it is empty, each row is one.
    id: str = ""
    name: str = ""
    other_names: str = ""
    born: str = ""
    died: str = ""
    dynasty: str = ""
    link: str = ""


_BIOGREF = Columns("person_id", "person_name", "", "born_year", "died_year", "dynasty")


@dataclass
class _Person:
    names: list[str] = field(default_factory=list)
    addresses: list[str] = field(default_factory=list)
    # The years within which the birth and the death fell.
    birth: Span | None = None
    death: Span | None = None
    dynasty: str = ""


@dataclass
class PeopleFile(Vocabulary):
    """Its `groups` are each person's names, as search terms."""

    people: list[Listed] = field(default_factory=list)


def read_people(path: Path, options: ReadOptions, named: Columns) -> PeopleFile:
    known = tuple(filter(None, named if named.name else _BIOGREF))
    source, rows = read_rows(path, replace(options, known_fields=known))
    found = PeopleFile(rows=len(rows), notes=source.notes)
    with naming(path.name):
        authority = clean_value(path.name).replace(":", ";")
        if not named.name and "persName" in source.fields:
            people = dict(_from_tei(rows, authority))
        else:
            people = _from_table(found, rows, _columns(source, named), authority)
        found.groups = [group_text(each.names) for each in people.values()]
        found.people = list(filter(None, starmap(_listed, people.items())))
        if not found.groups:
            raise Refused(
                _("No row has a name in “%(field)s”.") % {"field": named.name or known[1]}
            )
    return found


def _columns(source: Source, named: Columns) -> Columns:
    """The keys of the fields to read."""
    present, fields = set(map(field_key, source.fields)), ", ".join(source.fields)
    for wanted in filter(None, named):
        if field_key(wanted) not in present:
            message = _("There is no field “%(field)s”. The fields are: %(fields)s.")
            raise Refused(message % {"field": wanted, "fields": fields})
    usual = (each if field_key(each) in present else "" for each in _BIOGREF)
    columns = Columns(*(one or other for one, other in zip(named, usual, strict=True)))
    if not columns.name:
        message = _(
            "This is neither a BiogRef table nor DILA's TEI. Say with --name which field holds "
            "the names. The fields are: %(fields)s."
        )
        raise Refused(message % {"fields": fields})
    return columns


def _from_table(
    found: PeopleFile, rows: list[Row], columns: Columns, authority: str
) -> dict[str, _Person]:
    people: dict[str, _Person] = {}
    nameless, undated = [], []
    keys = list(map(field_key, columns))
    is_biogref = keys[0] == field_key(_BIOGREF.id)
    for row in rows:
        cells: dict[str, list[str]] = {}
        for name, value in row.cells:
            cells.setdefault(field_key(name), []).append(value)
        ids, names, others, born, died, dynasty, links = (cells.get(key, []) for key in keys)
        with naming_row(row):
            names = [] if row.stray else [*terms_in(names), *_other_names(others)]
            if not names:
                nameless.append(row.number)
                continue
            if columns.id and not ids:
                raise Refused(_("“%(field)s” is empty.") % {"field": columns.id})
            own_id = ids[0] if ids else " ".join([names[0], *born, *died, *dynasty])
            origin = _origin(own_id, authority, may_be_dila=is_biogref)
            person = people.setdefault(origin, _Person(addresses=_pages(origin)))
            # With a heading on each row and no id, the heading is what the rows share.
            if ids and not person.names and _is_name(columns.id, own_id):
                person.names.append(tidy_term(own_id))
        person.names += names
        person.addresses += filter(is_web_url, " ".join([*links, *ids]).split())
        # A stray comma may have shifted the cells after the name.
        if not row.problem:
            birth, death = _year(born), _year(died)
            undated += [row.number] * bool((born and not birth) or (died and not death))
            person.birth, person.death = person.birth or birth, person.death or death
            person.dynasty = person.dynasty or "、".join(" ".join(dynasty).split())
    found.note_rows(_("Rows without a name were passed over (%(count)s): %(rows)s."), nameless)
    message = _("Years that are no Western year were passed over (%(count)s): rows %(rows)s.")
    found.note_rows(message, undated)
    message = _(
        "Rows with too many or too few cells were read from the left (%(count)s): %(rows)s. "
        "Check their names."
    )
    found.note_rows(message, [row.number for row in rows if row.problem])
    return people


def _other_names(cells: list[str]) -> list[str]:
    parts = (part for term in terms_in(cells) for part in _BETWEEN_NAMES.split(term))
    return terms_in(_KIND_OF_NAME.sub("", part.strip()) for part in parts)


def _from_tei(rows: list[Row], authority: str) -> Iterator[tuple[str, _Person]]:
    for row in rows:
        nodes = row.tree.children
        names = sorted(_named(nodes, "persName"), key=lambda each: bool(_attribute(each, "type")))
        notes = {_attribute(each, "type"): each.text or "" for each in _named(nodes, "note")}
        ids = [f"{_attribute(each, 'type')}:{each.text}" for each in _named(nodes, "idno")]
        if not (own_id := _attribute(row.tree, "id")):
            raise refusal_at(row, _("“%(field)s” is empty.") % {"field": "xml:id"})
        with naming_row(row):
            origin = _origin(own_id, authority, may_be_dila=True)
            terms = terms_in(each.text or "" for each in names)
        if terms:
            addresses = [page for each in (origin, *ids) for page in _pages(each)]
            birth, death = (_tei_years(_named(nodes, name)) for name in ("birth", "death"))
            dynasty = "、".join(notes.get("dynasty", "").split())
            yield origin, _Person(terms, addresses, birth, death, dynasty)


def _named(nodes: Iterable[Node], name: str) -> list[Node]:
    return [each for each in nodes if each.name == name]


def _attribute(node: Node, name: str) -> str:
    return next((each.text or "" for each in _named(node.children, f"@{name}")), "")


def _tei_years(events: list[Node]) -> Span | None:
    """DILA writes the first and the last day that it may have been."""
    for event in events:
        years = [int(year) for year in _TEI_DAYS.findall(event.text or "")[:2]]
        return (min(years), max(years)) if years else _year([_attribute(event, "when")])
    return None


def _year(values: list[str]) -> Span | None:
    found = _YEAR.fullmatch(values[0]) if values else None
    return (int(found[1]), int(found[1])) if found and int(found[1]) else None


def _origin(own_id: str, authority: str, *, may_be_dila: bool) -> str:
    """An id that tells the person from all others. A known authority's is the same in any file."""
    if len(own_id) > MAX_ID_LENGTH:
        message = _("An id can have at most %(limit)d characters.")
        raise Refused(message % {"limit": MAX_ID_LENGTH})
    if found := _WITH_AUTHORITY.fullmatch(own_id):
        return f"{found[1].lower()}:{found[2]}"
    return (
        f"dila:{own_id}"
        if may_be_dila and _DILA_ID.fullmatch(own_id)
        else f"{_LOCAL}{authority}:{own_id}"
    )


def _pages(origin: str) -> list[str]:
    found = _WITH_AUTHORITY.fullmatch(origin)
    return [_PAGES[found[1].lower()].format(found[2])] if found else []


def _is_name(heading: str, value: str) -> bool:
    return bool(_is_name_heading(field_key(heading))) and not any(map(str.isdigit, value))


def _listed(origin: str, person: _Person) -> Listed | None:
    """None if none of the names tells one person from another, as 佚名 and 大師 do not."""
    telling = keyed_terms(group_text(person.names), is_person=True)
    if not (names := tuple(name for name, _is_heading in telling.values())):
        return None
    birth, death = person.birth, person.death
    if birth and death and not -1 <= death[1] - birth[0] <= _LONGEST_LIFE:
        birth = death = None
    # Tables write the middle of a century for a birth that is known no better.
    if birth and not death and birth[0] == birth[1] < 1800 and birth[0] % 100 == 50:
        birth = birth[0] - 50, birth[0] + 100
    born, died = (span[0] if span and span[1] - span[0] <= 1 else None for span in (birth, death))
    spans = [span for span in (birth, death) if span]
    dynasty = person.dynasty[:_LONGEST_DYNASTY]
    era = era_of(dynasty) or (hull(spans) if spans and not (born or died) else None)
    addresses = tuple(dict.fromkeys(person.addresses))[:MAX_ADDRESSES]
    # A file's own ids may be given out afresh, so they count only together with the heading.
    origin += f" {names[0]}" * origin.startswith(_LOCAL)
    return Listed(origin, names, born, died, dynasty, era, addresses)
