"""The index of people, a person's page, and the people beside a record."""

from dataclasses import replace
from typing import NamedTuple

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from catalog import search
from catalog.links.people.reading import people_of, root_of
from catalog.models.people import Person
from catalog.pages.lists import card
from catalog.pages.plain_text import paragraphs
from catalog.pages.results import searching
from catalog.records.items import Item, base_url
from catalog.search import FACETS, SearchState
from catalog.search.people import PEOPLE_SORTS, highlights, page_of_people

ROLES = {
    "maker": pgettext_lazy("role", "Maker"),
    "contributor": pgettext_lazy("role", "Contributor"),
    "subject": pgettext_lazy("role", "Mentioned"),
}
_AUTHORITIES = {
    "authority.dila.edu.tw": _("DILA Person Authority"),
    "ctext.org": _("Chinese Text Project"),
    "cbdb.fas.harvard.edu": _("China Biographical Database"),
    "www.wikidata.org": "Wikidata",
    "viaf.org": "VIAF",
}
_INSTITUTIONS = replace(FACETS["institution"], shown=20)
_NAMES_SHOWN = 12


class NamedPerson(NamedTuple):
    person: Person
    # As the record has it.
    name: str
    roles: list[str]


@searching
def index(request: HttpRequest, _state: SearchState) -> HttpResponse:
    sort = request.GET.get("sort", "")
    context = {
        "page": page_of_people(request.GET),
        "asked": request.GET.get("q", ""),
        "sorts": PEOPLE_SORTS,
        "sort": sort if sort in PEOPLE_SORTS else "records",
    }
    return render(request, "catalog/people.html", context)


@searching
def person(request: HttpRequest, _state: SearchState, number: int) -> HttpResponse:
    if not (shown := root_of(number)) or not shown.records:
        raise Http404
    if shown.pk != number:
        # Not a permanent one, which browsers would go on following after the merge is undone.
        return redirect(shown)
    start = SearchState(default_match="broad")
    by, about = (start.with_filter(name, str(number)) for name in ("by", "about"))
    chosen, names = highlights(shown), shown.other_names.splitlines()
    noted = Person.objects.filter(root=shown).exclude(note="").order_by("id")
    context = {
        "person": shown,
        "permalink": base_url(request) + shown.get_absolute_url(),
        "names": names[:_NAMES_SHOWN],
        "further_names": names[_NAMES_SHOWN:],
        "notes": [paragraphs(note) for note in noted.values_list("note", flat=True)],
        "authorities": authority_links(shown.addresses),
        "overview": search.overview(by if shown.made else about, [_INSTITUTIONS]),
        "by_url": by.url,
        "about_url": about.url,
        "works": [card(item) for item in chosen.works],
        "mentions": [card(item) for item in chosen.mentions],
        "companions": chosen.companions,
    }
    return render(request, "catalog/person.html", context)


def authority_links(addresses: str) -> list[tuple[str, str]]:
    """Each address, with the name of its authority or else of its host."""
    hosts = {address: address.split("/")[2] for address in addresses.split()}
    return [(address, str(_AUTHORITIES.get(host, host))) for address, host in hosts.items()]


def people_named_by(item: Item) -> list[NamedPerson]:
    """A public record's people, each once, with the makers first."""
    named = sorted(people_of([item.number])[item.number], key=lambda n: list(ROLES).index(n.role))
    people = Person.objects.in_bulk({each.person for each in named}) if named else {}
    found: dict[int, NamedPerson] = {}
    for pk, name, role in named:
        roles = found.setdefault(pk, NamedPerson(people[pk], name, [])).roles
        roles += {str(ROLES[role])} - set(roles)
    return list(found.values())
