"""A form that is sent twice, as by a double click, is carried out once and answered alike.

Each page's CSRF token is masked differently, so the same values with the same token are the same
form sent again. Only a browser's last form is remembered.
"""

import pickle
from base64 import urlsafe_b64encode
from collections.abc import Callable
from contextlib import ExitStack, suppress
from hashlib import sha256
from typing import cast

from cryptography.fernet import Fernet
from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase

from catalog.support.locks import lock, waiting_at_most
from catalog.support.request_limits import STAFF_PATHS
from workbench.form_memory import form_memory

_REMEMBERED_SECONDS = 30


def as_result(page: HttpResponse) -> HttpResponse:
    """Marks a page that tells what a form has done. A redirect needs no mark."""
    vars(page)["is_result"] = True
    return page


class RepeatedForms:
    """It stands outside the session and the CSRF check, both of which logging in renews."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        browser = request.COOKIES.get(settings.CSRF_COOKIE_NAME, "")
        is_form = request.method == "POST" and request.path.startswith(STAFF_PATHS)
        if not (is_form and browser and "csrfmiddlewaretoken" in request.POST):
            return self._get_response(request)
        files = [(each.name, each.size) for _name, some in request.FILES.lists() for each in some]
        sent = (request.get_full_path(), *request.POST.lists(), files)
        form, memory = _digest(*sent), form_memory("sent")
        # An answer may hold a one-time link or a session, so only the same form can open it.
        seal = Fernet(urlsafe_b64encode(bytes.fromhex(_digest("seal", *sent))))
        with ExitStack() as stack:
            # The first click waits only briefly itself. Forms share 256 locks, as each is a file.
            with waiting_at_most(0):
                stack.enter_context(lock(f"form-{form[:2]}"))
            last, earlier = memory.get(_digest(browser), ("", b""))
            if last == form:
                return cast(HttpResponse, pickle.loads(seal.decrypt(earlier)))
            response = self._get_response(request)
            if _is_result(response):
                sealed = seal.encrypt(pickle.dumps(response))
                renewed = response.cookies.get(settings.CSRF_COOKIE_NAME)
                for each in {browser, renewed.value if renewed else browser}:
                    # The work is done, and a full disk must not make it look failed.
                    with suppress(OSError):
                        memory.set(_digest(each), (form, sealed), _REMEMBERED_SECONDS)
            return response


def _is_result(response: HttpResponseBase) -> bool:
    return response.status_code == 302 or hasattr(response, "is_result")


def _digest(*parts: object) -> str:
    return sha256(ascii(parts).encode()).hexdigest()
