"""Step two: the mapping form, with a real record's page beside it."""

from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches.staging.image_finder import ImageFinder
from importers.checks import checked
from importers.mapping import Mapper, parse_mapping
from importers.mapping.editing import with_slug
from importers.mapping.loading import MAX_BYTES, decode_mapping
from importers.mapping.privacy import Privacy
from importers.workbench import edits
from importers.workbench.mapping_editor import MappingEditor
from importers.workbench.mapping_form import Table, document_from, forms_for
from importers.workbench.previews import preview_context, preview_item
from importers.workbench.project_request import (
    CHANGE,
    READ,
    ProjectRequest,
    number_in,
    project_page,
)
from importers.workbench.views.mapping_files import toml_response


@project_page(READ + CHANGE)
def editor(staff: ProjectRequest) -> HttpResponse:
    editor, posted = MappingEditor(staff), staff.request.POST
    if staff.request.method != "POST":
        try:
            return _form(staff, editor, editor.first_document())
        except Refused:
            # That page says why the files cannot be read, and takes the settings.
            assert editor.upload
            return redirect(staff.url("fields", editor.upload.pk))
    document, button = _posted_document(staff), posted.get("button", "")
    try:
        if button == "save":
            return _save(staff, editor, editor.text_of(document))
        if button == "download":
            return toml_response(staff.project.slug, editor.text_of(document))
        if button == "load":
            return _save(staff, editor, _uploaded_text(staff))
    except Refused as refusal:
        messages.error(staff.request, str(refusal))
    edits.apply(document, button)
    return _form(staff, editor, document)


@project_page(CHANGE)
def sample(staff: ProjectRequest) -> HttpResponse:
    """Changes nothing: it is a POST because the form is too long for an address."""
    return HttpResponse(_sample_page(staff, MappingEditor(staff), _posted_document(staff)))


def _posted_document(staff: ProjectRequest) -> Table:
    document = document_from(staff.request.POST, staff.project.slug)
    edits.release_used_fields(document)
    return document


def _uploaded_text(staff: ProjectRequest) -> str:
    if not (file := staff.request.FILES.get("toml")):
        raise Refused(_("Choose a mapping file first."))
    text = decode_mapping(file.read(MAX_BYTES + 1), file.name or "")
    parse_mapping(text, file.name or "")
    return with_slug(text, staff.project.slug)


def _save(staff: ProjectRequest, editor: MappingEditor, text: str) -> HttpResponse:
    posted = staff.request.POST
    job = staff.job("stage", "", **editor.target, text=text, complete="complete" in posted)
    job.arguments["seen"] = number_in(posted.get("seen")) or 0
    job.arguments["may_publish"] = staff.is_librarian
    job.origin = f"{staff.url('mapping')}?{editor.query_string}&job={job.id}"
    return staff.start(job)


def _form(staff: ProjectRequest, editor: MappingEditor, document: Table) -> HttpResponse:
    request, file = staff.request, document.get("file", {})
    fields = editor.field_names(file)
    rows = editor.profile(file).samples if fields else []
    return staff.render(
        "mapping",
        step="map",
        editor=editor,
        seen=request.POST.get("seen", editor.seen),
        complete="complete" in (request.POST or request.GET),
        fields=fields,
        passthrough=file.get("passthrough"),
        public_within=_public_within(editor, document) if rows else {},
        forms=forms_for(document, fields, edits.unused_fields(document, fields)),
        rows=rows,
        chosen_row=_chosen_row(staff),
        sample_page=_sample_page(staff, editor, document),
    )


def _public_within(editor: MappingEditor, document: Table) -> dict[str, str]:
    """The unused fields that show all the same, as part of another's text."""
    profile = editor.profile(document.get("file", {}))
    with suppress(Refused):
        privacy = Privacy(parse_mapping(editor.text_of(document)))
        return privacy.public_within(profile.inner_fields, profile.samples[0].format)
    return {}


def _chosen_row(staff: ProjectRequest) -> int:
    return number_in(staff.request.POST.get("row")) or 0


def _sample_page(staff: ProjectRequest, editor: MappingEditor, document: Table) -> str:
    try:
        context = _sample_context(staff, editor, document)
    except Refused as refusal:
        context = {"refusals": str(refusal).split("\n")}
    return render_to_string("staff/sample.html", context, staff.request)


def _sample_context(
    staff: ProjectRequest, editor: MappingEditor, document: Table
) -> dict[str, Any]:
    mapping = parse_mapping(editor.text_of(document))
    rows, upload = editor.profile(document.get("file", {})).samples, editor.images_from
    if not (rows and upload):
        raise Refused(_("Once a file is uploaded, one of its records is shown here."))
    row, mapper = rows[_chosen_row(staff) % len(rows)], Mapper(mapping)
    mapped = ImageFinder(staff.project).map(mapper, row.cells, row.format, upload, row.file)
    item = preview_item(staff, mapping, 0, mapped.key, mapped.content)
    return preview_context(staff, item) | {"problems": checked(mapped, mapper)}
