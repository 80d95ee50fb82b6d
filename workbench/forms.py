"""Keeps the edits in staff's forms from being overwritten, lost or carried out twice.

- `EditedFieldsOnly` lets two people save the same form in turn.
- `keeping_edits` keeps a form that is posted after its user's session has ended.
- `RepeatedForms` answers a double click with the first click's response.
"""

import pickle
import secrets
from base64 import urlsafe_b64encode
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from copy import copy
from functools import wraps
from hashlib import sha256
from pathlib import Path
from typing import Any, cast

from cryptography.fernet import Fernet
from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.cache.backends.filebased import FileBasedCache
from django.core.files.move import file_move_safe
from django.core.files.uploadedfile import TemporaryUploadedFile, UploadedFile
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect, QueryDict
from django.utils.translation import gettext as _
from django.views import csrf

from catalog.support.locks import lock, waiting_at_most
from catalog.support.request_limits import STAFF_PATHS

View = Callable[..., HttpResponseBase]

_UNSENT_COOKIE = "unsent"
_UNSENT_SECONDS = 24 * 3600
# Anyone can send a form, so what is kept for strangers has a limit.
_MAX_UNSENT_CHARACTERS = 3_000_000
_keeping_views: set[View] = set()
_REPEAT_SECONDS = 30


class EditedFieldsOnly(forms.BaseForm):
    """A form that changes only the fields that its user edited.

    Each field posts the value that it showed, and an unedited field keeps the stored value. If
    somebody else has changed an edited field, the form says so once before saving.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for field in self.fields.values():
            field.show_hidden_initial = not isinstance(field, forms.FileField) and not (
                field.widget.is_hidden or field.disabled
            )

    def clean(self) -> dict[str, Any] | None:
        edited = self.changed_data
        has_initial_values = any(each.html_initial_name in self.data for each in self)
        for bound in self if has_initial_values else ():
            if not (bound.field.show_hidden_initial and bound.name in self.cleaned_data):
                continue
            if bound.name not in edited:
                self.cleaned_data[bound.name] = bound.field.clean(bound.initial)
            elif self._is_changed_by_another(bound):
                message = _("Someone has changed this to “%(value)s”. Save again to replace that.")
                self.add_error(bound.name, message % {"value": bound.initial})
                data: Any = copy(self.data)
                data[bound.html_initial_name], self.data = bound.initial, data
        return super().clean()

    def _is_changed_by_another(self, bound: forms.BoundField) -> bool:
        """Whether a text field was changed meanwhile. Other fields are simply replaced."""
        if not isinstance(field := bound.field, forms.CharField):
            return False
        texts = (bound.initial, self.data.get(bound.html_initial_name), bound.data)
        # A browser sends each line break as two characters.
        stored, shown, typed = ((field.to_python(each) or "").splitlines() for each in texts)
        return stored not in (shown, typed)


def is_redraw(posted: Mapping[str, Any]) -> bool:
    """Whether a posted form is only to be drawn again, and not saved."""
    return posted.get("button") == "redraw"


def keeping_edits(view: View) -> View:
    """Keeps a form that is posted while logged out, and shows it again, unsaved, after login.

    The view must save nothing when `is_redraw` is true.
    """

    @wraps(view)
    def keeping(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            response = view(request, **arguments)
            if request.method == "POST":
                _keep(request, response)
            return response
        if not (name := request.COOKIES.get(_UNSENT_COOKIE, "")).isalnum():
            return view(request, **arguments)
        memory = _file_cache("unsent")
        address, typed = memory.get(name, ("", None))
        if request.method == "GET" and address == request.get_full_path():
            _restore(request, typed)
        response = view(request, **arguments)
        if request.method == "POST":
            memory.delete(name)
            response.delete_cookie(_UNSENT_COOKIE, request.path)
        return response

    _keeping_views.add(keeping)
    return keeping


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Keeps a form of our own whose CSRF token is outdated by a login in another tab."""
    own = (f"{request.scheme}://{request.get_host()}", *settings.CSRF_TRUSTED_ORIGINS)
    match = request.resolver_match
    if not (match and match.func in _keeping_views and request.headers.get("Origin") in own):
        return csrf.csrf_failure(request, reason)
    response = HttpResponseRedirect(request.get_full_path(), status=303)
    _keep(request, response)
    return response


