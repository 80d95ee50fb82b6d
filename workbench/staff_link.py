"""Gives a project's staff a way from a public record page to the record's screen."""

from importlib import import_module

from django.conf import settings
from django.contrib.auth import HASH_SESSION_KEY, SESSION_KEY
from django.contrib.auth.models import User
from django.http import HttpRequest
from django.urls import reverse
from django.utils.crypto import constant_time_compare

from catalog.records.items import Item
from workbench.access import projects_of


def record_screen_url(request: HttpRequest, item: Item) -> str:
    """Empty for anyone else."""
    user = _visitor(request)
    if not (user and projects_of(user).filter(pk=item.project.pk).exists()):
        return ""
    return reverse("staff:record", args=[item.project.slug, item.number])


def _visitor(request: HttpRequest) -> User | None:
    """Not `request.user`, which deletes an outdated session: a public page writes nothing."""
    if not (key := request.COOKIES.get(settings.SESSION_COOKIE_NAME, "")).isalnum():
        return None
    session = import_module(settings.SESSION_ENGINE).SessionStore(key)
    user = User.objects.filter(pk=session.get(SESSION_KEY, 0)).first()
    noted = session.get(HASH_SESSION_KEY, "")
    return user if user and constant_time_compare(noted, user.get_session_auth_hash()) else None
