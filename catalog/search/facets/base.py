"""What a kind of facet must do.

A *value* stands in the URL, its *key* in the index, and its *label* on the page.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from catalog.content import Content
from catalog.search.query.clauses import Clause, Terms
from catalog.text.printable import printable

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    from catalog.models import Project

# How many results there are, by field and then by key.
Counts = Mapping[str, Mapping[str, int]]
# Every project, by its id.
Projects = Mapping[int, "Project"]
# What one record puts in the index, by field.
FieldTerms = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Facet(ABC):
    """A flat list of exact values, the most frequent first, until a kind says otherwise."""

    # Also its parameter in the URL.
    name: str
    label: "StrOrPromise"
    _: KW_ONLY
    # How many values show before "more".
    shown: int = 8
    # Whether the children of every value show, not only those of the chosen one.
    unfolded: bool = False
    # Of its parameter, for the OpenAPI document.
    description: str = "One value. Several mean all of them."

    # Whether choosing a value drops the one chosen before.
    is_single: ClassVar[bool] = False
    # Whether a key is shown as its commonest spelling, which `terms` must then supply.
    is_spelt: ClassVar[bool] = False
    is_in_exact_api: ClassVar[bool] = True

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
        """The record's keys, and any spellings. A key that came twice would be counted twice."""

    def key(self, value: str) -> str:
        """Values with the same key are the same choice."""
        return value

    @property
    def spelt_from(self) -> str:
        """The name that the index keeps its keys' spellings under. Empty if it keeps none."""
        return self.name if self.is_spelt else ""

    # Filtering

    def clean(self, typed: Sequence[str]) -> list[str]:
        """The chosen values, from the parameter as it came. What makes no sense is left out."""
        return list(dict.fromkeys(filter(None, map(printable, typed))))

    def clauses(self, chosen: Sequence[str], projects: Projects) -> Iterable[Clause]:
        """A record must match them all. Asked only when something is chosen."""
        return [Terms(self.field, (self.key(value),)) for value in chosen]

    # Listing

    def keys_chosen_by(self, value: str) -> Sequence[str]:
        """Those that show as selected."""
        return [self.key(value)]

    def sizes(self, chosen: Sequence[str]) -> Mapping[str, int | None]:
        """The fields to count, and how many keys of each. None is all."""
        # One more than is shown, to learn whether there are more.
        return {self.counted_fields[0]: self.shown + 1}

    def counted(
        self, counts: Counts, chosen: Sequence[str], projects: Projects
    ) -> Mapping[str, int]:
        """The number of results for each key."""
        return counts[self.counted_fields[0]]

    def ordered(self, counted: Mapping[str, int]) -> list[str]:
        return sorted(counted, key=lambda key: (-counted[key], key))

    def parent(self, value: str) -> str:
        """What a value, or a key, is listed under. Empty at the top."""
        return ""

    def opened(self, chosen: Sequence[str]) -> Collection[str]:
        """The keys that show, with their children, however far down the list they come."""
        return ()

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        return {value: value for value in values}

    def chip_label(self, value: str, projects: Projects) -> str:
        """For a chosen value, which stands apart from its list. No record need have it."""
        return self.labels([value], projects)[value]


def by_name(*facets: Facet) -> dict[str, Facet]:
    named: dict[str, Facet] = {}
    for facet in facets:
        if named.setdefault(facet.name, facet) is not facet:
            raise ValueError(f"Two facets are named {facet.name!r}.")
    return named
