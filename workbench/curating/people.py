"""The screens on which an admin merges and splits people, and writes their notes."""

from typing import Any, NamedTuple

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Min, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from catalog.curating.people import edits
from catalog.curating.people.authorities import loaded_sources
from catalog.curating.people.duplicates import likely_duplicates
from catalog.errors import Refused
from catalog.links.people.reading import root_of
from catalog.models.people import AuthorityEntry, AuthorityName, Naming, Person, PersonEdit
from catalog.pages.people import ROLES
from catalog.records.items import items_numbered
from catalog.search.limits import MAX_QUERY_LENGTH
from catalog.search.people import called_like
from catalog.text.folding import printable
from workbench.access import CHANGE, READ, admin_page, number_in, showing_refusal

_PAIRS_PER_PAGE, _RECORDS_PER_PAGE, _FOUND_SHOWN, _EDITS_PER_PAGE = 20, 50, 30, 30


class _Part(NamedTuple):
    """One of the people who were merged into a person, or that person."""

    member: Person
    entries: list[AuthorityEntry]
    names: list[str]


@admin_page()
def people(request: HttpRequest) -> HttpResponse:
    context: dict[str, Any] = {"asked": _asked(request), "sources": loaded_sources()}
    if context["asked"]:
        context["found"] = _found(context["asked"])
    elif request.GET.get("show") == "edits":
        log = PersonEdit.objects.order_by("-id")
        context["page"] = Paginator(log, _EDITS_PER_PAGE).get_page(request.GET.get("page"))
        context["shows_edits"] = True
    else:
        pairs = likely_duplicates()
        context["page"] = Paginator(pairs, _PAIRS_PER_PAGE).get_page(request.GET.get("page"))
    return render(request, "staff/people/list.html", context)


@admin_page(READ + CHANGE)
def person(request: HttpRequest, number: int) -> HttpResponse:
    shown = _person(number)
    unsaved = {}
    if request.method == "POST" and "note" in request.POST:
        member = _member(request, shown)
        unsaved[member.pk] = request.POST["note"]
        with showing_refusal(request):
            seen = request.POST.get("shown", "")
            edits.write_note(member.pk, unsaved[member.pk], seen, request.user.get_username())
            return _done(request, shown, _("The note is saved."))
    elif request.method == "POST":
        return _split(request, shown)
    if shown.pk != number:
        return redirect("staff:site_people:person", shown.pk)
    members = list(Person.objects.filter(root=shown).order_by("id"))
    in_tree = Q(person__root=shown) | Q(other__root=shown)
    asked = _asked(request)
    context = {
        "person": shown,
        "asked": asked,
        "others": [each for each in _found(asked) if each != shown] if asked else _namesakes(shown),
        "notes": [
            (each, unsaved.get(each.pk, each.note))
            for each in members
            if each.note
            or each.pk in unsaved
            or (each == shown and not any(m.note for m in members))
        ],
        "parts": _parts(shown, members),
        "names": _names(shown),
        "edits": PersonEdit.objects.filter(in_tree).order_by("-id")[:_EDITS_PER_PAGE],
        "max_note": edits.MAX_NOTE_LENGTH,
        **_records(request, shown),
    }
    return render(request, "staff/people/person.html", context)


@admin_page(READ + CHANGE)
def compare(request: HttpRequest, number: int, other: int) -> HttpResponse:
    pair, author = (_person(number), _person(other)), request.user.get_username()
    if pair[0] == pair[1]:
        messages.info(request, _("These two are one person already."))
        return redirect("staff:site_people:person", pair[0].pk)
    if request.method == "POST":
        if request.POST.get("action") == "differ":
            edits.tell_apart(number, other, author)
            messages.success(request, _("Noted: they are different people."))
            return redirect("staff:site_people:list")
        kept, merged = pair[::-1] if number_in(request.POST.get("kept")) == pair[1].pk else pair
        edits.merge(kept.pk, merged.pk, author)
        return _done(request, kept, _("Merged. The old address leads to this person."))
    sides = []
    for each in pair:
        some = Naming.objects.filter(person=each).exclude(counts_as="").order_by("record")[:5]
        sides.append((each, items_numbered(list(some.values_list("record", flat=True)))))
    return render(request, "staff/people/compare.html", {"sides": sides})


