"""A mapping's history, and its revisions as TOML."""

from difflib import unified_diff

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header

from importers.models import MappingRevision
from importers.projects import revisions_of, state_of
from importers.workbench.desk import Desk, project_page

_PER_PAGE = 10
_CHANGES = {"+": "added", "-": "removed", " ": "kept", "@": "gap"}


@project_page()
def history(desk: Desk) -> HttpResponse:
    revisions = revisions_of(desk.project)
    page = Paginator(revisions, _PER_PAGE).get_page(desk.request.GET.get("page"))
    return desk.render(
        "history",
        step="map",
        page=page,
        live=state_of(desk.project).revision_id,
        revisions=[
            (each, _changes(revisions.filter(id__lt=each.pk).first(), each)) for each in page
        ],
    )


@project_page()
def download(desk: Desk, number: int) -> HttpResponse:
    revision = get_object_or_404(revisions_of(desk.project), pk=number)
    return toml_response(desk.project.slug, revision.text)


def toml_response(slug: str, text: str) -> HttpResponse:
    disposition = content_disposition_header(True, f"{slug}.toml") or ""
    return HttpResponse(
        text, "application/toml; charset=utf-8", headers={"Content-Disposition": disposition}
    )


def _changes(before: MappingRevision | None, after: MappingRevision) -> list[tuple[str, str]]:
    if before is None:
        return []
    lines = list(unified_diff(before.text.split("\n"), after.text.split("\n"), lineterm=""))
    return [(_CHANGES[line[0]], "…" if line[0] == "@" else line[1:]) for line in lines[3:]]
