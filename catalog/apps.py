from typing import Any

from django.apps import AppConfig
from django.core import checks
from django.db.models.signals import post_migrate
from django.urls import register_converter
from django.urls.converters import IntConverter
from django.utils.translation import gettext_lazy as _

from catalog.support import readiness


class _Number(IntConverter):
    """A number in a route, short enough for any database to look up."""

    regex = "[0-9]{1,15}"


register_converter(_Number, "number")


class CatalogConfig(AppConfig):
    name = "catalog"
    verbose_name = _("Site")

    def ready(self) -> None:
        checks.register(readiness.system_check)
        post_migrate.connect(_refresh_term_keys, sender=self)


def _refresh_term_keys(**signal: Any) -> None:
    """Folds the equivalent terms again, since an upgrade or a restore may change the folding."""
    from catalog.search.vocabulary.site_store import refresh_keys

    refresh_keys()
