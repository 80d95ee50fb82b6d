"""A mapping's history, and its revisions as TOML."""

from django.core.paginator import Paginator
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header

from catalog.errors import Refused
from importers.models import Batch, MappingRevision
from importers.projects.state import revisions_of, state_of
from workbench.mapping_changes import changes_in_words
from workbench.project_request import ProjectRequest, project_page

_PER_PAGE = 10


@project_page()
def history(staff: ProjectRequest) -> HttpResponse:
    revisions = revisions_of(staff.project).select_related("base")
    page = Paginator(revisions, _PER_PAGE).get_page(staff.request.GET.get("page"))
    proposals = Batch.objects.filter(revision__in=list(page)).exclude(revision=F("base_revision"))
    batches = {batch.revision_id: batch for batch in proposals.select_related("base_revision")}
    once_live = set(revisions.values_list("base", flat=True))
    listed = []
    for each in page:
        batch = batches.get(each.pk)
        changes = _changes(batch.base_revision if batch else each.base, each)
        listed.append((each, batch, each.pk in once_live, changes))
    live = state_of(staff.project).revision_id
    return staff.render("history", step="map", page=page, live=live, revisions=listed)


@project_page()
def download(staff: ProjectRequest, number: int) -> HttpResponse:
    revision = get_object_or_404(revisions_of(staff.project), pk=number)
    return toml_response(staff.project.slug, revision.text)


def toml_response(slug: str, text: str) -> HttpResponse:
    disposition = content_disposition_header(True, f"{slug}.toml") or ""
    return HttpResponse(
        text, "application/toml; charset=utf-8", headers={"Content-Disposition": disposition}
    )


def _changes(
    before: MappingRevision | None, after: MappingRevision
) -> list[tuple[str, str]] | None:
    """None if there is nothing to compare it with."""
    try:
        return changes_in_words(before.mapping, after.mapping) if before else None
    except Refused:
        # An earlier release may have saved a mapping that this one would not take.
        return None
