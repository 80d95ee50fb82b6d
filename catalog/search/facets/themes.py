"""The theme facet, in the terms of the site's tree."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from catalog.search.facets.base import Projects
from catalog.search.facets.keyword import TreeFacet
from catalog.themes.site import full_label, label, site_tree


@dataclass(frozen=True, kw_only=True)
class ThemeFacet(TreeFacet):
    """Takes a theme's old paths too, and names each theme in the reader's language."""

    def clean(self, typed: Sequence[str]) -> list[str]:
        chosen = super().clean(typed)
        return list(dict.fromkeys(map(site_tree().found_at, chosen))) if chosen else []

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        if not (paths := list(values)):
            return {}
        tree = site_tree()
        return {path: label(tree, path) for path in paths}

    def chip_label(self, value: str, projects: Projects) -> str:
        return full_label(site_tree(), value)
