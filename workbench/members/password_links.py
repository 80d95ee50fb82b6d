"""Links that set a new password. One ends with a new password, a login, a newer link, or age."""

import secrets
from datetime import datetime, timedelta
from hashlib import sha256

from django.conf import settings
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.utils import timezone

from importers.models import PasswordLink


def token_for(user: User) -> tuple[str, datetime]:
    """And when it expires."""
    expires = timezone.now() + timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)
    # Django's tokens of one second are all alike.
    token = f"{secrets.token_hex(8)}-{default_token_generator.make_token(user)}"
    PasswordLink.objects.update_or_create(user=user, defaults={"digest": _digest(token)})
    return token, expires


def user_for(token: str) -> User | None:
    link = PasswordLink.objects.filter(digest=_digest(token), user__is_active=True).first()
    is_good = link and default_token_generator.check_token(link.user, token.partition("-")[2])
    return link.user if link and is_good else None


def _digest(token: str) -> str:
    return sha256(token.encode()).hexdigest()
