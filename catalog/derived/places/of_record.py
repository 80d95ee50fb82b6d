# MOVED
# ruff: noqa
# mypy: ignore-errors
import sys
from importlib import import_module
from catalog.derived.places.reading import *

sys.modules[__name__] = import_module("catalog.derived.places.reading")