def _keep(request: HttpRequest, response: HttpResponseBase) -> None:
    sizes = (len(name) + len(each) for name, values in request.POST.lists() for each in values)
    if "csrfmiddlewaretoken" not in request.POST or sum(sizes) > _MAX_UNSENT_CHARACTERS:
        return
    # The preview beside a form posts it at each edit, so keep only the latest copy.
    if (earlier := request.COOKIES.get(_UNSENT_COOKIE, "")).isalnum():
        _file_cache("unsent").delete(earlier)
    name = secrets.token_hex()
    _file_cache("unsent").set(name, (request.get_full_path(), request.POST), _UNSENT_SECONDS)
    set_page_cookie(request, response, _UNSENT_COOKIE, name, max_age=_UNSENT_SECONDS)


def set_page_cookie(
    request: HttpRequest, response: HttpResponseBase, name: str, value: str, **options: Any
) -> None:
    """Sets a cookie that scripts cannot read, and that is sent only to the request's own path."""
    options |= {"path": request.path, "secure": settings.SESSION_COOKIE_SECURE}
    response.set_cookie(name, value, httponly=True, samesite="Lax", **options)


def _restore(request: HttpRequest, typed: QueryDict) -> None:
    """Turns a GET into a POST of the kept form, marked to be drawn and not saved."""
    typed = typed.copy()
    typed["button"] = "redraw"
    # Django parses the body at the first use of FILES, which would then overwrite our POST.
    request.FILES.clear()
    request.method, request.POST = "POST", typed  # type: ignore[assignment]
    message = _(
        "You had been logged out. Your edits are back, but not saved yet. Choose any files again."
    )
    messages.warning(request, message)


def store_file(file: "UploadedFile[bytes]", path: Path) -> None:
    """Saves an uploaded file at the path, by moving it if it is on disk already."""
    if isinstance(file, TemporaryUploadedFile):
        file_move_safe(file.temporary_file_path(), str(path))
    else:
        path.write_bytes(file.read())


def as_result(page: HttpResponse) -> HttpResponse:
    """Marks a page as a form's result, for `RepeatedForms` to replay. A redirect needs no mark."""
    vars(page)["is_result"] = True
    return page


class RepeatedForms:
    """Middleware that carries out a twice-sent form once, and replays the response.

    Each page's CSRF token is masked differently, so the same values with the same token are the
    same form. Only a browser's last form is remembered. This must come before the session and CSRF
    middleware, since logging in renews both cookies.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        browser = request.COOKIES.get(settings.CSRF_COOKIE_NAME, "")
        is_form = request.method == "POST" and request.path.startswith(STAFF_PATHS)
        if not (is_form and browser and "csrfmiddlewaretoken" in request.POST):
            return self._get_response(request)
        files = [(each.name, each.size) for _name, some in request.FILES.lists() for each in some]
        sent = (request.get_full_path(), *request.POST.lists(), files)
        form, memory = _digest(*sent), _file_cache("sent")
        # A response may hold a one-time link or a session, so the form is its encryption key.
        seal = Fernet(urlsafe_b64encode(bytes.fromhex(_digest("seal", *sent))))
        with ExitStack() as stack:
            # A second click waits for the first, whose own waits are short. Each lock is a file,
            # so all forms share 256 of them.
            with waiting_at_most(0):
                stack.enter_context(lock(f"form-{form[:2]}"))
            last, earlier = memory.get(_digest(browser), ("", b""))
            if last == form:
                return cast(HttpResponse, pickle.loads(seal.decrypt(earlier)))
            response = self._get_response(request)
            if response.status_code == 302 or hasattr(response, "is_result"):
                sealed = seal.encrypt(pickle.dumps(response))
                renewed = response.cookies.get(settings.CSRF_COOKIE_NAME)
                for each in {browser, renewed.value if renewed else browser}:
                    # The work is done, and a full disk must not make it look failed.
                    with suppress(OSError):
                        memory.set(_digest(each), (form, sealed), _REPEAT_SECONDS)
            return response


def _file_cache(name: str) -> FileBasedCache:
    """A cache in files, since on SQLite a long publish keeps every other writer waiting."""
    return FileBasedCache(str(settings.DATA_DIR / "cache" / name), {})


def _digest(*parts: object) -> str:
    return sha256(ascii(parts).encode()).hexdigest()
