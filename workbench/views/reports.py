"""The mapping report, of the live mapping or of the batch that the query names."""

from collections.abc import Callable
from io import BytesIO

from csp.constants import NONE
from csp.decorators import csp
from django.contrib import messages
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import redirect

from catalog.errors import Refused
from importers.report import as_docx, as_html, report_of
from importers.report.html import STYLE_SOURCE
from importers.report.parts import Report
from workbench.project_request import ProjectRequest, number_in, project_page


@csp({"default-src": [NONE], "style-src": [STYLE_SOURCE], "frame-ancestors": [NONE]})
@project_page()
def page(staff: ProjectRequest) -> HttpResponseBase:
    return _report(staff, lambda report: HttpResponse(as_html(report)))


@project_page()
def document(staff: ProjectRequest) -> HttpResponseBase:
    name = f"{staff.project.slug}-report.docx"
    return _report(
        staff,
        lambda report: FileResponse(BytesIO(as_docx(report)), as_attachment=True, filename=name),
    )


def _report(
    staff: ProjectRequest, respond: Callable[[Report], HttpResponseBase]
) -> HttpResponseBase:
    query = staff.request.GET
    batch = staff.batch(number) if (number := number_in(query.get("batch"))) else None
    try:
        return respond(report_of(staff.project, batch, show_private="show_private" in query))
    except Refused as refusal:
        messages.error(staff.request, str(refusal))
        return redirect(staff.url("project"))
