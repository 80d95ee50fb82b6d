"""The page of the site's tree of themes."""

from collections import defaultdict
from dataclasses import dataclass

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from catalog.content import THEME_MARK
from catalog.search import SearchState, Unavailable
from catalog.search.limits import MAX_FACET_VALUES
from catalog.search.theme_counts import theme_counts
from catalog.themes.site import label, site_tree
from catalog.themes.tree import SITE_LEVELS, Tree, keys_of


@dataclass(frozen=True, slots=True)
class Branch:
    """A theme that the tree has or that public records are filed under, with those below it."""

    path: str
    label: str
    english: str
    count: int
    is_in_tree: bool
    children: list["Branch"]

    @property
    def name(self) -> str:
        return self.path.rpartition(THEME_MARK)[2]

    @property
    def url(self) -> str:
        return SearchState(default_match="broad").with_filter("theme", self.path).url

    @property
    def children_in_use(self) -> list["Branch"]:
        return [each for each in self.children if each.count]

    @property
    def empty_children(self) -> list["Branch"]:
        return [each for each in self.children if not each.count]


@require_safe
def themes(request: HttpRequest) -> HttpResponse:
    tree = site_tree()
    try:
        counted = theme_counts(tree, SITE_LEVELS)
    except Unavailable:
        response = render(request, "catalog/unavailable.html", status=503)
        response["Retry-After"] = "10"
        return response
    tops = branches(tree, counted.records)
    context = {
        "tops": sorted(tops, key=lambda each: not each.count),
        "limit": MAX_FACET_VALUES if counted.has_more else None,
    }
    return render(request, "catalog/themes.html", context)


def branches(tree: Tree, records: dict[str, int], below: str = "") -> list[Branch]:
    """The themes below a path: the tree's in its order, then the others, the largest first."""
    counts = {keys_of(path): count for path, count in records.items()}
    others = defaultdict(list)
    for path in sorted(records, key=lambda path: (-records[path], path)):
        if path not in tree:
            others[keys_of(path)[:-1]].append(tree.spelt(path))

    def children(parent: str) -> list[Branch]:
        paths = [*tree.children(parent), *others[keys_of(parent) if parent else ()]]
        return list(map(branch, paths))

    def branch(path: str) -> Branch:
        names, count = (label(tree, path), tree.english(path)), counts.get(keys_of(path), 0)
        return Branch(path, *names, count, path in tree, children(path))

    return children(below)