@admin_page(CHANGE)
def undo(request: HttpRequest) -> HttpResponse:
    edit = get_object_or_404(PersonEdit, pk=number_in(request.POST.get("edit")) or 0)
    edits.undo(edit.pk, request.user.get_username())
    return _done(request, _person(edit.person_id), _("The edit is undone."))


def _split(request: HttpRequest, shown: Person) -> HttpResponse:
    posted, author = request.POST, request.user.get_username()
    if "member" in posted:
        edit = edits.detach(_member(request, shown).pk, author)
    elif "key" in posted:
        edit = edits.split_name(shown.pk, printable(posted["key"]), author)
    else:
        records = list(filter(None, map(number_in, posted.getlist("record"))))
        edit = edits.move_records(shown.pk, records, author, split=posted.get("action") == "split")
    if edit.other:
        return _done(request, edit.other, _("Split. This is now a person apart."))
    return _done(request, shown, _("The records no longer name this person."))


def _done(request: HttpRequest, shown: Person, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("staff:site_people:person", shown.pk)


def _person(number: int) -> Person:
    if not (found := root_of(number)):
        raise Http404
    return found


def _member(request: HttpRequest, shown: Person) -> Person:
    number = number_in(request.POST.get("member")) or 0
    if not (member := Person.objects.filter(root=shown, pk=number).first()):
        raise Refused(_("Someone has changed this person meanwhile. Look again."))
    return member


def _asked(request: HttpRequest) -> str:
    return printable(request.GET.get("q", ""))[:MAX_QUERY_LENGTH]


def _found(asked: str) -> QuerySet[Person]:
    """The people of this name, those whom only an authority has too."""
    roots = Person.objects.filter(merged_into=None)
    return called_like(roots, asked, ["-records", "id"])[:_FOUND_SHOWN]


def _namesakes(shown: Person) -> QuerySet[Person]:
    listed = AuthorityName.objects.filter(key=shown.key).values("person__root")
    alike = Q(key__in=shown.keys.splitlines()) | Q(pk__in=listed)
    others = Person.objects.filter(alike, merged_into=None).exclude(pk=shown.pk)
    return others.order_by("-records", "id")[:_FOUND_SHOWN]


def _parts(shown: Person, members: list[Person]) -> list[_Part]:
    """The merged people who hold anything, or have others merged into them."""
    entries = AuthorityEntry.objects.filter(person__root=shown).order_by("id")
    uses = set(Naming.objects.filter(person=shown).values_list("member", "name").distinct())
    parts = [
        _Part(
            member,
            [entry for entry in entries if entry.person_id == member.pk],
            sorted(name for pk, name in uses if pk == member.pk),
        )
        for member in members
    ]
    parents = {member.merged_into_id for member in members if member.merged_by == Person.By.STAFF}
    return [each for each in parts if each.entries or each.names or each.member.pk in parents]


def _names(shown: Person) -> QuerySet[Any]:
    """The names that records give the person, each with its key and count."""
    named = Naming.objects.filter(person=shown).values("key")
    return named.annotate(shown=Min("name"), count=Count("record", distinct=True)).order_by(
        "-count"
    )


def _records(request: HttpRequest, shown: Person) -> dict[str, Any]:
    namings = Naming.objects.filter(person=shown).exclude(counts_as="").order_by("record")
    page = Paginator(namings, _RECORDS_PER_PAGE).get_page(request.GET.get("page"))
    by_record = {each.record_id: each for each in page}
    rows = [
        (item, by_record[item.number].name, ROLES[by_record[item.number].role])
        for item in items_numbered(list(by_record))
    ]
    return {"page": page, "rows": rows}


urlpatterns = [
    path("", people, name="list"),
    path("undo", undo, name="undo"),
    path("<number:number>/", person, name="person"),
    path("<number:number>/and/<number:other>/", compare, name="compare"),
]
