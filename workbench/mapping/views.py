"""The mapping form, with a preview of a real record's page beside it."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches.attachments.finder import ImageFinder
from importers.checks import checked
from importers.mapping import Mapper, parse_mapping
from importers.mapping.editing import as_toml, with_slug
from importers.mapping.loading import MAX_BYTES, BadMapping, decode_mapping
from workbench.access import CHANGE, READ, ProjectRequest, number_in, project_page, showing_refusal
from workbench.mapping.editor import MappingEditor
from workbench.mapping.edits import Edits
from workbench.mapping.forms import Table, condition_forms, forms_for, source_forms
from workbench.mapping.history import toml_response
from workbench.mapping.problems import FormProblem, form_problems
from workbench.mapping.rows import (
    FieldUses,
    MappingRows,
    live_states,
    private_words,
    record_reasons,
)
from workbench.previews import preview_context, sample_page


@project_page(READ + CHANGE)
def editor(staff: ProjectRequest) -> HttpResponse:
    editor, posted = MappingEditor(staff), staff.request.POST
    if staff.request.method != "POST":
        try:
            document = editor.initial_document()
        except Refused:
            # That page says why the files cannot be read, and takes the settings.
            assert editor.upload
            return staff.redirect("fields", editor.upload.pk)
        # The errors of a save that its job refused come back as Django messages.
        said = messages.get_messages(staff.request) if "job" in staff.request.GET else ()
        return _form(staff, editor, document, [line for m in said for line in str(m).split("\n")])
    edits, button = Edits(posted, staff.project.slug), posted.get("button", "")
    try:
        if button == "save":
            return _save(staff, editor, editor.text_of(edits.document))
        if button == "download":
            return toml_response(staff.project.slug, editor.text_of(edits.document))
    except Refused as refusal:
        return _form(staff, editor, edits.document, _lines_of(refusal))
    if button == "load":
        # An uploaded file's errors are not reworded: they should name the file's keys.
        with showing_refusal(staff.request):
            return _save(staff, editor, _uploaded_text(staff))
    place = edits.press(button)
    return _form(staff, editor, edits.document, [], (button.partition(":")[0], place))


@project_page(CHANGE)
def sample(staff: ProjectRequest) -> HttpResponse:
    """Redraws the preview beside the form. It is a POST only because the form is too long."""
    editor, edits = MappingEditor(staff), Edits(staff.request.POST, staff.project.slug)
    context, problems = _sample(staff, editor, edits.document, edits.rows)
    uses = FieldUses(edits.document, editor.readable_profile(edits.document))
    context["live"] = {
        "problems": [each._asdict() for each in problems],
        "fields": live_states(uses, edits.fields),
        "rules": {row: private_words(uses, name) for row, name in edits.sole_rules.items()},
    }
    return HttpResponse(sample_page(staff, **context))


def _lines_of(refusal: Refused) -> list[str]:
    return refusal.problems if isinstance(refusal, BadMapping) else str(refusal).split("\n")


def _uploaded_text(staff: ProjectRequest) -> str:
    if not (file := staff.request.FILES.get("toml")):
        raise Refused(_("Choose a mapping file first."))
    text = decode_mapping(file.read(MAX_BYTES + 1), file.name or "")
    parse_mapping(text, file.name or "")
    return with_slug(text, staff.project.slug)


def _save(staff: ProjectRequest, editor: MappingEditor, text: str) -> HttpResponse:
    posted = staff.request.POST
    job = staff.job("stage", "", **editor.target, text=text, complete="complete" in posted)
    job.arguments |= editor.basis
    job.arguments["may_publish"] = staff.is_librarian
    job.origin = f"{staff.url('mapping')}?{editor.query_string}&job={job.id}"
    return staff.start(job)


def _form(
    staff: ProjectRequest,
    editor: MappingEditor,
    document: Table,
    refusals: list[str],
    pressed: tuple[str, int | None] = ("", None),
) -> HttpResponse:
    """Draws the form. `refusals` are a failed save's errors; `pressed` is a button and its rule."""
    request, profile = staff.request, editor.readable_profile(document)
    reasons = editor.reasons(profile)
    rows = MappingRows(document, profile, reasons)
    prefixes = [row.form.prefix or "" for row in rows.rules]
    context, problems = _sample(staff, editor, document, prefixes)
    refused = form_problems(refusals, document, prefixes)
    problems = list(dict.fromkeys([*refused, *problems]))
    action, place = pressed
    focus = {} if place is None else rows.focus_on(place, action)
    return staff.render(
        "mapping",
        step="map",
        editor=editor,
        complete="complete" in (request.POST or request.GET),
        profile=profile,
        field_names=[column.name for column in profile.columns],
        rows=rows,
        doubts=document.get("doubts", []),
        record_reasons=list(record_reasons(document, reasons)) if reasons else [],
        forms=forms_for(document),
        sources=list(source_forms(document.get("record", {}))),
        conditions=condition_forms(document.get("record", {}), "condition"),
        refused=refused,
        problems=problems,
        faulty={each.place for each in problems} | {each.place.split("-")[0] for each in problems},
        chosen_row=_chosen_row(staff),
        sample_page=sample_page(staff, **context),
        **focus,
    )


def _chosen_row(staff: ProjectRequest) -> int:
    return number_in(staff.request.POST.get("row")) or 0


def _sample(
    staff: ProjectRequest, editor: MappingEditor, document: Table, rows: list[str]
) -> tuple[dict[str, Any], list[FormProblem]]:
    """The context of the preview, and the problems that keep it from being drawn."""
    try:
        mapping = parse_mapping(as_toml(document))
        profile = editor.profile(document.get("file", {}))
        samples, upload = profile.samples, editor.images_from
        if not (samples and upload):
            raise Refused(_("Once a file is uploaded, one of its records is shown here."))
        row, mapper = samples[_chosen_row(staff) % len(samples)], Mapper(mapping)
        tree = editor.as_staged(mapper, profile, row)
        mapped = ImageFinder(staff.project).map(mapper, tree, row.format, upload, row.file)
        page = preview_context(staff, mapping, 0, mapped.key, mapped.content)
        found = [] if mapped.excluded_by else checked(mapped, mapper)
    except Refused as refusal:
        problems = form_problems(_lines_of(refusal), document, rows)
        return {"refusals": problems}, [each for each in problems if each.place]
    return page | {"problems": found, "excluded_by": mapped.excluded_by}, []
