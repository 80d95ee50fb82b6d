"""Looks terms up in the site's own groups. Nothing is cached, so an edit counts at once.

Plain groups that share a term give their union. People who share a name are kept apart: a name
stands for the one person whom it heads, or else for its only bearer, or else for nobody.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, zip_longest
from typing import Any

from catalog.search.vocabulary.shipped import Entry, term_key
from catalog.support import bulk
from catalog.text.folding import fold

MAX_EQUIVALENTS = 12
# The most plain groups, and the most people, read for one key. Headings come first, so the rest
# would not change whom a name stands for.
_MAX_GROUPS = 12
_USUAL_NAME_LENGTHS = range(3, 7)

_GROUPS_BY_KEY = f"""
    SELECT found.key, found.is_heading, g.id, g.terms, g.is_person, g.source
    FROM (
        SELECT k.key, k.is_heading, k.group_id, ROW_NUMBER() OVER (
            PARTITION BY k.key, g.is_person ORDER BY k.is_heading DESC, k.group_id
        ) AS place
        FROM catalog_termkey k JOIN catalog_termgroup g ON g.id = k.group_id
        WHERE k.key {{among}}
    ) found JOIN catalog_termgroup g ON g.id = found.group_id
    WHERE found.place <= {_MAX_GROUPS} ORDER BY found.place
"""

_NOTE = re.compile(r"\s*[(（][^()（）]*[)）]$")
# A rare character spelt out from its parts, as in 道[辰*殳], or one that could not be read.
_UNWRITTEN = re.compile(r"\[.*[-+*/@].*\]|[□?？\ufffd]")
_FORMS_OF_ADDRESS = (
    "大師|法師|禪師|律師|國師|祖師|和尚|和上|上人|長老|尊者|菩薩|大士|比丘|比丘尼|沙門|頭陀"
    "|居士|先生|道人|道者|山人|真人|老人|處士|夫人|夫子"
)
_RANKS = (
    "皇帝|皇后|太后|皇太后|太上皇|太子|公主|貴妃|大王|太師|太傅|太保|少師|少傅|少保|太尉|司徒|司空"
    "|丞相|宰相|相國|尚書|侍郎|學士|大學士|將軍|大將軍|上?柱國|(?:金紫|銀青)?光祿大夫"
)
_POSTHUMOUS = (
    "[文武忠孝恭肅敬莊簡靖懿獻憲宣昭穆康惠襄毅烈節愍敏貞正端定成安景元清介恪勤僖裕壯義懷哀]"
)
# Forms of address and ranks, which could be anyone's, even if a file gives them to only one
# person.
_NOBODY = re.compile(fold(f"{_FORMS_OF_ADDRESS}|{_RANKS}|[亡佚失闕無]名氏?|不詳|[^a-z]氏"))
# Posthumous and temple names, which count only as a person's heading.
_TITLE = re.compile(
    fold(
        f"{_POSTHUMOUS}{{2}}[公侯王]?|{_POSTHUMOUS}{{1,2}}(?:皇?帝|皇后)|[太高世中][祖宗]"
        f"|{_POSTHUMOUS}宗|[仁英神哲徽欽真理德玄代高]宗|[^a-z](?:公|師|法師|律師)|[後少末廢][主帝]"
    )
)


@dataclass(frozen=True)
class _Group:
    id: int
    text: str
    is_person: bool
    source: str

    @cached_property
    def terms(self) -> dict[str, tuple[str, bool]]:
        return keyed_terms(self.text, is_person=self.is_person)

    @cached_property
    def heading(self) -> str | None:
        return next((key for key, (_, is_heading) in self.terms.items() if is_heading), None)

    def is_same_person(self, other: "_Group") -> bool:
        """Within a file, two groups are two people. Two files may each have the same one."""
        return self.id == other.id or (
            self.source != other.source
            and self.heading == other.heading
            and len(self.terms.keys() & other.terms.keys()) > 1
        )


# The groups that have a key, each with whether the key is its heading.
_Holders = list[tuple[_Group, bool]]


def site_entries(
    keys: Collection[str], known: Mapping[str, Entry] | None = None
) -> dict[str, Entry]:
    """The site's entry for each term key that has equivalents, which never include the term itself.

    `known` is the shipped vocabulary, which has namesakes that the site's groups may lack.
    """
    known = known or {}
    holders = _holders_of(keys, known)
    people = {key: _person_named(found) for key, found in holders.items()}
    other_names = {name for person in people.values() for group in person for name in group.terms}
    bearers = holders | _holders_of(other_names - holders.keys(), known)
    entries = {}
    for key, found in holders.items():
        plain = _in_turn(group for group, _ in found if not group.is_person)
        terms = plain | _names_of(people[key], bearers, key)
        terms.pop(key, None)
        if terms:
            entries[key] = Entry("" if plain else "name", tuple(terms.values())[:MAX_EQUIVALENTS])
    return entries


def _holders_of(keys: Collection[Any], known: Mapping[str, Entry]) -> dict[str, _Holders]:
    groups: dict[int, _Group] = {}
    holders: dict[str, _Holders] = defaultdict(list)
    for key, is_heading, number, *rest in bulk.select_among(_GROUPS_BY_KEY, keys) if keys else ():
        group = groups.setdefault(number, _Group(number, *rest))
        if is_heading or not group.is_person or not _is_someone_else(known.get(key), group):
            holders[key].append((group, is_heading))
    return dict(holders)


def _is_someone_else(entry: Entry | None, group: _Group) -> bool:
    """Whether the shipped vocabulary knows the name as another person's: 鄭燮 is not 鄭清之."""
    if entry is None or entry.kind != "person":
        return False
    return group.terms.keys().isdisjoint(map(term_key, entry.equivalents))


