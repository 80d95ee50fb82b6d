"""Who may do what in which project, and the request that a project's views are given."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import HASH_SESSION_KEY, SESSION_KEY
from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import AnonymousUser, User
from django.contrib.sessions.backends.db import SessionStore
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotAllowed
from django.http.request import QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from catalog.errors import Refused
from catalog.models import Project
from catalog.records.items import Item
from importers.models import Batch, Membership, Role, Upload
from workbench import jobs
from workbench.forms import View, is_redraw

Visitor = User | AnonymousUser
READ = ("GET", "HEAD")
CHANGE = ("POST",)


def projects_of(user: Visitor, role: Role = Role.CONTRIBUTOR) -> QuerySet[Project]:
    """The projects in which the user has this role or a higher one. A superuser has them all."""
    projects = Project.objects.order_by("institution", "name", "id")
    if not user.is_active:
        return projects.none()
    if user.is_superuser:
        return projects
    memberships = Membership.objects.filter(user=user.pk)
    if role == Role.LIBRARIAN:
        memberships = memberships.filter(role=role)
    return projects.filter(pk__in=memberships.values("project"))


def may_create_projects(user: Visitor) -> bool:
    return user.has_perm("catalog.add_project") or projects_of(user, Role.LIBRARIAN).exists()


@dataclass(frozen=True, slots=True)
class ProjectRequest:
    """A request for one of a project's pages, by a user whose role has been checked."""

    request: HttpRequest
    project: Project
    is_librarian: bool

    @property
    def author(self) -> str:
        return self.request.user.get_username()

    @property
    def posted(self) -> QueryDict | None:
        """The data to bind a form to, or None if the request is not a POST."""
        return self.request.POST if self.request.method == "POST" else None

    @property
    def is_redraw(self) -> bool:
        return is_redraw(self.request.POST)

    def may_remove(self, author: str) -> bool:
        """Whether the user may discard a batch, an upload or a notice that `author` made."""
        return self.is_librarian or author == self.author

    def check_may_remove(self, author: str) -> None:
        if not self.may_remove(author):
            raise PermissionDenied

    def url(self, name: str, *arguments: object) -> str:
        return reverse(f"staff:{name}", args=[self.project.slug, *arguments])

    def redirect(self, name: str, *arguments: object, success: object = "") -> HttpResponse:
        """Leads to one of the project's pages, which shows the message `success` if it is given."""
        if success:
            messages.success(self.request, str(success))
        return redirect(self.url(name, *arguments))

    def batch(self, number: int) -> Batch:
        return get_object_or_404(Batch, project=self.project, pk=number)

    def upload(self, number: int) -> Upload:
        return get_object_or_404(Upload, project=self.project, pk=number)

    def render(self, template: str, **context: Any) -> HttpResponse:
        """Renders a staff template, adding what the frame of every project page shows."""
        own = Batch.objects.filter(project=self.project).order_by("id")
        waiting = own.filter(state=Batch.State.STAGED).last()
        frame = {
            "project": self.project,
            "is_librarian": self.is_librarian,
            "waiting": waiting,
            "latest": waiting or own.filter(state=Batch.State.PUBLISHED).last(),
        }
        return render(self.request, f"staff/{template}.html", frame | context)

    def job(self, kind: str, origin: str, **arguments: Any) -> jobs.Job:
        """A new job, not yet queued. It returns to the URL `origin` unless it sets another."""
        language = get_language() or ""
        return jobs.Job(self.project.pk, kind, arguments, self.author, language, origin, origin)

    def start(self, job: jobs.Job) -> HttpResponse:
        """Queues the job, and redirects to the page that shows its progress."""
        jobs.start(job)
        jobs.wait_briefly(job)
        return self.redirect("job", job.id)


def project_page(
    methods: tuple[str, ...] = READ, role: Role = Role.CONTRIBUTOR, on_refusal: str = ""
) -> Callable[[View], View]:
    """Checks a view's login, role and method, and passes it a ProjectRequest. Outsiders get 404.

    `on_refusal` names the project's page that shows the message if the view raises `Refused`.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: HttpRequest, slug: str, **arguments: Any) -> HttpResponseBase:
            project = get_object_or_404(projects_of(request.user), slug=slug)
            is_librarian = projects_of(request.user, Role.LIBRARIAN).contains(project)
            if role == Role.LIBRARIAN and not is_librarian:
                raise PermissionDenied
            if request.method == "GET" and methods == CHANGE:
                return _back_from_button(request)
            if request.method not in methods:
                return HttpResponseNotAllowed(methods)
            staff = ProjectRequest(request, project, is_librarian)
            with showing_refusal(request) if on_refusal else nullcontext():
                return view(staff, **arguments)
            return staff.redirect(on_refusal)

        return never_cache(login_required(checked))

    return decorate


def admin_page(methods: tuple[str, ...] = READ) -> Callable[[View], View]:
    """Keeps a view of the whole site to superusers. A refusal is shown on the form's page."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
            if not request.user.is_superuser:
                raise PermissionDenied
            if request.method == "GET" and methods == CHANGE:
                return _back_from_button(request)
            if request.method not in methods:
                return HttpResponseNotAllowed(methods)
            if request.method != "POST":
                return view(request, **arguments)
            with showing_refusal(request):
                return view(request, **arguments)
            return redirect(_page_of(request) if methods == CHANGE else request.get_full_path())

        return never_cache(login_required(checked))

    return decorate


def _back_from_button(request: HttpRequest) -> HttpResponse:
    """Logging in has led back to a button's URL."""
    messages.warning(request, _("Nothing has been done yet. Press the button again."))
    return redirect(_page_of(request))


def _page_of(request: HttpRequest) -> str:
    """A button's page, which is the parent of its URL."""
    return request.path.rpartition("/")[0] + "/"


@contextmanager
def showing_refusal(request: HttpRequest) -> Iterator[None]:
    """Catches `Refused`, and shows its message on the next page."""
    try:
        yield
    except Refused as refusal:
        messages.error(request, str(refusal))


def number_in(text: str | None) -> int | None:
    """The whole number in a query's value, or None if it has none that a database can look up."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 16 else None


def record_screen_url(request: HttpRequest, item: Item) -> str:
    """The workbench URL that a public record page links to. Empty but for the project's staff."""
    user = _logged_in_user(request)
    if not (user and projects_of(user).filter(pk=item.project.pk).exists()):
        return ""
    return reverse("staff:record", args=[item.project.slug, item.number])


def _logged_in_user(request: HttpRequest) -> User | None:
    """Avoids `request.user`, which deletes an outdated session: a public page must not write."""
    if not (key := request.COOKIES.get(settings.SESSION_COOKIE_NAME, "")).isalnum():
        return None
    session = SessionStore(key)
    user = User.objects.filter(pk=session.get(SESSION_KEY, 0)).first()
    noted = session.get(HASH_SESSION_KEY, "")
    return user if user and constant_time_compare(noted, user.get_session_auth_hash()) else None
