"""What the list of records shows for a query string."""

import time
from functools import cached_property
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet, prefetch_related_objects
from django.http import QueryDict

from catalog.models import Project
from catalog.search.limits import MAX_QUERY_LENGTH
from catalog.text import fold
from importers.models import Entry, Holding, Problem
from importers.problems import ERRORS
from importers.projects.loose_rows import loose_entries, unmended
from importers.readers import clean_value
from workbench.listing import tabs
from workbench.listing.candidates import Candidates
from workbench.listing.finding import Found, find, holds
from workbench.listing.problem_names import CODES, name_of
from workbench.project_request import number_in

PER_PAGE = 50
_MOST_COUNTED = 1000
_LOOSE_PER_PAGE = 20
_LOOSE_SECONDS = 0.2


class LooseRows(NamedTuple):
    entries: list[Entry]
    # The entry that the next of them come after, if there may be more.
    next: int | None


class RecordPage:
    def __init__(self, project: Project, query: QueryDict) -> None:
        self._project = project
        self.typed = clean_value(query.get("q", ""))[:MAX_QUERY_LENGTH]
        self.problem = code if (code := query.get("problem", "")) in CODES else ""
        asked = "problem" if self.problem else query.get("show", "")
        self.show = asked if asked in tabs.TABS else "public"
        self.tab = tabs.problem_tab(self.problem) if self.problem else tabs.TABS[self.show]
        self.lists_records = self.show != "problem" or bool(self.problem)
        self._after = number_in(query.get("after")) or 0
        self._rows_after = number_in(query.get("rows_after")) or 0
        # Released addresses have page numbers.
        self._skipped = ((number_in(query.get("page")) or 1) - 1) * PER_PAGE
        self.is_first = not (self._after or self._skipped or self._rows_after)

    @cached_property
    def _found(self) -> Found:
        needed = self._skipped + PER_PAGE + 1
        wanted = _MOST_COUNTED + 1 if self.is_first else needed
        return find(self._project, self.tab, self.typed, self._after, needed, wanted)

    @cached_property
    def holdings(self) -> list[Holding]:
        numbers = self._found.numbers[self._skipped :][:PER_PAGE]
        found = Holding.objects.filter(record__in=numbers).select_related("record", "entry")
        states = {
            "is_held": tabs.HELD,
            "is_excluded": tabs.EXCLUDED,
            "is_withdrawn": tabs.WITHDRAWN,
            "is_corrected": tabs.CORRECTED,
        }
        return list(found.annotate(**states).prefetch_related("entry__problems").order_by("pk"))

    @property
    def next(self) -> int | None:
        """The number that the next page comes after."""
        numbers, end = self._found.numbers, self._skipped + PER_PAGE
        return numbers[end - 1] if len(numbers) > end else self._found.reached

    @property
    def is_cut_short(self) -> bool:
        """Whether time ran out before the page was full."""
        return len(self.holdings) < PER_PAGE and self.next is not None

    @property
    def count(self) -> int:
        """All of them, or else a number that there are at least."""
        return min(len(self._found.numbers), _MOST_COUNTED)

    @property
    def is_counted(self) -> bool:
        return self._found.reached is None

    @cached_property
    def loose(self) -> LooseRows:
        if self._after or not (self.show == "held" or self.problem):
            return LooseRows([], None)
        deadline, text = time.monotonic() + _LOOSE_SECONDS, fold(self.typed)
        entries = self._loose_with(self.problem).filter(id__gt=self._rows_after)
        found: list[Entry] = []
        reached = None
        for entry in unmended(self._project, entries):
            if reached and (len(found) == _LOOSE_PER_PAGE or time.monotonic() > deadline):
                break
            if holds(text, entry.title, entry.record.key if entry.record else ""):
                found.append(entry)
            reached = entry.pk
        else:
            reached = None
        prefetch_related_objects(found, "problems")
        return LooseRows(found, reached)

    @property
    def problem_name(self) -> str:
        return name_of(self.problem)

    @cached_property
    def problems(self) -> list[tuple[str, str, bool]]:
        """The code and name of each that the records have now, and whether it is an error."""
        present = Candidates(self._project).present(CODES)
        # Most codes are settled by the index of the upload's problems.
        if batch := self._loose.values_list("batch", flat=True).first():
            for code in set(ERRORS) - present:
                occurs = Problem.objects.filter(batch=batch, code=code).exists()
                if occurs and any(unmended(self._project, self._loose_with(code))):
                    present.add(code)
        return [(code, name_of(code), code in ERRORS) for code in CODES if code in present]

    @cached_property
    def _loose(self) -> QuerySet[Entry]:
        return loose_entries(self._project)

    def _loose_with(self, code: str) -> QuerySet[Entry]:
        problems = Problem.objects.filter(entry=OuterRef("pk"), code=code)
        return self._loose.filter(Exists(problems) if code else Q())