def _person_named(holders: _Holders) -> list[_Group]:
    """The groups of the one person whom a name stands for, if there is one."""
    bearers = [group for group, _ in holders if group.is_person]
    meant = [group for group, is_heading in holders if group.is_person and is_heading] or bearers
    return meant if all(meant[0].is_same_person(group) for group in meant) else []


def _names_of(person: list[_Group], bearers: dict[str, _Holders], typed: str) -> dict[str, str]:
    """The person's names that stand for nobody else, by key, the most useful first."""

    def is_own(key: str) -> bool:
        return any(person[0].is_same_person(each) for each in _person_named(bearers.get(key, [])))

    def rank(key: str) -> tuple[bool, bool, bool]:
        # A name that holds the typed one finds nothing new.
        return typed in key, key != person[0].heading, len(key) not in _USUAL_NAME_LENGTHS

    names = _in_turn(person)
    return {key: names[key] for key in sorted(filter(is_own, names), key=rank)}


def _in_turn(groups: Iterable[_Group]) -> dict[str, str]:
    """Each group's first term, then each one's second, so that none crowds out the others."""
    terms: dict[str, str] = {}
    turns = zip_longest(*(group.terms.items() for group in groups))
    for key, (term, _) in filter(None, chain.from_iterable(turns)):
        terms.setdefault(key, term)
    return terms


def keyed_terms(terms: str, *, is_person: bool) -> dict[str, tuple[str, bool]]:
    """A group's searchable terms by key: each one's first spelling, and if it is the heading."""
    found: dict[str, tuple[str, bool]] = {}
    for place, written in enumerate(terms.split("\n")):
        term = _NOTE.sub("", written) if is_person else written
        key = term_key(term)
        if key and (not is_person or _is_telling(term, key, is_heading=place == 0)):
            found.setdefault(key, (term, place == 0))
    return found


def _is_telling(name: str, key: str, *, is_heading: bool) -> bool:
    """Whether a name tells one person from another. Authority files also list titles and notes."""
    if len(key) < 2 or key.isdecimal() or _UNWRITTEN.search(name) or _NOBODY.fullmatch(key):
        return False
    return is_heading or not _TITLE.fullmatch(key)
