"""From an engine's counts to the facets and chips that pages show."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from django.utils.translation import gettext as _

from catalog.content import THEME_MARK
from catalog.dublin_core import ELEMENTS
from catalog.models import Project
from catalog.search.facets import FACETS, Facet
from catalog.search.index.documents import theme_key
from catalog.search.index.reader import Reader
from catalog.search.index.schema import THEME_LEVELS
from catalog.search.limits import MAX_FACET_VALUES
from catalog.search.results import Chip, FacetList, FacetValue
from catalog.search.state import SearchState
from catalog.years import span_text

Counts = Mapping[str, Mapping[str, int]]
Projects = Mapping[int, Project]


def sizes(state: SearchState, facets: Sequence[Facet]) -> dict[str, int | None]:
    """One more than is shown, to learn whether there are more."""
    wanted: dict[str, int | None] = {}
    for facet in facets:
        if facet.kind == "keywords":
            wanted[f"{facet.name}_key"] = facet.shown + 1
        elif facet.kind == "tree":
            wanted.update((f"theme_{depth}", MAX_FACET_VALUES + 1) for depth in _depths(state))
        else:
            wanted["project" if facet.kind == "project" else facet.name] = None
    return wanted


def lists(
    index: Reader, state: SearchState, facets: Sequence[Facet], counts: Counts, projects: Projects
) -> dict[str, FacetList]:
    chosen = {facet.name: _Choice(state, facet, counts, projects) for facet in facets}
    labels = index.labels([each for choice in chosen.values() for each in choice.to_label()])
    return {name: choice.listed(labels) for name, choice in chosen.items()}


def chips(state: SearchState, projects: Projects) -> list[Chip]:
    names = {project.slug: project.name for project in projects.values()}
    found = [
        Chip(ELEMENTS[element].heading, text, state.with_advanced(element, ""))
        for element, text in state.advanced
    ]
    for facet, value in state.filters:
        label = value
        if facet == "project":
            label = names.get(value, value)
        elif facet == "has_image":
            label = _flag_label(value)
        elif facet == "theme":
            label = value.replace(THEME_MARK, " › ")
        found.append(Chip(str(FACETS[facet].label), label, state.without_filter(facet, value)))
    if state.has_years:
        years = span_text(state.year_from, state.year_to)
        found.append(Chip(_("Year"), years, state.without_years()))
    return found


def _flag_label(value: str) -> str:
    return _("With an image") if value == "1" else _("Without an image")


def _depths(state: SearchState) -> range:
    """Down to the children of the chosen theme."""
    chosen = max((value.count(THEME_MARK) + 1 for value in state.values_of("theme")), default=1)
    return range(1, min(chosen + 1, THEME_LEVELS) + 1)


class _Choice:
    """The values of one facet that are shown, as keys with their counts."""

    def __init__(self, state: SearchState, facet: Facet, counts: Counts, projects: Projects):
        self._state, self._facet = state, facet
        self._names: dict[str, str] = {}
        # Under each parent. Only a tree has any parent but "".
        self._children: dict[str, list[tuple[str, int]]] = defaultdict(list)
        ranked = sorted(self._counted(counts, projects), key=lambda each: (-each[1], each[0]))
        self._has_more = False
        for key, count in ranked:
            siblings = self._children[key.rpartition(THEME_MARK)[0] if facet.kind == "tree" else ""]
            if len(siblings) < facet.shown or self._leads_to_choice(key):
                siblings.append((key, count))
            else:
                self._has_more = True

    def _counted(self, counts: Counts, projects: Projects) -> Iterator[tuple[str, int]]:
        name = self._facet.name
        if self._facet.kind == "tree":
            for depth in _depths(self._state):
                yield from counts[f"theme_{depth}"].items()
        elif self._facet.kind == "project":
            totals: Counter[str] = Counter()
            for pk, count in counts["project"].items():
                project = projects[int(pk)]
                key = project.slug if name == "project" else project.institution
                self._names[key] = project.name if name == "project" else key
                totals[key] += count
            yield from totals.items()
        elif self._facet.kind == "flag":
            self._names = {value: _flag_label(value) for value in counts[name]}
            yield from counts[name].items()
        else:
            yield from counts[f"{name}_key"].items()

    def _leads_to_choice(self, key: str) -> bool:
        chosen = self._state.values_of("theme") if self._facet.kind == "tree" else []
        return any((theme_key(each) + THEME_MARK).startswith(key + THEME_MARK) for each in chosen)

    def _below(self, parent: str) -> list[tuple[str, int]]:
        is_open = not parent or self._facet.unfolded or self._leads_to_choice(parent)
        return self._children.get(parent, []) if is_open else []

    def to_label(self, parent: str = "") -> Iterator[tuple[str, str]]:
        for key, _count in [] if self._names else self._below(parent):
            yield self._facet.name, key
            yield from self.to_label(key) if self._facet.kind == "tree" else ()

    def listed(self, labels: Mapping[tuple[str, str], str]) -> FacetList:
        facet = self._facet
        return FacetList(facet.name, str(facet.label), self._values("", labels), self._has_more)

    def _values(self, parent: str, labels: Mapping[tuple[str, str], str]) -> tuple[FacetValue, ...]:
        name, is_tree = self._facet.name, self._facet.kind == "tree"
        values = []
        for key, count in self._below(parent):
            value = key if self._names else labels[name, key]
            label = value.rpartition(THEME_MARK)[2] if is_tree else self._names.get(key, value)
            selected = self._state.has_filter(name, value)
            children = self._values(key, labels) if is_tree else ()
            next_state = self._state.toggled(name, value)
            values.append(FacetValue(value, label, count, selected, next_state, children))
        return tuple(values)
