"""A facet of something that a record has through its project."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from catalog.content import Content
from catalog.search.facets.base import Counts, Facet, FieldTerms, Projects
from catalog.search.query.clauses import NOTHING, Clause, Terms

if TYPE_CHECKING:
    from catalog.models import Project


@dataclass(frozen=True, kw_only=True)
class ProjectFacet(Facet):
    """Goes by the project's id, which every document has. Editing a project needs no indexing."""

    value: Callable[["Project"], str]
    value_label: Callable[["Project"], str]
    description: str = "One value. Several mean any of them."

    @cached_property
    def field(self) -> str:
        return "project"

    def terms(self, content: Content) -> FieldTerms:
        return {}

    def clauses(self, chosen: Sequence[str], projects: Projects) -> Iterable[Clause]:
        # A record has one project, so choosing several means any of them.
        ids = tuple(str(pk) for pk, project in projects.items() if self.value(project) in chosen)
        return [Terms(self.field, ids) if ids else NOTHING]

    def sizes(self, chosen: Sequence[str]) -> Mapping[str, int | None]:
        return {self.field: None}

    def counted(
        self, counts: Counts, chosen: Sequence[str], projects: Projects
    ) -> Mapping[str, int]:
        totals: Counter[str] = Counter()
        for pk, count in counts[self.field].items():
            totals[self.value(projects[int(pk)])] += count
        return totals

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        known = {self.value(project): self.value_label(project) for project in projects.values()}
        return {value: known.get(value, value) for value in values}
