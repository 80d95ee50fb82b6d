from importlib import import_module

from django.apps import AppConfig
from django.core import checks
from django.utils.translation import gettext_lazy as _

from catalog.support import readiness


class CatalogConfig(AppConfig):
    name = "catalog"
    verbose_name = _("Site")

    def ready(self) -> None:
        import_module("catalog.converters")
        checks.register(readiness.system_check)
