"""The pages that stand above the results, when a query is a person, a theme or a collection."""

from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from catalog.content import THEME_MARK
from catalog.derived.people.known import is_body
from catalog.derived.people.mentions import name_key
from catalog.links.parts import tree
from catalog.models import Project
from catalog.models.people import Person
from catalog.pages.collections import address_of
from catalog.search import Results, SearchState
from catalog.search import offers as named
from catalog.themes.site import full_label, label, site_tree

# Of one kind.
MOST_OFFERED = 3


class Offer(NamedTuple):
    kind: str
    name: str
    url: str
    # What tells it from its namesakes.
    facts: list[str]
    records: int


class Offers(NamedTuple):
    pages: list[Offer] = []
    # Whether namesakes are left out, and the page that lists them if they are people.
    has_more: bool = False
    people_url: str = ""


def offers_for(found: Results) -> Offers:
    """Nothing after the first page, or once the search has been narrowed."""
    state = found.state
    if state.page > 1 or state.is_filtered or state.advanced:
        return Offers()
    name, element = named.name_in(state.q)
    if not tree.whole_key(name):
        return Offers()
    is_personal = element in ("", "creator", "contributor", "subject")
    people = named.people_named(name) if is_personal else []
    pages = [_of_person(each, name) for each in people[:MOST_OFFERED]]
    if element in ("", "subject"):
        pages += _of_themes(name, found)
    wholes = []
    if element in ("", "title"):
        pages += _of_projects(name)
        wholes = named.wholes_named(name)
        pages += _of_wholes(wholes[:MOST_OFFERED])
    everyone = f"{reverse('catalog:people')}?{urlencode({'q': name})}"
    return Offers(pages, len(wholes) > MOST_OFFERED, everyone if people[MOST_OFFERED:] else "")


def _of_person(person: Person, typed: str) -> Offer:
    kind = _("Organisation") if is_body(person.name) else pgettext("whom records name", "Person")
    facts = [person.dynasty, person.life]
    if name_key(typed) != person.key:
        facts.append(_("Also called %(name)s") % {"name": typed})
    return Offer(kind, person.name, person.get_absolute_url(), facts, person.records)


def _of_themes(name: str, found: Results) -> Iterator[Offer]:
    in_use = (path for item in found.items for path in item.content.themes)
    for path, records in named.themes_named(name, in_use):
        themes, above = site_tree(), path.rpartition(THEME_MARK)[0]
        url = SearchState(default_match="broad").with_filter("theme", path).url
        yield Offer(_("Theme"), label(themes, path), url, [full_label(themes, above)], records)


def _of_projects(name: str) -> Iterator[Offer]:
    for project, records in named.projects_named(name)[:MOST_OFFERED]:
        url = project.get_absolute_url()
        yield Offer(_("Project"), project.name, url, [project.institution], records)


def _of_wholes(nodes: list[tree.Node]) -> Iterator[Offer]:
    projects = Project.objects.in_bulk({each.project for each in nodes})
    ways = tree.ways_down(nodes)
    for node in nodes:
        project, way = projects[node.project], ways[node.id]
        facts = [project.institution, " › ".join(each.name for each in way)]
        url = address_of(project, [*way, node])
        yield Offer(pgettext("with parts", "Collection"), node.name, url, facts, node.records)
