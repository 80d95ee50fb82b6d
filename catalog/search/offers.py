"""Finds the people, themes and collections that a query names, each by an indexed look-up."""

import re
from collections.abc import Iterable
from functools import lru_cache

from catalog.content import THEME_MARK
from catalog.derived.people.known import famous_called
from catalog.derived.people.mentions import name_key
from catalog.derived.periods.timeline import period_called
from catalog.derived.years.spans import Span
from catalog.links.parts import tree
from catalog.links.people.directory import BY_NAME
from catalog.models import Project
from catalog.models.people import Person
from catalog.search.clauses import Clause, Terms
from catalog.search.engines.base import Request
from catalog.search.facets.declared import FACETS
from catalog.search.index import recovery
from catalog.search.query import syntax
from catalog.search.vocabulary import shipped
from catalog.search.vocabulary.lexicon import Lexicon
from catalog.search.vocabulary.site import keyed_terms
from catalog.text.folding import key_of
from catalog.themes.site import site_tree
from catalog.themes.tree import Tree, keys_of, paths_down_to

_MOST_NAMESAKES = 50
_MOST_THEMES = 3
_KIND_OF_WHOLE = re.compile(f"(?<=..)(?:全宗|系列|{key_of('冊')})$")

# The + 0 keeps the database from walking through all people in order of their records.
_BEARERS = f"""
    SELECT * FROM catalog_person WHERE id IN (
        SELECT id FROM catalog_person WHERE key IN (%s, %s)
        UNION SELECT root_id FROM catalog_person WHERE origin = %s
        UNION SELECT p.root_id FROM catalog_authorityname n
            JOIN catalog_person p ON p.id = n.person_id WHERE n.key = %s
    ) AND records + 0 > 0 ORDER BY records + 0 DESC, id LIMIT {_MOST_NAMESAKES}
"""


def name_in(query: str) -> tuple[str, str]:
    """The text and the element of a query that only lists words. Empty for any other."""
    groups = syntax.parse(query)
    phrases = [
        term.phrase
        for term, *others in groups
        if isinstance(term, syntax.Term) and not (others or term.negated)
        if term.phrase.match == "exact"
    ]
    if len(phrases) < len(groups) or len({each.element for each in phrases}) != 1:
        return "", ""
    return " ".join(each.spelling for each in phrases), phrases[0].element


def people_named(name: str) -> list[Person]:
    """The public people who go by the name, or else have it among their others."""
    if not (key := name_key(name)):
        return []
    famous = famous_called(key)
    usual = name_key(famous.heading) if famous else key
    found = list(Person.objects.raw(_BEARERS, [key, usual, BY_NAME + key, key]))
    shown = [each for each in found if each.key == key]
    others = [each for each in found if each.key != key]
    listed = [each for each in others if key in each.keys.split("\n")]
    if not others or not _is_only_a_name(name):
        return shown or [each for each in listed if _is_well_known_as(each, name)]
    meant = [
        each for each in others if famous and each.key == usual and _may_be(each, famous.years)
    ]
    # Of several who share a well-known person's usual name, only one has this other.
    meant = [each for each in meant if each in listed] or meant
    return (meant + shown) or listed


def themes_named(name: str, in_use: Iterable[str]) -> list[tuple[str, int]]:
    """Paths that have public records, with how many: of the site's tree, or else of `in_use`."""
    key, themes = tree.whole_key(name), site_tree()
    entry = Lexicon().entry(shipped.term_key(name))
    keys = [key, *map(_key, entry.equivalents if entry else ())]
    paths = [path for each in keys for path in _themes_by_key(themes).get(each, ())]
    levels = {level for path in set(in_use) for level in paths_down_to(path)}
    paths += sorted(p for p in levels if _key(p.rpartition(THEME_MARK)[2]) == key)
    distinct = list({keys_of(path): path for path in paths}.values())[:_MOST_THEMES]
    facet = FACETS["theme"]
    counted = [(path, _count(Terms(facet.field, (facet.key(path),)))) for path in distinct]
    return sorted((each for each in counted if each[1]), key=lambda each: -each[1])


def projects_named(name: str) -> list[tuple[Project, int]]:
    """Projects that have public records, with how many."""
    key = tree.whole_key(name)
    numbers = [pk for pk, own in Project.objects.values_list("id", "name") if _key(own) == key]
    named = Project.objects.filter(pk__in=numbers).order_by("id")
    counted = [(each, _count(Terms("project", (str(each.pk),)))) for each in named]
    return [each for each in counted if each[1]]


def wholes_named(name: str) -> list[tree.Node]:
    """The levels and the records with parts that have the name, the largest first."""
    key = tree.whole_key(name)
    found = tree.wholes_with(key, _MOST_NAMESAKES)
    bare = _KIND_OF_WHOLE.sub("", key)
    return found if found or bare == key else tree.wholes_with(bare, _MOST_NAMESAKES)


def _is_only_a_name(name: str) -> bool:
    """Authorities also list titles, places and everyday words as names: 大師, 淡水, 如意."""
    key, words = shipped.term_key(name), Lexicon()
    if entry := words.entry(key):
        return entry.kind == "person"
    is_telling = key in keyed_terms(f"\n{name}", is_person=True)
    return is_telling and not words.is_word(key) and period_called(key) is None


def _is_well_known_as(person: Person, name: str) -> bool:
    """Whether the vocabulary gives them the name, though it is also a word."""
    entry = Lexicon().entry(shipped.term_key(person.name))
    return entry is not None and key_of(name) in map(key_of, entry.narrower)


def _may_be(person: Person, years: Span | None) -> bool:
    known = [each for each in (person.born, person.died) if each] or [
        each for each in (person.era_from, person.era_to) if each
    ]
    return not (years and known) or (min(known) <= years[1] and max(known) >= years[0])


_key = lru_cache(maxsize=4096)(tree.whole_key)


@lru_cache(maxsize=2)
def _themes_by_key(themes: Tree) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for path in themes.paths():
        for key in {*map(tree.whole_key, (path, themes.name(path), themes.english(path)))} - {""}:
            found.setdefault(key, []).append(path)
    return found


def _count(clause: Clause) -> int:
    return recovery.read_if_available(lambda index: index.search(Request(clause)).total) or 0
