"""Links that set a new password. Django's token dies with a new password, a login, or age."""

from datetime import datetime, timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.utils import timezone


def token_for(user: User) -> tuple[str, datetime]:
    """And when it expires."""
    expires = timezone.now() + timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)
    return f"{user.pk}-{default_token_generator.make_token(user)}", expires


def user_for(token: str) -> User | None:
    number, _dash, proof = token.partition("-")
    if not (number.isascii() and number.isdigit() and len(number) < 16):
        return None
    user = User.objects.filter(pk=number, is_active=True).first()
    return user if default_token_generator.check_token(user, proof) else None
