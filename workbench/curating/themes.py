"""The screens on which an admin tends the site's tree of themes."""

from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path as route
from django.urls import reverse
from django.utils.translation import gettext as _

from catalog.content import THEME_MARK
from catalog.curating import themes as curating
from catalog.errors import Refused
from catalog.models.themes import ThemeEdit
from catalog.pages.themes import Branch, branches
from catalog.search import Unavailable
from catalog.search.limits import MAX_QUERY_LENGTH
from catalog.search.theme_counts import ThemeCounts, theme_counts
from catalog.text.folding import printable
from catalog.themes.homes import Homes
from catalog.themes.site import full_label, site_tree
from catalog.themes.tree import SITE_LEVELS, Tree, keys_of, paths_down_to
from importers.models import Batch, Problem
from workbench.access import CHANGE, READ, admin_page, number_in

_LACKING_SHOWN, _HOMES_SHOWN, _EDITS_SHOWN = 100, 2, 20


class Lacking(NamedTuple):
    path: str
    # Its public records. With none, it is only in a batch that waits.
    records: int
    homes: list[str]
    # Whether it is listed under a top theme that the tree lacks too.
    is_below: bool


@admin_page(READ + CHANGE)
def themes(request: HttpRequest) -> HttpResponse:
    if request.method == "POST" and _carry_out(request) is not None:
        return redirect("staff:themes")
    tree = site_tree()
    tops = branches(tree, _counted(request, tree, SITE_LEVELS).records)
    lacking, homes = _lacking(tree, tops), Homes(tree)
    edits = Paginator(ThemeEdit.objects.order_by("-id"), _EDITS_SHOWN)
    context = {
        "tops": [each for each in tops if each.is_in_tree],
        "lacking": [
            Lacking(
                path, count, homes.likely(path)[:_HOMES_SHOWN], _is_below_another(path, lacking)
            )
            for path, count in list(lacking.items())[:_LACKING_SHOWN]
        ],
        "more_lacking": max(0, len(lacking) - _LACKING_SHOWN),
        "edits": edits.get_page(request.GET.get("page")),
    }
    return _render(request, "staff/themes.html", tree, context)


@admin_page(READ + CHANGE)
def theme(request: HttpRequest) -> HttpResponse:
    tree, asked = site_tree(), printable(request.GET.get("path", ""))
    if len(asked) > MAX_QUERY_LENGTH or not all(keys_of(asked)):
        raise Http404
    if request.method == "POST" and (shown := _carry_out(request)) is not None:
        return redirect(f"{reverse('staff:theme')}?{urlencode({'path': shown})}")
    path = tree.spelt(tree.found_at(asked))
    counted = _counted(request, tree, path.count(THEME_MARK) + 2, path)
    counts = {keys_of(each): count for each, count in counted.records.items()}
    children = branches(tree, counted.records, path)
    count = counts.get(keys_of(path), 0)
    context = {
        "theme": Branch(path, tree.name(path), tree.english(path), count, path in tree, children),
        "above": [(each, tree.name(each)) for each in paths_down_to(path)[:-1]],
        "homes": Homes(tree).likely(path)[:_HOMES_SHOWN] if tree.lacking(path) else [],
    }
    return _render(request, "staff/theme.html", tree, context)


def _carry_out(request: HttpRequest) -> str | None:
    """Does what was posted, and gives the theme to show next. None if it was refused."""
    posted, author = request.POST, request.user.get_username()
    path, new, english = (posted.get(name, "") for name in ("path", "new", "english"))
    action, moved = posted.get("action", "move"), 0
    try:
        if action == "add":
            curating.add(path + THEME_MARK + new if path and new else path or new, english, author)
            said = _("The theme has been added to the tree.")
        elif action == "rename":
            moved = curating.rename(path, posted.get("name", ""), english, author)
            said = _("The names have been saved.")
        elif action == "undo":
            moved = curating.undo(number_in(posted.get("edit")) or 0)
            said = _("The edit has been undone.")
        else:
            moved = curating.move(path, new, author)
            said = _("The theme has been moved. Later imports will follow.")
    except Refused as refusal:
        # The page is drawn again with what was typed.
        messages.error(request, str(refusal))
        return None
    counted = _("Public records moved: %(count)d") % {"count": moved}
    messages.success(request, f"{said}\n{counted}" if moved else said)
    return site_tree().moved(path) if action in ("move", "rename") else path


def _render(request: HttpRequest, template: str, tree: Tree, context: Any) -> HttpResponse:
    choices = [(each, full_label(tree, each)) for each in tree.paths()]
    typed = {request.POST.get("action", "move"): request.POST}
    return render(request, template, context | {"choices": choices, "typed": typed})


def _counted(request: HttpRequest, tree: Tree, levels: int, below: str = "") -> ThemeCounts:
    try:
        return theme_counts(tree, levels, below)
    except Unavailable:
        messages.warning(request, _("Search is unavailable just now, so no records are counted."))
        return ThemeCounts({}, False)


def _lacking(tree: Tree, tops: list[Branch]) -> dict[str, int]:
    """The paths that the tree lacks, with their public records, and then those only staged."""
    found = {each.path: each.count for each in _outside(tops)}
    listed = set(map(keys_of, found))
    staged = Batch.objects.filter(state=Batch.State.STAGED)
    warned = Problem.objects.filter(batch__in=staged, code="unknown-theme").order_by("detail")
    for each in warned.values_list("detail", flat=True).distinct()[: 10 * _LACKING_SHOWN]:
        if (path := tree.lacking(tree.found_at(each))) and keys_of(path) not in listed:
            found[path] = 0
    return found


def _outside(tops: list[Branch]) -> Iterator[Branch]:
    for top in sorted(tops, key=lambda each: each.is_in_tree):
        yield from (each for each in (top, *top.children) if not each.is_in_tree)


def _is_below_another(path: str, lacking: dict[str, int]) -> bool:
    return path.rpartition(THEME_MARK)[0] in lacking


urlpatterns = [route("", themes, name="themes"), route("theme/", theme, name="theme")]
