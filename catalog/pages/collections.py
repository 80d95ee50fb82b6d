"""A collection on the public pages: the tree, the way up, a part's neighbours and its own parts.

The tree is written here because, as a recursive template, it would take most of a request's time.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import NamedTuple
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from catalog.links.parts import tree
from catalog.links.parts.tree import Node
from catalog.models import Project
from catalog.models.parts import TOP
from catalog.pages.lists import Card, card
from catalog.records.items import Item, items_numbered
from catalog.search import SearchState
from catalog.search.facets.parts import PART_OF, WITHIN, record_number

# Siblings on each side of the current node, and of those above it.
AROUND, AROUND_ABOVE = 10, 3
# Parts shown below the current node, as pictures, on a project's page, and on a page of the tree.
FIRST_PARTS, PICTURED_PARTS, FIRST_OF_PROJECT, PER_PAGE = 20, 12, 30, 50
_LONGEST_ID = 20
_JOINTS = " ,，、:：;；-–—_/"


class Link(NamedTuple):
    text: str
    url: str


@dataclass(frozen=True, slots=True)
class Place:
    """All that a page shows of where a record or a level lies."""

    name: str
    way_up: list[Link]
    tree: SafeString
    previous: Link | None
    next: Link | None
    # The records directly below it, and at any depth.
    parts: int
    records: int
    # The search for all that lies below it.
    inside: SearchState
    # What the box beside the tree searches: itself if it has parts, or else the whole collection.
    searched: str
    search_parameters: list[tuple[str, str]]


class _Tree:
    """Draws one project's tree. A `way` is the nodes from the outermost down to one of them."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._path = reverse("catalog:tree", args=[project.slug])
        self._names: dict[int, str] = {}
        self._words = {"before": _("Earlier ones"), "after": _("Later ones"), "": _("Its parts")}

    def _number(self, way: Sequence[Node], siblings: Sequence[Node]) -> None:
        """Names by their places those of these consecutive parts that have their whole's title."""
        if way and any(each.name == way[-1].name for each in siblings):
            for position, each in enumerate(siblings, tree.position_of(siblings[0])):
                if each.name == way[-1].name and not each.is_level and not way[-1].is_level:
                    self._names[each.id] = _("Part %(position)d") % {"position": position}

    def inside(self, way: Sequence[Node]) -> SearchState:
        if not way[-1].is_level:
            return SearchState(filters=((PART_OF.name, str(way[-1].id)),))
        state = SearchState(filters=(("project", self._project.slug),))
        return state.within([each.name for each in way])

    def link(self, way: Sequence[Node]) -> Link:
        node = way[-1]
        url = self.inside(way).with_sort("order").url if node.is_level else f"/item/{node.id}/"
        return Link(self._names.get(node.id) or _short_name(way), url)

    def place(self, node: Node) -> Place:
        way = [*tree.way_down(node), node]
        inner = self.page(way, FIRST_PARTS) if node.parts else ""
        previous = following = None
        for depth in range(len(way), 1, -1):
            at, above = way[depth - 1], way[: depth - 1]
            most = AROUND if at is node else AROUND_ABOVE
            before = tree.below(at.project, at.above, most + 1, at, backwards=True)
            after = tree.below(at.project, at.above, most + 1, at)
            self._number(above, [*reversed(before), at, *after])
            if at is node:
                previous, following = (
                    self.link([*above, each[0]]) if each else None for each in (before, after)
                )
            inner = _list(
                self._more("before", before[most - 1]) if len(before) > most else "",
                *(self._entry([*above, each]) for each in reversed(before[:most])),
                self._entry(way[:depth], inner, is_current=at is node),
                *(self._entry([*above, each]) for each in after[:most]),
                self._more("after", after[most - 1]) if len(after) > most else "",
            )
        searched = way if node.parts else way[:1]
        return Place(
            name=node.name,
            way_up=[self.link(way[:depth]) for depth in range(1, len(way))],
            tree=_list(self._entry(way[:1], inner, is_current=len(way) == 1)),
            previous=previous,
            next=following,
            parts=node.parts,
            records=node.records,
            inside=self.inside(way).with_sort("order"),
            searched=searched[-1].name,
            search_parameters=self.inside(searched).parameters,
        )

    def page(
        self, way: Sequence[Node], most: int, start: Node | None = None, side: str = "after"
    ) -> SafeString:
        """The nodes below the last of `way`, or at the top, from the first or beside `start`."""
        above, backwards = way[-1].id if way else TOP, side == "before"
        nodes = tree.below(self._project.pk, above, most + 1, start, backwards=backwards)
        self._number(way, nodes[::-1] if backwards else nodes)
        entries = [self._entry([*way, each]) for each in nodes[:most]]
        entries += [self._more(side, nodes[most - 1])] if len(nodes) > most else []
        return _list(*(reversed(entries) if backwards else entries)) if entries else SafeString()

    def _entry(self, way: Sequence[Node], opened: str = "", *, is_current: bool = False) -> str:
        node, (text, url) = way[-1], self.link(way)
        marks = ' aria-current="page"' * is_current + ' rel="nofollow"' * node.is_level
        link = f'<a href="{escape(url)}"{marks} lang="zh-Hant-TW">{escape(text)}</a>'
        if not node.parts:
            return f"<li>{link}</li>\n"
        name = escape(_("Parts of %(whole)s") % {"whole": text})
        inner = opened or _list(self._more("", node))
        return (
            f'<li class="whole">{link} <span class="count">{node.records:,}</span>'
            f'<details{" open" * bool(opened)}><summary aria-label="{name}"></summary>'
            f"{inner}</details></li>\n"
        )

    def _more(self, side: str, node: Node) -> str:
        url = f"{self._path}?{urlencode({side or 'below': node.id})}"
        return f'<li class="further"><a href="{url}" rel="nofollow">{self._words[side]}</a></li>\n'


