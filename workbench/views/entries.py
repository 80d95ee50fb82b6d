"""One record of a batch: its public page as it will be, and how each line came about."""

from django.core.signing import BadSignature
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone

from catalog.formats import dacatalog, oai_dc
from catalog.pages.image_copies import image_response
from catalog.pages.media_files import media_response
from catalog.records.addresses import base_url
from importers.batches.inspection import inspect
from importers.corrections.overlay import PICTURES
from importers.mapping import Mapping, Rule
from importers.mapping.privacy import Privacy
from importers.models import Entry, Outcome
from importers.report.wording import in_words
from importers.rows.values import field_key
from workbench.access import ProjectRequest, project_page
from workbench.batches.filters import EntryFilters
from workbench.editing.links import form_url, mending_url
from workbench.previews import (
    image_signer,
    media_signer,
    part_heading,
    preview_context,
    preview_item,
)


@project_page()
def entry(staff: ProjectRequest, number: int) -> HttpResponse:
    shown = get_object_or_404(Entry, batch__project=staff.project, pk=number)
    batch, inspection = shown.batch, inspect(shown)
    mapping, key = batch.revision.mapping, shown.record.key if shown.record else ""
    item = preview_item(staff, mapping, shown.record_id or 0, key, inspection.content)
    siblings = EntryFilters(staff.request.GET, batch).qs.values_list("id", flat=True)
    used = {key for each in mapping.record.templates().values() for key in each.keys}
    used.update(field_key(name) for rule in mapping.rules for name in rule.published_fields)
    used.update(field_key(each.field) for each in inspection.lines)
    if row := inspection.row:
        within = Privacy(mapping).public_within(row.file.inner_fields or (), row.file.format)
        used.update(map(field_key, within))
    problems = [problem.plain for problem in shown.problems.order_by("id")]
    permalink = base_url(staff.request) + item.path
    is_compared = shown.outcome == Outcome.CHANGED
    return staff.render(
        "entry",
        **preview_context(staff, item),
        entry=shown,
        batch=batch,
        previous=siblings.filter(id__lt=number).last(),
        next=siblings.filter(id__gt=number).first(),
        problems=problems,
        mending_url=next(filter(None, (mending_url(staff, shown, p) for p in problems)), ""),
        form_url=form_url(staff, shown),
        row=inspection.row,
        cells=[
            (name, value, field_key(name) in used)
            for name, value in (inspection.row.tree.cells if inspection.row else [])
            if name != PICTURES
        ],
        lines=[
            (part_heading(line.element), line, *_numbered(rule, mapping), "+".join(paths))
            for line, paths, rule in inspection.lines
        ],
        differences=[
            (change, part_heading(part), text)
            for change, part, text in (inspection.differences if is_compared else [])
        ],
        dacatalog=dacatalog.dacatalog(item, timezone.now(), permalink=permalink),
        dacatalog_problems=list(dacatalog.problems(item, permalink)),
        oai_dc=oai_dc.dublin_core(item, permalink),
    )


def _numbered(rule: Rule | None, mapping: Mapping) -> tuple[int, str]:
    return (mapping.rules.index(rule) + 1, in_words(rule)) if rule else (0, "")


@project_page()
def image(staff: ProjectRequest, token: str) -> FileResponse:
    try:
        return image_response(staff.request, image_signer(staff).unsign(token))
    except BadSignature:
        raise Http404 from None


@project_page()
def media(staff: ProjectRequest, token: str) -> HttpResponseBase:
    try:
        return media_response(staff.request, staff.project, media_signer(staff).unsign(token))
    except BadSignature:
        raise Http404 from None
