"""Lists what this checkout offers to programs, one fact to a line.

To pin a release, run `python -m tests.released.offered > tests/released/COMMIT.txt`.
"""

import dataclasses
import enum
import inspect
import os
import pkgutil
from importlib import import_module

import django
from django.apps import apps
from django.conf import settings
from django.core.management import get_commands, load_command_class
from django.core.management.base import BaseCommand
from django.db.models import Model
from django.urls import URLResolver, get_resolver

PACKAGES = ("catalog", "importers", "unioncat")
WHOLE_MODULES = ("catalog.errors", "catalog.content", "catalog.dublin_core")
MODELS = ("catalog.models", "importers.models")


def offered():
    yield from _python_names()
    yield from _model_fields()
    yield from _commands()
    yield from _routes(get_resolver().url_patterns, "/")
    yield from (
        f"setting {name}"
        for name in ("DATA_DIR", "BASE_URL", "SOLR_URL")
        if hasattr(settings, name)
    )
    application = pkgutil.resolve_name(settings.WSGI_APPLICATION)
    yield f"wsgi {settings.WSGI_APPLICATION} {type(application).__name__}"


def _python_names():
    for top in PACKAGES:
        for found in pkgutil.walk_packages(import_module(top).__path__, f"{top}."):
            if found.ispkg:
                package = import_module(found.name)
                for name in getattr(package, "__all__", ()):
                    yield from _facts(f"{found.name}.{name}", getattr(package, name))
    for module in map(import_module, (*WHOLE_MODULES, *MODELS)):
        for name, value in vars(module).items():
            is_own = getattr(value, "__module__", "") == module.__name__
            if module.__name__ in MODELS and not (is_own and inspect.isclass(value)):
                continue
            if not name.startswith("_") and (is_own or name.isupper()):
                yield from _facts(f"{module.__name__}.{name}", value)


def _facts(path, value):
    if not inspect.isclass(value):
        yield f"name {path} {'function' if callable(value) else type(value).__name__}"
        yield from _arguments(path, value) if callable(value) else ()
        yield from (f"item {path}[{key}]" for key in (value if isinstance(value, dict) else ()))
        return
    yield f"name {path} class"
    if issubclass(value, tuple):
        yield f"tuple {path} of {len(value._fields)}"
    if dataclasses.is_dataclass(value):
        yield f"dataclass {path}"
    if not issubclass(value, (Model, enum.Enum, Exception)):
        yield from _arguments(path, value)
    for name in dir(value):
        owner = next((each for each in value.__mro__ if name in vars(each)), object)
        if not name.startswith("_") and owner.__module__.startswith(PACKAGES):
            yield f"attribute {path}.{name}"
            if inspect.isfunction(member := inspect.getattr_static(value, name)):
                yield from _arguments(f"{path}.{name}", member)


def _arguments(path, function):
    """A call stays good while each argument keeps its name and place, and none is newly needed."""
    parameters = list(inspect.signature(function).parameters.values())
    for place, each in enumerate(parameters):
        yield f"argument {path}({each.name})"
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            yield f"argument {path}({each.name}) at {place}"
    needed = [each for each in parameters if each.default is each.empty]
    yield f"needs {path}({', '.join(each.name for each in needed)})"


def _model_fields():
    for label in ("catalog", "importers"):
        for model in apps.get_app_config(label).get_models():
            for field in model._meta.fields:
                yield f"field {model._meta.label}.{field.name} {field.get_internal_type()}"


def _commands():
    common = set(BaseCommand().create_parser("", "")._option_string_actions)
    for name, app in get_commands().items():
        if app in PACKAGES:
            parser = load_command_class(app, name).create_parser("", name)
            places = [action.dest for action in parser._actions if not action.option_strings]
            yield f"command {name} {' '.join(places)}".rstrip()
            yield from (
                f"flag {name} {flag}" for flag in set(parser._option_string_actions) - common
            )


def _routes(patterns, prefix):
    for each in patterns:
        route = prefix + str(each.pattern)
        if isinstance(each, URLResolver):
            yield from _routes(each.url_patterns, route)
        elif not route.startswith("/admin/") or "/defaults/" in route:
            yield f"route {route}"


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    print(*sorted(set(offered())), sep="\n")