def _list(*entries: str) -> SafeString:
    return SafeString(f'<ul class="plain">\n{"".join(entries)}</ul>')


def _short_name(way: Sequence[Node]) -> str:
    """A node's name without that of its whole, which a leaf's title often opens with."""
    name = way[-1].name
    if len(way) < 2 or not name.startswith(whole := way[-2].name):
        return name
    rest = name.removeprefix(whole)
    return rest.lstrip(_JOINTS) or name if rest[:1] in _JOINTS else name


def place_of(item: Item) -> Place | None:
    """None for a record that is part of nothing, and has no parts."""
    node = tree.node_of(item.number)
    return _Tree(item.project).place(node) if node and (node.parts or node.above != TOP) else None


def address_of(project: Project, way: Sequence[Node]) -> str:
    """The page of the last of these nodes, which run from the outermost in."""
    return _Tree(project).link(way).url


def first_parts(item: Item) -> list[Card]:
    nodes = tree.below(item.project.pk, item.number, PICTURED_PARTS)
    parts = items_numbered([each.id for each in nodes])
    return [card(each, identified=True) for each in parts]


def place_searched(state: SearchState) -> Place | None:
    """The level or the record that a search is kept within, if it is public."""
    slugs, names = state.values_of("project"), state.values_of(WITHIN.name)
    if wholes := state.values_of(PART_OF.name):
        node = tree.node_of(record_number(wholes[-1]))
        project = Project.objects.get(pk=node.project) if node else None
    elif names and len(slugs) == 1:
        project = Project.objects.filter(slug=slugs[0]).first()
        node = tree.node_of(tree.level_id(project.pk, names)) if project else None
    else:
        return None
    return _Tree(project).place(node) if project and node and node.parts else None


def top_levels(project: Project) -> SafeString:
    """The first of the project's levels and wholes. Empty if it has none."""
    return _Tree(project).page([], FIRST_OF_PROJECT)


@require_safe
def tree_page(request: HttpRequest, slug: str) -> HttpResponse:
    """One page of a branch: `below` a node, or `before` or `after` one. The script reads it too."""
    project = get_object_or_404(Project, slug=slug)
    side = next((each for each in ("before", "after", "below") if each in request.GET), "")
    node = _node_named(request.GET[side], project) if side else None
    way = tree.way_down(node) if node else []
    drawn = _Tree(project)
    if node and side == "below":
        way.append(node)
    start = None if side == "below" else node
    if not (branch := drawn.page(way, PER_PAGE, start, "before" if side == "before" else "after")):
        raise Http404
    way_up = [drawn.link(way[:depth]) for depth in range(1, len(way) + 1)]
    context = {"project": project, "way_up": way_up, "tree": branch}
    return render(request, "catalog/tree.html", context)


def _node_named(text: str, project: Project) -> Node:
    digits = text.removeprefix("-")
    is_id = digits.isascii() and digits.isdigit() and len(text) <= _LONGEST_ID
    node = tree.node_of(int(text)) if is_id and int(digits) < 2**63 else None
    if not node or node.project != project.pk:
        raise Http404
    return node
