"""The pages between an upload and its preview: a draft's questions, and then a real page."""

from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches.attachments.finder import ImageFinder
from importers.batches.lifecycle import OPEN
from importers.checks import checked
from importers.drafting.choices import UNTITLED
from importers.drafting.questions import Question, every_question, open_questions
from importers.drafting.signals import UNKNOWN
from importers.mapping import Mapper, Mapping, parse_mapping
from importers.models import Upload
from importers.projects.state import state_of
from workbench.access import CHANGE, READ, ProjectRequest, number_in, project_page
from workbench.mapping.drafts import (
    FIELD,
    PUBLIC_ROLES,
    UploadDraft,
    draft_query,
    latest_revision,
    may_draft,
    query_for,
)
from workbench.mapping.forms import ReadingForm
from workbench.previews import preview_context, sample_page


@project_page(READ + CHANGE)
def draft(staff: ProjectRequest, number: int) -> HttpResponse:
    upload, query = staff.upload(number), staff.request.GET
    drafted = UploadDraft(upload, query)
    try:
        if not may_draft(staff.project):
            raise Refused(_("Records have been published, so the mapping is edited, not drafted."))
        if "again" in query and (revision := latest_revision(staff.project)):
            resumed = urlencode(_resumed(revision.mapping, upload))
            return redirect(f"{staff.request.path}?ask=1&{resumed}")
        wants_all = "ask" in query or "again" in query
        questions = (every_question if wants_all else open_questions)(drafted.draft)
    except Refused as refusal:
        return staff.render("questions", step="map", upload=upload, refusal=str(refusal))
    if staff.request.method == "POST":
        return _stage(staff, upload, drafted.text)
    context = {"step": "map", "upload": upload, "query": drafted.query_string}
    if questions:
        return staff.render("questions", **context, **_asking(staff, drafted, questions))
    return staff.render("drafted", **context, **_showing(staff, upload, drafted))


def _resumed(mapping: Mapping, upload: Upload) -> dict[str, str]:
    """The mapping's way of reading and its choices, as far as they fit the upload."""
    try:
        return query_for(mapping, upload)
    except Refused:
        return {}


def _asking(staff: ProjectRequest, drafted: UploadDraft, asked: list[Question]) -> dict[str, Any]:
    query, names = staff.request.GET, {each.name for each in asked}
    names |= {"untitled"} if "title" in names else set()
    kept = {
        name: value
        for name, value in draft_query(query).items()
        if name not in names and not ("fields" in names and name.startswith(FIELD))
    }
    if "record" in names:
        # Answers are of one level's fields. `encoding` marks a query that says how to read files.
        kept = {"encoding": ""} | {n: v for n, v in kept.items() if n in ReadingForm.base_fields}
    choices = drafted.draft.choices
    if choices and choices.title and "title" in names:
        kept["title-was"] = drafted.place_of((choices.title.guess,))
        kept |= {"unknown-title": "1"} if choices.title.guess.role == UNKNOWN else {}
        kept |= {"untitled-was": "1"} if "untitled" in query else {}

    def written(value: Any) -> str:
        return value if isinstance(value, str) else drafted.place_of(value)

    def inputs(question: Question) -> list[dict[str, Any]]:
        options = ((each, written(each.value)) for each in question.options)
        return [{"option": o, "value": v, "element": query.get(FIELD + v, "")} for o, v in options]

    return {
        "questions": [(each, inputs(each)) for each in asked],
        "kept": kept,
        "roles": PUBLIC_ROLES,
        "replaces_edits": latest_revision(staff.project) is not None,
        "lacks_titles": any(o.note for each in asked if each.name == "title" for o in each.options),
        "keeps_untitled": "untitled" in query,
        "untitled": UNTITLED,
    }


def _showing(staff: ProjectRequest, upload: Upload, drafted: UploadDraft) -> dict[str, Any]:
    mapping, rows = parse_mapping(drafted.text), drafted.profile.samples
    mapper, finder = Mapper(mapping), ImageFinder(staff.project)
    # The first row may be a note, or not be public.
    titled = (
        at
        for at, row in enumerate(rows)
        if not (tried := mapper.map(row.tree, row.format)).excluded_by
        if tried.key and tried.content.values_of("title")
    )
    private = {each.field for each in mapping.unmapped if each.reason == "internal"}
    asked = number_in(staff.request.GET.get("row"))
    row = rows[at := (asked - 1 if asked else next(titled, 0)) % len(rows)]
    mapped = finder.map(mapper, row.tree, row.format, upload, row.file)
    page = preview_context(staff, mapping, 0, mapped.key, mapped.content)
    page |= {"problems": [] if mapped.excluded_by else checked(mapped, mapper)}
    return {
        "sample_page": sample_page(staff, **page, excluded_by=mapped.excluded_by),
        "next_row": at + 2 if len(rows) > 1 else 0,
        "replaces_edits": latest_revision(staff.project) is not None,
        "choices": drafted.draft.choices,
        "private": [
            each.column.heading
            for each in drafted.draft.guesses
            if each.name in private and each.column.given
        ],
    }


def _stage(staff: ProjectRequest, upload: Upload, text: str) -> HttpResponse:
    """Stages the upload under the draft. A batch of it that waits is staged again."""
    live = state_of(staff.project).revision_id or 0
    job = staff.job("stage", staff.request.get_full_path(), text=text, seen=live)
    waiting = upload.batches.filter(state__in=OPEN).order_by("id").last()
    is_reused = waiting is not None and waiting.takes_mapping_edits
    job.arguments |= {"batch": waiting.pk} if waiting and is_reused else {"upload": upload.pk}
    return staff.start(job)
