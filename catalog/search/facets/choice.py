"""Facets whose values are known beforehand, each with a label that can be translated."""

import dataclasses
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from catalog.content import Content
from catalog.search.facets.base import Facet, FieldTerms, Projects
from catalog.search.query.clauses import Clause, Terms
from catalog.text.folding import key_of

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True, kw_only=True)
class ChoiceFacet(Facet):
    """Lists its values in the order of `choices`, however frequent they are."""

    # Those of a record. For one value to take in another, give both.
    values: Callable[[Content], Iterable[str]]
    # The label of each value.
    choices: Mapping[str, "StrOrPromise"] = dataclasses.field(hash=False)
    description: str = "One of the facet's values. Several mean any of them."

    is_single = True

    @cached_property
    def field(self) -> str:
        return f"{self.name}_choice"

    def terms(self, content: Content) -> FieldTerms:
        return {self.field: tuple(dict.fromkeys(self.values(content)))}

    def clean(self, typed: Sequence[str]) -> list[str]:
        """Takes any spelling of a choice."""
        keys = set(map(key_of, typed))
        return [value for value in self.choices if key_of(value) in keys]

    def clauses(self, chosen: Sequence[str], projects: Projects) -> Iterable[Clause]:
        return [Terms(self.field, tuple(chosen))]

    def sizes(self, chosen: Sequence[str]) -> Mapping[str, int | None]:
        return {self.field: None}

    def ordered(self, counted: Mapping[str, int]) -> list[str]:
        return [value for value in self.choices if value in counted]

    def opened(self, chosen: Sequence[str]) -> Collection[str]:
        return chosen

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        return {value: str(self.choices.get(value, value)) for value in values}


@dataclass(frozen=True, kw_only=True)
class FlagFacet(ChoiceFacet):
    """A choice of "1" and "0", the more frequent first."""

    description: str = "`1` or `0`."

    def clean(self, typed: Sequence[str]) -> list[str]:
        answer = typed[-1].lower() if typed else ""
        if answer in ("1", "true", "on", "yes"):
            return ["1"]
        return ["0"] if answer in ("0", "false", "off", "no") else []

    def ordered(self, counted: Mapping[str, int]) -> list[str]:
        return Facet.ordered(self, counted)
