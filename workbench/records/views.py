"""The list of a project's records, to search and filter, and to withdraw or reinstate."""

import time
from functools import cached_property
from typing import NamedTuple

from django.contrib import messages
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery, prefetch_related_objects
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from catalog.models import Project, Record
from catalog.models.parts import Part
from catalog.search.limits import MAX_QUERY_LENGTH
from catalog.text.folding import fold
from importers.batches.kinds.base import keys_kinds
from importers.models import Entry, Holding, Problem, Role
from importers.problems import ERRORS
from importers.projects.loose_rows import loose_entries, unmended
from importers.rows.values import clean_value
from workbench.access import CHANGE, ProjectRequest, number_in, project_page
from workbench.records import tabs
from workbench.records.finding import Candidates, Found, find, matches

PER_PAGE = 50
_MAX_COUNTED = 1000
_LOOSE_PER_PAGE = 20
_LOOSE_TIMEOUT_SECONDS = 0.2


@project_page()
def records(staff: ProjectRequest) -> HttpResponse:
    page = RecordPage(staff.project, staff.request.GET)
    offered = "withdrawn" if page.show == "withdrawn" else "public"
    kinds = [kind for kind in keys_kinds().values() if kind.offered_for == offered]
    shown = page.holdings if staff.is_librarian and page.lists_records else []
    tickable = {each.pk for each in shown if offered == "withdrawn" or each.entry.version_id}
    return staff.render(
        "records", page=page, typed=page.typed, tabs=tabs.TABS, kinds=kinds, tickable=tickable
    )


@project_page(CHANGE, Role.LIBRARIAN)
def change(staff: ProjectRequest) -> HttpResponse:
    posted = staff.request.POST
    kinds = keys_kinds()
    kind = kinds.get(posted.get("button", ""), kinds["withdraw"])
    origin = staff.url("records") + ("?show=withdrawn" if kind.offered_for == "withdrawn" else "")
    numbers = list(filter(None, map(number_in, posted.getlist("record"))))
    chosen = Record.objects.filter(project=staff.project, id__in=numbers).order_by("id")
    if keys := list(chosen.values_list("key", flat=True)):
        return staff.start(staff.job(kind.name, origin, keys=keys))
    messages.error(staff.request, _("Tick at least one record."))
    return redirect(origin)


class LooseRows(NamedTuple):
    """A page of held-back rows that belong to no record, as their key is missing or repeated."""

    entries: list[Entry]
    # The id of the entry that the next page starts after, or None at the end.
    next: int | None


class RecordPage:
    """One page of the list, as the query string asks for it. Parts are fetched when shown."""

    def __init__(self, project: Project, query: QueryDict) -> None:
        self._project = project
        self.typed = clean_value(query.get("q", ""))[:MAX_QUERY_LENGTH]
        self.problem = code if (code := query.get("problem", "")) in tabs.CODES else ""
        asked = "problem" if self.problem else query.get("show", "")
        self.show = asked if asked in tabs.TABS else "public"
        self.tab = tabs.problem_tab(self.problem) if self.problem else tabs.TABS[self.show]
        self.lists_records = self.show != "problem" or bool(self.problem)
        self.problem_name = tabs.problem_name(self.problem) if self.problem else ""
        self._after = number_in(query.get("after")) or 0
        self._rows_after = number_in(query.get("rows_after")) or 0
        self.is_first = not (self._after or self._rows_after)

    @cached_property
    def _found(self) -> Found:
        needed = PER_PAGE + 1
        wanted = _MAX_COUNTED + 1 if self.is_first else needed
        return find(self._project, self.tab, self.typed, self._after, needed, wanted)

    @cached_property
    def holdings(self) -> list[Holding]:
        numbers = self._found.numbers[:PER_PAGE]
        found = Holding.objects.filter(record__in=numbers).select_related("record", "entry")
        states = {
            "is_held": tabs.HELD,
            "is_excluded": tabs.EXCLUDED,
            "is_withdrawn": tabs.WITHDRAWN,
            "is_corrected": tabs.CORRECTED,
        }
        part = Part.objects.filter(id=OuterRef("record"), is_untitled=True)
        found = found.annotate(borrowed_title=Subquery(part.values("name")))
        return list(found.annotate(**states).prefetch_related("entry__problems").order_by("pk"))

    @property
    def next(self) -> int | None:
        """The record number that the next page starts after, or None on the last page."""
        numbers = self._found.numbers
        return numbers[PER_PAGE - 1] if len(numbers) > PER_PAGE else self._found.reached

    @property
    def is_cut_short(self) -> bool:
        """Whether time ran out before the page was full."""
        return len(self.holdings) < PER_PAGE and self.next is not None

    @property
    def count(self) -> int:
        """The number of records found. It is a lower bound unless `is_counted`."""
        return min(len(self._found.numbers), _MAX_COUNTED)

    @property
    def is_counted(self) -> bool:
        return self._found.reached is None

    @cached_property
    def loose(self) -> LooseRows:
        if self._after or not (self.show == "held" or self.problem):
            return LooseRows([], None)
        deadline, text = time.monotonic() + _LOOSE_TIMEOUT_SECONDS, fold(self.typed)
        entries = self._loose_with(self.problem).filter(id__gt=self._rows_after)
        found: list[Entry] = []
        reached = None
        for entry in unmended(self._project, entries):
            if reached and (len(found) == _LOOSE_PER_PAGE or time.monotonic() > deadline):
                break
            if matches(text, entry.title, entry.record.key if entry.record else ""):
                found.append(entry)
            reached = entry.pk
        else:
            reached = None
        prefetch_related_objects(found, "problems")
        return LooseRows(found, reached)

    @cached_property
    def problems(self) -> list[tuple[str, str, bool]]:
        """The code and name of each problem that the records have, and whether it is an error."""
        present = Candidates(self._project).present(tabs.CODES)
        # The index of the upload's problems rules out most codes cheaply.
        if batch := self._loose.values_list("batch", flat=True).first():
            for code in set(ERRORS) - present:
                occurs = Problem.objects.filter(batch=batch, code=code).exists()
                if occurs and any(unmended(self._project, self._loose_with(code))):
                    present.add(code)
        codes = [code for code in tabs.CODES if code in present]
        return [(code, tabs.problem_name(code), code in ERRORS) for code in codes]

    @cached_property
    def _loose(self) -> QuerySet[Entry]:
        return loose_entries(self._project)

    def _loose_with(self, code: str) -> QuerySet[Entry]:
        problems = Problem.objects.filter(entry=OuterRef("pk"), code=code)
        return self._loose.filter(Exists(problems) if code else Q())
