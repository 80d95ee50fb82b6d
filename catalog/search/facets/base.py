"""What a kind of facet must do.

A *value* stands in the URL, its *key* in the index, and its *label* on the page.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import ClassVar

from django.utils.functional import Promise

from catalog.content import Content
from catalog.models import Project
from catalog.search.clauses import NOTHING, Clause, Terms
from catalog.text.folding import printable

# How many results there are: by key, and by field and then key.
ByKey = Mapping[str, int]
Counts = Mapping[str, ByKey]
# Every project, by its id.
Projects = Mapping[int, Project]
# What one record puts in the index, by field.
FieldTerms = Mapping[str, Sequence[str]]

# The field that keeps each key's spellings as catalogued, for facets and suggestions to show.
SPELLING = "spelling"
# Separates a spelling term's parts. No value holds it, since XML forbids it.
JOINT = "\x1f"


@dataclass(frozen=True)
class Facet(ABC):
    """A flat list of exact values, the most frequent first. Subclasses override what differs."""

    # The name is also the facet's parameter in the URL.
    name: str
    label: str | Promise
    _: KW_ONLY
    # How many values show before "more".
    shown: int = 8
    # Whether the children of every value show, not only those of the chosen one.
    unfolded: bool = False
    # Describes the parameter in the OpenAPI document.
    description: str = "One value. Several mean all of them."

    # Whether choosing a value drops the one chosen before.
    is_single: ClassVar[bool] = False
    # Whether a key is shown as its commonest spelling, which `terms` must then supply.
    is_spelt: ClassVar[bool] = False

    # Indexing

    @cached_property
    def field(self) -> str:
        """The field that filters look in."""
        return f"{self.name}_key"

    @cached_property
    def counted_fields(self) -> tuple[str, ...]:
        return (self.field,)

    @abstractmethod
    def terms(self, content: Content) -> FieldTerms:
        """The record's keys and spellings, by field. Give each key once, or it counts twice."""

    @property
    def spelt_from(self) -> str:
        """The name that the index keeps its keys' spellings under. Empty if it keeps none."""
        return self.name if self.is_spelt else ""

    def key(self, value: str) -> str:
        """Values with the same key are the same choice."""
        return value

    # Filtering

    def clean(self, typed: Sequence[str]) -> list[str]:
        """The chosen values, from the parameter's raw values. Invalid ones are left out."""
        return list(dict.fromkeys(filter(None, map(printable, typed))))

    def clauses(self, chosen: Sequence[str], projects: Projects) -> Iterable[Clause]:
        """The filters that a record must all match. Called only when something is chosen."""
        return [Terms(self.field, (self.key(value),)) for value in chosen]

    # Listing

    def keys_chosen_by(self, value: str) -> Sequence[str]:
        """The keys that show as selected when this value is chosen."""
        return [self.key(value)]

    def sizes(self, chosen: Sequence[str]) -> Mapping[str, int | None]:
        """The fields to count, and how many keys of each. None is all."""
        # One more than is shown, to learn whether there are more.
        return {self.counted_fields[0]: self.shown + 1}

    def counted(self, counts: Counts, chosen: Sequence[str], projects: Projects) -> ByKey:
        """The number of results for each key."""
        return counts[self.counted_fields[0]]

    def ordered(self, counted: ByKey) -> list[str]:
        return sorted(counted, key=lambda key: (-counted[key], key))

    def parent(self, value: str) -> str:
        """The value or key that this one is listed under. Empty at the top level."""
        return ""

    def values_of(self, keys: Sequence[str]) -> Mapping[str, str]:
        """The value of each key, for a facet that is not spelt."""
        return {key: key for key in keys}

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        return {value: value for value in values}

    def chip_label(self, value: str, projects: Projects) -> str:
        """The label of a chosen value, shown apart from its list. The value may match no record."""
        return self.labels([value], projects)[value]


def by_name(*facets: Facet) -> dict[str, Facet]:
    named: dict[str, Facet] = {}
    for facet in facets:
        if named.setdefault(facet.name, facet) is not facet:
            raise ValueError(f"Two facets are named {facet.name!r}.")
    return named


def spelling_term(key: str, source: str, text: str = "") -> str:
    """A term of SPELLING for a facet's name or "title". With no text, the prefix of them all."""
    return f"{key}{JOINT}{source}{JOINT}{text}"


@dataclass(frozen=True, kw_only=True)
class ProjectFacet(Facet):
    """A project's attribute. The index holds only its id, so editing it needs no indexing."""

    value: Callable[[Project], str]
    value_label: Callable[[Project], str]

    field = "project"

    def terms(self, content: Content) -> FieldTerms:
        return {}

    def clauses(self, chosen: Sequence[str], projects: Projects) -> Iterable[Clause]:
        # A record has one project, so choosing several means any of them.
        ids = tuple(str(pk) for pk, project in projects.items() if self.value(project) in chosen)
        return [Terms(self.field, ids) if ids else NOTHING]

    def sizes(self, chosen: Sequence[str]) -> Mapping[str, int | None]:
        return {self.field: None}

    def counted(self, counts: Counts, chosen: Sequence[str], projects: Projects) -> ByKey:
        totals: Counter[str] = Counter()
        for pk, count in counts[self.field].items():
            totals[self.value(projects[int(pk)])] += count
        return totals

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        known = {self.value(project): self.value_label(project) for project in projects.values()}
        return {value: known.get(value, value) for value in values}
