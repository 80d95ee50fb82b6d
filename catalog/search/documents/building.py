"""Turns a record into what the engines index."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from catalog.content import Content
from catalog.derived.keywords import MAX_KEYWORD_LENGTH
from catalog.links.parts.ranks import rank_of, usual_place
from catalog.links.parts.reading import ORDER_FIELD
from catalog.links.same_object.reading import title_group
from catalog.search.documents.endings import endings_of
from catalog.search.documents.schema import ENDINGS, loose_forms, pair_texts, year_texts
from catalog.search.facets.base import SPELLING, spelling_term
from catalog.search.facets.declared import FACETS
from catalog.search.limits import MAX_QUERY_LENGTH
from catalog.text.filing import filing_keys
from catalog.text.folding import VARIED_CHARACTERS, key_of
from catalog.text.standard_numbers import number_keys
from catalog.text.tokens import LINE_END, PAUSE, token_text, tokens_of

Document = dict[str, Any]

_BETWEEN_LINES = f" {LINE_END} "
_CACHED_LENGTH = 120
_SELDOM_REPEATED = frozenset(("title", "identifier", "description"))
_UNDATED = 2**20
_NUMBER_BITS = 36
_TITLE_TRAITS = 24


class Published(NamedTuple):
    number: int
    project: int
    change: int
    version: int
    content: Content
    # The fields that its links fill, or override.
    links: Mapping[str, Any] = {}


def documents(records: Sequence[Published]) -> list[Document]:
    """One index document for each record. Working step by step is a quarter quicker."""
    contents = [record.content for record in records]
    titles = [content.title for content in contents]
    made = list(map(_base_document, records, titles))
    for each, title in zip(made, titles, strict=True):
        each["strokes_order"], each["reading_order"] = filing_keys(title, each["number"])
    for each, content in zip(made, contents, strict=True):
        _add_lines(each, content)
    for each in made:
        each |= pair_texts(each)
    for facet in FACETS.values():
        for each, terms in zip(made, map(facet.terms, contents), strict=True):
            if terms:
                spellings = each[SPELLING]
                each |= terms
                if SPELLING in terms:
                    each[SPELLING] = [*spellings, *terms[SPELLING]]
    for each, record in zip(made, records, strict=True):
        each |= record.links
    return made


def traits_of(content: Content) -> list[tuple[str, str]]:
    """The terms that a related record would share."""
    title = [token for token in dict.fromkeys(tokens_of(content.title)) if token != PAUSE]
    traits = [("title", token) for token in title[:_TITLE_TRAITS]]
    for facet in (FACETS["subject"], FACETS["creator"]):
        traits += [(facet.field, key) for key in facet.terms(content).get(facet.field, ())]
    themes = FACETS["theme"]
    traits += [(themes.field, themes.key(theme)) for theme in content.themes]
    return list(dict.fromkeys(traits))[: _TITLE_TRAITS * 2]


def exact_key(text: str) -> str:
    """The form in which a whole title or identifier is matched."""
    return key_of(text)[:MAX_QUERY_LENGTH]


def _base_document(record: Published, title: str) -> Document:
    number, project, change, version, content, _links = record
    made: Document = {
        "number": number,
        "version": version,
        "project": str(project),
        "newest_order": change << _NUMBER_BITS | number,
        "year_order": (_year_place(content) << _NUMBER_BITS) + number,
        "title_group": title_group(project, number, title),
        ORDER_FIELD: rank_of(number, usual_place(number)),
        "weight": 0.0,
        "exact": [],
        ENDINGS: [],
        SPELLING: [],
        **year_texts(content.spans),
    }
    if content.years:
        made["year_first"], made["year_last"] = content.years
    return made


def _year_place(content: Content) -> int:
    return max(-_UNDATED, min(content.years[0], _UNDATED - 1)) if content.years else _UNDATED


def _add_lines(made: Document, content: Content) -> None:
    characters: set[str] = set()
    title_characters: set[str] = set()
    for element, label, value in content.lines:
        is_once = element in _SELDOM_REPEATED or len(value) > _CACHED_LENGTH
        texts, varied = (_read if is_once else _read_repeated)(element, value)
        for field, text in texts:
            made[field] = made[field] + _BETWEEN_LINES + text if field in made else text
        characters |= varied
        made["exact"] += number_keys(element, label, value, texts[0][1])
        if element == "title":
            title_characters |= varied
            _add_title(made, value, exact_key(value))
        elif element == "identifier":
            made["exact"].append(exact_key(value))
    made["characters"] = " ".join(characters)
    made["title_characters"] = " ".join(title_characters)


def _add_title(made: Document, title: str, key: str) -> None:
    made["exact"].append(key)
    made[ENDINGS] += endings_of(title)
    if len(title) <= MAX_KEYWORD_LENGTH:
        made[SPELLING].append(spelling_term(key, "title", title))
    if not made["weight"]:
        # Among equal matches a short title comes first. It adds under 5%.
        made["weight"] = 0.07 / (1 + len(key) / 8)


def _read(element: str, value: str) -> tuple[list[tuple[str, str]], frozenset[str]]:
    """The (field, text) pairs that a line adds, and the line's characters that have variants."""
    # JSON would escape the tabs.
    tokens = token_text(value).replace("\t", " ")
    texts = [(element, tokens), *loose_forms(element, value, tokens)]
    return texts, VARIED_CHARACTERS.intersection(value)


# Defaults, dates and keywords repeat from record to record.
_read_repeated = lru_cache(maxsize=8192)(_read)
