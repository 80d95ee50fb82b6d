"""Step two: the mapping form, with a real record's page beside it."""

from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches.shelf import Shelf
from importers.checks import checked
from importers.mapping import Mapper, parse_mapping
from importers.mapping.editing import with_slug
from importers.mapping.loading import MAX_BYTES, decode_mapping
from importers.mapping.privacy import Privacy
from importers.readers.source import NestedCells
from importers.workbench import edits
from importers.workbench.desk import CHANGE, READ, Desk, number_in, project_page
from importers.workbench.mapping_form import Table, document_from, forms_for
from importers.workbench.previews import preview_context, preview_item
from importers.workbench.sitting import Sitting
from importers.workbench.views.mapping_files import toml_response


@project_page(READ + CHANGE)
def editor(desk: Desk) -> HttpResponse:
    sitting, posted = Sitting(desk), desk.request.POST
    if desk.request.method != "POST":
        try:
            return _form(desk, sitting, sitting.first_document())
        except Refused:
            # That page says why the files cannot be read, and takes the settings.
            assert sitting.upload
            return redirect(desk.url("fields", sitting.upload.pk))
    document, button = _posted_document(desk), posted.get("button", "")
    try:
        if button == "save":
            return _save(desk, sitting, sitting.text_of(document))
        if button == "download":
            return toml_response(desk.project.slug, sitting.text_of(document))
        if button == "load":
            return _save(desk, sitting, _uploaded_text(desk))
    except Refused as refusal:
        messages.error(desk.request, str(refusal))
    edits.apply(document, button)
    return _form(desk, sitting, document)


@project_page(CHANGE)
def sample(desk: Desk) -> HttpResponse:
    """Changes nothing: it is a POST because the form is too long for an address."""
    return HttpResponse(_sample_page(desk, Sitting(desk), _posted_document(desk)))


def _posted_document(desk: Desk) -> Table:
    document = document_from(desk.request.POST, desk.project.slug)
    edits.release_used_fields(document)
    return document


def _uploaded_text(desk: Desk) -> str:
    if not (file := desk.request.FILES.get("toml")):
        raise Refused(_("Choose a mapping file first."))
    text = decode_mapping(file.read(MAX_BYTES + 1), file.name or "")
    parse_mapping(text, file.name or "")
    return with_slug(text, desk.project.slug)


def _save(desk: Desk, sitting: Sitting, text: str) -> HttpResponse:
    posted = desk.request.POST
    job = desk.job("stage", "", **sitting.target, text=text, complete="complete" in posted)
    job.arguments["seen"] = number_in(posted.get("seen")) or 0
    job.arguments["may_publish"] = desk.is_librarian
    job.origin = f"{desk.url('mapping')}?{sitting.query_string}&job={job.id}"
    return desk.start(job)


def _form(desk: Desk, sitting: Sitting, document: Table) -> HttpResponse:
    request, file = desk.request, document.get("file", {})
    fields = sitting.field_names(file)
    rows = sitting.profile(file).samples if fields else []
    return desk.render(
        "mapping",
        step="map",
        sitting=sitting,
        seen=request.POST.get("seen", sitting.seen),
        complete="complete" in (request.POST or request.GET),
        fields=fields,
        passthrough=file.get("passthrough"),
        public_within=_public_within(sitting, document) if rows else {},
        forms=forms_for(document, fields, edits.unused_fields(document, fields)),
        rows=rows,
        chosen_row=_chosen_row(desk),
        sample_page=_sample_page(desk, sitting, document),
    )


def _public_within(sitting: Sitting, document: Table) -> dict[str, str]:
    """The unused fields that show all the same, as part of another's text."""
    profile = sitting.profile(document.get("file", {}))
    with suppress(Refused):
        privacy = Privacy(parse_mapping(sitting.text_of(document)))
        return privacy.public_within(profile.inner_fields, profile.samples[0].format)
    return {}


def _chosen_row(desk: Desk) -> int:
    return number_in(desk.request.POST.get("row")) or 0


def _sample_page(desk: Desk, sitting: Sitting, document: Table) -> str:
    try:
        context = _sample_context(desk, sitting, document)
    except Refused as refusal:
        context = {"faults": str(refusal).split("\n")}
    return render_to_string("staff/sample.html", context, desk.request)


def _sample_context(desk: Desk, sitting: Sitting, document: Table) -> dict[str, Any]:
    mapping = parse_mapping(sitting.text_of(document))
    rows, upload = sitting.profile(document.get("file", {})).samples, sitting.images_from
    if not (rows and upload):
        raise Refused(_("Once a file is uploaded, one of its records is shown here."))
    row, mapper = rows[_chosen_row(desk) % len(rows)], Mapper(mapping)
    cells = NestedCells(row.cells, row.running_text)
    mapped = Shelf(desk.project).map(mapper, cells, row.format, upload, row.file)
    item = preview_item(desk, mapping, 0, mapped.key, mapped.content)
    return preview_context(desk, item) | {"findings": checked(mapped, mapper)}
