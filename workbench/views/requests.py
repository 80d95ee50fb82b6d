"""The form of any kind of batch that has one."""

from django.http import Http404, HttpResponse

from importers.batches.kinds.base import form_kinds
from importers.models import Role
from workbench.project_request import CHANGE, READ, ProjectRequest, project_page


@project_page(READ + CHANGE, Role.LIBRARIAN)
def ask(staff: ProjectRequest, name: str) -> HttpResponse:
    if not (kind := form_kinds().get(name)):
        raise Http404
    request = staff.request
    form = kind.form(request.POST if request.method == "POST" else None, label_suffix="")
    if staff.is_redraw or not form.is_valid():
        return staff.render("request", kind=kind, form=form)
    job = staff.job(name, request.path)
    job.arguments = form.cleaned_data
    return staff.start(job)
