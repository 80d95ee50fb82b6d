"""What every page about one project has at hand, once the user's role has been checked."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotAllowed
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from catalog.models import Project
from importers.models import Batch, Role, Upload
from workbench import jobs
from workbench.access import projects_of
from workbench.jobs import Job
from workbench.unsent_forms import is_redraw

View = Callable[..., HttpResponseBase]

READ = ("GET", "HEAD")
CHANGE = ("POST",)


@dataclass(frozen=True, slots=True)
class ProjectRequest:
    request: HttpRequest
    project: Project
    is_librarian: bool

    @property
    def author(self) -> str:
        return self.request.user.get_username()

    @property
    def is_redraw(self) -> bool:
        return is_redraw(self.request.POST)

    def may_remove(self, author: str) -> bool:
        """Whether she may discard a batch, an upload or a notice that is that person's."""
        return self.is_librarian or author == self.author

    def url(self, name: str, *arguments: object) -> str:
        return reverse(f"staff:{name}", args=[self.project.slug, *arguments])

    def batch(self, number: int) -> Batch:
        return get_object_or_404(Batch, project=self.project, pk=number)

    def upload(self, number: int) -> Upload:
        return get_object_or_404(Upload, project=self.project, pk=number)

    def context(self, **more: Any) -> dict[str, Any]:
        own = Batch.objects.filter(project=self.project).order_by("id")
        waiting = own.filter(state=Batch.State.STAGED).last()
        return {
            "project": self.project,
            "is_librarian": self.is_librarian,
            "waiting": waiting,
            "latest": waiting or own.filter(state=Batch.State.PUBLISHED).last(),
            **more,
        }

    def render(self, template: str, **context: Any) -> HttpResponse:
        return render(self.request, f"staff/{template}.html", self.context(**context))

    def job(self, kind: str, origin: str, **arguments: Any) -> Job:
        """It leads back to `origin`, unless it names a better page once it is done."""
        language = get_language() or ""
        return Job(self.project.pk, kind, arguments, self.author, language, origin, origin)

    def start(self, job: Job) -> HttpResponse:
        jobs.start(job)
        jobs.wait_briefly(job)
        return redirect(self.url("job", job.id))


def project_page(
    methods: tuple[str, ...] = READ, role: Role = Role.CONTRIBUTOR
) -> Callable[[View], View]:
    """Gives the view a ProjectRequest. To anyone outside the project, the page does not exist."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: HttpRequest, slug: str, **arguments: Any) -> HttpResponseBase:
            project = get_object_or_404(projects_of(request.user), slug=slug)
            is_librarian = projects_of(request.user, Role.LIBRARIAN).contains(project)
            if role == Role.LIBRARIAN and not is_librarian:
                raise PermissionDenied
            if request.method == "GET" and methods == CHANGE:
                # Logging in leads back to a button's address, which lies just below its page's.
                messages.warning(request, _("Nothing has been done yet. Press the button again."))
                return redirect(request.path.rpartition("/")[0] + "/")
            if request.method not in methods:
                return HttpResponseNotAllowed(methods)
            return view(ProjectRequest(request, project, is_librarian), **arguments)

        return never_cache(login_required(checked))

    return decorate


def number_in(text: str | None) -> int | None:
    """A number from a query string, if it is one that any database can look up."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 16 else None
