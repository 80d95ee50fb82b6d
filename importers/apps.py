from importlib import import_module
from pkgutil import iter_modules

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ImportersConfig(AppConfig):
    name = "importers"
    verbose_name = _("Projects")

    def ready(self) -> None:
        from importers.standards.registry import register_standards

        register_standards()
        # A kind of batch registers itself when its module is imported.
        kinds = import_module("importers.batches.kinds")
        for module in iter_modules(kinds.__path__):
            import_module(f"{kinds.__name__}.{module.name}")
        import_module("importers.repairs.kind")
